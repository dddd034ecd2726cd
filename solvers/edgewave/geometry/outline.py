"""The shape that the general engines see: a chain of straight faces, each with a boundary."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from edgewave.geometry.places import Places
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, batches, dot
from edgewave.numerics.cache import prepared

Boundary = Literal["soft", "hard", "black"]

# A point this close to a face, relative to its coordinates, lies on it.
TOUCHING = 1e-13


@dataclass(frozen=True)
class Face:
    """The points origin + heading·s for low ≤ s ≤ high. The field lies to the right."""

    origin: complex
    heading: complex
    low: float
    high: float
    boundary: Boundary

    @property
    def normal(self) -> complex:
        return -1j * self.heading

    @property
    def reflection(self) -> int:
        return {"soft": -1, "hard": 1}[self.boundary]

    def height(self, points: Any) -> Any:
        """Distance from the face's line, positive on the side of the field."""
        return dot(points - self.origin, self.normal)

    def foot(self, points: Any) -> Any:
        """The s of the nearest point of the face."""
        return np.clip(dot(points - self.origin, self.heading), self.low, self.high)

    def distance(self, points: Any) -> Any:
        return np.abs(points - self.origin - self.heading * self.foot(points))


@dataclass(frozen=True)
class Corner:
    """A local wedge: φ runs counter-clockwise from `face0` through the field to `face1`."""

    position: complex
    face0: Face
    face1: Face

    @cached_property
    def angle(self) -> float:
        """The exterior angle, in radians."""
        turn = float(np.angle(-self.face1.heading / self.face0.heading)) % math.tau
        return turn if turn > 1e-14 else math.tau

    @property
    def reflections(self) -> tuple[int, int]:
        return self.face0.reflection, self.face1.reflection

    @property
    def mixed(self) -> bool:
        return self.face0.boundary != self.face1.boundary

    @property
    def diffracts(self) -> bool:
        """False where images alone solve the wedge, as for 180° or 90° between equal faces."""
        order = math.pi / self.angle / (2 if self.mixed else 1)
        return abs(order - round(order)) > 1e-12

    @property
    def bisector(self) -> complex:
        """The unit vector into the middle of the field."""
        return -self.face0.heading * complex(np.exp(0.5j * self.angle))

    def bearing(self, offsets: Any) -> Any:
        """The φ of vectors from the corner, from 0 to 2π."""
        return np.angle(-offsets * self.face0.heading.conjugate()) % math.tau

    def azimuth(self, offsets: Any) -> Any:
        """As `bearing`, but a vector that rounding left inside the body is put on its face."""
        phi = self.bearing(offsets)
        return np.where(phi > (self.angle + math.tau) / 2, 0.0, np.minimum(phi, self.angle))

    def covers(self, offsets: Any) -> Any:
        """Whether vectors from the corner point into the body."""
        phi = self.bearing(offsets)
        return (phi > self.angle + TOUCHING) & (phi < math.tau - TOUCHING)


class Location(NamedTuple):
    """Where points lie. `corner` is the corner that a point touches, or -1."""

    face: IntArray
    distance: FloatArray
    touching: BoolArray
    corner: IntArray
    inside: BoolArray

    @property
    def nbytes(self) -> int:
        """With the points, by which it is looked up."""
        return 2000 + 42 * len(self.face)


