"""What a solver of the plane angular sector is given, and the geometry that they all share.

The plate lies in z = 0 with its tip at the origin. Edge 1 runs along +x, and edge 2 along the
azimuth `angle`. Angles are in radians.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from edgewave.case import Case, as_boundary
from edgewave.geometry.faces import TOUCHING
from edgewave.method.problem import Problem
from edgewave.numerics.arrays import EPSILON, BoolArray, ComplexArray, FloatArray
from edgewave.physics import Boundary
from edgewave.physics.media import UNIT_WAVENUMBER
from edgewave.scenes.sector import Sector

# A direction in the plate's plane is lifted by this much, which settles every side at once.
_LIFT = 1e-40


@dataclass(frozen=True, eq=False)
class SectorProblem(Problem):
    """A sector with one source and the `points`, shape (N, 3). Its solution is the total field.

    Places are in the case's own unit, so that their directions are the same at every wavelength,
    but their radii are in wavelengths. If `source_far`, `source` is the unit vector towards it.
    Only z < 0 is below the plate: z = 0, of either sign, is its upper face.
    """

    angle: float
    boundary: Boundary
    source: FloatArray
    source_far: bool
    points: FloatArray
    wavelength: float = 1.0
    # For the radii, which are in wavelengths.
    wavenumber: float = UNIT_WAVENUMBER

    @classmethod
    def of(cls, case: Case) -> Self | None:
        if not isinstance(scene := case.scene, Sector) or scene.is_vector:
            return None
        return cls.with_boundary(case, as_boundary(scene.boundary))

    @classmethod
    def with_boundary(cls, case: Case, boundary: Boundary) -> Self:
        """The scalar problem in the geometry of a sector's case, whatever its own boundary."""
        source, points = case.source.place(), case.scan.places().values
        angle = math.radians(case.scene.values()["angle"])
        return cls(angle, boundary, source.values[0], source.far, points, case.wavelength)

    def has_field(self) -> BoolArray:
        apart = np.abs(self.points - self.source).max(axis=1)
        return np.asarray(self.source_far | (apart > TOUCHING * np.abs(self.source).max()))

    def shadow(self) -> BoolArray:
        return meets_plate(*self.bearings(), self.reflex) & self.across

    def select(self, index: Any) -> Self:
        return replace(self, points=self.points[index])

    def free_field(self) -> ComplexArray:
        return self._wave_from(self.source, self.points)

    def image(self) -> ComplexArray:
        """The source's wave from across the plane: mirrored on its side, incident on the other."""
        above = np.column_stack([self.points[:, :2], np.abs(self.points[:, 2])])
        return self._wave_from(np.append(self.source[:2], -abs(self.source[2])), above)

    def _wave_from(self, source: FloatArray, points: FloatArray) -> ComplexArray:
        if self.source_far:
            return np.asarray(np.exp(1j * self.wavenumber * (points @ source / self.wavelength)))
        distance = _length(points - source) / self.wavelength
        return np.asarray(
            np.exp(-1j * self.wavenumber * distance) / (4 * np.pi * distance * self.wavelength)
        )

    @cached_property
    def radii(self) -> FloatArray:
        """The distance of each point from the tip, in wavelengths."""
        return _length(self.points) / self.wavelength

    @property
    def source_radius(self) -> float:
        """The distance of the source from the tip, in wavelengths; infinite for a plane wave."""
        return math.inf if self.source_far else float(_length(self.source)) / self.wavelength

    @cached_property
    def directions(self) -> FloatArray:
        """Unit vectors to the points, folded into z ≥ 0."""
        return _folded_directions(self.points)

    @property
    def source_direction(self) -> FloatArray:
        """The unit vector to the source, folded into z ≥ 0, shape (1, 3)."""
        return _folded_directions(self.source[None])

    def bearings(self) -> tuple["Bearings", "Bearings"]:
        """The directions of the source and of the points, as the edges see them."""
        source = Bearings.of(self.angle, self.source_direction)
        return source, Bearings.of(self.angle, self.directions)

    @property
    def across(self) -> BoolArray:
        """Whether the plate's plane lies between the source and each point."""
        return np.asarray((self.points[:, 2] < 0) != (self.source[2] < 0))

    @property
    def reflection(self) -> int:
        """The plate's reflection coefficient: -1 if soft and +1 if hard."""
        return self.boundary.sign

    @property
    def parity(self) -> FloatArray:
        """The scattered field over its folded value: it is even in z if soft, and odd if hard."""
        return np.where(self.across, -self.reflection, 1)

    @property
    def reflex(self) -> bool:
        """Whether the plate is wider than a half-plane."""
        return self.angle > math.pi

    @property
    def narrow_angle(self) -> float:
        """The angle between the edges: across the plate, or across the gap if that is smaller."""
        return min(self.angle, math.tau - self.angle)

    @property
    def narrow_is_hard(self) -> bool:
        """Whether the scattered field's parity makes the plane hard within the narrow angle.

        The rest of the plane is then soft, and otherwise the reverse: Babinet's principle.
        """
        return (self.reflection > 0) != self.reflex


