"""Diffraction to all orders, as one linear system for the waves on the links between edges.

Summed over all paths, edge waves solve a scene of straight faces exactly (Hannay and Thain, 2003).
What is left out here is the rays with more reflections than the network has.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.bases import basis_for
from edgewave.method.rays.beams import Legs
from edgewave.method.rays.circuit import Circuit
from edgewave.method.rays.edges import Edges
from edgewave.method.rays.part_names import PartNames
from edgewave.method.rays.reflections import ALL_ORDERS, Reflections, network_of
from edgewave.method.rays.summation import RaySum
from edgewave.method.rays.taper import Taper
from edgewave.method.rays.travel import Setting, leg_waves, reflected_waves
from edgewave.method.rays.turning import Directions, Turning, fields_at
from edgewave.numerics.arrays import ComplexArray, IntArray, batches
from edgewave.physics.surfaces import is_ideal


class _Share(NamedTuple):
    """Waves on some of the rays that arrive at edges, and the part that each belongs to."""

    rays: IntArray
    names: IntArray
    waves: ComplexArray


class AllOrders(RaySum):
    """The rays with any number of diffractions. A `rival` takes another basis, as a check."""

    def __init__(
        self, problems: Sequence[PlanarProblem], margin: float, rival: bool = False
    ) -> None:
        first, k = problems[0], problems[0].wavenumber
        super().__init__(problems, network := network_of(first.outline, ALL_ORDERS), margin, True)
        edges = Edges(first.outline, network.edges, first.wavenumbers.full / k)
        self._setting = Setting(edges, basis_for(first, margin, rival, network), k)
        self._reflections = Reflections(network.obstacles, network.beams)
        deepest = min(network.link_reflections, self.paths.reflections)
        self._taper = Taper.of(network.links, self._reflections, deepest)
        self._names = PartNames(network)
        # These cover the errors of benchmarks/rays.py. The waves on the links may raise both.
        self._safety, self.accuracy = 1.5, 2e-4 if is_ideal(first.outline) else 2e-3
        self.accuracy *= 10 if network.is_large else 1
        with np.errstate(divide="ignore", invalid="ignore"):
            self._add_optics()
            if len(self.paths.incoming.place):
                self._add_diffracted()
        self.left_out *= self._safety
        self.finish()

    def _add_optics(self) -> None:
        for beams, legs in self.paths.optical:
            legs = legs.take(legs.order > 0)
            reflections = Reflections(self.paths.network.obstacles, beams)
            waves = reflected_waves(self._setting, reflections, legs) * self._taper(legs.order).T
            self.add("reflected", legs.place, waves[0])
            np.add.at(self.left_out, legs.place, waves[-1] - waves[0])

    def _at_edges(self, legs: Legs, source: IntArray) -> tuple[Directions, ComplexArray]:
        """The directions of some legs at their edges, and the waves that they bring there."""
        edge = self.paths.network.beams.emitter[legs.beam]
        waves = leg_waves(self._setting, self._reflections, legs, edge)
        return Directions(source, edge, legs.label), waves

    def _add_diffracted(self) -> None:
        legs = self.paths.incoming
        arriving, waves = self._at_edges(legs, legs.place)
        waves = np.broadcast_to(waves, (*waves.shape[:2], 2, waves.shape[3]))
        fine, *cruder = waves * self._taper(legs.order).T[..., None, None, None]
        names = self._names.reflected(self._names.of_edge[arriving.edge], legs.order > 0)
        shares = [_Share(np.arange(len(names)), names, fine)]
        if len(self.paths.network.links.first):
            circuit = Circuit(self._setting, self._reflections, self.paths, arriving, self._taper)
            rays, twice = len(names) + np.arange(len(circuit.link)), np.zeros(1, complex)
            for reflected in np.unique(legs.order > 0).tolist():
                part = circuit.launched(
                    fine * ((legs.order > 0) == reflected)[:, None, None, None], 0
                )
                names = self._names.reflected(self._names.of_link[circuit.link], reflected)
                shares.append(_Share(rays, names, part))
                twice = twice + part
            total, residual = circuit.summed(twice, 0)
            self.accuracy += 30 * residual
            shares.append(
                _Share(rays, np.full(len(rays), self._names.higher_orders), total - twice)
            )
            cruder += [circuit.summed(circuit.launched(each, 1), 1)[0] for each in cruder]
            arriving = Directions(*map(np.append, arriving, circuit.arriving))
            self._safety += 12 * circuit.coherence**2
        self._radiate(arriving, _Share(*map(np.concatenate, zip(*shares, strict=True))), cruder)

    def _radiate(self, arriving: Directions, shares: _Share, cruder: list[ComplexArray]) -> None:
        """Add what the edges send to the observers. Each edge has a slot for each of its parts."""
        paths, (edges, basis, _), count = self.paths, self._setting, len(self.doubtful)
        pairs, index = np.unique(
            arriving.edge[shares.rays] * len(self._names) + shares.names, return_inverse=True
        )
        edge, name = np.divmod(pairs, len(self._names))
        slot = np.arange(len(pairs)) - np.searchsorted(edge, edge)
        width = slot.max() + 1
        name_at = np.zeros((len(edges.angles), width), int)
        name_at[edge, slot] = name
        waves = np.zeros(
            (len(arriving.edge), width + self._taper.cuts, *shares.waves.shape[1:]), complex
        )
        np.add.at(waves, (shares.rays, slot[index]), shares.waves)
        if cruder:
            waves[:, -1] = np.concatenate(cruder)
        turning = Turning(edges, basis, arriving, 0.0)
        sums, parts = turning.sums(waves), np.zeros((len(self._names), count), complex)
        for some in batches(len(paths.outgoing.place), 2000):
            legs = paths.outgoing.take(some)
            leaving, own = self._at_edges(legs, paths.source_of[legs.place])
            outlets = turning.outlets(leaving)
            self.doubtful[legs.place[outlets.gap < self.margin]] = True
            fields, weights = fields_at(sums, outlets, own), self._taper(legs.order)
            fine = fields[:, :width] * weights[:, :1]
            names = self._names.reflected(name_at[leaving.edge], legs.order[:, None] > 0)
            np.add.at(parts.ravel(), (names * count + legs.place[:, None]).ravel(), fine.ravel())
            if cruder:
                np.add.at(
                    self.left_out, legs.place, fields[:, -1] * weights[:, 1] - fine.sum(axis=1)
                )
        self.parts |= {self._names[i]: parts[i] for i in np.flatnonzero(parts.any(axis=1)).tolist()}
