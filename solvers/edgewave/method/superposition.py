"""Problems whose source is a sum of simpler ones. Every method of those treats them too."""

import math
import re
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from edgewave.case import Case, DirectionalSource, GaussianBeam, SeveralSources
from edgewave.case.limits import LOOSEST_TOLERANCE, TIGHTEST_TOLERANCE
from edgewave.geometry import Places
from edgewave.method import expansions
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.problem import Problem, problem_of
from edgewave.method.registry import Solver
from edgewave.method.solution import Solution, first_good_enough, summed
from edgewave.numerics.arrays import BoolArray, ComplexArray, peak
from edgewave.numerics.progress import steps

SolverFor = Callable[[Problem], Solver | None]

NO_PHASE = (
    "The sources are independent, so the field is the root of its mean square. "
    "It has no phase, and no scattered part."
)
# Of the fields that need no solver.
_ALL_DIGITS = 11


class Term(NamedTuple):
    weight: complex
    problem: Problem


class Superposition(Problem):
    """A weighted sum of problems with the same scene and observers."""

    @property
    @abstractmethod
    def typical(self) -> tuple[Problem, ...]:
        """The problems that decide where there is a field or a shadow, and which methods apply."""

    @abstractmethod
    def terms(self, digits: float) -> tuple[list[Term], float]:
        """Enough terms for about that many digits, and the share of their size that they miss."""

    @property
    def in_power(self) -> bool:
        """Whether the terms' squared magnitudes add, and not their fields."""
        return False

    def has_field(self) -> BoolArray:
        return np.asarray(np.all([each.has_field() for each in self.typical], axis=0))

    def shadow(self) -> BoolArray:
        return np.asarray(np.all([each.shadow() for each in self.typical], axis=0))

    def free_field(self) -> ComplexArray:
        return self._summed(lambda each: each.free_field())

    def incident(self) -> ComplexArray:
        return self._summed(lambda each: each.incident())

    def unobstructed_field(self) -> ComplexArray:
        return self._summed(lambda each: each.unobstructed_field())

    def notes(self) -> tuple[str, ...]:
        notes = [note for each in self.typical for note in each.notes()]
        return tuple(dict.fromkeys(notes + [NO_PHASE] * self.in_power))

    def _summed(self, field_of: Callable[[Problem], ComplexArray]) -> ComplexArray:
        fields = (weight * field_of(each) for weight, each in self.terms(_ALL_DIGITS)[0])
        if self.in_power:
            return np.asarray(np.sqrt(sum(np.abs(each) ** 2 for each in fields)), complex)
        return np.asarray(sum(fields))

    @property
    def reduced_to(self) -> Sequence[Problem]:
        return self.typical

    def reduced_solver(self, solver_for: SolverFor) -> Solver | None:
        first, *others = map(solver_for, self.typical)
        if first is None or not all(others):
            return None

        def refine(problem: Superposition, tolerance: float) -> Iterator[Solution]:
            def solved(each: Problem, wanted: float) -> Solution:
                return first_good_enough((solver_for(each) or first).refine(each, wanted), wanted)

            return _ever_tighter(problem, solved, tolerance)

        return Solver(type(self), refine, theory=first.theory)


def _ever_tighter(
    problem: Superposition, solved: Callable[[Problem, float], Solution], tolerance: float
) -> Iterator[Solution]:
    """The sum, and then the sum of better terms, since they may cancel more than their errors."""
    wanted = min(max(tolerance / 2, TIGHTEST_TOLERANCE), LOOSEST_TOLERANCE)
    for _ in range(2):
        terms, missed = problem.terms(1.5 - math.log10(wanted))
        total, heaviest = _Total(problem.in_power, missed), max(abs(w) for w, _ in terms)
        for weight, each in steps(terms, "summing the sources"):
            # A light term needs fewer digits.
            slack = max(heaviest / (10 * abs(weight) or 1.0), 1.0)
            total.add(weight, solved(each, min(wanted * slack, LOOSEST_TOLERANCE)))
        yield (solution := total.solution())
        if wanted == TIGHTEST_TOLERANCE or not solution.relative_error:
            return
        wanted = max(wanted * tolerance / solution.relative_error / 30, TIGHTEST_TOLERANCE)


