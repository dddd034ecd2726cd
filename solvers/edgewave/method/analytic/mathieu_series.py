"""The thin strip and the ridge in elliptic coordinates, after Erricolo and Uslenghi.

The strip lies on the x axis between the foci. A ridge keeps only the odd orders, doubled.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from edgewave.case.limits import MATHIEU_RANGE, MOST_SLOW_TERMS
from edgewave.errors import InputError
from edgewave.geometry import Places, Shape
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import ComplexArray, FloatArray, batches, peak
from edgewave.numerics.cache import prepared
from edgewave.numerics.mathieu import MathieuFamily
from edgewave.numerics.shanks import shanks
from edgewave.physics.green import free_field

SHANKS_ORDER = 8

# From a row of partial sums for each order, to their limit and what is known of its error.
Limit = Callable[[ComplexArray], tuple[ComplexArray, float]]


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions by the plain sum of the series."""
    needed = _slow_terms(problem)
    slow = min(needed, MOST_SLOW_TERMS / 2)

    def limit(sums: ComplexArray) -> tuple[ComplexArray, float]:
        # Cut short, the sums still swing about their limit, and any two may agree by chance.
        swing = peak(sums[2 * len(sums) // 3 :] - sums[-1]) if slow < needed else 0.0
        return sums[-1], swing

    return _attempts(problem, (0.5 * slow, slow + 8, 2 * slow + 24), limit)


def refine_by_shanks(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions by the Shanks transform of the last partial sums: Erricolo (2003)."""

    def limit(sums: ComplexArray) -> tuple[ComplexArray, float]:
        return shanks(sums[-2 * SHANKS_ORDER - 1 :], SHANKS_ORDER)[-1], 0.0

    return _attempts(problem, (0, 24, 64, 160, MOST_SLOW_TERMS), limit)


def converges_quickly(problem: PlanarProblem) -> bool:
    """Whether the series is in its range, and needs few extra terms for ends near the strip."""
    low, high = MATHIEU_RANGE
    return (
        low <= problem.wavenumber * problem.outline.extent <= high and _slow_terms(problem) <= 150
    )


def showing_order(problem: PlanarProblem) -> int:
    """The highest order that it takes to show the series converge, or fail to."""
    return _usual_order(problem) + math.ceil(min(_slow_terms(problem), 150))


def _usual_order(problem: PlanarProblem) -> int:
    """The order past which the terms are negligible, unless both ends are close to the strip."""
    c: float = problem.wavenumber * problem.outline.extent
    low, high = MATHIEU_RANGE
    if not low <= c <= high:
        raise InputError(
            f"the Mathieu series is offered for c = k·height from {low:g} to {high:g}, "
            f"and this case has c = {c:.4g}; use 'exact' or 'utd'"
        )
    return math.ceil(2 * c / math.pi + 8 + 4 * math.log(1 + c))


def partial_sums(problem: PlanarProblem, highest: int) -> ComplexArray:
    """The field with the terms up to each order as far as `highest`, shape (orders, observers)."""
    outline, sources, observers = problem.outline, problem.sources, problem.observers
    half, sign, k = outline.extent, outline.boundaries[0].sign, problem.wavenumber
    hard, ridge = sign > 0, outline.shape is Shape.RIDGE
    known = problem.incident()
    if ridge:
        mirrored = Places(-sources.values.conjugate(), sources.far)
        known = known + sign * free_field(mirrored, observers, k)
    orders = np.arange(1, highest + 1, 2) if ridge else np.arange(int(hard), highest + 1)
    terms = np.empty((len(orders), len(observers)), complex)
    for lowest in (1,) if ridge else (int(hard), int(hard) + 1):
        key = (k * half, hard, lowest, highest)
        family, weights = prepared(("mathieu", *key), partial(_Modes, *key)).parts
        product = weights * _waves(family, sources, half) * _waves(family, observers, half)
        terms[np.searchsorted(orders, family.orders)] = product * (2 if ridge else 1)
    return np.asarray(known + terms.cumsum(axis=0))


class _Modes:
    """A family of Mathieu functions, and the weight of each order in the series.

    By the Wronskian the weight needs no standing wave.
    """

    def __init__(self, c: float, hard: bool, lowest: int, highest: int) -> None:
        family, on_strip = MathieuFamily(c, hard, lowest, highest), np.zeros(1)
        both = family.radial(on_strip) * family.radial(on_strip, slope=True)
        self.parts = family, (-4j if hard else 4j) / np.pi / both
        self.nbytes = family.nbytes


def _elliptic(places: Places, half: float) -> tuple[FloatArray, FloatArray]:
    """The elliptic coordinates u and v, where x + jy = half·cosh(u + jv).

    On the strip, y = 0 is the upper face.
    """
    x, y = places.values.real, places.values.imag
    if places.far:
        return np.full(len(places), np.inf), np.arctan2(y, x)
    # From the nearer tip, so that points close to it keep their digits.
    w = 2 * np.arcsinh(np.sqrt((np.abs(x) - half + 1j * np.abs(y)) / (2 * half)))
    return w.real, np.where(y < 0, -1, 1) * np.where(x < 0, np.pi - w.imag, w.imag)


def _waves(family: MathieuFamily, places: Places, half: float) -> ComplexArray:
    u, v = _elliptic(places, half)
    return np.asarray(
        (family.far_factors[:, None] if places.far else family.radial(u)) * family.angular(v)
    )


def _slow_terms(problem: PlanarProblem) -> float:
    """The extra orders for ends near the strip, where the terms go as exp(-n(u + u0))."""
    half = problem.outline.extent
    closeness = sum(_elliptic(p, half)[0].min() for p in (problem.sources, problem.observers))
    return 28 / max(float(closeness), 1e-9)


def _attempts(
    problem: PlanarProblem, extras: tuple[float, ...], limit: Limit
) -> Iterator[Solution]:
    usual = _usual_order(problem)

    def attempt(extra: float) -> Solution:
        # Rounded up, so that a source that moves a little finds its functions prepared.
        highest = usual + 8 * math.ceil(extra / 8)
        field, error = np.empty(len(problem.observers), complex), 0.0
        for rows in batches(len(field), 500_000 // highest):
            sums = partial_sums(problem.select(rows), highest)
            field[rows], doubt = limit(sums)
            error = max(error, doubt + 4 * problem.phase_rounding * float(np.abs(sums).max()))
        return Solution(field, error)

    return with_estimates(map(attempt, extras))
