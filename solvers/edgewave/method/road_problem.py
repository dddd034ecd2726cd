"""A road: the mean square of a point source's field, integrated along z.

A solver of point sources does that as it stands. For the integral equation, whose point source is
itself an integral of line sources U, Parseval's theorem gives it directly: ∫|U(kz)|² dkz / 16π
over the real kz from 0 to infinity.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from edgewave.case import Case, Road
from edgewave.case.limits import LOOSEST_TOLERANCE, TIGHTEST_TOLERANCE
from edgewave.method.axial import line_ways
from edgewave.method.planar_problem import PlanarProblem, Refiner, Wavenumbers
from edgewave.method.point_problem import PointSourceProblem
from edgewave.method.problem import Problem
from edgewave.method.registry import Solver
from edgewave.method.solution import Solution, first_good_enough
from edgewave.method.superposition import NO_PHASE, SolverFor, each_once
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, batches
from edgewave.numerics.progress import stage, steps
from edgewave.numerics.quadrature import fejer

# From nodes in (0, 1) to the integrand at each and at each observer, and its error.
Integrand = Callable[[FloatArray], tuple[FloatArray, FloatArray]]

_FEWEST_NODES, _MOST_NODES = 15, 1023
_POINTS_AT_ONCE = 20_000
# No ray method is better, and the sum of those that jump converges slowly.
_RAY_TOLERANCE, _MOST_RAY_NODES = 1e-4, 255


@dataclass(frozen=True, eq=False)
class RoadProblem(Problem):
    """A road, by way of its point source that is abreast of the observers."""

    abreast: PointSourceProblem

    @classmethod
    def of(cls, case: Case) -> Self | None:
        if not isinstance(case.source, Road):
            return None
        section = PlanarProblem.in_the_plane(case)
        section = replace(section, offsets=np.zeros(len(section.observers)))
        return cls(PointSourceProblem(section, case.wavelength))

    @property
    def line(self) -> PlanarProblem:
        """The problem of a line source in its place."""
        return replace(self.abreast.section, offsets=None)

    @property
    def distances(self) -> FloatArray:
        """The distance from the road to each observer, in wavelengths."""
        return np.asarray(np.abs(self.line.observers.values - self.line.sources.values))

    def select(self, index: Any) -> Self:
        return type(self)(self.abreast.select(index))

    def has_field(self) -> BoolArray:
        return self.abreast.has_field()

    def shadow(self) -> BoolArray:
        return self.abreast.shadow()

    def notes(self) -> tuple[str, ...]:
        return (*self.abreast.notes(), NO_PHASE)

    def free_field(self) -> ComplexArray:
        return np.asarray((16 * np.pi * self.distances * self.abreast.wavelength) ** -0.5, complex)

    def unobstructed_field(self) -> ComplexArray:
        if self.line.outline.ground is None:
            return self.free_field()

        def bare(line: PlanarProblem, tolerance: float) -> Iterator[Solution]:
            yield Solution(line.unobstructed_field(), 0.0)

        return first_good_enough(by_parseval(bare, self, 1e-8), 1e-8).field

    @property
    def reduced_to(self) -> Sequence[Problem]:
        return [self.abreast]

    def reduced_solver(self, solver_for: SolverFor) -> Solver | None:
        if (solver := solver_for(self.abreast)) is None:
            return None
        return Solver(type(self), lambda *given: _along_z(solver, *given), theory=solver.theory)


def _along_z(solver: Solver, road: RoadProblem, tolerance: float) -> Iterator[Solution]:
    """The integral over z = d·tan θ, where d is the way in the plane."""
    point, count, notes = road.abreast, len(road.distances), list[str]()
    wanted = max(tolerance / 4, TIGHTEST_TOLERANCE)
    ways, errors = line_ways(road.line)[1][1], list[float | None]()
    doubts: dict[str, FloatArray] = {}

    def integrand(nodes: FloatArray) -> tuple[FloatArray, FloatArray]:
        # Towards the road's ends an edge's wave goes as a root of the angle that is left.
        left = np.pi / 2 * nodes[:, None] ** 2
        offsets = ways / np.tan(left)
        rates = 2 * np.pi * point.wavelength * ways * nodes[:, None] / np.sin(left) ** 2
        (sizes, slips), is_first = np.zeros((2, *offsets.shape)), not errors
        for rows in steps(batches(len(nodes), _POINTS_AT_ONCE // count), "along the road"):
            section = point.section.select(np.tile(np.arange(count), len(nodes[rows])))
            some = replace(point, section=replace(section, offsets=offsets[rows].ravel()))
            solution = first_good_enough(solver.refine(some, wanted), wanted)
            sizes[rows] = np.abs(solution.field).reshape(-1, count)
            # A closed form errs in proportion to its value, which falls as 1/z.
            slips[rows] = sizes[rows] * (solution.relative_error or 0.0)
            notes.extend(() if errors else solution.notes)
            # The first rule is fine enough for the doubts.
            for cause, doubt in solution.doubts.items() if is_first else ():
                squares = rates[rows] * doubt.reshape(-1, count) ** 2
                doubts[cause] = doubts.get(cause, 0) + fejer(len(nodes))[1][rows] @ squares
            errors.append(solution.error)
        return rates * sizes**2, 2 * rates * sizes * slips

    for nodes, squares, error in _by_doubling(integrand):
        solution = replace(_root(squares, error), notes=each_once(notes))
        if errors[0] is not None:
            yield solution
        elif (solution.relative_error or 0.0) < _RAY_TOLERANCE or nodes >= _MOST_RAY_NODES:
            yield replace(solution, error=None, doubts={c: d**0.5 for c, d in doubts.items()})
            return


def by_parseval(refine: Refiner, road: RoadProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions for a road, from a solver of line sources with any k."""
    line, scale = road.line, 1 / (16 * np.pi * road.abreast.wavelength)
    k, (in_sight, ways) = line.wavenumber, line_ways(line)
    wanted = min(max(tolerance / 4, TIGHTEST_TOLERANCE), LOOSEST_TOLERANCE)
    slowest = math.sqrt(tolerance * k / ways.max()) / 30
    index = max(abs(medium.index) if medium else 1 for medium in line.outline.media)
    fastest = math.hypot(
        (3 - math.log(tolerance)) / ways.sum(axis=0).min(), k * (index**2 - 1) ** 0.5
    )

    def sampled(axial: FloatArray, rates: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The integrand and its error, less the direct wave's, whose integral is known."""
        values, errors = np.zeros((2, len(axial), len(in_sight)))
        for i in steps(range(len(axial)), "along the road"):
            slanted = replace(line, wavenumbers=Wavenumbers(k, complex(axial[i])))
            if abs(slanted.wavenumber) > slowest:
                solution = first_good_enough(refine(slanted, wanted), wanted)
                sizes = np.abs(solution.field)
                values[i] = sizes**2 - in_sight * np.abs(slanted.free_field()) ** 2
                errors[i] = 2 * sizes * (solution.error or 0.0) * solution.profile
        return scale * rates[:, None] * values, scale * rates[:, None] * errors

    # The cubes smooth the logarithm at kz = k.
    def travelling(nodes: FloatArray) -> tuple[FloatArray, FloatArray]:
        angles = np.pi / 2 * nodes**3
        return sampled(k * np.cos(angles), k * np.sin(angles) * 3 * angles / nodes)

    def evanescent(nodes: FloatArray) -> tuple[FloatArray, FloatArray]:
        decay = fastest * nodes**3
        return sampled(np.hypot(k, decay), 3 * decay**2 / nodes / np.hypot(k, decay))

    runs = [_by_doubling(each) for each in (travelling, evanescent)]
    with stage(share=0.4):
        best = [next(runs[0])]
    best.append(next(runs[1]))
    known = in_sight * np.abs(road.free_field()) ** 2
    while True:
        squares = known + best[0][1] + best[1][1]
        yield _root(squares, best[0][2] + best[1][2] + tolerance / 20 * np.abs(squares))
        worse = int(np.argmax([_root(squares, each[2]).error or 0.0 for each in best]))
        if (better := next(runs[worse], None)) is None:
            return
        best[worse] = better


def _by_doubling(integrand: Integrand) -> Iterator[tuple[int, FloatArray, FloatArray]]:
    """The number of nodes, the integral and its error, by ever finer rules that share nodes.

    It ends when the integrand's own error is the larger part.
    """
    count = _FEWEST_NODES
    values = np.array(integrand(fejer(count)[0]))
    while True:
        found, own = fejer(count)[1] @ values
        change = np.abs(found - fejer(count // 2)[1] @ values[0, 1::2])
        yield count, found, change + own
        if count >= _MOST_NODES or (change < own / 3).all():
            return
        count = 2 * count + 1
        older, values = values, np.empty((2, count, len(found)))
        values[:, 1::2], values[:, ::2] = older, integrand(fejer(count)[0][::2])


def _root(squares: FloatArray, errors: FloatArray) -> Solution:
    field = np.sqrt(np.maximum(squares, 0))
    error = np.sqrt(field**2 + errors) - field
    return Solution(field.astype(complex), float(error[np.isfinite(error)].max(initial=0)))
