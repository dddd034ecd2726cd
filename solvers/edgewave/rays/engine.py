"""From a problem to its named rays."""

from collections import defaultdict

import numpy as np

from edgewave.arrays import BoolArray, ComplexArray, batches
from edgewave.model.problem import Answer, Problem
from edgewave.rays import sidestep
from edgewave.rays.caveats import UNCANCELLED_POLE, caveats
from edgewave.rays.summation import RaySum
from edgewave.rays.theory import GTD, Theory


def trace(problem: Problem, theory: Theory) -> Answer:
    count = len(problem.observers)
    parts: dict[str, ComplexArray] = defaultdict(lambda: np.zeros(count, complex))
    residue = np.zeros(count, complex)
    # A finite body's far field has no pole: one that the rays leave is theirs, but for Keller's.
    finite = problem.both_far and not problem.outline.casts_endless_shadow and theory is not GTD
    for rows in batches(count, 4000):
        batch = _Batch(problem.select(rows), theory, finite)
        residue[rows] = batch.residue
        for name, part in batch.parts.items():
            parts[name][rows] = part
    notes = list(caveats(problem, theory, batch.complete))
    if finite and residue.any():
        notes.append(UNCANCELLED_POLE)
    field = np.sum(list(parts.values()), axis=0)
    return Answer(field, None, dict(parts), tuple(notes), None if finite else residue)


class _Batch:
    """The rays at some observers, with the limit from beside taken for those on a boundary."""

    def __init__(self, problem: Problem, theory: Theory, finite: bool) -> None:
        self.theory = theory
        count = len(problem.observers)
        plain = RaySum(problem, theory, sidestep.margin(problem))
        self.complete = plain.complete
        self.parts = defaultdict(lambda: np.zeros(count, complex), plain.parts)
        self.residue = np.zeros(count, complex)
        self.doubtful = plain.doubtful
        for attempt, twist in enumerate(sidestep.TWISTS):
            steps = sidestep.Sidestep(problem, twist)
            rows = self.doubtful | (steps.one_sided & (attempt == 0))
            self._take_limit(steps, rows & steps.one_sided, sidestep.ONE_SIDE)
            self._take_limit(steps, rows & ~steps.one_sided, sidestep.BOTH_SIDES)
            if finite:
                self._take_limit(
                    steps, rows & ~steps.one_sided & (self.residue != 0), sidestep.FINITE_PART
                )
            if not self.doubtful.any():
                break

    def _take_limit(
        self, steps: sidestep.Sidestep, rows: BoolArray, stencil: sidestep.Stencil
    ) -> None:
        if not rows.any():
            return
        for part in self.parts.values():
            part[rows] = 0
        self.doubtful[rows] = False
        fields = []
        for multiple, weight in stencil:
            rays = RaySum(steps.problem_at(multiple).select(rows), self.theory, steps.margin)
            self.doubtful[rows] |= rays.doubtful
            for name, part in rays.parts.items():
                self.parts[name][rows] += weight * part
            fields.append(np.sum(list(rays.parts.values()), axis=0))
        self.residue[rows] = steps.residue(fields[0], fields[1])
