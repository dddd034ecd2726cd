"""The waves that leave the edges of a network once all orders are summed, and their fields."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edgewave.method.rays.beams import Legs
from edgewave.method.rays.circuit import Circuit
from edgewave.method.rays.part_names import PartNames
from edgewave.method.rays.patches import in_patches
from edgewave.method.rays.paths import Paths
from edgewave.method.rays.reflections import Reflections
from edgewave.method.rays.taper import Taper
from edgewave.method.rays.travel import Setting, leg_waves
from edgewave.method.rays.turning import Directions, Outlets, Turning
from edgewave.numerics.arrays import ComplexArray, IntArray, batches

# Few enough numbers for the work on them to stay in the processor's cache.
_AT_ONCE = 60_000
# With this many legs between two boundaries on average, each such fan has a product of its own.
_FAN = 12


class _Share(NamedTuple):
    """Waves on some of the rays that arrive at edges, and the part that each belongs to."""

    rays: IntArray
    names: IntArray
    waves: ComplexArray


class Radiation:
    """What the edges send out under some sources. Each edge has a slot for each of its parts.

    If the taper cuts, a last slot holds the whole of the cruder sum.

    Attributes:
        name_at: The part in each slot of each corner.
        residual: That of the links' system.
        coherence: See `Taper.coherence`.
    """

    def __init__(
        self, setting: Setting, reflections: Reflections, paths: Paths, taper: Taper
    ) -> None:
        self._setting, self._reflections = setting, reflections
        self._emitter, self.names = paths.network.beams.emitter, PartNames(paths.network)
        self.residual = self.coherence = 0.0
        legs, (edges, basis, _) = paths.incoming, setting
        arriving = Directions(legs.place, self._emitter[legs.beam], legs.label)
        waves = leg_waves(setting, reflections, legs, arriving.edge)
        weights = taper(legs.order).T[..., None, None, None]
        fine, *cruder = waves.repeat(2 // waves.shape[2], axis=2) * weights
        names = self.names.reflected(self.names.of_edge[arriving.edge], legs.order > 0)
        shares = [_Share(np.arange(len(names)), names, fine)]
        if len(paths.network.links.first):
            circuit = Circuit(setting, reflections, paths, arriving, taper)
            on_links, total = self._on_links(circuit, legs, fine)
            shares += on_links
            cruder += [circuit.cruder(circuit.launched(each, 1), total) for each in cruder]
            arriving, self.turning = circuit.arriving, circuit.turning
            self.coherence = circuit.coherence
        else:
            self.turning = Turning(edges, basis, arriving, len(paths.sources))
        self._sums = self.turning.sums(self._in_slots(arriving.edge, shares, cruder))

    def _on_links(
        self, circuit: Circuit, legs: Legs, lit: ComplexArray
    ) -> tuple[list[_Share], ComplexArray]:
        """The parts of the waves that arrive along the links, and their sum."""
        rays, shares = len(lit) + np.arange(len(circuit.link)), []
        for reflected in (False, True):
            if (chosen := (legs.order > 0) == reflected).any():
                names = self.names.reflected(self.names.of_link[circuit.link], reflected)
                launched = circuit.launched(lit * chosen[:, None, None, None], 0)
                shares.append(_Share(rays, names, launched))
        twice = np.sum([each.waves for each in shares], axis=0)
        total, self.residual = circuit.summed(twice)
        shares.append(_Share(rays, np.full(len(rays), self.names.higher_orders), total - twice))
        return shares, total

    def _in_slots(
        self, edge: IntArray, shares: list[_Share], cruder: list[ComplexArray]
    ) -> ComplexArray:
        """The arriving waves, with a first axis for the slots."""
        has_part = np.zeros((len(self._setting.edges.angles), len(self.names)), bool)
        for each in shares:
            has_part[edge[each.rays], each.names] = True
        slots = has_part.cumsum(axis=1) - 1
        corner, name = has_part.nonzero()
        self.name_at = np.zeros((len(slots), width := slots.max() + 1), int)
        self.name_at[corner, slots[corner, name]] = name
        waves = np.zeros((width + bool(cruder), len(edge), *shares[0].waves.shape[1:]), complex)
        for each in shares:
            waves[slots[edge[each.rays], each.names], each.rays] += each.waves
        if cruder:
            waves[-1] = np.concatenate(cruder)
        return waves

    def outlets(self, legs: Legs, source: IntArray) -> Outlets:
        """Where some legs leave among the marks, under the source of each."""
        return self.turning.outlets(Directions(source, self._emitter[legs.beam], legs.label))

    def crowd_fields(
        self, legs: Legs, outlets: Outlets, tolerance: float
    ) -> Iterator[tuple[IntArray, ComplexArray]]:
        """The `fields` of a crowd of legs under one source, as `in_patches` gives them."""
        signs, latest = self._reflections.signs, self._reflections.latest

        def unsigned(some: Legs) -> ComplexArray:
            fields = self.fields(some, self.outlets(some, np.zeros_like(some.beam)))
            return np.asarray(fields * signs[some.beam, None])

        # One mark rises with the angle and the other falls, so their difference names a fan.
        fan = outlets.marks[:, 0] - outlets.marks[:, 1] + self._sums.shape[1]
        wave = np.where(latest < 0, len(latest) + self._emitter, latest)[legs.beam]
        family = wave * 2 * self._sums.shape[1] + fan
        for rows, fields in in_patches(legs, family, unsigned, self._setting.wavenumber, tolerance):
            if len(flipped := (signs[legs.beam[rows]] < 0).nonzero()[0]):
                fields[flipped] *= -1
            yield rows, fields

    def fields(self, legs: Legs, outlets: Outlets) -> ComplexArray:
        """The field of each slot at the end of each leg, shape (legs, slots)."""
        fields = np.empty((len(legs.beam), len(self._sums)), complex)
        # The legs of a fan lie between the same two boundaries, and so have the same marks.
        fan = outlets.marks[:, 0] * self._sums.shape[1] + outlets.marks[:, 1]
        order, width = fan.argsort(kind="stable"), 2 * self._sums.shape[2]
        for rows in batches(len(order), _AT_ONCE // (width * self._setting.edges.channels)):
            some = order[rows]
            marks, past = outlets.marks[some], outlets.past[some]
            fields[some] = self._of_fans(legs.take(some), Outlets(marks, past), fan[some])
        return fields

    def _of_fans(self, legs: Legs, outlets: Outlets, fan: IntArray) -> ComplexArray:
        """The field of each slot, for legs in the order of their fans."""
        edge, (marks, past) = self._emitter[legs.beam], outlets
        own = leg_waves(self._setting, self._reflections, legs, edge)
        waves = (own * self._setting.basis.decays(past)[:, None]).reshape(len(fan), -1)
        first = np.append(0, (fan[1:] != fan[:-1]).nonzero()[0] + 1)
        if len(fan) < _FAN * len(first):
            sums = self._leaving(marks, edge)
            return np.asarray((sums @ waves[..., None])[..., 0])
        fields = np.empty((len(fan), len(self._sums)), complex)
        sums = self._leaving(marks[first], edge[first])
        for (start, stop), each in zip(pairwise([*first.tolist(), len(fan)]), sums, strict=True):
            np.matmul(waves[start:stop], each.T, fields[start:stop])
        return fields

    def _leaving(self, marks: IntArray, edge: IntArray) -> ComplexArray:
        """The sums at pairs of marks, shape (pairs, slots, channels·2·functions)."""
        rows, signs = self.turning.rows(marks, edge)
        sums = self._sums.take(rows, axis=1)
        sums[:, signs < 0] *= -1
        return np.asarray(sums.reshape(*sums.shape[:2], -1).swapaxes(0, 1))
