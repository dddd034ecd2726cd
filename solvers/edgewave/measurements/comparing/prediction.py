"""The solver's field at a measurement's own points, for a body that may have been moved."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from edgewave.case.case import Case
from edgewave.case.scans import Arc, Backscatter, FarField, Line, Points, Scan
from edgewave.case.sources import PlaneWave
from edgewave.measurements.comparing.matching import at_frequency
from edgewave.measurements.comparing.placing import Placed
from edgewave.measurements.comparing.pose import Pose
from edgewave.method import problem_of
from edgewave.numerics.arrays import ComplexArray, FloatArray, direction, dot
from edgewave.results.metrics import field_of, free_field
from edgewave.results.solving import solve


class Prediction(NamedTuple):
    """The model at the measured points: the measured quantity, and the empty room's field."""

    field: ComplexArray
    free: ComplexArray
    notes: tuple[str, ...]


def predict(
    case: Case,
    placed: Placed,
    method: str,
    tolerance: float,
    checkpoint: Callable[[], None] = lambda: None,
) -> Prediction:
    """The model at the placed points. `checkpoint` is called before each solution."""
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
    """The model at some places, for a body in a pose.

    Source and receivers move against the body, so that one factorization serves every pose.
    """
    if case.scene.dimensions == 3:
        return _solved_in_space(case, places, scattered, method, tolerance)
    source = case.source.moved(-pose.turn, -pose.shift)
    seen = case.replace(
        {"source": source, "scan": _scan_in_the_bodys_frame(case.scan, places, pose)}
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


def _solved_in_space(
    case: Case, places: FloatArray, scattered: bool, method: str, tolerance: float
) -> Prediction:
    """The model of a 3-D scene at some places on its scan. On metal it is the co-polar part."""
    result = solve(case.replace({"scan": case.scan.at(places)}), method, tolerance=tolerance)
    notes = result.notes + ("The model is the co-polar part of E.",) * bool(result.components)
    result = result.component("co") if result.components else result
    return Prediction(field_of(result, scattered=scattered), free_field(result), notes)


def _scan_in_the_bodys_frame(scan: Scan, places: FloatArray, pose: Pose) -> Scan:
    if isinstance(scan, FarField):
        return type(scan)(angles=tuple((places - pose.turn).tolist()))
    rest: list[Sequence[float]] = [()] * len(places)  # any coordinate along the edge
    if isinstance(scan, Arc):
        points = scan.radius * direction(places)
    elif isinstance(scan, Line):
        start, stop = complex(*scan.start), complex(*scan.stop)
        points = start + places * (stop - start) / (abs(stop - start) or 1.0)
    else:
        assert isinstance(scan, Points)
        listed = [scan.points[index] for index in places.astype(int)]
        points, rest = np.array([complex(*each[:2]) for each in listed]), [p[2:] for p in listed]
    moved = (points - pose.shift) * direction(-pose.turn)
    return Points(
        tuple((z.real, z.imag, *more) for z, more in zip(moved.tolist(), rest, strict=True))
    )
