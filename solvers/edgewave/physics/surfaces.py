"""What the boundaries of an outline mean for the field at its faces and corners."""

import math

import numpy as np

from edgewave.geometry import Corner, Outline, Places
from edgewave.geometry.outline import once_per_outline
from edgewave.numerics.arrays import BoolArray, ComplexArray
from edgewave.physics.boundaries import Boundary


@once_per_outline
def is_ideal(outline: Outline) -> bool:
    """Whether every face is a mirror (soft, hard or black), so that no wave enters a body."""
    return all(each is not None and each.is_mirror for each in outline.boundaries)


@once_per_outline
def _stand_in_count(outline: Outline) -> int:
    return max((len(each.mean_of()) for each in outline.boundaries if each), default=1)


def without_black(outline: Outline) -> list[Outline]:
    """The outlines whose mean field is this one's: Macdonald's rule, or else itself alone."""
    if (count := _stand_in_count(outline)) == 1:
        return [outline]

    def stand_in(index: int) -> Outline:
        def choose(boundary: Boundary) -> Boundary:
            return boundary.mean_of()[index % len(boundary.mean_of())]

        return outline.relabelled(choose)

    return [stand_in(index) for index in range(count)]


def signs(corner: Corner) -> tuple[int, int]:
    """The reflection coefficients of a corner's two mirrors: -1 if soft and +1 if hard."""
    return corner.face0.boundary.sign, corner.face1.boundary.sign


def is_between_mirrors(corner: Corner) -> bool:
    """Whether both faces of a corner are soft, hard or black."""
    first, second = corner.face0.boundary, corner.face1.boundary
    return bool(first and second and first.is_mirror and second.is_mirror)


def is_mixed(corner: Corner) -> bool:
    """Whether the two faces of a corner have different boundaries."""
    first, second = corner.face0.boundary, corner.face1.boundary
    if first != second and is_between_mirrors(corner):
        return [each.sign for each in first.mean_of()] != [each.sign for each in second.mean_of()]
    return bool(first != second)


def diffracts(corner: Corner) -> bool:
    """False where images alone solve the corner, as for 180° or 90° between equal mirrors."""
    if corner.face0.bend or corner.face1.bend or not is_between_mirrors(corner):
        return is_mixed(corner) or not corner.is_smooth
    order = math.pi / corner.angle / (2 if is_mixed(corner) else 1)
    return abs(order - round(order)) > 1e-12


def casts_endless_shadow(outline: Outline) -> bool:
    """Whether the far field under a plane wave has poles, as a wedge's and a screen's have."""
    return len(outline.horizons) == 1 and diffracts(outline.horizon)


def on_soft_face(outline: Outline, places: Places) -> BoolArray:
    """Whether each place is on a soft face or its ends, where the total field vanishes."""
    if not outline.may_meet(places).any():
        return np.zeros(len(places), bool)
    if places.far:
        return np.asarray(
            np.any([_grazes(each, places.values) for each in outline.horizons], axis=0)
        )
    where = outline.locate(places.values)
    return np.asarray(where.touching & _soft(outline)[where.face] | on_soft_edge(outline, places))


def _grazes(horizon: Corner, directions: ComplexArray) -> BoolArray:
    """Whether each direction runs along an endless face that cancels a grazing wave.

    Every face but a hard one does, by reflecting it with the opposite sign.
    """
    phi = horizon.azimuth(directions)
    first, last = (face.boundary.condition()[0] != 0 for face in (horizon.face0, horizon.face1))
    return np.asarray((first & (phi < 1e-14)) | (last & (phi > horizon.angle - 1e-14)))


def on_soft_edge(outline: Outline, places: Places) -> BoolArray:
    """Whether each place is on a corner of which at least one face is soft."""
    found, near = np.zeros(len(places), bool), outline.may_meet(places)
    if not places.far and near.any():
        soft = _soft(outline)
        edges = [
            any(soft[face] for each in outline.junctions[vertex] for face in outline.faces_at(each))
            for vertex in outline.vertices
        ]
        found[near] = np.array([*edges, False])[outline.locate(places.values[near]).corner]
    return found


@once_per_outline
def _soft(outline: Outline) -> BoolArray:
    return np.array([each is not None and each.is_soft for each in outline.boundaries])
