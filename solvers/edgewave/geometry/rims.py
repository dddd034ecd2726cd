"""The rim of a convex region of the plane z = 0: a polygon, or the angle between two edges."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from edgewave.numerics.arrays import ComplexArray, FloatArray, cross, dot


@dataclass(frozen=True, eq=False)
class Rim:
    """Straight edges, each with the region on its left. Points of the plane are x + jy.

    Edge i has the points origins[i] + s·headings[i], for s between the two `spans[i]`.

    Attributes:
        ends: The index of the corner at each end of each edge, or -1 at infinity.
        angles: The angle within each corner, in radians.
    """

    origins: ComplexArray
    headings: ComplexArray
    spans: FloatArray
    ends: tuple[tuple[int, int], ...]
    angles: FloatArray

    @classmethod
    def of_polygon(cls, corners: ComplexArray) -> Self:
        """From corners in counter-clockwise order."""
        sides, count = np.roll(corners, -1) - corners, len(corners)
        ends = tuple((i, (i + 1) % count) for i in range(count))
        angles = np.pi - np.angle(sides / np.roll(sides, 1))
        return cls(corners, sides / np.abs(sides), np.outer(np.abs(sides), [0, 1]), ends, angles)

    @classmethod
    def of_sector(cls, angle: float) -> Self:
        """The narrower side of the edges from the origin along the azimuths 0 and `angle`."""
        order = slice(None, None, 1 if angle <= np.pi else -1)
        headings = np.array([1, np.exp(1j * angle)]) * np.array([1, -1])[order]
        spans, ends = np.array([[0, np.inf], [-np.inf, 0]])[order], tuple([(0, -1), (-1, 0)][order])
        narrow = np.array([min(angle, 2 * np.pi - angle)])
        return cls(np.zeros(2, complex), headings, spans, ends, narrow)

    def __len__(self) -> int:
        return len(self.origins)

    @property
    def key(self) -> tuple[bytes, bytes]:
        """What tells it from any other rim, for a cache."""
        return self.origins.tobytes(), self.headings.tobytes()

    @property
    def size(self) -> float:
        """The largest distance between two corners."""
        return float(np.abs(self.origins - self.origins[:, None]).max())

    @property
    def breadth(self) -> float:
        """The least distance between two parallel lines that enclose it."""
        if np.isinf(self.spans).any():
            return np.inf
        return float(cross(self.headings, self.origins[:, None] - self.origins).max(axis=0).min())

    def depth(self, points: ComplexArray) -> FloatArray:
        """How far points lie within the nearest edge's line; negative outside."""
        return np.asarray(cross(self.headings, points[:, None] - self.origins).min(axis=1))

    def nearest(self, points: ComplexArray) -> ComplexArray:
        """The point of the rim that is nearest to each of some points."""
        along = np.clip(dot(self.headings, points[:, None] - self.origins), *self.spans.T)
        feet = self.origins + along * self.headings
        return np.asarray(feet[np.arange(len(points)), np.abs(feet - points[:, None]).argmin(1)])
