"""Rows of flat facets, which stand in for arcs."""

import math
from itertools import compress

import numpy as np

from edgewave.geometry import Chain, Face, Outline, Places


def _facets_of(face: Face, coarseness: float) -> int:
    """How many facets an arc needs.

    Facets below half a wavelength scatter no grating lobes. Longer ones make lobes in proportion
    to their sagitta, which this holds to λ/300.
    """
    radius = 1 / abs(face.bend)
    side = min(max(0.4, 0.16 * math.sqrt(radius)), 0.2 * radius)
    return math.ceil(face.high / (coarseness * side) - 1e-9)


def facet_count(outline: Outline) -> int:
    """How many facets stand in for the arcs of an outline."""
    return sum(_facets_of(face, 1.0) for face in outline.faces if face.bend)


def faceted(outline: Outline, coarseness: float) -> Outline:
    """The outline with each arc as a row of facets that cuts off no area."""
    if not outline.is_curved:
        return outline
    rows: dict[tuple[complex, complex, float], list[complex]] = {}
    moved: dict[complex, complex] = {}
    for chain in outline.chains:
        for (start, end), turn in zip(chain.chords, chain.turns, strict=False):
            if turn and (start, end, turn) not in rows:
                arc = Face.between(start, end, turn)
                along = np.linspace(0, arc.high, (count := _facets_of(arc, coarseness)) + 1)
                lift = np.full(count + 1, -((turn / count) ** 2) / (12 * arc.bend))
                smooth = [
                    all(outline.corners[i].is_smooth for i in outline.junctions[each])
                    for each in (start, end)
                ]
                # A true corner stays where it is, and its neighbour makes up the area.
                lift[1] *= 1 if smooth[0] else 1.5
                lift[-2] *= 1 if smooth[1] else 1.5
                row = (arc.point(along) + lift * arc.normal_at(along)).tolist()
                # The two sides of a sheet must have the very same corners.
                rows[start, end, turn], rows[end, start, -turn] = row[1:-1], row[-2:0:-1]
                for vertex, lifted in compress(((start, row[0]), (end, row[-1])), smooth):
                    moved.setdefault(vertex, lifted)

    def flattened(chain: Chain) -> Chain:
        vertices, boundaries = list[complex](), list(chain.boundaries[: bool(chain.ends)])
        turns, labels = (
            chain.turns or [0.0] * len(chain.chords),
            chain.boundaries[len(boundaries) :],
        )
        for chord, turn, label in zip(chain.chords, turns, labels, strict=False):
            row = [moved.get(chord[0], chord[0]), *rows.get((*chord, turn), [])]
            vertices += row
            boundaries += [label] * len(row)
        if chain.ends:
            vertices.append(chain.vertices[-1])
            boundaries.append(chain.boundaries[-1])
        return Chain(tuple(vertices), tuple(boundaries), chain.ends, medium=chain.medium)

    return Outline(tuple(map(flattened, outline.chains)), ground=outline.ground)


def outside_of(stand_in: Outline, outline: Outline, places: Places) -> Places:
    """The places, with those that only a facet covers moved on to its surface."""
    if places.far or not outline.is_curved:
        return places
    where = stand_in.locate(places.values)
    covered = where.inside & ~outline.hides(places)
    normals = np.array([face.normal for face in stand_in.faces])
    return Places(
        places.values + covered * (1.05 * where.distance + 1e-7) * normals[where.face], False
    )
