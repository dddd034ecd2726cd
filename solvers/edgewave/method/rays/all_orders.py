"""Diffraction to all orders, as one linear system for the waves on the links between edges.

Summed over all paths, edge waves solve a scene of straight faces exactly (Hannay and Thain, 2003).
What is left out here is the rays with more reflections than the network has.
"""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.bases import basis_for
from edgewave.method.rays.beams import Legs
from edgewave.method.rays.edges import Edges
from edgewave.method.rays.patches import in_patches
from edgewave.method.rays.radiation import Radiation
from edgewave.method.rays.reflections import ALL_ORDERS, Reflections, network_of
from edgewave.method.rays.summation import RaySum
from edgewave.method.rays.taper import Taper
from edgewave.method.rays.travel import Setting, reflected_waves
from edgewave.numerics.arrays import ComplexArray, IntArray
from edgewave.physics.surfaces import is_ideal

# From this many observers on, patches are worth looking for.
_CROWD = 2000


class AllOrders(RaySum):
    """The rays with any number of diffractions. A `rival` takes another basis, as a check.

    Sums that differ in their observers alone may share the edges' waves, through `solved`.
    """

    def __init__(
        self,
        problems: Sequence[PlanarProblem],
        margin: float,
        solved: dict[Hashable, Radiation],
        rival: bool = False,
    ) -> None:
        first, k = problems[0], problems[0].wavenumber
        super().__init__(problems, network := network_of(first.outline, ALL_ORDERS), margin, True)
        edges = Edges(first.outline, network.edges, first.wavenumbers.full / k)
        self._setting = Setting(edges, basis_for(first, margin, rival, network), k)
        self._reflections = Reflections(network.obstacles, network.beams)
        deepest = min(network.link_reflections, self.paths.reflections)
        self._taper = Taper.of(network.links, self._reflections, deepest)
        # These cover the errors of benchmarks/rays.py. The waves on the links may raise both.
        self._safety, self.accuracy = 1.5, 2e-4 if is_ideal(first.outline) else 2e-3
        self.accuracy *= 10 if network.is_large else 1
        observers = self.paths.observers
        self._is_crowd = (
            len(observers) >= _CROWD and len(self.paths.sources) == 1 and not observers.far
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            self._add_optics()
            if len(self.paths.incoming.place):
                self._add_diffracted(self._radiation(solved))
        self.left_out *= self._safety
        self.finish()

    def _add_optics(self) -> None:
        for beams, legs in self.paths.optical:
            legs = legs.take(legs.order > 0)
            reflections = Reflections(self.paths.network.obstacles, beams)
            waves = self._reflected(reflections, legs) * self._taper(legs.order).T
            self.add("reflected", legs.place, waves[0])
            if self._taper.cuts:
                np.add.at(self.left_out, legs.place, waves[-1] - waves[0])

    def _reflected(self, reflections: Reflections, legs: Legs) -> ComplexArray:
        """The field of a source along each of its own legs."""

        def direct(some: Legs) -> ComplexArray:
            return reflected_waves(self._setting, reflections, some)[:, None]

        # Only from an impedance is a line source's reflection an integral.
        if not self._is_crowd or self.paths.sources.far or (reflections.latest < 0).all():
            return direct(legs)[:, 0]
        waves, k = np.empty(len(legs.beam), complex), self._setting.wavenumber
        for rows, some in in_patches(legs, legs.beam, direct, k, self.accuracy / 100):
            waves[rows] = some[:, 0]
        return waves

    def _radiation(self, solved: dict[Hashable, Radiation]) -> Radiation:
        if (key := (self._setting.basis, self.paths.sources.values.tobytes())) not in solved:
            # In backscatter each batch has sources of its own, whose waves would fill the memory.
            if len(solved) > 2:
                solved.clear()
            solved[key] = Radiation(self._setting, self._reflections, self.paths, self._taper)
        return solved[key]

    def _add_diffracted(self, radiation: Radiation) -> None:
        """Add what the edges send to the observers."""
        paths, names, count = self.paths, radiation.names, len(self.doubtful)
        beams, parts = paths.network.beams, np.zeros((len(names), count), complex)
        of_beam = names.reflected(radiation.name_at[beams.emitter], beams.order[:, None] > 0)
        weights = self._taper(beams.order)
        for place, beam, fields in self._fields(radiation):
            if self._taper.cuts:
                own = weights[beam]
                fields, cruder = fields[:, :-1] * own[:, :1], fields[:, -1] * own[:, 1]
                np.add.at(self.left_out, place, cruder - fields.sum(axis=1))
            cells = (of_beam * count).take(beam, axis=0) + place[:, None]
            np.add.at(parts.ravel(), cells.ravel(), fields.ravel())
        self.parts |= {names[i]: parts[i] for i in np.flatnonzero(parts.any(axis=1)).tolist()}
        self.accuracy += 30 * radiation.residual
        self._safety += 12 * radiation.coherence**2

    def _fields(self, radiation: Radiation) -> Iterator[tuple[IntArray, IntArray, ComplexArray]]:
        """The legs to the observers, some at a time: their places, beams and fields."""
        paths, legs = self.paths, self.paths.outgoing
        outlets = radiation.outlets(legs, paths.source_of[legs.place])
        self.doubtful[legs.place[radiation.turning.gaps(outlets) < self.margin]] = True
        if not self._is_crowd:
            yield legs.place, legs.beam, radiation.fields(legs, outlets)
            return
        for rows, fields in radiation.crowd_fields(legs, outlets, self.accuracy / 10):
            yield legs.place[rows], legs.beam[rows], fields
