"""Whole bodies made, moved, stretched and turned. A point is the complex number x + jy."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from edgewave import InputError
from edgewave.case import ArcSheet, Body, Case, CircleBody, Pair, PolygonBody, Sheet
from edgewave.geometry import face_line
from edgewave.numerics import ComplexArray, direction
from edgewave.scenes import Layout


def bodies_of(case: Case) -> list[Body]:
    return list(case.scene.parts()) if isinstance(case.scene, Layout) else []


def with_body(case: Case, index: int, *bodies: Body) -> Case:
    """The case with some bodies in the place of one. An index past the last adds them."""
    old = bodies_of(case)
    return case.replace({"scene.bodies": [*old[:index], *bodies, *old[index + 1 :]]})


def new_body(shape: str, at: complex, size: float, boundary: Any) -> Body:
    square = [_pair(at + size * corner) for corner in (-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j)]
    return {
        PolygonBody.kind: PolygonBody(square, boundary),
        CircleBody.kind: CircleBody(_pair(at), size, boundary),
        Sheet.kind: Sheet([_pair(at - size), _pair(at + size)], boundary),
        ArcSheet.kind: ArcSheet(_pair(at), size, 0, 180, boundary),
    }[shape]


def rim(body: Body) -> ComplexArray:
    return np.concatenate([face_line(curve, 0) for curve in body.figure().curves])


def frame_of(body: Body) -> tuple[complex, complex]:
    """The middle of the box about a body, and the way from there to the box's upper right."""
    if isinstance(body, CircleBody | ArcSheet):
        return complex(*body.centre), body.radius * (1 + 1j)
    points = rim(body)
    low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
    return (low + high) / 2, (high - low) / 2


def boxes_overlap(one: Body, other: Body) -> bool:
    (here, first), (there, second) = frame_of(one), frame_of(other)
    gap, room = here - there, first + second
    return abs(gap.real) <= room.real and abs(gap.imag) <= room.imag


def anchors(body: Body) -> list[complex]:
    """The points by which a body snaps."""
    if isinstance(body, CircleBody):
        return [complex(*body.centre) + body.radius * way for way in (0, -1j, 1, 1j, -1)]
    return list(body.figure().vertices)


def moved(body: Body, step: complex) -> Body:
    return _mapped(body, lambda point: point + step)


def turned(body: Body, degrees: float) -> Body:
    """A body turned counter-clockwise about its middle."""
    if isinstance(body, ArcSheet):
        start = (body.start + degrees + 180) % 360 - 180
        return replace(body, start=start, stop=start + body.stop - body.start)
    middle, turn = frame_of(body)[0], complex(direction(degrees))
    return _mapped(body, lambda point: middle + (point - middle) * turn)


def resized(body: Body, half: complex, *, about: complex = 0) -> Body:
    """A body stretched to another size.

    To a box of twice `half`, whose point `about` stays: 0 is its middle, -1 - 1j a corner.

    A round body, or one with arcs, keeps its proportions.
    """
    middle, old = frame_of(body)
    least = 1e-9 * abs(old)
    pairs = (half.real, old.real), (half.imag, old.imag)
    factors = [new / was for new, was in pairs if was > least]
    if min(factors) <= 0:
        raise InputError("a body needs a width and a height above 0")
    x, y = factors[0], factors[-1]
    if not isinstance(body, PolygonBody | Sheet) or any(body.bulges or ()):
        x = y = max(factors, key=lambda factor: abs(math.log(factor)))
    if isinstance(body, CircleBody | ArcSheet):
        body = replace(body, radius=tidy(body.radius * x))
    fixed = middle + complex(about.real * old.real, about.imag * old.imag)
    return _mapped(body, lambda p: fixed + complex(x * (p - fixed).real, y * (p - fixed).imag))


def bearing(step: complex) -> float:
    return math.degrees(cmath.phase(step))


def tidy(value: float) -> float:
    """A coordinate, rounded.

    Without the last digits' noise, which would show in the boxes and part faces that touch.
    """
    return float(f"{value:.12g}") if abs(value) > 1e-14 else 0.0


def _pair(point: complex) -> Pair:
    noise = 1e-13 * abs(point)
    x, y = (tidy(each * (abs(each) > noise)) for each in (point.real, point.imag))
    return x, y


def _mapped(body: Body, to: Callable[[complex], complex]) -> Body:
    if isinstance(body, CircleBody | ArcSheet):
        return replace(body, centre=_pair(to(complex(*body.centre))))
    assert isinstance(body, PolygonBody | Sheet)
    return replace(body, vertices=[_pair(to(complex(*each))) for each in body.vertices])
