"""Adding up the rays at places that lie on no boundary."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from edgewave.geometry.places import Places
from edgewave.method.free_space import incident
from edgewave.method.problem import K, Problem
from edgewave.method.rays.beams import Image, Legs
from edgewave.method.rays.coefficients import poles_at
from edgewave.method.rays.links import Link
from edgewave.method.rays.network import network_for, source_beams
from edgewave.method.rays.theory import Theory
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, ragged
from edgewave.numerics.hankel import h0
from edgewave.numerics.phase import cis
from edgewave.numerics.wedge_poles import Poles


class RaySum:
    """`parts` are the named rays. They mean nothing at the `doubtful` observers: those within the
    angle `margin` of a pole, or on the edge of a beam.

    Problems on one outline are summed together, since a sum costs as much as hundreds of points.
    `slices` are the observers of each.
    """

    def __init__(self, problems: Sequence[Problem], theory: Theory, margin: float) -> None:
        ends = accumulate((len(each.observers) for each in problems), initial=0)
        self.slices = [slice(*pair) for pair in pairwise(ends)]
        problem = _joined(problems)
        self.problem, self.theory, self.margin = problem, theory, margin
        self.network = network_for(problem.outline)
        self.parts: dict[str, ComplexArray] = {}
        self.doubtful: BoolArray = np.zeros(len(problem.observers), bool)
        self.complete = self.network.reflections == np.inf or not problem.both_far
        self.incoming: dict[int, Legs] = {}
        self.outgoing: dict[int, Legs] = {}
        # A place on a boundary may divide by zero; it is marked below.
        with np.errstate(divide="ignore", invalid="ignore"):
            self._add_optics(problems)
            for edge in self.network.beams:
                self._add_single(edge)
            for link in self.network.links:
                self._add_double(link)
            if theory.higher_orders and self.network.circuit.turns:
                self._add_higher_orders()
        for part in self.parts.values():
            self.doubtful |= ~np.isfinite(part)

    def _add_optics(self, problems: Sequence[Problem]) -> None:
        problem = self.problem
        # F is a scattered field, so there the direct ray counts only by its absence.
        free = incident(problem.sources, problem.observers)
        self.parts["direct"] = -free if problem.observers.far else np.zeros_like(free)
        if problem.both_far:
            return
        self.parts["reflected"] = np.zeros_like(free)
        for each, own in zip(problems, self.slices, strict=True):
            beams, complete = source_beams(self.network, Image.of_source(each.sources))
            legs, doubtful = self.network.obstacles.legs(beams, each.observers)
            self.complete &= complete
            self.doubtful[own] |= doubtful
            legs = legs._replace(place=legs.place + own.start)
            direct, reflected = legs.take(legs.order == 0), legs.take(legs.order > 0)
            self.parts["direct"][direct.place] += free[direct.place]
            self._add("reflected", reflected.place, reflected.sign * self._carrier(reflected.path))

    def _add_single(self, edge: int) -> None:
        if self.theory.single is None:
            return
        outline, network = self.problem.outline, self.network
        for table, places in (
            (self.incoming, self.problem.sources),
            (self.outgoing, self.problem.observers),
        ):
            table[edge], doubtful = network.obstacles.legs(network.beams[edge], places)
            self.doubtful |= doubtful
        before, after = self._join(edge, edge, network.reflections)
        poles = poles_at(outline.corners[edge], after.label, before.label)
        self._doubt(poles, after.place)
        rays = self.theory.single(poles, (before.curvature, after.curvature))
        self._add_diffracted(f"edge {outline.number(edge)}", before, after, rays)

    def _add_double(self, link: Link) -> None:
        if self.theory.double is None:
            return
        outline = self.problem.outline
        allowed = self.network.double_reflections - link.order
        before, after = self._join(link.first, link.second, allowed)
        if not len(after.place):
            return
        name = f"edges {outline.number(link.first)}→{outline.number(link.second)}"
        first = poles_at(outline.corners[link.first], link.departure, before.label)
        second = poles_at(outline.corners[link.second], link.arrival, after.label)
        self._doubt(first, after.place)
        self._doubt(second, after.place)
        rays = self.theory.double(link, (first, second), (before.curvature, after.curvature))
        self._add_diffracted(name, before, after, link.sign * rays, link.length, link.order)

    def _add_higher_orders(self) -> None:
        circuit, most = self.network.circuit, self.network.double_reflections / 2
        incoming, outgoing = (
            {edge: legs.take(legs.order <= most) for edge, legs in table.items()}
            for table in (self.incoming, self.outgoing)
        )
        self.parts["higher orders"] = circuit.field(
            circuit.launched(incoming, len(self.problem.sources), backwards=False),
            circuit.launched(outgoing, len(self.problem.observers), backwards=True),
        )

    def _join(self, first: int, last: int, reflections: float) -> tuple[Legs, Legs]:
        """Each way from a source to `first`, beside each way from `last` to its observer."""
        before, after = self.incoming[first], self.outgoing[last]
        source = after.place * (len(self.problem.sources) > 1)
        low, high = (np.searchsorted(before.place, source + step) for step in (0, 1))
        j, offset = ragged(high - low)
        i = low[j] + offset
        keep = before.order[i] + after.order[j] <= reflections
        return before.take(i[keep]), after.take(j[keep])

    def _doubt(self, poles: Poles, place: IntArray) -> None:
        self.doubtful[place[(np.abs(poles.offset) < self.margin).any(axis=0)]] = True

    def _carrier(self, path: FloatArray) -> ComplexArray:
        """The source's free field at the end of a ray laid out straight."""
        if self.problem.sources.far or self.problem.observers.far:
            return cis(-K * path)
        return h0(K * path)

    def _add_diffracted(
        self,
        name: str,
        before: Legs,
        after: Legs,
        rays: ComplexArray,
        between: float = 0.0,
        order: int = 0,
    ) -> None:
        rays = rays * before.sign * after.sign * self._carrier(before.path + between + after.path)
        reflected = before.order + order + after.order > 0
        for suffix, chosen in (("", ~reflected), (", reflected", reflected)):
            if chosen.any():
                self._add(name + suffix, after.place[chosen], rays[chosen])

    def _add(self, name: str, place: IntArray, rays: ComplexArray) -> None:
        if name not in self.parts:
            self.parts[name] = np.zeros(len(self.problem.observers), complex)
        np.add.at(self.parts[name], place, rays)


def _joined(problems: Sequence[Problem]) -> Problem:
    """All their observers, each with its own source."""
    first = problems[0]
    if len(problems) == 1:
        return first
    sources = [np.broadcast_to(p.sources.values, len(p.observers)) for p in problems]
    return Problem(
        first.outline,
        Places(np.concatenate(sources), first.sources.far),
        Places(np.concatenate([p.observers.values for p in problems]), first.observers.far),
    )
