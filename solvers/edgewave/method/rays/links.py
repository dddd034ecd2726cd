"""The paths from one edge to another, which doubly diffracted rays follow."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple, Self

import numpy as np

from edgewave.geometry import Outline
from edgewave.method.rays.beams import Beam, Image, Obstacles
from edgewave.numerics.arrays import IntArray, cross, dot

_SLACK = 1e-9


class Link(NamedTuple):
    """A path between two edges.

    Attributes:
        departure: The angle at which it leaves the corner `first`.
        arrival: The angle at which the corner `second` sees it.
        faces: The faces that reflect it on the way.
        grazes: The face along which it leaves, or None if it crosses open space.
    """

    first: int
    second: int
    departure: float
    arrival: float
    length: float
    faces: tuple[int, ...] = ()
    grazes: int | None = None

    @property
    def order(self) -> int:
        """How many times it is reflected."""
        return len(self.faces)

    def reversed(self) -> Self:
        """The same path, taken from its other end."""
        return self._replace(
            first=self.second, second=self.first, departure=self.arrival, arrival=self.departure
        )


def links_along_faces(outline: Outline, edges: Collection[int], first: int) -> Iterator[Link]:
    """The links along the two faces of a corner, through flat joints and out of square corners."""
    for side in (0, 1):
        start = outline.corners[first]
        here, way, length, faces = first, side, 0.0, list[int]()
        while True:
            face = outline.faces_at(here)[way]
            if len(ends := outline.corners_of(face)) == 1:
                break
            here, length = ends[way], length + outline.faces[face].high
            corner = outline.corners[here]
            if here in edges:
                arrival = 0.0 if way else corner.angle
                grazes = outline.faces_at(first)[side]
                yield Link(first, here, side * start.angle, arrival, length, tuple(faces), grazes)
                break
            if math.isclose(corner.angle, math.pi / 2):
                faces.append(outline.faces_at(here)[way])
                way = 1 - way
            elif not math.isclose(corner.angle, math.pi):
                break


def links_through_space(
    obstacles: Obstacles, edges: IntArray, first: int, beams: list[Beam]
) -> list[Link]:
    """The links that beams of one order make from a corner, without grazing an edge on the way.

    A link must exist for rays just to either side of it. Two beams may supply one side each: a
    ray that returns to its own edge from a square corner always goes exactly into that corner.
    """
    left, right = (
        [
            link
            for beam in beams
            for link in _reached(obstacles, edges, first, beam.image, side * _SLACK)
        ]
        for side in (-1, 1)
    )
    return [link for link in left if any(_same(link, other) for other in right)]


def _same(one: Link, other: Link) -> bool:
    apart = abs(one.departure - other.departure) + abs(one.length / other.length - 1)
    return one.second == other.second and apart < _SLACK


def _reached(
    obstacles: Obstacles, edges: IntArray, first: int, image: Image, aside: float
) -> Iterator[Link]:
    """The edges that the image's rays reach when they are aimed a little aside."""
    outline = obstacles.outline
    offsets = obstacles.vertices[edges] - image.origin
    labels, lengths = image.label(offsets), np.abs(offsets)
    lit = np.searchsorted(image.spans.ravel(), labels + aside) % 2 == 1
    aimed = np.flatnonzero(lit & (lengths > 0))
    starts, travels = obstacles.crossings(image, labels[aimed] + aside)
    for i, start, travel in zip(aimed, starts, travels, strict=True):
        second, length, way = int(edges[i]), lengths[i], offsets[i] / lengths[i]
        short = length * (1 - 1000 * _SLACK)
        travel[list(outline.faces_at(second))] = np.inf
        on_ray = dot(way, offsets)[np.abs(cross(way, offsets)) < length * _SLACK]
        grazes = ((on_ray > start + length - short) & (on_ray < short)).any()
        if start < short < travel.min() and not grazes:
            arrival = float(outline.corners[second].azimuth(-way))
            yield Link(first, second, labels[i], arrival, length, image.faces)
