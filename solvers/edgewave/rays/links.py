"""The paths from one edge to another, which doubly diffracted rays follow."""

import math
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from edgewave.arrays import cross, dot
from edgewave.model.outline import Outline
from edgewave.rays.beams import Beam, Obstacles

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


def links_through_space(obstacles: Obstacles, first: int, beam: Beam) -> Iterator[Link]:
    """The edges that a beam from a corner reaches without touching another on the way."""
    image, outline = beam.image, obstacles.outline
    offsets = obstacles.vertices - image.origin
    labels, lengths = image.label(offsets), np.abs(offsets)
    inside = (labels[:, None] > image.spans[:, 0] + _SLACK) & (
        labels[:, None] < image.spans[:, 1] - _SLACK
    )
    seconds = np.flatnonzero(inside.any(axis=1) & (lengths > 0))
    starts, travel = obstacles.crossings(image, labels[seconds])
    for second, start, stop in zip(seconds.tolist(), starts, travel.min(axis=1), strict=True):
        corner, length = outline.corners[second], lengths[second]
        short, margin = length * (1 - _SLACK), length * _SLACK
        way = offsets[second] / length
        on_ray = dot(way, offsets)[np.abs(cross(way, offsets)) < margin]
        touches = ((on_ray > start + margin) & (on_ray < short)).any()
        if corner.diffracts and start < short < stop and not touches:
            arrival = float(corner.azimuth(-way))
            yield Link(first, second, labels[second], arrival, length, image.sign, image.order)
