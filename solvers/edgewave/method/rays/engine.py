"""From a problem to its named rays."""

from collections import defaultdict

import numpy as np

from edgewave.case.limits import MOST_RAYS
from edgewave.errors import InputError
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays import sidestep
from edgewave.method.rays.caveats import UNCANCELLED_POLE, caveats
from edgewave.method.rays.models import GTD, RayModel
from edgewave.method.rays.reflections import reflections_for
from edgewave.method.rays.summation import RaySum
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, batches
from edgewave.physics.surfaces import (
    casts_endless_shadow,
    is_ideal,
)


def applies(problem: PlanarProblem) -> bool:
    """Whether the outline has faces, and all of them are straight mirrors."""
    outline = problem.outline
    return bool(outline.chains) and is_ideal(outline) and not outline.is_curved


def trace(problem: PlanarProblem, model: RayModel) -> Solution:
    """The field of the rays that a model keeps, in named parts."""
    count, each = len(problem.observers), _rays_at_a_point(problem, model)
    if count * each > MOST_RAYS:
        raise InputError(
            f"the rays of this many edges would take too long at {count:,} points; "
            f"use at most {MOST_RAYS // each:,} points, or fewer corners"
        )
    parts: dict[str, ComplexArray] = defaultdict(lambda: np.zeros(count, complex))
    residue = np.zeros(count, complex)
    # A finite body's far field has no pole: one that the rays leave is theirs, but for Keller's.
    finite = problem.both_far and not casts_endless_shadow(problem.outline) and model is not GTD
    for rows in batches(count, min(600_000 // each, 4000)):
        batch = _Batch(problem.select(rows), model, finite)
        residue[rows] = batch.residue
        for name, part in batch.parts.items():
            parts[name][rows] = part
    notes = list(caveats(problem, model, batch.complete))
    if finite and residue.any():
        notes.append(UNCANCELLED_POLE)
    field = np.sum(list(parts.values()), axis=0)
    return Solution(field, None, dict(parts), tuple(notes), None if finite else residue)


def _rays_at_a_point(problem: PlanarProblem, model: RayModel) -> int:
    """Roughly how many rays reach a point. Reflected ones are not counted."""
    reflections = reflections_for(problem.outline, problem.wavenumber)
    network = reflections.network
    edges = len(network.beams) if model.single else 0
    links = len(network.links) if model.double else 0
    return 1 + edges + links + (len(reflections.circuit.turns) if model.higher_orders else 0)


class _Batch:
    """The rays at some observers, with the limit from beside taken for those on a boundary."""

    def __init__(self, problem: PlanarProblem, model: RayModel, finite: bool) -> None:
        self.model = model
        count = len(problem.observers)
        plain = RaySum([problem], model, sidestep.margin(problem))
        self.complete = plain.complete
        self.parts = defaultdict(lambda: np.zeros(count, complex), plain.parts)
        self.residue = np.zeros(count, complex)
        self.doubtful = plain.doubtful
        for attempt, twist in enumerate(sidestep.TWISTS):
            steps = sidestep.Sidestep(problem, twist)
            rows = self.doubtful | (steps.one_sided & (attempt == 0))
            free = rows & ~steps.one_sided
            self._take_limits(
                steps, {sidestep.ONE_SIDE: rows & steps.one_sided, sidestep.BOTH_SIDES: free}
            )
            if finite:
                self._take_limits(steps, {sidestep.FINITE_PART: free & (self.residue != 0)})
            if not self.doubtful.any():
                break

    def _take_limits(
        self, steps: sidestep.Sidestep, chosen: dict[sidestep.Stencil, BoolArray]
    ) -> None:
        """Replace the rays at the chosen observers by their limits. All the steps share one sum."""
        count = len(self.residue)
        weights: dict[int, FloatArray] = defaultdict(lambda: np.zeros(count))
        chosen = {stencil: rows for stencil, rows in chosen.items() if rows.any()}
        for stencil, rows in chosen.items():
            for part in self.parts.values():
                part[rows] = 0
            self.doubtful[rows] = False
            for multiple, weight in stencil:
                weights[multiple][rows] = weight
        if not weights:
            return
        taken = {multiple: shares != 0 for multiple, shares in weights.items()}
        beside = [steps.problem_at(multiple).select(rows) for multiple, rows in taken.items()]
        rays = RaySum(beside, self.model, steps.margin)
        fields = {multiple: np.zeros(count, complex) for multiple in weights}
        for (multiple, rows), own in zip(taken.items(), rays.slices, strict=True):
            self.doubtful[rows] |= rays.doubtful[own]
            for name, part in rays.parts.items():
                self.parts[name][rows] += weights[multiple][rows] * part[own]
                fields[multiple][rows] += part[own]
        for ((first, _), (second, _), *_), rows in chosen.items():
            self.residue[rows] = steps.residue(fields[first][rows], fields[second][rows])
