"""All the frequencies of a band as one problem, where a solver can take them so.

That finds the rays' paths once, and leaves nothing to interpolate.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edgewave.case import Case
from edgewave.method import Problem, Solution, problem_of
from edgewave.method.registry import solver_for
from edgewave.method.solution import first_good_enough
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray
from edgewave.results.doubts import where_in_doubt

# Points times frequencies. For more than these, a few solves and a rational fit are the quicker.
_MOST_VALUES = 8000


class Solved(NamedTuple):
    """A method's curves, each array with the frequency axis first."""

    field: ComplexArray
    incident: ComplexArray
    parts: dict[str, ComplexArray]
    notes: list[tuple[str, ...]]


class WholeBand(NamedTuple):
    """A case at the highest frequency, and the problem of its `defined` points at all of them."""

    case: Case
    defined: BoolArray
    problem: Problem

    def field(self, compute: Callable[[Problem], ComplexArray]) -> ComplexArray:
        """A field that the problem alone decides."""
        return self._on_scan(compute(self.problem))

    def solved(self, method: str, tolerance: float) -> Solved | None:
        """The curves of a method, or None if it must take the frequencies one by one."""
        solver = solver_for(problem_of(self.case), method)
        if not solver.takes_band(self.problem):
            return None
        solution = first_good_enough(solver.refine(self.problem, tolerance), tolerance)
        if solution.residue is not None and solution.residue.any():
            return None
        return Solved(
            self._on_scan(solution.field),
            self._on_scan(self.problem.incident()),
            {name: self._on_scan(part) for name, part in solution.parts.items()},
            self._notes(solution),
        )

    def _rows(self, values: ComplexArray) -> ComplexArray:
        return values.reshape(-1, np.count_nonzero(self.defined))

    def _on_scan(self, values: ComplexArray) -> ComplexArray:
        rows = self._rows(values)
        spread = np.full((len(rows), len(self.defined)), complex(np.nan, np.nan))
        spread[:, self.defined] = rows
        return spread.reshape(len(rows), *self.case.scan.shape)

    def _notes(self, solution: Solution) -> list[tuple[str, ...]]:
        """Each frequency's notes, as a solve of it alone would give them."""
        fields = self._rows(solution.field)
        notes = [(*self.problem.notes(), *solution.notes)] * len(fields)
        for sentence, holds in solution.local_notes.items():
            for index in np.flatnonzero(self._rows(holds).any(axis=1)).tolist():
                notes[index] += (sentence,)
        doubts = {cause: self._rows(each) for cause, each in solution.doubts.items()}
        # No note speaks of a smaller doubt than this.
        is_doubted = (sum(doubts.values()) > 0.05 * np.abs(fields)).any(axis=1)
        for index in np.flatnonzero(is_doubted).tolist():
            alone = Solution(fields[index], doubts={c: each[index] for c, each in doubts.items()})
            notes[index] += tuple(where_in_doubt(self.case, self.defined, alone))
        return notes


def whole_band(case: Case, frequencies: FloatArray) -> WholeBand | None:
    """A case at some frequencies, or None if it changes with them or has too many points."""
    if len(frequencies) * np.prod(case.scan.shape) > _MOST_VALUES:
        return None
    # A material's range and the limits on size refuse the ends of a band first.
    ends = frequencies.max(), frequencies.min()
    top, _ = (case.replace({"frequency": float(each)}) for each in ends)
    problem = problem_of(top)
    if not (defined := problem.has_field()).any():
        return None
    band = problem.select(defined).over_band(frequencies / ends[0])
    return None if band is None else WholeBand(top, defined, band)
