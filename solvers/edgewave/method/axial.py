"""A point source over a 2-D scene, as an integral of line sources over the wavenumber along z.

u = ∫ U(kz)·cos(kz·z) dkz / 4πj from 0 to infinity, where U is the field of a line source with the
wavenumber sqrt(k² - kz²) in the plane. The path leaves the real axis at 45°, which clears the
branch point and the poles of surface waves, and makes U fall as a Gaussian instead of oscillating.
It levels off before cos(kz·z) has grown much. The integrand is even, so the trapezoidal rule
converges geometrically, and each halving of the step keeps the nodes that it had.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from edgewave.case.limits import LOOSEST_TOLERANCE, MOST_AXIAL_NODES, TIGHTEST_TOLERANCE
from edgewave.errors import InputError
from edgewave.geometry import Places
from edgewave.method.planar_problem import PlanarProblem, Refiner, Wavenumbers
from edgewave.method.solution import Solution, first_good_enough
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, peak
from edgewave.numerics.progress import stage, steps

# The most by which the path may magnify the error of a line source, as an exponent.
_GROWTH = 1.5


class AxialPath:
    """kz = t + jH·tanh(t/H), where t = scale·sinh(s) is slowed so that its steps stay below H."""

    def __init__(
        self, k: float, index: float, spans: FloatArray, offsets: FloatArray, digits: float
    ) -> None:
        """The rows of `spans` are the straight way in the plane, and the way of what is sought."""
        self._k, self._index, self._spans, self._offsets = k, index, spans[0], np.abs(offsets)
        t = np.geomspace(1e-4, 1e7, 600)
        self._scale = min(math.sqrt(2 * k / spans.max()), k)
        for height in np.geomspace(1e3 * k, 1e-6 * k, 90).tolist():
            self._height = height
            if self.exponents(self._lifted(t)).max() <= _GROWTH:
                break
        exponents = self.exponents(self._lifted(t), spans[1])
        end = t[min(np.flatnonzero(exponents > -digits * math.log(10))[-1] + 1, len(t) - 1)]
        self._scale = min(self._scale, self._height)
        self._longest = 2 * self._height / self._scale
        # The inverse of the map in `at`.
        slowed = end / (self._scale * self._longest)
        self.end = (
            math.asinh(self._longest * math.sinh(slowed))
            if slowed < 50
            else slowed + math.log(self._longest)
        )

    def _lifted(self, t: FloatArray) -> ComplexArray:
        return np.asarray(t + 1j * self._height * np.tanh(t / self._height))

    def decay(self, axial: ComplexArray) -> FloatArray:
        """For each kz, the least rate at which a wave dies away in the plane."""
        squares = (self._k * np.array([[1], [self._index]])) ** 2 - axial**2
        return np.asarray(np.abs(np.sqrt(squares).imag).min(axis=0))

    def exponents(self, axial: ComplexArray, spans: FloatArray | None = None) -> FloatArray:
        """For each kz, the logarithm of the integrand's greatest growth at any observer."""
        fallen = self.decay(axial)[:, None] * (self._spans if spans is None else spans)
        return np.asarray((axial.imag[:, None] * self._offsets - fallen).max(axis=1))

    def at(self, s: float) -> tuple[complex, complex]:
        """kz and its derivative by s."""
        longest = self._longest
        if s > 50:
            t, rate = self._scale * longest * (s - math.log(longest)), self._scale * longest
        else:
            t = self._scale * longest * math.asinh(math.sinh(s) / longest)
            rate = self._scale * math.cosh(s) / math.hypot(1, math.sinh(s) / longest)
        slope = math.tanh(t / self._height)
        return complex(t, self._height * slope), rate * complex(1, 1 - slope**2)


