"""The paths from sources to observers, as geometry alone. The sum and the picture both use them."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from edgewave.geometry import Places
from edgewave.method.rays.beams import Beams, Legs
from edgewave.method.rays.links import Link
from edgewave.method.rays.network import Network
from edgewave.method.rays.part_names import REFLECTED, ray_name
from edgewave.numerics.arrays import BoolArray, FloatArray, IntArray, ragged


class Optical(NamedTuple):
    """The direct and the reflected paths from one source, with the beams that they lie in."""

    beams: Beams
    legs: Legs


class Diffracted(NamedTuple):
    """The paths over one edge, or over the two of a `link`. There is one for each pair of legs.

    Attributes:
        before: The legs from the edge `first` back to the source.
        after: The legs from the edge `last` on to the observers.
    """

    name: str
    first: int
    last: int
    link: Link | None
    before: Legs
    after: Legs

    def by_name(self) -> Iterator[tuple[str, BoolArray]]:
        """The names of the parts that the paths belong to, each with a mask of its paths."""
        between = self.link.order if self.link else 0
        reflected = self.before.order + between + self.after.order > 0
        for suffix, chosen in (("", ~reflected), (REFLECTED, reflected)):
            if chosen.any():
                yield self.name + suffix, chosen


class Paths:
    """The paths of some groups of observers, each group with its source or a source for each.

    Groups are traced together, since a call costs as much as hundreds of points.

    Attributes:
        source_of: The index among `sources` of each observer's source.
        doubtful: Whether each observer, or its source, is on the edge of a beam.
        has_doubtful_source: Whether any source is.
        reflections: The order at which reflected rays were cut off, or inf.
        incoming: The legs from the edges to the sources.
        outgoing: The legs from the edges to the observers.
    """

    def __init__(
        self, network: Network, groups: Sequence[tuple[Places, Places]], diffracted: bool
    ) -> None:
        self.network = network
        self.sources, self.observers, self.source_of = _joined(groups)
        self.starts = list(accumulate((len(observers) for _, observers in groups), initial=0))
        if len(groups) > 1 and (self.sources.values == self.sources.values[0]).all():
            self.sources, self.source_of = self.sources[:1], 0 * self.source_of
            groups = [(self.sources, self.observers)]
        self.doubtful: BoolArray = np.zeros(len(self.observers), bool)
        both_far = self.sources.far and self.observers.far
        self.reflections = network.reflections if both_far else math.inf
        self.optical: list[Optical] = []
        beams = network.beams if diffracted else network.beams.take(slice(0))
        # A place on an edge is at no distance from it; it is on the edge of a beam too.
        with np.errstate(divide="ignore", invalid="ignore"):
            for (sources, observers), start in zip(groups, self.starts, strict=False):
                if not both_far:
                    self._add_optical(sources, observers, start)
            self.incoming, at_sources = network.obstacles.legs(beams, self.sources)
            self.outgoing, at_observers = network.obstacles.legs(beams, self.observers)
        self.has_doubtful_source = bool(at_sources.any())
        self.doubtful |= at_sources[self.source_of] | at_observers

    def _add_optical(self, sources: Places, observers: Places, start: int) -> None:
        beams, cut_at = self.network.source_beams(sources)
        legs, doubtful = self.network.obstacles.legs(beams, observers)
        self.reflections = min(self.reflections, cut_at)
        self.doubtful[start : start + len(observers)] |= doubtful
        self.optical.append(Optical(beams, legs._replace(place=legs.place + start)))

    def single(self) -> Iterator[Diffracted]:
        """The paths over each edge."""
        for edge in self.network.edges.tolist() if self.network.beams.size else ():
            legs = self._join(edge, edge, self.network.reflections)
            yield Diffracted(ray_name(self.network, edge), edge, edge, None, *legs)

    def double(self) -> Iterator[Diffracted]:
        """The paths over each link between two edges that has any."""
        for link in self.network.links.each():
            legs = self._join(link.first, link.second, self.network.link_reflections - link.order)
            if len(legs[0].place):
                name = ray_name(self.network, link.first, link.second)
                yield Diffracted(name, link.first, link.second, link, *legs)

    @cached_property
    def _to_edges(self) -> FloatArray:
        """The length of the shortest way from any source to each corner."""
        links, lengths = self.network.links, np.full(len(self.network.obstacles.vertices), np.inf)
        np.minimum.at(lengths, self.network.beams.emitter[self.incoming.beam], self.incoming.path)
        for _ in self.network.edges:
            np.minimum.at(lengths, links.second, lengths[links.first] + links.length)
        return lengths

    def diffracted_lengths(self) -> FloatArray:
        """For each outgoing leg, the length of the shortest diffracted path that ends in it."""
        edge = self.network.beams.emitter[self.outgoing.beam]
        return np.asarray(self._to_edges[edge] + self.outgoing.path)

    def shortest_diffracted(self) -> tuple[int, list[Link], int]:
        """The shortest diffracted path: its incoming leg, its links and its outgoing leg."""
        links, emitter, lengths = self.network.links, self.network.beams.emitter, self._to_edges
        last = int(self.diffracted_lengths().argmin())
        edge, chain = emitter[self.outgoing.beam[last]], list[Link]()
        while np.isfinite(lengths[edge]):
            lit = (emitter[self.incoming.beam] == edge) & (self.incoming.path <= lengths[edge])
            if lit.any():
                return int(lit.argmax()), chain[::-1], last
            ways = np.where(links.second == edge, lengths[links.first] + links.length, np.inf)
            chain += links.take([ways.argmin()]).each()
            edge = chain[-1].first
        return 0, [], last

    @cached_property
    def _by_edge(self) -> dict[int, list[Legs]]:
        """Each edge's legs to the sources and to the observers."""
        tables = [
            (each, self.network.beams.emitter[each.beam]) for each in (self.incoming, self.outgoing)
        ]
        return {
            edge: [legs.take(emitters == edge) for legs, emitters in tables]
            for edge in self.network.edges.tolist()
        }

    def _join(self, first: int, last: int, reflections: float) -> tuple[Legs, Legs]:
        """Each way from a source to `first`, beside each way from `last` to its observer."""
        before, after = self._by_edge[first][0], self._by_edge[last][1]
        source = self.source_of[after.place]
        low, high = (np.searchsorted(before.place, source + step) for step in (0, 1))
        j, offset = ragged(high - low)
        i = low[j] + offset
        keep = before.order[i] + after.order[j] <= reflections
        return before.take(i[keep]), after.take(j[keep])


def _joined(groups: Sequence[tuple[Places, Places]]) -> tuple[Places, Places, IntArray]:
    """All the groups' sources and observers, and the index of each observer's source."""
    sources, observers = (
        Places(np.concatenate([each.values for each in ends]), ends[0].far)
        for ends in zip(*groups, strict=True)
    )
    starts = accumulate((len(own) for own, _ in groups), initial=0)
    source_of = [
        start + np.arange(len(seen)) % len(own)
        for start, (own, seen) in zip(starts, groups, strict=False)
    ]
    return sources, observers, np.concatenate(source_of)
