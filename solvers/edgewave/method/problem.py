"""What a solver is given and what it returns. Lengths here are in wavelengths."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np

from edgewave.geometry.outline import Outline
from edgewave.geometry.places import Places
from edgewave.numerics.arrays import EPSILON, ComplexArray

K = math.tau


@dataclass(frozen=True, eq=False)
class Problem:
    """One source for all observers, or in backscatter one for each. No observer is inside a body.

    The answer is the total field at near observers, and F at far ones.
    """

    outline: Outline
    sources: Places
    observers: Places

    @property
    def both_far(self) -> bool:
        return self.sources.far and self.observers.far

    @property
    def phase_rounding(self) -> float:
        """The relative error that double precision leaves in the phase of the longest path."""
        near = [np.abs(p.values).max() for p in (self.sources, self.observers) if not p.far]
        return EPSILON * (4 + K * float(sum(near) + self.outline.extent))

    def select(self, index: Any) -> Self:
        """The same problem for some of the observers."""
        sources = self.sources if len(self.sources) == 1 else self.sources[index]
        return type(self)(self.outline, sources, self.observers[index])


@dataclass(frozen=True, eq=False)
class Answer:
    """`error` is absolute, and None for an approximation, which cannot know its own.

    Where `residue` is not zero the field has a pole, and `field` holds only its finite part.
    They stay apart because the poles of a soft and a hard face cancel on a black one.
    """

    field: ComplexArray
    error: float | None = None
    parts: dict[str, ComplexArray] = dataclasses.field(default_factory=dict)
    notes: tuple[str, ...] = ()
    residue: ComplexArray | None = None

    @classmethod
    def mean(cls, answers: Sequence[Self]) -> Self:
        count = len(answers)
        errors = [answer.error for answer in answers if answer.error is not None]
        names = dict.fromkeys(name for answer in answers for name in answer.parts)
        residue = None
        if residues := [answer.residue for answer in answers if answer.residue is not None]:
            residue = np.sum(residues, axis=0) / count
            residue[np.abs(residue) < 1e-3 * np.abs(residues).max(axis=0)] = 0
        return cls(
            np.sum([answer.field for answer in answers], axis=0) / count,
            sum(errors) / count if errors else None,
            {n: np.sum([a.parts[n] for a in answers if n in a.parts], 0) / count for n in names},
            tuple(dict.fromkeys(note for answer in answers for note in answer.notes)),
            residue,
        )


# Yields ever better answers, starting with one that is likely to meet the tolerance.
Solver = Callable[[Problem, float], Iterator[Answer]]


def with_estimates(attempts: Iterable[Answer], safety: float = 1.0) -> Iterator[Answer]:
    """From the second attempt on, each with its distance from the one before added to its error.

    That distance is really the error of the cruder attempt, so the estimate errs on the safe side
    if each attempt at least halves the error. A method that may not gives a factor of `safety`.
    """
    for cruder, finer in pairwise(attempts):
        change = float(np.abs(finer.field - cruder.field).max())
        yield dataclasses.replace(finer, error=safety * change + (finer.error or 0.0))
