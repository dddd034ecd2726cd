"""The solver's field at a measurement's own points, for a body that may have been moved."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from edgewave.case.case import Case
from edgewave.case.scans import Arc, Backscatter, FarField, Line, Points, Scan
from edgewave.case.scene import Scene
from edgewave.case.sources import PlaneWave
from edgewave.measurements.calibration import Calibration
from edgewave.measurements.comparing.matching import at_frequency, turned_source
from edgewave.measurements.comparing.placing import Placed
from edgewave.method import problem_of
from edgewave.numerics.arrays import ComplexArray, FloatArray, direction, dot
from edgewave.results.solving import solve
from edgewave.scenes.polygon import Polygon


class Prediction(NamedTuple):
    """`field` is the quantity that was measured, and `free` what the empty room would give."""

    field: ComplexArray
    free: ComplexArray
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Pose:
    """The body is turned about the origin by `turn` degrees, and then shifted."""

    shift: complex = 0j
    turn: float = 0.0

    @classmethod
    def of(cls, scene: Scene, settings: Calibration) -> "Pose":
        """A polygon may lie anywhere, and turns about the middle of the box round it."""
        pivot = 0j
        if isinstance(scene, Polygon):
            corners = np.array(scene.vertices)
            pivot = complex(*(corners.min(axis=0) + corners.max(axis=0)) / 2)
        swing = pivot * (1 - complex(direction(settings.body_turn)))
        return cls(complex(settings.body_x, settings.body_y) + swing, settings.body_turn)

    def applied_to(self, polygon: Polygon, wavelength: float) -> Polygon:
        """Rounded to a millionth of the wavelength or better, so that it stays readable."""
        corners = np.array(polygon.vertices) @ [1, 1j] * direction(self.turn) + self.shift
        return replace(
            polygon, vertices=_pairs(corners.round(6 - math.floor(math.log10(wavelength))))
        )


def predict(
    case: Case,
    placed: Placed,
    method: str,
    tolerance: float,
    checkpoint: Callable[[], None] = lambda: None,
) -> Prediction:
    """`checkpoint` is called before each solution."""
    settings = placed.data.calibration
    pose, scattered = Pose.of(case.scene, settings), placed.quantity != "total"
    if placed.data.axis == "frequency":
        hertz, repeat = np.unique(placed.abscissa, return_inverse=True)
        cases, places = [at_frequency(case, each) for each in hertz.tolist()], placed.places
    else:
        cases, (places, repeat) = [case], np.unique(placed.places, return_inverse=True)
    parts = []
    for each in cases:
        checkpoint()
        parts.append(_solved(each, places, pose, scattered, method, tolerance))
    field, free, notes = zip(*parts, strict=True)
    # Each frequency words the same remark with its own numbers.
    told = max(notes, key=len)
    return Prediction(np.concatenate(field)[repeat], np.concatenate(free)[repeat], told)


def _solved(
    case: Case, places: FloatArray, pose: Pose, scattered: bool, method: str, tolerance: float
) -> Prediction:
    """Source and receivers move against the body, so that its factorization serves every pose."""
    seen = replace(
        case,
        source=turned_source(case.source, -pose.turn, -pose.shift),
        scan=_scan_in_the_bodys_frame(case.scan, places, pose),
    )
    result = solve(seen, method, tolerance=tolerance)
    field, free, far = result.scattered, result.incident, isinstance(case.scan, FarField)
    if far:
        free = problem_of(seen).free_field()
    if not scattered:
        field = field + free if far else result.field
    # Phases that are referred to the origin were referred to the body's.
    path = np.zeros(len(places))
    if far:
        path += dot(pose.shift, direction(places)) * (
            2 if isinstance(case.scan, Backscatter) else 1
        )
    if isinstance(case.source, PlaneWave) and not isinstance(case.scan, Backscatter):
        path += dot(pose.shift, direction(case.source.angle))
    if pose.shift:
        delay = np.exp(1j * math.tau * path / case.wavelength)
        with np.errstate(invalid="ignore"):
            field, free = np.where(np.isinf(field), field, field * delay), free * delay
    return Prediction(field, free, result.notes)


def _scan_in_the_bodys_frame(scan: Scan, places: FloatArray, pose: Pose) -> Scan:
    if isinstance(scan, FarField):
        return type(scan)(angles=tuple((places - pose.turn).tolist()))
    if isinstance(scan, Arc):
        points = scan.radius * direction(places)
    elif isinstance(scan, Line):
        start, stop = complex(*scan.start), complex(*scan.stop)
        points = start + places * (stop - start) / (abs(stop - start) or 1.0)
    else:
        points = scan.places().values[places.astype(int)]
    return Points(_pairs((points - pose.shift) * direction(-pose.turn)))


def _pairs(points: ComplexArray) -> tuple[tuple[float, float], ...]:
    return tuple(zip(points.real.tolist(), points.imag.tolist(), strict=True))