def axial_integral(refine: Refiner, problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions for a point source, from a solver of line sources with any k."""
    # The line sources' errors may be large beside the sum, which only the sum itself shows.
    if (yield from _by_halving(refine, problem, tolerance)):
        with suppress(InputError):  # then the first answer stands, with its note
            yield from _by_halving(refine, problem, tolerance / 30)


def line_ways(line: PlanarProblem) -> tuple[BoolArray, FloatArray]:
    """Whether a line source is in plain sight of each observer; and two rows of lengths.

    They are the straight way, and the least way of all but the source's own wave in plain sight.
    """
    outline, ends = line.outline, (line.sources, line.observers)
    in_sight = (outline.regions_at(ends[0]) == 0) & (outline.regions_at(ends[1]) == 0)
    in_sight &= ~line.shadow()
    by_a_face = sum(outline.locate(each.values).distance for each in ends)
    spans = np.abs(line.observers.values - line.sources.values)
    return in_sight, np.clip([spans, np.maximum(spans, in_sight * by_a_face)], 1e-9, 1e9)


def _by_halving(
    refine: Refiner, problem: PlanarProblem, tolerance: float
) -> Generator[Solution, None, bool]:
    """The integral with ever shorter steps. It returns whether better line sources would help."""
    outline, offsets, k = problem.outline, problem.offsets, problem.wavenumber
    assert offsets is not None
    # In line with the source along z, only what is left without the source's own wave is finite.
    points, source = problem.observers.values, problem.sources.values
    points = np.where(np.abs(points - source) < 1e-9, source + 1e-9j, points)
    line = replace(problem, observers=Places(points, far=False), offsets=None)
    in_sight, spans = line_ways(line)
    index = max(abs(medium.index) if medium else 1 for medium in outline.media)
    some = np.unique(
        np.c_[np.log2(spans.T).round(1), np.log2(np.abs(offsets) + 1e-9).round(1)],
        axis=0,
        return_index=True,
    )[1]
    digits = 0.7 - math.log10(tolerance)
    path = AxialPath(k, index, spans[:, some], offsets[some], digits)

    @cache
    def term(s: float) -> tuple[ComplexArray, FloatArray]:
        """The integrand, and its error."""
        axial, rate = path.at(s)
        slanted = replace(line, wavenumbers=Wavenumbers(k, axial))
        # A node far out on the path hardly counts, and needs fewer digits.
        slack = math.exp(min(-path.exponents(np.array([axial]))[0], 30)) / 2
        wanted = min(max(tolerance * slack, TIGHTEST_TOLERANCE), LOOSEST_TOLERANCE)
        # On a map, such a node has died away before it reaches most of the points.
        growth = axial.imag * np.abs(offsets) - path.decay(np.array([axial])) * spans[1]
        reached = (growth >= min(-(digits + 1) * math.log(10), growth.max())) | (len(growth) < 500)
        solution = first_good_enough(refine(slanted.select(reached), wanted), wanted)
        field, error = np.zeros(len(points), complex), np.zeros(len(points))
        field[reached], error[reached] = solution.field, (solution.error or 0.0) * solution.profile
        field[reached & in_sight] -= slanted.select(reached & in_sight).free_field()
        weight = rate * np.cos(axial * offsets) / (4j * np.pi)
        return field * weight, error * np.abs(weight)

    count = max(math.ceil(path.end * (0.8 - 0.25 * math.log10(tolerance))), 3)
    if 2 * count > MOST_AXIAL_NODES:
        raise InputError(
            f"this point source would need {2 * count:,} line sources, as a receiver is so far "
            "along z for its distance in the plane; move it, or use 'utd'"
        )
    known, last = np.where(in_sight, problem.free_field(), 0), None
    while count <= MOST_AXIAL_NODES:
        nodes = [path.end * (i / count) for i in range(count)]
        with stage("summing line sources", share=0.5 if last is None else 1.0):
            terms, errors = zip(*map(term, steps(nodes)), strict=True)
        step = path.end / count
        field = known + step * (sum(terms) - terms[0] / 2)
        if last is not None:
            # The line sources' errors have all phases, and the tail is below the last term.
            rest = float(np.linalg.norm(errors, axis=0).max()) + peak(terms[-1])
            yield Solution(field, (change := peak(field - last)) + step * rest)
            if change < step * rest / 3:
                return True
        last, count = field, 2 * count
    return False
