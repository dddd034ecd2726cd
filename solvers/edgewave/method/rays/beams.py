"""Beam tracing: every ray that leaves one emitter, sorted by the faces that reflect it."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from edgewave.geometry import Corner, Outline, Places
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, cross, dot

# Nearer than this angle to the edge of a beam, rounding might put a place on the wrong side.
DOUBT = 1e-12
_DARK, _FREE = -2, -1


@dataclass(frozen=True, eq=False)
class Image:
    """An emitter, mirrored in the `faces` met so far, with the `spans` of the rays that got here.

    A ray's label is its angle from `turn` at a point emitter, and its distance from the ray
    through `origin` in a plane wave, which travels along `turn`. Reflection keeps the label.
    """

    origin: complex
    turn: complex
    plane: bool
    spans: FloatArray
    handedness: int = 1
    faces: tuple[int, ...] = ()

    @property
    def order(self) -> int:
        """How many times it has been reflected."""
        return len(self.faces)

    @classmethod
    def of_source(cls, source: Places) -> Self:
        """The image of no reflections, for a line source or a plane wave."""
        value = complex(source.values[0])
        if source.far:
            return cls(0j, -value, True, np.array([[-np.inf, np.inf]]))
        return cls(value, complex(np.exp(1j)), False, np.array([[0, math.tau]]))

    @classmethod
    def of_corner(cls, corner: Corner) -> Self:
        """The image of no reflections, for a corner that diffracts into its wedge of field."""
        return cls(corner.position, -corner.face0.heading, False, np.array([[0, corner.angle]]))

    def label(self, offsets: ComplexArray) -> FloatArray:
        """The labels of the rays along vectors from `origin`."""
        local = offsets * self.turn.conjugate()
        if self.plane:
            return np.asarray(self.handedness * local.imag)
        return np.asarray(self.handedness * np.angle(local) % math.tau)

    def rays(self, labels: FloatArray) -> tuple[ComplexArray, ComplexArray]:
        """A point on each ray, and its direction."""
        sideways = 1j * self.handedness * labels
        if self.plane:
            return self.origin + self.turn * sideways, np.full(len(labels), self.turn)
        return np.full(len(labels), self.origin), self.turn * np.exp(sideways)

    def reflected(self, outline: Outline, index: int, spans: FloatArray) -> Self:
        """The image in one more face, which the rays within `spans` meet."""
        face = outline.faces[index]
        return replace(
            self,
            origin=self.origin - 2 * face.height(self.origin) * face.normal,
            turn=face.heading**2 * self.turn.conjugate(),
            spans=spans,
            handedness=-self.handedness,
            faces=(*self.faces, index),
        )


class Beam(NamedTuple):
    """The rays of an image. Those between cuts[i - 1] and cuts[i] end on the face stops[i]."""

    image: Image
    cuts: FloatArray
    stops: IntArray


class Legs(NamedTuple):
    """Straight or reflected paths between an emitter and places, one entry for each path.

    `path` gives the phase, counted from the origin for an end at infinity. `curvature` is one
    over the length, and so 0 for such an end. `beam` is the index of the path's beam.
    """

    place: IntArray
    label: FloatArray
    path: FloatArray
    curvature: FloatArray
    beam: IntArray
    order: IntArray

    def take(self, index: Any) -> Self:
        """The paths that an index selects."""
        return type(self)(*(column[index] for column in self))


class Obstacles:
    """An outline as arrays, to test many rays against all its faces at once."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.vertices = np.array(outline.vertices)
        self.ends = np.array([end for chain in outline.chains for end in chain.ends or ()], complex)
        self.origins = np.array([face.origin for face in outline.faces])
        self.normals = np.array([face.normal for face in outline.faces])
        # The ends of each face, as indices into the vertices followed by the `ends`.
        endless = np.cumsum([face.high - face.low == math.inf for face in outline.faces])
        self._starts, self._stops = np.tile(len(self.vertices) - 1 + endless, (2, 1))
        for corner in range(len(outline.vertices)):
            before, after = outline.faces_at(corner)
            self._stops[before] = self._starts[after] = corner

    def crossings(self, image: Image, labels: FloatArray) -> tuple[FloatArray, FloatArray]:
        """How far along each ray it starts, and how far it meets each face; inf for a miss."""
        points, directions = (column[:, None] for column in image.rays(labels))
        left = cross(directions, self.vertices - points)
        left = np.hstack([left, cross(directions, self.ends)])
        with np.errstate(divide="ignore", invalid="ignore"):
            travel = dot(self.origins - points, self.normals) / dot(directions, self.normals)
        start = np.full(len(labels), -np.inf if image.plane else 0.0)
        if image.order:
            start = travel[:, image.faces[-1]]
        # A face that looks at the ray runs from its left to its right.
        hits = (left[:, self._starts] > 0) & (left[:, self._stops] < 0) & (travel > start[:, None])
        return start, np.where(hits, travel, np.inf)

    def cast(self, image: Image) -> Beam:
        """The beam of an image.

        Between the rays through two neighbouring vertices, all rays end on the same face.
        """
        labels = [image.label(self.vertices - image.origin), image.spans.ravel()]
        if not image.plane:
            labels.append(image.label(self.ends))
        cuts = np.sort(np.concatenate(labels))
        cuts = cuts[np.isfinite(cuts)]
        scale = 1 + np.abs(cuts).max() if image.plane else 1.0
        cuts = np.concatenate([cuts[:1], cuts[1:][cuts[1:] - cuts[:-1] > 1e-2 * DOUBT * scale]])
        middles = np.concatenate([cuts[:1] - scale, (cuts[:-1] + cuts[1:]) / 2, cuts[-1:] + scale])
        lit = np.searchsorted(image.spans.ravel(), middles) % 2 == 1
        travel = self.crossings(image, middles[lit])[1]
        stops = np.full(len(middles), _DARK)
        stops[lit] = np.where(np.isfinite(travel.min(axis=1)), travel.argmin(axis=1), _FREE)
        changes = np.flatnonzero(stops[1:] != stops[:-1])
        return Beam(image, cuts[changes], stops[np.append(changes, -1)])

    def reflections(self, beams: list[Beam]) -> list[Image]:
        """The images that the beams make in the faces on which they end."""
        images = []
        for image, cuts, stops in beams:
            bounds = np.concatenate([[-np.inf], cuts, [np.inf]])
            for face in sorted(set(stops[stops >= 0].tolist())):
                runs = np.flatnonzero(stops == face)
                spans = np.column_stack([bounds[runs], bounds[runs + 1]])
                images.append(image.reflected(self.outline, face, spans))
        return images

    def follow(
        self, emitters: list[Image], most_order: float, most_beams: int
    ) -> tuple[list[list[Beam]], float]:
        """Each emitter's beams, and the order of reflection at which they were cut off, or inf."""
        trees: list[list[Beam]] = [[] for _ in emitters]
        pending = [[image] for image in emitters]
        order = 0
        while any(pending):
            if order and (order > most_order or sum(map(len, trees + pending)) > most_beams):
                return trees, order - 1
            for i, images in enumerate(pending):
                beams = [self.cast(image) for image in images]
                trees[i] += beams
                pending[i] = self.reflections(beams)
            order += 1
        return trees, math.inf

    def legs(self, beams: list[Beam], places: Places) -> tuple[Legs, BoolArray]:
        """The paths to the places, sorted by place, and which places lie on the edge of a beam."""
        found, doubtful = [], np.zeros(len(places), bool)
        for index, (image, cuts, stops) in enumerate(beams):
            offsets = places.seen_from(image.origin)
            labels = image.label(offsets)
            stop = stops[np.searchsorted(cuts, labels)]
            ahead = self._in_front(places, image.faces[-1]) if image.order else np.True_
            margin = DOUBT * (1 + np.abs(offsets) + self.outline.extent if image.plane else 1)
            near_cut = np.searchsorted(cuts, labels - margin) < np.searchsorted(
                cuts, labels + margin
            )
            doubtful |= ahead & near_cut
            unstopped = stop == _FREE
            if not places.far:
                unstopped |= (stop >= 0) & self._in_front(places, np.maximum(stop, 0))
            place = np.flatnonzero(ahead & unstopped)
            if places.far or image.plane:
                path = dot(offsets[place], -image.origin if places.far else image.turn)
                curvature = np.zeros(len(place))
            else:
                path = np.abs(offsets[place])
                curvature = 1 / path
            beam, order = np.full(len(place), index), np.full(len(place), image.order)
            found.append((place, labels[place], path, curvature, beam, order))
        legs = Legs(*map(np.concatenate, zip(*found, strict=True)))
        return legs.take(np.argsort(legs.place, kind="stable")), doubtful

    def _in_front(self, places: Places, face: Any) -> BoolArray:
        return np.asarray(dot(places.seen_from(self.origins[face]), self.normals[face]) > 0)
