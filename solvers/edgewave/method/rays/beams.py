"""Beam tracing: every ray that leaves some emitters, sorted by the faces that reflect it.

A ray's label is its angle from `turn` at a point emitter, and its distance from the ray through
`origin` in a plane wave, which travels along `turn`. Reflection keeps the label.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from edgewave.geometry import Corner, Outline, Places
from edgewave.numerics.arrays import (
    BoolArray,
    ComplexArray,
    FloatArray,
    IntArray,
    batches,
    cross,
    dot,
)
from edgewave.numerics.phase import polar_angle

# Nearer than this angle to the edge of a beam, rounding might put a place on the wrong side.
DOUBT = 1e-12
# As a face or a parent.
NONE = -1
# An emitter's rays start as three fans, each narrower than a half-turn. No scan is likely to have
# a point on the lines between them.
_FANS = np.array([0, 0.1 * math.pi, 0.25 * math.e, 1])
_INWARDS = np.array([[1j], [-1j]])
# A beam is dropped once its reflections have left it less than this share of its amplitude.
FAINT = 5e-4


class Beams(NamedTuple):
    """A table of beams. Each holds the rays with labels from `low` to `high`, from face to face.

    Attributes:
        plane: Whether it is part of a plane wave. Either all are, or none.
        origin: The emitter, mirrored in the faces that the beam has met. So are `turn` and `hand`.
        hand: 1 if the labels run counter-clockwise, and -1 if clockwise.
        entry: The face that it leaves, if it has been reflected.
        stop: The face that it ends on, if any.
        parent: The row of the beam that it is the reflection of.
        order: How many times it has been reflected.
    """

    emitter: IntArray
    plane: BoolArray
    origin: ComplexArray
    turn: ComplexArray
    hand: IntArray
    low: FloatArray
    high: FloatArray
    entry: IntArray
    stop: IntArray
    parent: IntArray
    order: IntArray

    @classmethod
    def of_source(cls, source: Places) -> Self:
        """The rays of a line source or a plane wave, before they meet anything."""
        value = complex(source.values[0])
        if source.far:
            return cls._unreflected([(0, True, 0j, -value, -np.inf, np.inf)])
        return cls._fans([(0, value, complex(np.exp(1j)), math.tau)])

    @classmethod
    def of_corners(cls, corners: dict[int, Corner]) -> Self:
        """The rays that corners diffract into their wedges. Each has its key as its `emitter`."""
        return cls._fans([(i, c.position, -c.face0.heading, c.angle) for i, c in corners.items()])

    @classmethod
    def _fans(cls, emitters: Sequence[tuple[int, complex, complex, float]]) -> Self:
        return cls._unreflected(
            [
                (index, False, origin, turn, angle * _FANS[fan], angle * _FANS[fan + 1])
                for index, origin, turn, angle in emitters
                for fan in range(3)
            ]
        )

    @classmethod
    def _unreflected(cls, rows: Sequence[tuple[Any, ...]]) -> Self:
        kinds = enumerate((int, bool, complex, complex, float, float))
        columns: list[Any] = [np.array([row[i] for row in rows], kind) for i, kind in kinds]
        emitter, plane, origin, turn, low, high = columns
        one, none = np.ones(len(rows), int), np.full(len(rows), NONE)
        return cls(emitter, plane, origin, turn, one, low, high, none, none, none, 0 * one)

    @property
    def size(self) -> int:
        """How many beams there are."""
        return len(self.low)

    @property
    def is_plane(self) -> bool:
        """Whether they are those of a plane wave."""
        return len(self.plane) > 0 and bool(self.plane[0])

    def take(self, index: Any) -> Self:
        """The rows that an index selects."""
        return type(self)(*(column[index] for column in self))

    def rays(self, labels: FloatArray) -> tuple[ComplexArray, ComplexArray]:
        """A point on a ray of each beam, and its direction."""
        sideways = 1j * self.hand * labels
        if self.is_plane:
            return self.origin + self.turn * sideways, self.turn
        return self.origin, self.turn * np.exp(sideways)

    def labels(self, rows: IntArray, offsets: ComplexArray) -> FloatArray:
        """The labels of the rays along vectors from the origins of some rows."""
        if self.is_plane:
            return np.asarray(self.hand[rows] * cross(self.turn[rows], offsets))
        middle = (self.low + self.high) / 2
        turned = offsets * self.rays(middle)[1].conjugate()[rows]
        return np.asarray(middle[rows] + self.hand[rows] * polar_angle(turned.imag, turned.real))


class Legs(NamedTuple):
    """Straight or reflected paths between emitters and places, one entry for each path.

    `path` gives the phase, counted from the origin for an end at infinity. `curvature` is one
    over the length, and so 0 for such an end. `beam` is the row of the path's beam.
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


