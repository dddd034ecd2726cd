"""The paths from one edge to another, which rays follow between two diffractions."""

from collections.abc import Iterator
from itertools import starmap
from typing import Any, NamedTuple, Self

import numpy as np

from edgewave.geometry import Places
from edgewave.method.rays.beams import NONE, Beams, Obstacles
from edgewave.numerics.arrays import IntArray, dot

# A ray that passes an edge by less than this angle ends there, as if the edge stood in its way.
GRAZING = 1e-9


class Link(NamedTuple):
    """A path between two edges, or with an array in each field a table of them.

    Attributes:
        departure: The angle at which it leaves the corner `first`.
        arrival: The angle at which the corner `second` sees it.
        beam: The row of the beam in which it arrives.
        order: How many times it is reflected.
        grazes: The face along which it leaves, or `NONE` if it crosses open space.
    """

    first: Any
    second: Any
    departure: Any
    arrival: Any
    length: Any
    beam: Any
    order: Any
    grazes: Any

    def take(self, index: Any) -> Self:
        """The rows of a table that an index selects."""
        return type(self)(*(column[index] for column in self))

    def each(self) -> Iterator[Self]:
        """The rows of a table, one by one."""
        return starmap(type(self), zip(*(column.tolist() for column in self), strict=True))


def links_of(obstacles: Obstacles, beams: Beams, edges: IntArray) -> Link:
    """The table of links: every ray from an edge that meets an edge, as far as the first."""
    outline = obstacles.outline
    rounding = 1e-13 * (1 + outline.extent + np.abs(beams.origin).max(initial=0))
    target, beam = obstacles.within(beams, Places(obstacles.vertices[edges], False), 10 * rounding)
    second, first = edges[target], beams.emitter[beam]
    offsets = obstacles.vertices[second] - beams.origin[beam]
    length, departure = np.abs(offsets), beams.labels(beam, offsets)
    # A beam that starts on the very face of an edge does not meet that edge.
    apart = length > obstacles.start(beams.take(beam), departure) + 1e3 * rounding
    way = offsets / np.where(apart, length, 1)

    angles = np.array([corner.angle for corner in outline.corners])
    # The unit vectors from each corner along its two faces, and the indices of those.
    arms = np.array([(-each.face0.heading, each.face1.heading) for each in outline.corners])
    faces = np.array([outline.faces_at(corner) for corner in range(len(angles))])
    on_last = departure > angles[first] - GRAZING
    along = on_last | (departure < GRAZING)
    departure = np.where(along, on_last * angles[first], departure)
    # Along a face the field lies to one side, which tells the two faces of a knife edge apart.
    by_last = on_last == (beams.hand[beam] < 0)
    bearing = np.angle(-way * arms[second, 0].conjugate()) % (2 * np.pi)
    arrival = np.where(along, by_last * angles[second], bearing)
    in_wedge = np.where(
        along,
        dot(-way, arms[second, by_last.astype(int)]) > 1 - 1e-12,
        (bearing > GRAZING / 2) & (bearing < angles[second] - GRAZING / 2),
    )
    grazes = np.where(along, faces[first, on_last.astype(int)], NONE)
    found = Link(first, second, departure, arrival, length, beam, beams.order[beam], grazes)
    return _nearest(found.take(apart & in_wedge))


def _nearest(found: Link) -> Link:
    """Of the links that lie on one ray, the shortest."""
    found = found.take(np.lexsort((found.departure, found.first)))
    new_ray = (np.diff(found.first, prepend=-1) != 0) | (
        np.diff(found.departure, prepend=0) > GRAZING
    )
    return found.take(np.lexsort((found.length, new_ray.cumsum()))[new_ray])
