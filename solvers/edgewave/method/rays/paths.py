"""The paths from sources to observers, as geometry alone. The sum and the picture both use them."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from edgewave.geometry import Places
from edgewave.method.rays.beams import Beam, Image, Legs
from edgewave.method.rays.links import Link
from edgewave.method.rays.network import Network, source_beams
from edgewave.numerics.arrays import BoolArray, ragged


class Optical(NamedTuple):
    """The direct and the reflected paths from one source, with the beams that they lie in."""

    beams: list[Beam]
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
        for suffix, chosen in (("", ~reflected), (", reflected", reflected)):
            if chosen.any():
                yield self.name + suffix, chosen


class Paths:
    """The paths of some groups of observers, each group with its source or a source for each.

    Groups are traced together, since a call costs as much as hundreds of points.

    Attributes:
        doubtful: Whether each observer, or its source, is on the edge of a beam.
        complete: Whether every reflected ray was followed to its end.
        incoming: For each edge, the legs to the sources.
        outgoing: For each edge, the legs to the observers.
    """

    def __init__(
        self, network: Network, groups: Sequence[tuple[Places, Places]], diffracted: bool
    ) -> None:
        self.network = network
        self.sources, self.observers = _joined(groups)
        self.starts = list(accumulate((len(observers) for _, observers in groups), initial=0))
        self.doubtful: BoolArray = np.zeros(len(self.observers), bool)
        both_far = self.sources.far and self.observers.far
        self.complete = network.reflections == np.inf or not both_far
        self.optical: list[Optical] = []
        self.incoming: dict[int, Legs] = {}
        self.outgoing: dict[int, Legs] = {}
        # A place on an edge is at no distance from it; it is on the edge of a beam too.
        with np.errstate(divide="ignore", invalid="ignore"):
            for (sources, observers), start in zip(groups, self.starts, strict=False):
                if not both_far:
                    self._add_optical(sources, observers, start)
            for edge, beams in network.beams.items() if diffracted else ():
                for table, places in (
                    (self.incoming, self.sources),
                    (self.outgoing, self.observers),
                ):
                    table[edge], doubtful = network.obstacles.legs(beams, places)
                    self.doubtful |= doubtful

    def _add_optical(self, sources: Places, observers: Places, start: int) -> None:
        beams, complete = source_beams(self.network, Image.of_source(sources))
        legs, doubtful = self.network.obstacles.legs(beams, observers)
        self.complete &= complete
        self.doubtful[start : start + len(observers)] |= doubtful
        self.optical.append(Optical(beams, legs._replace(place=legs.place + start)))

    def single(self) -> Iterator[Diffracted]:
        """The paths over each edge."""
        number = self.network.obstacles.outline.number
        for edge in self.outgoing:
            legs = self._join(edge, edge, self.network.reflections)
            yield Diffracted(f"edge {number(edge)}", edge, edge, None, *legs)

    def double(self) -> Iterator[Diffracted]:
        """The paths over each link between two edges that has any."""
        number = self.network.obstacles.outline.number
        for link in self.network.links:
            legs = self._join(link.first, link.second, self.network.double_reflections - link.order)
            if len(legs[0].place):
                name = f"edges {number(link.first)}→{number(link.second)}"
                yield Diffracted(name, link.first, link.second, link, *legs)

    def _join(self, first: int, last: int, reflections: float) -> tuple[Legs, Legs]:
        """Each way from a source to `first`, beside each way from `last` to its observer."""
        before, after = self.incoming[first], self.outgoing[last]
        source = after.place * (len(self.sources) > 1)
        low, high = (np.searchsorted(before.place, source + step) for step in (0, 1))
        j, offset = ragged(high - low)
        i = low[j] + offset
        keep = before.order[i] + after.order[j] <= reflections
        return before.take(i[keep]), after.take(j[keep])


def _joined(groups: Sequence[tuple[Places, Places]]) -> tuple[Places, Places]:
    """All the groups' observers, each with its own source."""
    if len(groups) == 1:
        return groups[0]
    sources = [np.broadcast_to(source.values, len(observers)) for source, observers in groups]
    return (
        Places(np.concatenate(sources), groups[0][0].far),
        Places(np.concatenate([observers.values for _, observers in groups]), groups[0][1].far),
    )
