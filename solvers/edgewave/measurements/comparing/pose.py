"""A body's shift and turn from its place in the case."""

import math
from dataclasses import dataclass
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np

from edgewave.case import Case, Scene
from edgewave.measurements.calibration import Calibration
from edgewave.measurements.measurement import Measurement
from edgewave.numerics.arrays import direction
from edgewave.scenes.polygon import Polygon
from edgewave.scenes.strip import Strip


class Placement(NamedTuple):
    """Where a body's centre is, and the direction in degrees that it lies along."""

    x: float
    y: float
    turn: float


@dataclass(frozen=True)
class Pose:
    """A turn by `turn` degrees about the origin, and then a shift."""

    shift: complex = 0j
    turn: float = 0.0

    @classmethod
    def of(cls, scene: Scene, settings: Calibration) -> "Pose":
        """The calibration's pose, whose turn is about the body's own centre."""
        pivot = complex(*own[:2]) if (own := placement(scene)) else 0j
        swing = pivot * (1 - complex(direction(settings.body_turn)))
        return cls(complex(settings.body_x, settings.body_y) + swing, settings.body_turn)

    def applied_to(self, case: Case) -> Case:
        """The case with its body moved. The scene must have a `placement`."""
        # A millionth of the wavelength is fine enough, and keeps the case readable.
        digits = 6 - math.floor(math.log10(case.wavelength))
        return case.replace(_moving(case.scene, self, digits))


@singledispatch
def placement(scene: Scene) -> Placement | None:
    """Where a scene's body is, or None for a scene that cannot be moved."""
    return None


@singledispatch
def _moving(scene: Scene, pose: Pose, digits: int) -> dict[str, Any]:
    """The changes for `Case.replace` that give a scene a pose."""
    raise NotImplementedError


@placement.register
def _(scene: Strip) -> Placement:
    return Placement(scene.x or 0.0, scene.y or 0.0, scene.turn or 0.0)


@_moving.register
def _(scene: Strip, pose: Pose, digits: int) -> dict[str, Any]:
    centre = complex(scene.x or 0, scene.y or 0) * complex(direction(pose.turn)) + pose.shift
    x, y = round(centre.real, digits), round(centre.imag, digits)
    turn = round((scene.turn or 0) + pose.turn, 6)
    return {"scene.x": x or None, "scene.y": y or None, "scene.turn": turn or None}


@placement.register
def _(scene: Polygon) -> Placement:
    corners = np.array(scene.vertices)
    x, y = ((corners.min(axis=0) + corners.max(axis=0)) / 2).tolist()
    return Placement(x, y, float(np.angle(complex(*corners[1] - corners[0]), deg=True)))


@_moving.register
def _(scene: Polygon, pose: Pose, digits: int) -> dict[str, Any]:
    corners = np.array(scene.vertices) @ [1, 1j] * direction(pose.turn) + pose.shift
    return {"scene.vertices": corners.round(digits).view(float).reshape(-1, 2).tolist()}


def displacement(case: Case, settings: Calibration, nominal: Case | None = None) -> Placement:
    """How far the body is from its nominal place: in the case, and by the calibration on top.

    That place is the calibration's `body_origin`, or else the body's in a `nominal` case of the
    same kind and unit. With neither, a strip's is the origin and any other body's is where it is.
    """
    origin = own = placement(case.scene) or Placement(0, 0, 0)
    if settings.body_origin and placement(case.scene):
        origin = Placement(*settings.body_origin)
    elif nominal and nominal.scene.kind == case.scene.kind and nominal.unit == case.unit:
        origin = placement(nominal.scene) or own
    elif isinstance(case.scene, Strip):
        origin = Placement(0, 0, 0)
    turn = math.remainder(own.turn - origin.turn, 360) + settings.body_turn
    return Placement(own.x - origin.x + settings.body_x, own.y - origin.y + settings.body_y, turn)


def with_pose_in_the_case(case: Case, series: list[Measurement]) -> tuple[Case, list[Measurement]]:
    """The case with its body where the calibrations have it, if it can be moved and they agree.

    Each calibration then keeps only the `body_origin` that the move was counted from.
    """
    poses = {Pose.of(case.scene, data.calibration) for data in series}
    if len(poses) > 1 or poses == {Pose()} or not placement(case.scene):
        return case, series
    moved = poses.pop().applied_to(case)
    moves = displacement(case, series[0].calibration, series[0].case)
    x, y, turn = (own - move for own, move in zip(placement(moved.scene) or (), moves, strict=True))
    return moved, [
        data.with_calibration(body_x=0.0, body_y=0.0, body_turn=0.0, body_origin=(x, y, turn))
        for data in series
    ]
