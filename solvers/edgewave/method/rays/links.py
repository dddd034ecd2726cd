"""The paths from one edge to another, which doubly diffracted rays follow."""

import math
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from edgewave.geometry.outline import Outline
from edgewave.method.rays.beams import Beam, Image, Obstacles
from edgewave.numerics.arrays import cross, dot

_SLACK = 1e-9


class Link(NamedTuple):
    """It leaves the corner `first` at the angle `departure`, and `second` sees it at `arrival`.

    `along` is the reflection coefficient of the face that it grazes, or 0 in open space.
    """

    first: int
    second: int
    departure: float
    arrival: float
    length: float
    sign: int = 1
    order: int = 0
    along: int = 0

    def reversed(self) -> Self:
        return self._replace(
            first=self.second, second=self.first, departure=self.arrival, arrival=self.departure
        )


def links_along_faces(outline: Outline, first: int) -> Iterator[Link]:
    """Follow each face of a corner, through flat joints and back out of square corners."""
    for side in (0, 1):
        start = outline.corners[first]
        along = (start.face0, start.face1)[side].reflection
        here, way, length, sign, order = first, side, 0.0, 1, 0
        while True:
            face = outline.faces_at(here)[way]
            if len(ends := outline.corners_of(face)) == 1:
                break
            here, length = ends[way], length + outline.faces[face].high
            corner = outline.corners[here]
            if corner.diffracts:
                arrival = 0.0 if way else corner.angle
                yield Link(first, here, side * start.angle, arrival, length, sign, order, along)
                break
            if math.isclose(corner.angle, math.pi / 2):
                sign, order, way = sign * corner.reflections[way], order + 1, 1 - way
            elif not math.isclose(corner.angle, math.pi):
                break


def links_through_space(obstacles: Obstacles, first: int, beams: list[Beam]) -> list[Link]:
    """The edges that beams of one order reach from a corner, without grazing another on the way.

    A link must exist for rays just to either side of it. Two beams may supply one side each: a
    ray that returns to its own edge from a square corner always goes exactly into that corner.
    """
    left, right = (
        [link for beam in beams for link in _reached(obstacles, first, beam.image, side * _SLACK)]
        for side in (-1, 1)
    )
    return [link for link in left if any(_same(link, other) for other in right)]


def _same(one: Link, other: Link) -> bool:
    apart = abs(one.departure - other.departure) + abs(one.length / other.length - 1)
    return one.second == other.second and apart < _SLACK


def _reached(obstacles: Obstacles, first: int, image: Image, aside: float) -> Iterator[Link]:
    """The edges that the image's rays reach when they are aimed a little aside."""
    outline = obstacles.outline
    edges = np.flatnonzero([corner.diffracts for corner in outline.corners])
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
            yield Link(first, second, labels[i], arrival, length, image.sign, image.order)