@dataclass(frozen=True)
class Outline:
    """Vertices in order, with the body on the left, and one boundary for each face.

    Without `ends` the chain closes. With them, the first face comes in from infinity and the last
    leaves for it; both entries are unit vectors that point outwards along those faces.
    `numbers` are the edges' names for users, where they are not 1, 2, 3, and so on.
    """

    vertices: tuple[complex, ...]
    boundaries: tuple[Boundary, ...]
    ends: tuple[complex, complex] | None = None
    numbers: tuple[int, ...] | None = None

    @property
    def chain(self) -> tuple[complex, ...]:
        """The ends of the finite faces, in order."""
        return self.vertices if self.ends else (*self.vertices, self.vertices[0])

    @cached_property
    def faces(self) -> tuple[Face, ...]:
        chain = self.chain
        lines = [(a, (b - a) / abs(b - a), 0.0, abs(b - a)) for a, b in pairwise(chain)]
        if self.ends:
            lines.insert(0, (chain[0], -self.ends[0], -math.inf, 0.0))
            lines.append((chain[-1], self.ends[1], 0.0, math.inf))
        return tuple(Face(*line, kind) for line, kind in zip(lines, self.boundaries, strict=True))

    def faces_at(self, corner: int) -> tuple[int, int]:
        """The indices of a corner's `face0` and `face1`."""
        return (corner, corner + 1) if self.ends else ((corner - 1) % len(self.vertices), corner)

    def corners_of(self, face: int) -> list[int]:
        """The corners at which a face starts and ends; one if it is semi-infinite."""
        count = len(self.vertices)
        if self.ends:
            return [corner for corner in (face - 1, face) if 0 <= corner < count]
        return [face, (face + 1) % count]

    @cached_property
    def corners(self) -> tuple[Corner, ...]:
        return tuple(
            Corner(vertex, *(self.faces[face] for face in self.faces_at(index)))
            for index, vertex in enumerate(self.vertices)
        )

    def number(self, corner: int) -> int:
        return self.numbers[corner] if self.numbers else corner + 1

    @cached_property
    def extent(self) -> float:
        """The distance of the farthest vertex from the origin."""
        return max(abs(vertex) for vertex in self.vertices)

    @cached_property
    def clearance(self) -> FloatArray:
        """For each corner, the distance to the nearest other corner or face."""
        gaps = np.array([face.distance(np.array(self.vertices)) for face in self.faces])
        for corner in range(len(self.vertices)):
            for face in self.faces_at(corner):
                gaps[face, corner] = self.faces[face].high - self.faces[face].low
        return np.asarray(gaps.min(axis=0))

    def in_units_of(self, length: float) -> Self:
        scaled = (complex(v.real / length, v.imag / length) for v in self.vertices)
        return replace(self, vertices=tuple(scaled))

    def without_black(self) -> list[Self]:
        """The outlines whose mean is this one: Macdonald's rule, as in Umul (2011), eq. (9)."""
        if "black" not in self.boundaries:
            return [self]
        stand_ins: tuple[Boundary, ...] = ("soft", "hard")
        return [
            replace(self, boundaries=tuple(new if b == "black" else b for b in self.boundaries))
            for new in stand_ins
        ]

    def locate(self, points: ComplexArray) -> Location:
        """The arrays are shared, and must not be changed."""
        points = np.asarray(points, complex)
        # One solve asks about its points several times, and the next solve often does again.
        return prepared(("location", self, points.tobytes()), lambda: self._locate_all(points))

    def _locate_all(self, points: ComplexArray) -> Location:
        parts = batches(max(len(points), 1), 16_000 // len(self.faces))
        located = [self._locate(points[part]) for part in parts]
        location = Location(*map(np.concatenate, zip(*located, strict=True)))
        for array in location:
            array.flags.writeable = False
        return location

    @cached_property
    def _columns(self) -> list[ComplexArray]:
        """The vertices, and the faces' origins, headings and ends."""
        faces = [(face.origin, face.heading, face.low, face.high) for face in self.faces]
        return [np.array(each)[:, None] for each in (self.vertices, *zip(*faces, strict=True))]

    def _locate(self, points: ComplexArray) -> Location:
        vertices, origin, heading, low, high = self._columns
        slack, each = TOUCHING * (np.abs(points) + self.extent), np.arange(len(points))
        offsets, normal = points - origin, -1j * heading
        foot = np.minimum(np.maximum(dot(offsets, heading), low), high)
        gaps, behind = np.abs(offsets - heading * foot), dot(offsets, normal) < 0
        # The two faces of a thin sheet are equally near: take the one that the point sees,
        # and the upper one for a point in the sheet.
        nearest = (gaps + (behind / 16 + (normal.imag < 0) / 64) * slack).argmin(axis=0)
        distance, inside = gaps[nearest, each], behind[nearest, each]
        at_corner = np.full(points.shape, -1)
        radii = np.abs(points - vertices)
        foremost = radii <= distance + slack / 16
        for index in np.flatnonzero(foremost.any(axis=1)):
            corner, rows = self.corners[index], np.flatnonzero(foremost[index])
            inside[rows] = corner.covers(points[rows] - corner.position)
        touched, rows = np.nonzero(radii <= slack)
        at_corner[rows] = touched
        touching = distance <= slack
        return Location(nearest, distance, touching, at_corner, inside & ~touching)

    @property
    def horizon(self) -> Corner:
        """An outline with ends, as the wedge that it is from infinitely far away."""
        return Corner(0j, self.faces[0], self.faces[-1])

    @property
    def casts_endless_shadow(self) -> bool:
        """Whether the far field under a plane wave has poles."""
        return self.ends is not None and self.horizon.diffracts

    def hides(self, places: Places) -> BoolArray:
        """Whether each place is inside the body. A place on a face is not."""
        hidden, near = np.zeros(len(places), bool), self._may_meet(places)
        if near.any():
            some = places.values[near]
            hidden[near] = self.horizon.covers(some) if places.far else self.locate(some).inside
        return hidden

    def _may_meet(self, places: Places) -> BoolArray:
        """False for a place that lies beyond the whole of a finite body."""
        if self.ends or places.far:
            return np.full(len(places), self.ends is not None)
        return np.asarray(np.abs(places.values) <= 1.001 * self.extent)

    def on_soft_face(self, places: Places) -> BoolArray:
        if not self._may_meet(places).any():
            return np.zeros(len(places), bool)
        soft = np.array([face.boundary == "soft" for face in self.faces])
        if places.far:
            phi, last = self.horizon.azimuth(places.values), self.horizon.angle
            return np.asarray((soft[0] & (phi < 1e-14)) | (soft[-1] & (phi > last - 1e-14)))
        where = self.locate(places.values)
        return np.asarray(where.touching & soft[where.face] | self.on_soft_edge(places))

    def on_soft_edge(self, places: Places) -> BoolArray:
        """Whether each place is on a corner of which at least one face is soft."""
        found, near = np.zeros(len(places), bool), self._may_meet(places)
        if not places.far and near.any():
            soft = [-1 in corner.reflections for corner in self.corners]
            found[near] = np.array([*soft, False])[self.locate(places.values[near]).corner]
        return found
