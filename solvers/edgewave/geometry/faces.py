"""One side of a straight or circular piece of surface, and the corner where two such sides meet."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from edgewave.geometry.arcs import arc_coordinate, arc_height, arc_point
from edgewave.numerics.arrays import dot

# A point this close to a face, relative to its coordinates, lies on it.
TOUCHING = 1e-13
# In radians. The tangents of arcs that touch agree to about this.
_TANGENT = 1e-7


@dataclass(frozen=True)
class Face:
    """A segment, an arc or a ray to infinity, with the field on its right.

    It leaves `origin` along the unit vector `heading`, and covers arc lengths `low` to `high`.

    Attributes:
        boundary: The condition on it, or None if the wave passes into a medium behind it.
        medium: What fills the field's side, or None for the surroundings. Geometry only carries
            these two labels.
        bend: The curvature towards the field: 0 if straight, negative on a convex body.
    """

    origin: complex
    heading: complex
    low: float
    high: float
    boundary: Any = None
    medium: Any = None
    bend: float = 0.0

    @classmethod
    def between(
        cls, start: complex, end: complex, turn: float, boundary: Any = None, medium: Any = None
    ) -> Self:
        """The face from one point to another, which turns left by `turn` radians on the way."""
        chord = abs(end - start)
        if not turn:
            return cls(start, (end - start) / chord, 0.0, chord, boundary, medium)
        length = chord * (turn / 2) / math.sin(turn / 2)
        heading = (end - start) / chord * cmath.exp(-0.5j * turn)
        return cls(start, heading, 0.0, length, boundary, medium, -turn / length)

    @property
    def normal(self) -> complex:
        """The unit normal at the origin, which points into the field."""
        return -1j * self.heading

    @property
    def last_heading(self) -> complex:
        """The unit tangent at the far end."""
        return self.heading * cmath.exp(-1j * self.bend * self.high) if self.bend else self.heading

    def point(self, arc_length: Any) -> Any:
        """The points of the face at these arc lengths."""
        along = arc_point(self.bend, arc_length).conjugate() if self.bend else arc_length
        return self.origin + self.heading * along

    def normal_at(self, arc_length: Any) -> Any:
        """The unit normals at these arc lengths."""
        return self.normal * np.exp(-1j * self.bend * arc_length)

    def height(self, points: Any) -> Any:
        """The distance of points from the face's line or circle, positive on the field's side."""
        if self.bend:
            return arc_height(self.bend, self._in_own_frame(points))
        return dot(points - self.origin, self.normal)

    def foot(self, points: Any) -> Any:
        """The arc length of the face's nearest point to each of the points."""
        if not self.bend:
            return np.clip(dot(points - self.origin, self.heading), self.low, self.high)
        along = arc_coordinate(self.bend, self._in_own_frame(points)).real
        # Past the point opposite the arc's middle, the other end is the nearer one.
        turn = math.tau / abs(self.bend)
        return np.clip(np.where(along < (self.high - turn) / 2, along + turn, along), 0, self.high)

    def distance(self, points: Any) -> Any:
        """The distance of points from the face."""
        return np.abs(points - self.point(self.foot(points)))

    def mirrored(self, points: Any) -> Any:
        """The images of points in a straight face's line."""
        return points - 2 * self.height(points) * self.normal

    def _in_own_frame(self, points: Any) -> Any:
        return np.conjugate(points - self.origin) * self.heading


@dataclass(frozen=True)
class Corner:
    """A local wedge. Its φ runs counter-clockwise from `face0` through the field to `face1`.

    `face0` ends at the corner, and `face1` starts there.
    """

    position: complex
    face0: Face
    face1: Face

    @cached_property
    def angle(self) -> float:
        """The exterior angle in radians: 2π at a knife edge, and 0 in a cusp between two arcs."""
        turn = cmath.phase(-self.face1.heading / self.face0.last_heading) % math.tau
        first, second = self.face0.bend, self.face1.bend
        if (first or second) and min(turn, math.tau - turn) < _TANGENT:
            return 0.0 if first + second < -_TANGENT * max(abs(first), abs(second)) else math.tau
        return turn if turn > 1e-14 else math.tau

    @property
    def is_smooth(self) -> bool:
        """Whether both faces lie on one line or one circle."""
        flat = abs(self.angle - math.pi) < (_TANGENT if self.face0.bend else 1e-12)
        return flat and math.isclose(self.face0.bend, self.face1.bend, rel_tol=_TANGENT)

    @property
    def bisector(self) -> complex:
        """The unit vector into the middle of the field."""
        return -self.face0.last_heading * cmath.exp(0.5j * self.angle)

    def bearing(self, offsets: Any) -> Any:
        """The angle φ of vectors from the corner, from 0 to 2π."""
        return np.angle(-offsets * self.face0.last_heading.conjugate()) % math.tau

    def azimuth(self, offsets: Any) -> Any:
        """The angle φ of vectors from the corner. One inside the body is put on the nearer face."""
        phi = self.bearing(offsets)
        return np.where(phi > (self.angle + math.tau) / 2, 0.0, np.minimum(phi, self.angle))

    def covers(self, offsets: Any) -> Any:
        """Whether vectors from the corner point out of its wedge of field."""
        phi = self.bearing(offsets)
        return (phi > self.angle + TOUCHING) & (phi < math.tau - TOUCHING)
