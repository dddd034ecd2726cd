"""Figures that reduce a curve to one number, and what they need. NaN means there is none."""

import math

import numpy as np

from edgewave.case.case import Case
from edgewave.case.scans import Arc, Backscatter, FarField
from edgewave.case.sources import PlaneWave
from edgewave.geometry.outline import TOUCHING
from edgewave.method.free_space import incident
from edgewave.method.planar import problem_of
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, dot, peak
from edgewave.results.result import Result, decibels
from edgewave.results.solving import solve


def has_total(case: Case) -> bool:
    """A plane wave has no far-field pattern, so under one only the scattered F exists."""
    return not (isinstance(case.scan, FarField) and isinstance(case.source, PlaneWave))


def free_field(result: Result) -> ComplexArray:
    """What the scan would see with no body. Far away, that is a line source's own F."""
    if isinstance(result.case.scan, FarField):
        problem = problem_of(result.case)
        return incident(problem.sources, problem.observers)
    return result.incident


def field_of(result: Result, *, scattered: bool) -> ComplexArray:
    """The scattered or the total field, near or far."""
    if scattered:
        return result.scattered
    if isinstance(result.case.scan, FarField):
        return result.field + free_field(result)
    return result.field


def shadow(case: Case) -> BoolArray:
    """Where the straight line from the source to the scan passes through the body."""
    if case.scene.dimensions == 3:
        return np.asarray(solve(case, "go").parts["direct"] == 0)
    problem = problem_of(case)
    outline, sources, observers = problem.outline, problem.sources, problem.observers
    hidden = np.zeros(len(observers), bool)
    for face in outline.faces:
        source, observer = sources.seen_from(face.origin), observers.seen_from(face.origin)
        above, below = dot(source, face.normal), -dot(observer, face.normal)
        crosses = above * below > TOUCHING * np.abs(source) * np.abs(observer)
        # The crossing lies at along / weight. A far place has no weight, as it is at infinity.
        along = dot(np.abs(below) * source + np.abs(above) * observer, face.heading)
        weight = np.abs(below) * (not sources.far) + np.abs(above) * (not observers.far)
        with np.errstate(divide="ignore", invalid="ignore"):
            hidden |= crosses & (face.low <= along / weight) & (along / weight <= face.high)
    return hidden & ~outline.hides(observers)


def points_needed(case: Case) -> int:
    """How many evenly spaced points put two on each of the finest fringes that the scan can cross.

    Fringes are never closer than half a wavelength, and far out they spread with the distance.
    """
    scan, source = case.scan, case.source.place()
    if scan.axis == "index":
        return 1
    path = float(np.ptp(scan.abscissa()))
    if scan.dimensions == 3:
        path = math.radians(path) * float(np.linalg.norm(scan.places().values[0]))
    elif scan.axis == "angle":
        reach = max(case.scene.outline().extent, 0.0 if source.far else abs(source.values[0]))
        if isinstance(scan, Arc):
            reach = scan.radius if source.far else min(reach, scan.radius)
        path = math.radians(path) * reach * (2 if isinstance(scan, Backscatter) else 1)
    return math.ceil(4 * path / case.wavelength) + 1


def shielding_db(result: Result, where: BoolArray) -> float:
    """How far the total field lies below the free-space field, as a mean of dB values."""
    return _mean(_loss_db(result)[where]) if has_total(result.case) else math.nan


def extra_shielding_db(result: Result, reference: Result, where: BoolArray) -> float:
    """How much more `result` shields than `reference`, point by point, as a mean of dB values.

    Each is taken against its own free-space field, so a weaker source does not pass for shielding.
    """
    with np.errstate(invalid="ignore"):
        return _mean((_loss_db(result) - _loss_db(reference))[where])


def largest_difference(field: ComplexArray, exact: ComplexArray) -> float:
    """As a fraction of the exact curve's peak. Infinite where only `field` diverges."""
    defined = np.isfinite(exact)
    if not peak(exact):
        return math.nan
    return float(np.abs(field[defined] - exact[defined]).max()) / peak(exact)


def compared_points(exact: ComplexArray) -> BoolArray:
    """Where the exact field has a level: outside bodies, and off the zeros of a soft face."""
    return np.asarray(np.isfinite(exact) & (np.abs(exact) > 1e-12 * peak(exact)))


def mean_difference_db(field: ComplexArray, exact: ComplexArray) -> float:
    """The mean difference of the levels over `compared_points`, the same for every method.

    It is infinite if `field` is zero or diverges at one of them.
    """
    where = compared_points(exact)
    gaps = np.abs(decibels(field[where]) - decibels(exact[where]))
    return float(gaps.mean()) if gaps.size else math.nan


def _loss_db(result: Result) -> FloatArray:
    free = decibels(free_field(result)) if has_total(result.case) else 0.0
    return free - decibels(field_of(result, scattered=False))


def _mean(values: FloatArray) -> float:
    finite = values[np.isfinite(values)]
    return float(finite.mean()) if finite.size else math.nan
