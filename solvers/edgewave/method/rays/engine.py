"""From a problem to its named rays."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from edgewave.case.limits import MOST_RAYS
from edgewave.errors import InputError
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays import all_orders, caveats, closed_forms, sidestep
from edgewave.method.rays.bases import needs_a_rival
from edgewave.method.rays.models import GTD
from edgewave.method.rays.reflections import ALL_ORDERS, PATH_BY_PATH, network_of
from edgewave.method.rays.summation import RaySum
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, batches
from edgewave.numerics.progress import steps
from edgewave.numerics.threads import held_back
from edgewave.physics.surfaces import casts_endless_shadow, is_ideal

SumOf = Callable[[Sequence[PlanarProblem], float], RaySum]
# Limits on boundaries are taken of the rays that are left out too, as of one more part.
_LEFT_OUT = ""


def applies(problem: PlanarProblem) -> bool:
    """Whether the outline has faces, and all of them are straight mirrors."""
    outline = problem.outline
    return bool(outline.chains) and is_ideal(outline) and not outline.is_curved


def takes_band(problem: PlanarProblem) -> bool:
    """Whether the closed forms hold over a band, as the scene idealizes nothing at any of it."""
    assert problem.case is not None and problem.shares is not None
    scene, wavelengths = problem.case.scene, problem.case.wavelength / np.unique(problem.shares)
    ends = wavelengths[[0, -1]].tolist()
    return (
        applies(problem)
        and all(scene.ray_outline(each) == scene.outline() for each in ends)
        and not any(scene.ray_rivals(each) for each in ends)
        and not any(any(scene.ray_caveats(each)) for each in wavelengths.tolist())
    )


def trace(problem: PlanarProblem, model: closed_forms.Coefficients) -> Solution:
    """The field of the rays for which a model has closed forms, in named parts."""
    network = network_of(problem.outline, PATH_BY_PATH)
    each = (
        1 + len(network.edges) * bool(model.single) + len(network.links.first) * bool(model.double)
    )
    rays = _Rays(problem, partial(closed_forms.ClosedForms, model=model), each, model is GTD)
    notes = tuple(caveats.of_closed_forms(problem, model, rays.complete))
    local_notes = caveats.of_long_waves(problem, model)
    if problem.shares is None:
        notes, local_notes = (*notes, *local_notes), {}
    notes = (*notes, *rays.notes)
    return Solution(rays.field, None, rays.parts, notes, rays.residue, local_notes=local_notes)


@held_back()
def trace_all_orders(problem: PlanarProblem) -> Solution:
    """The field of all rays, in named parts and with its doubts. The faces must be straight."""
    network = network_of(problem.outline, ALL_ORDERS)
    each = 1 + len(network.edges) + network.beams.size // 40
    # In backscatter each point has the waves of all links to itself.
    each += 400 * len(network.links.first) * (len(problem.sources) > 1)
    sum_of = partial(all_orders.AllOrders, solved={})
    in_patches = not problem.observers.far
    rays = _Rays(problem, sum_of, each, in_patches=in_patches)
    doubts = caveats.of_all_orders(rays.parts, rays.left_out, rays.accuracy)
    if needs_a_rival(problem.outline, problem.wavenumbers.full / problem.wavenumber):
        rival = _Rays(problem, partial(sum_of, rival=True), each, in_patches=in_patches)
        doubts[caveats.SURFACE_WAVES] = 3 * np.abs(rival.field - rays.field)
    return Solution(rays.field, None, rays.parts, rays.notes, rays.residue, doubts=doubts)


class _Rays:
    """The rays at all observers of a problem, of which about `each` reach a point."""

    def __init__(
        self,
        problem: PlanarProblem,
        sum_of: SumOf,
        each: int,
        keeps_poles: bool = False,
        in_patches: bool = False,
    ) -> None:
        count = len(problem.observers)
        if count * each > MOST_RAYS:
            raise InputError(
                f"the rays of this many edges would take too long at {count:,} points; "
                f"use at most {MOST_RAYS // each:,} points, or fewer corners"
            )
        parts: dict[str, ComplexArray] = defaultdict(lambda: np.zeros(count, complex))
        residue, self.accuracy, self.complete = np.zeros(count, complex), 0.0, True
        # A finite body's far field has no pole, so one that the rays leave is their own.
        finite = problem.both_far and not (casts_endless_shadow(problem.outline) or keeps_poles)
        # Patches do the better, the more points they see at once.
        most = min(1_200_000 // each, 100_000) if in_patches else min(600_000 // each, 16_000)
        for rows in steps(list(batches(count, most)), "summing rays"):
            batch = _Batch(problem.select(rows), sum_of, finite)
            residue[rows] = batch.residue
            self.accuracy = max(self.accuracy, batch.plain.accuracy)
            self.complete &= batch.plain.paths.reflections == math.inf
            for name, part in batch.parts.items():
                parts[name][rows] = part
        self.left_out, self.parts = parts.pop(_LEFT_OUT), dict(parts)
        self.field = np.asarray(sum(self.parts.values()))
        self.notes = (caveats.UNCANCELLED_POLE,) * bool(finite and residue.any())
        self.residue = None if finite else residue


class _Batch:
    """The rays at some observers, with the limit from beside taken for those on a boundary."""

    def __init__(self, problem: PlanarProblem, sum_of: SumOf, finite: bool) -> None:
        self._sum_of = sum_of
        count = len(problem.observers)
        self.plain = plain = sum_of([problem], sidestep.margin(problem))
        self.parts = defaultdict(
            lambda: np.zeros(count, complex), plain.parts | {_LEFT_OUT: plain.left_out}
        )
        self.residue = np.zeros(count, complex)
        self.doubtful = plain.doubtful
        if not (self.doubtful.any() or sidestep.may_touch(problem)):
            return
        for attempt, twist in enumerate(sidestep.TWISTS):
            beside = sidestep.Sidestep(
                problem, twist, attempt > 0 or plain.paths.has_doubtful_source
            )
            rows = self.doubtful | (beside.one_sided & (attempt == 0))
            free = rows & ~beside.one_sided
            self._take_limits(
                beside, {sidestep.ONE_SIDE: rows & beside.one_sided, sidestep.BOTH_SIDES: free}
            )
            if finite:
                self._take_limits(beside, {sidestep.FINITE_PART: free & (self.residue != 0)})
            if not self.doubtful.any():
                break

    def _take_limits(
        self, beside: sidestep.Sidestep, chosen: dict[sidestep.Stencil, BoolArray]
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
        moved = [beside.problem_at(multiple).select(rows) for multiple, rows in taken.items()]
        rays = self._sum_of(moved, beside.margin)
        fields = {multiple: np.zeros(count, complex) for multiple in weights}
        for (multiple, rows), own in zip(taken.items(), rays.slices, strict=True):
            self.doubtful[rows] |= rays.doubtful[own]
            self.parts[_LEFT_OUT][rows] += weights[multiple][rows] * rays.left_out[own]
            for name, part in rays.parts.items():
                self.parts[name][rows] += weights[multiple][rows] * part[own]
                fields[multiple][rows] += part[own]
        for ((first, _), (second, _), *_), rows in chosen.items():
            self.residue[rows] = beside.residue(fields[first][rows], fields[second][rows])
