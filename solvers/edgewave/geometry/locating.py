"""Where points lie with respect to an outline."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from edgewave.geometry.faces import TOUCHING, Corner, Face
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, batches, dot


class Location(NamedTuple):
    """The place of each of some points beside an outline.

    Attributes:
        face: The nearest face; of two that lie back to back, the one that looks at the point.
        distance: The distance from that face.
        touching: Whether the point is on that face, to rounding.
        corner: The corner that the point touches, or -1.
        inside: Whether the point is inside a solid.
    """

    face: IntArray
    distance: FloatArray
    touching: BoolArray
    corner: IntArray
    inside: BoolArray

    @property
    def nbytes(self) -> int:
        """The memory that the cache spends on these arrays and on the points that are its key."""
        return 2000 + 42 * len(self.face)


class Locator:
    """An outline's faces as columns of numbers, to locate many points against all at once."""

    def __init__(
        self,
        faces: Sequence[Face],
        corners: Sequence[Corner],
        faces_at: Sequence[tuple[int, int]],
        extent: float,
    ) -> None:
        self._faces, self._corners, self._faces_at, self._extent = faces, corners, faces_at, extent
        self._at_position = defaultdict(list)
        for index, corner in enumerate(corners):
            self._at_position[corner.position].append(index)
        rows = [(face.origin, face.heading, face.low, face.high) for face in faces]
        self._columns = [np.array(column)[:, None] for column in zip(*rows, strict=True)]
        self._vertices = np.array([corner.position for corner in corners])[:, None]
        self._arcs = [index for index, face in enumerate(faces) if face.bend]

    def __call__(self, points: ComplexArray) -> Location:
        """The location of each point, in arrays that cannot be written to."""
        if not self._faces:
            none, never = np.full(len(points), -1), np.zeros(len(points), bool)
            return Location(none, np.full(len(points), np.inf), never, none, never)
        parts = batches(max(len(points), 1), 16_000 // len(self._faces))
        located = [self._locate(points[part]) for part in parts]
        location = Location(*map(np.concatenate, zip(*located, strict=True)))
        for array in location:
            array.flags.writeable = False
        return location

    def _locate(self, points: ComplexArray) -> Location:
        origin, heading, low, high = self._columns
        slack, each = TOUCHING * (np.abs(points) + self._extent), np.arange(len(points))
        offsets, normal = points - origin, -1j * heading
        foot = np.minimum(np.maximum(dot(offsets, heading), low), high)
        gaps, behind = np.abs(offsets - heading * foot), dot(offsets, normal) < 0
        for index in self._arcs:
            arc = self._faces[index]
            gaps[index], behind[index] = arc.distance(points), arc.height(points) < 0
        # The two faces of a thin sheet are equally near: take the one that the point sees,
        # and the upper one for a point in the sheet.
        nearest = (gaps + (behind / 16 + (normal.imag < 0) / 64) * slack).argmin(axis=0)
        distance, inside = gaps[nearest, each], behind[nearest, each]
        radii = np.abs(points - self._vertices)
        foremost = radii <= distance + slack / 16
        for first in np.flatnonzero(foremost.any(axis=1)).tolist():
            together = self._at_position[self._corners[first].position]
            if first != together[0]:
                continue
            rows = np.flatnonzero(foremost[first])
            inside[rows] = True
            for index in together:
                corner = self._corners[index]
                seen = rows[~corner.covers(points[rows] - corner.position)]
                inside[seen] = False
                if len(together) > 1:
                    nearest[seen] = self._faces_at[index][0]
        at_corner = np.full(points.shape, -1)
        touched, rows = np.nonzero(radii <= slack)
        at_corner[rows] = touched
        touching = distance <= slack
        return Location(nearest, distance, touching, at_corner, inside & ~touching)
