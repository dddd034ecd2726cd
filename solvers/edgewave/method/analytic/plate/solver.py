"""The plate's field at ever higher degrees, extrapolated past the error that its corners leave.

The basis has the edges' singularity but not the corners'. A corner's field goes as r^ν, and the
polynomials of degree N resolve a distance h ~ 1/N² there, so the error goes as h^(2ν + 1).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from edgewave.case.limits import HIGHEST_PLATE_DEGREE, MOST_PLATE_UNKNOWNS, MOST_PLATE_WORK
from edgewave.errors import InputError
from edgewave.method.analytic.plate.moments import Moments
from edgewave.method.analytic.plate.system import System, unknowns_of
from edgewave.method.ends import Ends
from edgewave.method.plate_problem import PlateProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import (
    EPSILON,
    ComplexArray,
    FloatArray,
    IntArray,
    batches,
    even_points,
    peak,
)
from edgewave.numerics.progress import steps
from edgewave.numerics.quadrature import chebyshev_values
from edgewave.numerics.threads import held_back
from edgewave.physics.media import UNIT_WAVENUMBER as K

# The lowest degrees of the soft and the hard quarter-plane, as the sector's series gives them.
_SOFT_TIP, _HARD_TIP = 0.296584, 0.814655
_GROWTH = 1.3
_PROBES = 100
# A level beyond the first two is not worth more unknowns, nor more values of Green's function
# for each digit of the tolerance past the second.
_PATIENT_WORK, _PATIENT_UNKNOWNS = 50_000_000, 2600

Counts = tuple[int, int]


def applies(problem: PlateProblem) -> bool:
    """Whether the rim is a rectangle about the origin, with its sides along the axes."""
    corners = np.abs(problem.rim.origins.view(float)).reshape(-1, 2)
    return len(corners) == 4 and bool((corners == corners[0]).all())


def refine(problem: PlateProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions, or at once an InputError for a plate or a scan that is too large."""
    problem.check_source()
    plate = _Plate.of(problem, tolerance)
    levels, known = plate.levels, problem.incident()
    if problem.is_aperture:
        known = known + problem.mirror_wave()

    @held_back()
    def solution(level: int, rows: slice | IntArray) -> Solution:
        own = problem.select(rows)
        best, last = map(own.in_case, plate.scattered(levels[: level + 1], rows))
        if problem.is_aperture:
            best, last = own.from_complement(best), own.from_complement(last)
        errors = np.abs(best - last) + plate.floor * peak(best)
        error = float(errors.max())
        return Solution(known[rows] + best, error, profile=errors / (error or 1.0))

    def solutions() -> Iterator[Solution]:
        count, first = len(problem.observers), 1
        if count > 10 * _PROBES:  # a few observers tell which levels are not worth a whole scan
            probes = even_points(count, _PROBES)
            while (
                first + 1 < len(levels)
                and (solution(first, probes).relative_error or 0) > tolerance
            ):
                first += 1
        for level in range(first, len(levels)):
            yield (found := solution(level, slice(None)))
            # Where the total field vanishes, as on a soft plate, no level meets a tolerance.
            at_floor = (found.error or 0) < max(2 * plate.floor, tolerance / 30) * peak(
                found.field - known
            )
            if at_floor or plate.work(levels[level]) > _PATIENT_WORK * (plate.digits - 3):
                return

    return solutions()


@held_back()
def current_on(problem: PlateProblem, x: FloatArray, y: FloatArray) -> ComplexArray:
    """The jump across the plate on a grid of places in (-1, 1), shape (y, x, components).

    It is that of u if hard, of (∂u/∂z)/k if soft, and ηJ on metal, for lengths in wavelengths.
    """
    plate = _Plate.of(problem, 1e-3)
    counts = plate.levels[1]
    densities = plate.system(counts).densities(plate.moments(counts).of(plate.sources)[:, 0])[0]
    first, second = (
        chebyshev_values(count, each) / np.sqrt(1 - each * each)
        for count, each in zip(counts, (x, y), strict=True)
    )
    values = (first.T @ densities[:2] @ second).T
    if problem.boundary.is_vector:
        return np.asarray(values / (1j * K))
    return np.asarray(values / (K if problem.boundary.is_soft else 1j * K))