class _Total:
    """The sum of weighted solutions, kept as they come, since a map's would fill the memory."""

    def __init__(self, in_power: bool, missed: float) -> None:
        self._in_power, self._missed = in_power, missed
        self._field: Any = 0.0
        self._residue: Any = None
        self._error: float | None = None
        self._parts: dict[str, Any] = {}
        self._doubts: dict[str, Any] = {}
        self._notes: list[tuple[float, str]] = []

    def add(self, weight: complex, solution: Solution) -> None:
        field = weight * solution.field
        self._field = self._field + (np.abs(field) ** 2 if self._in_power else field)
        for name, part in () if self._in_power else solution.parts.items():
            self._parts[name] = self._parts.get(name, 0) + weight * part
        self._doubts = summed([(self._doubts, 1), (solution.doubts, abs(weight))])
        if solution.residue is not None:
            self._residue = weight * solution.residue + (
                0 if self._residue is None else self._residue
            )
        if solution.error is not None:
            own = abs(weight) * solution.error + self._missed * peak(field)
            self._error = (self._error or 0.0) + own
        self._notes += [(abs(weight), note) for note in solution.notes]

    def solution(self) -> Solution:
        field = np.sqrt(self._field).astype(complex) if self._in_power else self._field
        heaviest_first = (note for _, note in sorted(self._notes, key=lambda each: -each[0]))
        notes = each_once(heaviest_first)
        return Solution(field, self._error, self._parts, notes, self._residue, doubts=self._doubts)


def each_once(notes: Iterable[str]) -> tuple[str, ...]:
    """The first of each set of notes that differ only in their numbers."""
    kinds: dict[str, str] = {}
    for note in notes:
        kinds.setdefault(re.sub(r"[\d.,e+-]*\d", "", note), note)
    return tuple(kinds.values())


@dataclass(frozen=True, eq=False)
class SeveralProblem(Superposition):
    """The problem of `SeveralSources`."""

    members: tuple[Problem, ...]
    source: SeveralSources

    @classmethod
    def of(cls, case: Case) -> Self | None:
        if not isinstance(source := case.source, SeveralSources):
            return None
        return cls(tuple(problem_of(replace(case, source=e)) for e in source.members), source)

    @property
    def typical(self) -> tuple[Problem, ...]:
        return self.members

    @property
    def in_power(self) -> bool:
        return not self.source.has_phase

    def select(self, index: Any) -> Self:
        return replace(self, members=tuple(each.select(index) for each in self.members))

    def terms(self, digits: float) -> tuple[list[Term], float]:
        weights = self.source.amplitudes or [1.0] * len(self.members)
        return list(map(Term, weights, self.members)), 0.0


@dataclass(frozen=True, eq=False)
class ExpandedProblem(Superposition):
    """A beam as plane waves, or a directional source as line sources, about a `central` one."""

    central: PlanarProblem
    expansion: expansions.Expansion

    @classmethod
    def of(cls, case: Case) -> Self | None:
        if not isinstance(source := case.source, GaussianBeam | DirectionalSource):
            return None
        central, scaled = PlanarProblem.in_the_plane(case), source.scaled(1 / case.wavelength)
        if isinstance(scaled, GaussianBeam):
            return cls(central, expansions.BeamWaves(scaled, central.outline))
        return cls(central, expansions.Rings(scaled, central.outline))

    @property
    def typical(self) -> tuple[Problem, ...]:
        return (self.central,)

    def select(self, index: Any) -> Self:
        return replace(self, central=self.central.select(index))

    def has_field(self) -> BoolArray:
        return super().has_field() & ~self.expansion.covers(self.central.observers)

    def notes(self) -> tuple[str, ...]:
        return (*super().notes(), *self.expansion.notes())

    def terms(self, digits: float) -> tuple[list[Term], float]:
        central = self.central
        places, weights = self.expansion.sources(central.observers, digits)
        singles = (Places(each, central.sources.far) for each in places[:, None])
        problems = (replace(central, sources=each) for each in singles)
        return list(map(Term, weights.tolist(), problems)), 10**-digits
