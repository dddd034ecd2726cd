"""Figures that reduce a curve to one number, and what they need. NaN means there is none."""

import math

import numpy as np

from edgewave.case import ConicalCut, GreatCircle
from edgewave.case.case import Case
from edgewave.case.scans import Arc
from edgewave.method import problem_of
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, peak
from edgewave.results.result import Result, decibels


def has_total(case: Case) -> bool:
    """Whether a case has a total field. Far from a plane wave only the scattered F exists."""
    return not (case.scan.far and case.source.place().far)


def free_field(result: Result) -> ComplexArray:
    """The field that the scan would see with no body. Far away, that is a line source's own F."""
    if result.case.scan.far:
        return result._for_each_case(lambda problem: problem.free_field())
    return result.incident


def field_of(result: Result, *, scattered: bool) -> ComplexArray:
    """The scattered or the total field, near or far."""
    if scattered:
        return result.scattered
    if result.case.scan.far:
        return result.field + free_field(result)
    return result.field


def shadow(case: Case) -> BoolArray:
    """Whether the straight line from the source to each point of the scan passes through a body."""
    return problem_of(case).shadow()


def points_needed(case: Case) -> int:
    """How many evenly spaced points put two on each of the finest fringes that the scan can cross.

    Fringes are never closer than half a wavelength, and far out they spread with the distance.
    """
    scan, source = case.scan, case.source.place()
    if scan.axis == "index":
        return 1
    path = float(np.ptp(scan.abscissa()))
    if isinstance(scan, GreatCircle | ConicalCut):
        path = math.radians(path) * float(np.linalg.norm(scan.places().values[0]))
    elif scan.axis == "angle":
        reach = max(
            case.scene.extent, 0.0 if source.far else float(np.linalg.norm(source.values[0]))
        )
        if isinstance(scan, Arc):
            reach = scan.radius if source.far else min(reach, scan.radius)
        path = math.radians(path) * reach * (2 if scan.monostatic else 1)
    return math.ceil(4 * path / case.wavelength) + 1


def shielding_db(result: Result, where: BoolArray) -> float:
    """The mean insertion loss in dB over the points `where` it is finite."""
    return _mean(result.insertion_loss_db[where]) if has_total(result.case) else math.nan


def extra_shielding_db(result: Result, reference: Result, where: BoolArray) -> float:
    """How much more `result` shields than `reference`, point by point, as a mean of dB values.

    It is a difference of insertion losses, so a weaker source does not pass for shielding.
    """
    with np.errstate(invalid="ignore"):
        return _mean((result.insertion_loss_db - reference.insertion_loss_db)[where])


def largest_difference(field: ComplexArray, exact: ComplexArray) -> float:
    """The largest difference from the exact field, as a fraction of that field's peak.

    It is infinite where only `field` diverges.
    """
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


def _mean(values: FloatArray) -> float:
    finite = values[np.isfinite(values)]
    return float(finite.mean()) if finite.size else math.nan