class Depth(NamedTuple):
    """Where tracing ends: at an order of reflection, or before it has more beams than these."""

    order: float
    beams: int


# The most that each beam keeps of its amplitude at its `entry`.
Fading = Callable[[Beams], FloatArray]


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

    def travel(self, points: ComplexArray, directions: ComplexArray, faces: Any) -> FloatArray:
        """How far rays run from their points to the lines of faces."""
        normals = self.normals[faces]
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(dot(self.origins[faces] - points, normals) / dot(directions, normals))

    def start(self, beams: Beams, labels: FloatArray) -> FloatArray:
        """How far along a ray of each beam it starts."""
        unreflected = -np.inf if beams.is_plane else 0.0
        if not np.count_nonzero(beams.order):
            return np.full(beams.size, unreflected)
        return np.where(beams.order, self.travel(*beams.rays(labels), beams.entry), unreflected)

    def first_face(self, beams: Beams, labels: FloatArray) -> IntArray:
        """The face that a ray of each beam meets first, or `NONE`."""
        points, directions = beams.rays(labels)
        left = cross(directions[:, None], self.vertices - points[:, None])
        if len(self.ends):
            left = np.hstack([left, cross(directions[:, None], self.ends)])
        # A face that looks at the ray runs from its left to its right.
        ray, face = ((left > 0)[:, self._starts] & (left < 0)[:, self._stops]).nonzero()
        travel = self.travel(points[ray], directions[ray], face)
        # A ray that leaves a sheet starts on the sheet's other face too.
        behind = (self.outline.twins[face] == beams.entry[ray]) & (beams.order[ray] > 0)
        ahead = ((travel > self.start(beams, labels)[ray]) & ~behind).nonzero()[0]
        farthest_first = ahead[(-travel[ahead]).argsort(kind="stable")]
        faces = np.full(beams.size, NONE)
        faces[ray[farthest_first]] = face[farthest_first]
        return faces

    def reflected(self, beams: Beams) -> Beams:
        """The beams as they leave the faces on which they end."""
        normals = self.normals[beams.stop]
        return beams._replace(
            origin=beams.origin
            - 2 * dot(beams.origin - self.origins[beams.stop], normals) * normals,
            turn=-(normals**2) * beams.turn.conjugate(),
            hand=-beams.hand,
            entry=beams.stop,
            order=beams.order + 1,
        )

    def follow(self, rays: Beams, depth: Depth, fading: Fading | None) -> tuple[Beams, float]:
        """All beams of some rays, and the order of reflection at which they were cut off, or inf.

        The rows are in the order of their reflections.
        """
        generations: list[Beams] = []
        # Beams with equal marks come from one fan, and have met the same faces in any order.
        marks, sizes = np.arange(rays.size) * 0.618, np.ones(rays.size)
        count, cut_at = 0, math.inf
        while rays.size:
            beams, rows = self._cast(rays, marks)
            if generations and (len(generations) > depth.order or count + len(rows) > depth.beams):
                cut_at = len(generations) - 1
                break
            generations.append(beams)
            if not len(stopped := (beams.stop != NONE).nonzero()[0]):
                break
            rays = self.reflected(beams.take(stopped))._replace(parent=count + stopped)
            marks = marks[rows[stopped]] + np.cos(rays.entry + 1.0)
            count += beams.size
            if fading:
                sizes = sizes[rows[stopped]] * fading(rays)
                rays, marks, sizes = rays.take(kept := sizes > FAINT), marks[kept], sizes[kept]
        if len(generations) < 2:
            return generations[0] if generations else rays, cut_at
        columns = zip(*generations, strict=True)
        return Beams(*map(np.concatenate, columns)), cut_at

    def _cast(self, rays: Beams, marks: FloatArray) -> tuple[Beams, IntArray]:
        """The rays split into beams that each end on one face, and the row that each came from.

        Between the rays through two neighbouring vertices, all rays end on the same face.
        """
        rows = np.arange(rays.size)
        offsets = self.vertices - rays.origin[:, None]
        reach = 1 + self.outline.extent + np.abs(rays.origin)
        if len(self.ends) and not rays.is_plane:
            offsets = np.hstack([offsets, np.broadcast_to(self.ends, (rays.size, len(self.ends)))])
        cuts = rays.labels(rows[:, None], offsets)
        close = 1e-2 * DOUBT * (reach.max() if rays.is_plane else 1)
        within = (cuts > rays.low[:, None] + close) & (cuts < rays.high[:, None] - close)
        rows = np.concatenate([rows, within.nonzero()[0]])
        low = np.concatenate([rays.low, cuts[within]])
        ascending = np.lexsort((low, rows))
        rows, low = rows[ascending], low[ascending]
        kept = _fenced((rows[1:] != rows[:-1]) | (low[1:] > low[:-1] + close))[:-1]
        rows, low = rows[kept], low[kept]
        beams = rays.take(rows)
        high = beams.high.copy()
        np.copyto(high[:-1], low[1:], where=rows[1:] == rows[:-1])
        far = 8 * reach[rows]
        middles = (
            np.maximum(low, np.minimum(high, 0) - far) + np.minimum(high, np.maximum(low, 0) + far)
        ) / 2
        parts = list(batches(beams.size, 1_000_000 // len(self.vertices)))
        stop = np.concatenate(
            [self.first_face(beams.take(e) if parts[1:] else beams, middles[e]) for e in parts]
        )
        # Neighbours join if they are one wave. So do the two halves that leave a square corner.
        differ = (stop[1:] != stop[:-1]) | (beams.entry[1:] != beams.entry[:-1])
        marks, origin, turn = marks[rows], beams.origin, beams.turn
        differ |= (low[1:] != high[:-1]) | (np.abs(marks[1:] - marks[:-1]) > 1e-11)
        differ |= np.abs(origin[1:] - origin[:-1]) + np.abs(turn[1:] - turn[:-1]) > 1e-13 * far[1:]
        fences = _fenced(differ).nonzero()[0]
        first, last = fences[:-1], fences[1:] - 1
        joined = beams.take(first)._replace(low=low[first], high=high[last], stop=stop[first])
        return joined, rows[first]

    def within(self, beams: Beams, places: Places, slack: float) -> tuple[IntArray, IntArray]:
        """Each pair of a place and a beam that holds it, or misses it by no more than `slack`."""
        # A beam lies to the left of four lines: its two sides, its entry and its stop.
        labels, faces = np.array([beams.low, beams.high]), np.array([beams.entry, beams.stop])
        bounded = np.isfinite(labels)
        points, directions = beams.rays(np.where(bounded, labels, 0))
        sides, ends = (
            bounded * _INWARDS * beams.hand * directions,
            (faces != NONE) * self.normals[faces],
        )
        lines = np.empty((3, 4, beams.size))
        lines[0], lines[1] = (normal := np.concatenate([sides, ends])).real, normal.imag
        if places.far:
            lines[2], lines[2, 3, beams.stop != NONE] = slack, slack - 2
        else:
            lines[2, :2] = slack - dot(points, sides)
            lines[2, 2:] = slack - dot(self.origins[faces], ends)
        points = np.ones((len(places), 3))
        points[:, 0], points[:, 1] = places.values.real, places.values.imag
        found = [np.zeros(0, int)]
        for some in batches(len(places), 25_000 // max(beams.size, 1)):
            inside = np.logical_and.reduce(points[some] @ lines.swapaxes(0, 1) >= 0)
            found.append(inside.ravel().nonzero()[0] + some.start * beams.size)
        place, beam = np.divmod(np.concatenate(found), max(beams.size, 1))
        return place, beam

    def legs(self, beams: Beams, places: Places) -> tuple[Legs, BoolArray]:
        """The paths to the places, sorted by place, and which places lie on the edge of a beam."""
        size = 1 + self.outline.extent + np.abs(beams.origin).max(initial=0)
        size = 1 if places.far else size + np.abs(places.values).max(initial=0)
        place, beam = self.within(beams, places, 2 * DOUBT * size)
        ends = places[place]
        offsets = ends.seen_from(beams.origin[beam])
        labels = beams.labels(beam, offsets)
        clear = np.minimum(labels - beams.low[beam], beams.high[beam] - labels)
        margin = DOUBT * (1 + np.abs(offsets) + self.outline.extent if beams.is_plane else 1)
        doubtful = np.zeros(len(places), bool)
        doubtful[place[np.abs(clear) < margin]] = True
        reached = clear >= 0
        for faces in (beams.entry, beams.stop):
            if len(some := (faces != NONE)[beam].nonzero()[0]):
                face = faces[beam[some]]
                reached[some] &= (
                    dot(ends[some].seen_from(self.origins[face]), self.normals[face]) > 0
                )
        if places.far or beams.is_plane:
            path = dot(offsets, -beams.origin[beam] if places.far else beams.turn[beam])
            curvature = np.zeros(len(place))
        else:
            path = np.abs(offsets)
            curvature = 1 / path
        legs = Legs(place, labels, path, curvature, beam, beams.order[beam])
        return legs if reached.all() else legs.take(reached), doubtful


def _fenced(between: BoolArray) -> BoolArray:
    """Whether there is a break between neighbours, with one more before the first and the last."""
    fences = np.ones(len(between) + 2, bool)
    fences[1:-1] = between
    return fences