@dataclass(frozen=True, eq=False)
class _Plate:
    """A plate, which for an aperture is its complement, and the accuracy of its quadratures."""

    problem: PlateProblem
    digits: float

    @classmethod
    def of(cls, problem: PlateProblem, tolerance: float) -> Self:
        plate = problem.complement() if problem.is_aperture else problem
        return cls(plate, min(1 - math.log10(tolerance), 9))

    @property
    def sources(self) -> Ends:
        return self.problem.sources

    @cached_property
    def halves(self) -> tuple[float, float]:
        corner = complex(self.problem.rim.origins[0])
        return abs(corner.real), abs(corner.imag)

    @property
    def _order(self) -> int:
        return 6 if self.digits <= 5 else 10

    @property
    def floor(self) -> float:
        """The relative error that the levels share: their quadratures', and rounding."""
        return 10 ** -min(self.digits, 8.5) + 100 * EPSILON / (K * min(self.halves)) ** 2

    def system(self, counts: Counts) -> System:
        most = max(counts, self.levels[1])
        return System.kept(self.halves, self.problem.boundary, counts, self._order, most)

    def moments(self, counts: Counts) -> Moments:
        return Moments(self.halves, self.problem.boundary, counts, self.digits)

    @cached_property
    def levels(self) -> list[Counts]:
        """The degrees of each attempt, or an InputError if even the first two cost too much."""
        phases = K * np.array(self.halves)
        least = phases + 1.6 * phases ** (1 / 3) + 3.5
        # A long side needs as fine a grain at the corners as a short one has.
        least = np.maximum(least, 4 * (phases / phases.min()) ** 0.25)
        found: list[Counts] = []
        for level in range(20):
            # Where the first level is likely to do, the second is only there to check it.
            rung = level - 0.7 * (level > 0 and self.digits <= 4.5)
            x, y = (2 * np.ceil(least * _GROWTH**rung / 2)).astype(int).tolist()
            if found:
                x, y = max(x, found[-1][0] + 2), max(y, found[-1][1] + 2)
            most = MOST_PLATE_UNKNOWNS if len(found) < 2 else _PATIENT_UNKNOWNS
            if (
                unknowns_of(self.problem.boundary, (x, y)) > most
                or max(x, y) > HIGHEST_PLATE_DEGREE
            ):
                break
            found.append((x, y))
        size = " × ".join(f"{2 * half:.3g}" for half in self.halves)
        if len(found) < 2:
            raise InputError(
                f"a rectangle of {size} wavelengths is too large for the exact method; "
                "use rays, the method 'utd', which improve with size"
            )
        if self.work(found[1]) > MOST_PLATE_WORK:
            raise InputError(
                f"the exact method would take too long for {len(self.problem.observers):,} points "
                f"at a rectangle of {size} wavelengths; use fewer, or rays, the method 'utd'"
            )
        return found

    def work(self, counts: Counts) -> float:
        """The cost of a scan, in values of Green's function."""
        solves = len(self.sources) * unknowns_of(self.problem.boundary, counts) ** 2 / 30
        return self.moments(counts).work(self.problem.observers) + solves

    def scattered(self, levels: Sequence[Counts], rows: slice | IntArray) -> ComplexArray:
        """The last two extrapolations at some observers, shape (2, observers, components)."""
        problem, moments = self.problem.select(rows), self.moments(levels[-1])
        sources, observers = problem.sources, problem.observers
        if len(sources) == 1:
            found = moments.reactions(observers, self._densities(levels, sources)[:, 0])
        else:
            found = np.empty((2, len(observers), observers.count), complex)
            for batch in steps(
                list(batches(len(sources), 400_000 // math.prod(levels[-1]))), "solving"
            ):
                densities = self._densities(levels, sources.only(batch))
                seen = moments.of(observers.only(batch))
                found[:, batch] = np.einsum("ecdmn,sedmn->sec", seen, densities)
        is_hard = not (problem.boundary.is_vector or problem.boundary.is_soft)
        return np.asarray(found * ((1 if is_hard else -1) / (4 * np.pi if observers.far else 1)))

    def _densities(self, levels: Sequence[Counts], sources: Ends) -> ComplexArray:
        """The last extrapolation and the one before, which at first is the crudest level."""
        moments = self.moments(levels[-1]).of(sources)[:, 0]
        if self.problem.boundary.is_vector and moments.shape[1] == 2:
            # A near observer needs the charge, although a plane wave does not drive it.
            extra = 0 if self.problem.observers.far else 1
            moments = np.pad(moments, [(0, 0), (0, extra), (0, 0), (0, 0)])
        levels = levels[-3:]
        raw = np.zeros((len(levels), *moments.shape), complex)
        for own, (x, y) in zip(raw, levels, strict=True):
            own[..., :x, :y] = self.system((x, y)).densities(moments)
        errors = [self._corner_error(counts) for counts in levels]
        for n in range(len(levels) - 1, 0, -1):
            raw[n] += (raw[n] - raw[n - 1]) * (errors[n] / (errors[n - 1] - errors[n]))
        return raw[:-3:-1]

    def _corner_error(self, counts: Counts) -> float:
        """The error that the corners leave, but for a factor."""
        boundary = self.problem.boundary
        tip = _SOFT_TIP if boundary.is_vector or boundary.is_soft else _HARD_TIP
        grains = [half / (count - 1) ** 2 for half, count in zip(self.halves, counts, strict=True)]
        return float(sum(grain ** (2 * tip + 1) for grain in grains))
