"""The shapes that a layout is drawn with: closed or open runs of segments and arcs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from edgewave.geometry.crossings import circle_of, crossings
from edgewave.geometry.faces import Face
from edgewave.numerics.arrays import BoolArray, ComplexArray, cross


@dataclass(frozen=True)
class Figure:
    """Curves end to end, each labelled with a boundary unless the figure has a `fill`.

    Attributes:
        vertices: Its corners, from which its curves start and at which they end. A circle has none.
        closed: Whether it is a body, on the left of its curves. Otherwise it is a sheet.
    """

    curves: tuple[Face, ...]
    vertices: tuple[complex, ...]
    closed: bool
    fill: Any = None

    @classmethod
    def through(
        cls,
        vertices: Sequence[complex],
        turns: Sequence[float],
        boundaries: Sequence[Any],
        closed: bool,
        fill: Any = None,
    ) -> Self:
        """The figure through some vertices, which may run either way round a closed one."""
        ends = [*vertices[1:], vertices[0]]
        sides = list(zip(vertices, ends, turns, boundaries, strict=False))
        if (
            closed
            and sum(
                _area(start - vertices[0], end - vertices[0], turn) for start, end, turn, _ in sides
            )
            < 0
        ):
            sides = [(end, start, -turn, label) for start, end, turn, label in reversed(sides)]
        return cls(tuple(Face.between(*side) for side in sides), tuple(vertices), closed, fill)

    @classmethod
    def circle(cls, centre: complex, radius: float, boundary: Any, fill: Any = None) -> Self:
        """A whole circle."""
        rim = Face(centre + radius, 1j, 0.0, math.tau * radius, boundary, bend=-1 / radius)
        return cls((rim,), (), True, fill)

    @property
    def reach(self) -> float:
        """A distance from the origin within which it lies."""
        return max(abs(curve.origin) + curve.high for curve in self.curves)

    def contains(self, points: ComplexArray) -> BoolArray:
        """Whether each of some points, none of them on a curve, is inside a closed figure."""
        winding = np.zeros(len(points))
        for curve in self.curves:
            angle = np.angle(
                (curve.point(curve.high) - points) * np.conjugate(curve.origin - points)
            )
            if curve.bend:
                (centre, radius), way = circle_of(curve), -math.copysign(1, curve.bend)
                # Seen from inside its circle, an arc always runs one way round.
                turned = way * (way * angle % math.tau if self.vertices else math.tau)
                angle = np.where(np.abs(points - centre) < radius, turned, angle)
            winding += angle
        return np.abs(winding) > math.pi

    def meets_itself(self) -> bool:
        """Whether two of its curves cross or touch, other than where one follows the other."""
        snap, vertices = 1e-9 * self.reach, np.array(self.vertices)
        found = crossings(self.curves, snap / 100)
        # Arcs that are tangent at a vertex are known to meet there only to the root of rounding.
        apart = (np.abs(found[:, None] - vertices).min(axis=1, initial=np.inf) > 1e3 * snap).any()
        touched = sum((curve.distance(vertices) <= snap).sum() for curve in self.curves)
        return bool(apart or touched > 2 * len(self.curves))


def _area(start: complex, end: complex, turn: float) -> float:
    """The signed area between the origin and one curve."""
    area = float(cross(start, end)) / 2
    if turn:
        area += abs(end - start) ** 2 * (turn - math.sin(turn)) / (8 * math.sin(turn / 2) ** 2)
    return area
