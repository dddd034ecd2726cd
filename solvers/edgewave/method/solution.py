"""What a solver returns, and how it estimates its error."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any, Self

import numpy as np

from edgewave.numerics.arrays import ComplexArray, FloatArray, peak
from edgewave.numerics.progress import stage


@dataclass(frozen=True, eq=False)
class Solution:
    """A solver's field at the observers of its problem.

    Attributes:
        error: Absolute. None for an approximation, which cannot know its own.
        parts: The named rays that sum to `field`, if the method has any.
        residue: Not zero where the field has a pole; `field` then holds only its finite part.
            They stay apart because the poles of a soft and a hard face cancel on a black one.
        profile: The share of `error` that each observer has, from 0 to 1.
        doubts: An approximation's estimate of its absolute error at each observer, split by its
            causes. Each cause is a clause that can end a sentence.
        local_notes: Over a band, the notes that hold at some frequencies only. Each is not zero
            at the observers that have those.
    """

    field: ComplexArray
    error: float | None = None
    parts: dict[str, ComplexArray] = dataclasses.field(default_factory=dict)
    notes: tuple[str, ...] = ()
    residue: ComplexArray | None = None
    profile: FloatArray | float = 1.0
    doubts: dict[str, FloatArray] = dataclasses.field(default_factory=dict)
    local_notes: dict[str, FloatArray] = dataclasses.field(default_factory=dict)

    @property
    def relative_error(self) -> float | None:
        """The error as a fraction of the field's peak, and at most 1."""
        return self.error and self.error / max(peak(self.field), self.error)

    @classmethod
    def mean(cls, solutions: Sequence[Self]) -> Self:
        """The mean of solutions at the same observers, with all their parts and notes."""
        count = len(solutions)
        errors = [each.error for each in solutions if each.error is not None]
        residue = None
        if residues := [each.residue for each in solutions if each.residue is not None]:
            residue = np.sum(residues, axis=0) / count
            residue[np.abs(residue) < 1e-3 * np.abs(residues).max(axis=0)] = 0
        return cls(
            np.sum([each.field for each in solutions], axis=0) / count,
            sum(errors) / count if errors else None,
            summed((each.parts, 1 / count) for each in solutions),
            tuple(dict.fromkeys(note for each in solutions for note in each.notes)),
            residue,
            doubts=summed((each.doubts, 1 / count) for each in solutions),
            local_notes=summed((each.local_notes, 1) for each in solutions),
        )


def summed(terms: Iterable[tuple[dict[str, ComplexArray], Any]]) -> dict[str, ComplexArray]:
    """The sum of tables of named arrays, each times its weight, name by name."""
    total: dict[str, ComplexArray] = {}
    for table, weight in terms:
        for name, values in table.items():
            total[name] = total.get(name, 0) + weight * values
    return total


def with_estimates(
    attempts: Iterable[Solution], safety: float = 1.0, costs: tuple[float, float] = (1, 1.5)
) -> Iterator[Solution]:
    """The attempts from the second on, each with its change from the last added to its error.

    That change is really the error of the cruder attempt, so the estimate errs on the safe side
    if each attempt at least halves the error. A method that may not gives a factor of `safety`.
    The `costs` of the first two attempts, in any unit, are for telling the time left.
    """
    for cruder, finer in pairwise(_timed(attempts, costs)):
        changes, own = safety * np.abs(finer.field - cruder.field), finer.error or 0.0
        error = float(changes.max()) + own
        sizes = np.abs(finer.field)
        errors = changes + sizes * (own / (sizes.max() or 1.0))
        yield dataclasses.replace(finer, error=error, profile=errors / (error or 1.0))


def _timed(attempts: Iterable[Solution], costs: tuple[float, float]) -> Iterator[Solution]:
    """The attempts, of which the first is known to have the second behind it."""
    attempts = iter(attempts)
    with stage(share=costs[0] / sum(costs)):
        first = next(attempts, None)
    return chain([first] if first else [], attempts)


def first_good_enough(solutions: Iterable[Solution], tolerance: float) -> Solution:
    """The first solution whose estimated error meets a tolerance, or else the last."""
    for solution in solutions:
        if (solution.relative_error or 0.0) <= tolerance:
            break
    return solution