class Bearings(NamedTuple):
    """Directions in z ≥ 0 as the edges see them. Each array has a row for each edge.

    θ is the angle from the edge, and φ the angle about it from the plate. These are the cosines
    and sines of θ/2 and φ/2, which keep their digits where the angles are close to 0 or π.
    """

    cos_polar: FloatArray
    sin_polar: FloatArray
    cos_turn: FloatArray
    sin_turn: FloatArray

    @classmethod
    def of(cls, angle: float, directions: FloatArray) -> Self:
        """The bearings of unit vectors, shape (N, 3), at a sector of this angle."""
        inward, height = clearances(angle, directions), np.maximum(directions[:, 2], _LIFT)
        along = edge_axes(angle) @ directions.T
        return cls(*_half_angle(along, np.hypot(inward, height)), *_half_angle(inward, height))

    @property
    def polar(self) -> FloatArray:
        """The angle θ from each edge, in radians."""
        return np.asarray(2 * np.arctan2(self.sin_polar, self.cos_polar))

    def at(self, index: Any) -> Self:
        """The bearings that an index selects."""
        return type(self)(*(part[index] for part in self))

    def from_gap(self) -> Self:
        """The same bearings, with φ measured from the gap instead of the plate."""
        return self._replace(cos_turn=self.sin_turn, sin_turn=self.cos_turn)


def edge_axes(angle: float) -> FloatArray:
    """The unit vectors along the two edges, shape (2, 3)."""
    return np.array([[1.0, 0.0, 0.0], [math.cos(angle), math.sin(angle), 0.0]])


def clearances(angle: float, directions: FloatArray) -> FloatArray:
    """The components of directions at right angles to each edge, towards the plate, shape (2, N).

    The field goes as the root of the distance from an edge, so rounding must not move a point off.
    """
    normals = np.array([[0.0, 1.0, 0.0], [math.sin(angle), -math.cos(angle), 0.0]])
    inward = normals @ directions.T
    return np.where(np.abs(inward) < 4 * EPSILON, 0.0, inward)


def edge_ray(source: Bearings, observers: Bearings) -> tuple[FloatArray, FloatArray]:
    """The cosine and sine of (θ + θ0)/2. The first is positive where the edge's ray exists."""
    return (
        source.cos_polar * observers.cos_polar - source.sin_polar * observers.sin_polar,
        source.sin_polar * observers.cos_polar + source.cos_polar * observers.sin_polar,
    )


def lit_by(source: Bearings, observers: Bearings) -> FloatArray:
    """cos((φ + φ0)/2): positive where the image's ray passes on the plate's side of an edge."""
    return np.asarray(source.cos_turn * observers.cos_turn - source.sin_turn * observers.sin_turn)


def meets_plate(source: Bearings, observers: Bearings, reflex: bool) -> BoolArray:
    """Whether the straight ray from the image to each observer goes through the plate."""
    inside = lit_by(source, observers) > 0
    return np.asarray(inside.any(axis=0) if reflex else inside.all(axis=0))


@dataclass(frozen=True, eq=False)
class Cone:
    """A diffraction cone with its apex at the tip. Its rays exist inside it only."""

    name: str
    order: int
    axis: FloatArray
    half_angle: float

    def signed_angle(self, points: FloatArray) -> FloatArray:
        """The angle by which each of the points (N, 3) is inside the cone; negative outside."""
        return self.half_angle - _angle_from(self.axis, points)


def diffraction_cones(problem: SectorProblem) -> tuple[Cone, ...]:
    """The cone of each edge, then those of the rays that go on from one edge to the other."""
    if problem.source_radius == 0:
        return ()
    axes = edge_axes(problem.angle)
    single = np.pi - _angle_from(problem.source, axes)
    double = single - problem.narrow_angle
    cones = [Cone(f"edge {n + 1}", 1, axes[n], float(single[n])) for n in (0, 1)]
    cones += [
        Cone(f"edge {n + 1}, then edge {2 - n}", 2, axes[1 - n], float(double[n]))
        for n in (0, 1)
        if double[n] > 0
    ]
    return tuple(cones)


def _length(vectors: FloatArray) -> FloatArray:
    return np.asarray(np.hypot.reduce(vectors, axis=-1))


def _angle_from(axis: FloatArray, vectors: FloatArray) -> FloatArray:
    return np.asarray(np.arctan2(_length(np.cross(vectors, axis)), vectors @ axis))


def _folded_directions(places: FloatArray) -> FloatArray:
    """Unit vectors to the places, with z ≥ 0. The tip counts as a point of edge 1."""
    length = _length(places)[:, None]
    units = np.where(length > 0, places / np.where(length > 0, length, 1), [1.0, 0.0, 0.0])
    units[:, 2] = np.abs(units[:, 2])
    return units


def _half_angle(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The cosine and sine of half the angle of (x, y), for y > 0."""
    length = np.hypot(x, y)
    larger = np.sqrt((1 + np.abs(x) / length) / 2)
    smaller = y / (2 * length * larger)
    return np.where(x >= 0, larger, smaller), np.where(x >= 0, smaller, larger)
