"""What the boundaries do to rays: which corners diffract, and what each beam keeps of its wave."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from edgewave.geometry import Corner, Outline
from edgewave.geometry.outline import once_per_outline
from edgewave.method.rays.beams import NONE, Beams, Depth, Obstacles
from edgewave.method.rays.network import Network, network_for
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, cross, dot
from edgewave.numerics.cache import prepared
from edgewave.physics.surfaces import diffracts, is_between_mirrors, is_ideal


class Reach(NamedTuple):
    """How far a ray method follows reflections: by the beams, and by the links that they make."""

    depth: Depth
    links: int
    # Whether the beams end with the links, where those are cut off first.
    trims: bool = False


# For the sum to all orders, and for the closed forms, which take each path on its own.
ALL_ORDERS, PATH_BY_PATH = Reach(Depth(48, 8000), 1300, trims=True), Reach(Depth(12, 4000), 400)


def network_of(outline: Outline, reach: Reach) -> Network:
    """The network of an outline, which is kept for the next source."""
    fading = None if is_ideal(outline) else partial(_fading, outline)
    return prepared(
        ("rays", outline, reach),
        lambda: network_for(outline, edge_corners(outline), fading, *reach),
    )


@once_per_outline
def edge_corners(outline: Outline) -> IntArray:
    """The corners at which rays end and begin.

    A corner of 60° does not diffract. But it counts if others do, since a ray from one of those
    can run along a face into it, and must come out again.
    """
    corners = outline.corners
    edges = [index for index, corner in enumerate(corners) if not _only_reflects(corner)]
    return np.array(edges if any(diffracts(corners[edge]) for edge in edges) else [], int)


def _only_reflects(corner: Corner) -> bool:
    """Whether it is flat between equal faces, or square, which images solve for any impedances."""
    if math.isclose(corner.angle, math.pi / 2, rel_tol=1e-12):
        return not (is_between_mirrors(corner) and diffracts(corner))
    return corner.is_smooth and not diffracts(corner)


@once_per_outline
def face_signs(outline: Outline) -> IntArray:
    """The reflection coefficient of each mirror, and 0 for a face with an impedance."""
    return np.array([each.sign if each.is_mirror else 0 for each in outline.boundaries])


@once_per_outline
def admittances(outline: Outline) -> ComplexArray:
    """The admittance of each face, and 0 for a mirror."""
    conditions = [(0, 1) if each.is_mirror else each.condition() for each in outline.boundaries]
    return np.array([a / b for a, b in conditions], complex)


@once_per_outline
def _normals(outline: Outline) -> ComplexArray:
    return np.array([face.normal for face in outline.faces])


def _grazing(outline: Outline, beams: Beams, labels: FloatArray) -> FloatArray:
    """The angle at which a ray of each beam leaves its `entry`. It grows with the label."""
    directions, normals = beams.rays(labels)[1], _normals(outline)[beams.entry]
    return np.asarray(
        np.arctan2(np.abs(dot(directions, normals)), beams.hand * cross(directions, normals))
    )


def _fading(outline: Outline, beams: Beams) -> FloatArray:
    """The largest reflection coefficient of each beam at its `entry`."""
    # The coefficient is least at one angle, so it is largest at an end or square on.
    low, high = (_grazing(outline, beams, np.clip(each, -9, 9)) for each in (beams.low, beams.high))
    sines = np.sin([low, high, np.clip(np.pi / 2, low, high)]) + 1e-30
    admittance = admittances(outline)[beams.entry]
    return np.asarray(np.abs((sines - admittance) / (sines + admittance)).max(axis=0))


class Bounce(NamedTuple):
    """One reflection from an impedance, for the rays at `rows`."""

    rows: IntArray
    admittance: ComplexArray
    grazing: FloatArray


class Reflections:
    """The reflection coefficients along a table of beams.

    Attributes:
        signs: For each beam, the product of the coefficients of the mirrors that it has met.
        latest: For each beam, itself or the latest of its ancestors that leaves an impedance.
    """

    def __init__(self, obstacles: Obstacles, beams: Beams) -> None:
        self._outline, self._beams = obstacles.outline, beams
        own = np.where(beams.order, face_signs(self._outline)[beams.entry], 1)
        self.signs = np.where(own, own, 1)
        self.latest = np.where(own, NONE, np.arange(beams.size))
        starts = ((beams.order[1:] != beams.order[:-1]).nonzero()[0] + 1).tolist()
        for rows in map(slice, starts, [*starts[1:], None]):
            parents = beams.parent[rows]
            self.signs[rows] *= self.signs[parents]
            self.latest[rows] = np.maximum(self.latest[rows], self.latest[parents])

    def bounces(self, beam: IntArray, labels: FloatArray) -> Iterator[Bounce]:
        """The reflections of some rays from impedances, from the last backwards."""
        index, rows = np.arange(len(beam)), self.latest[beam]
        while (left := rows != NONE).any():
            index, beams = index[left], self._beams.take(rows[left])
            grazing = _grazing(self._outline, beams, labels[index])
            yield Bounce(index, admittances(self._outline)[beams.entry], grazing)
            rows = self.latest[beams.parent]
