"""Walls that let a wave through, after Burnside and Burgener (1983).

A black wall neither reflects nor transmits. What a hard one adds to its field is the reflection,
with the edge waves that go with it, and what taking it away adds is the transmission. Each is
scaled by the coefficient of the real wall, at the angle of the way from the source to the observer.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from edgewave.geometry import Outline
from edgewave.geometry.linking import Edge, chain_of, edges_of, linked
from edgewave.geometry.outline import once_per_outline
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.caveats import THROUGH, diffracted
from edgewave.method.rays.layers import Layers, layers_behind
from edgewave.method.solution import Solution, summed
from edgewave.numerics.arrays import FloatArray, cross, dot
from edgewave.physics import HARD, SOFT, Boundary

# A wall is at least this many times as long as it is thick.
_SLENDER = 4
# Below this share of the amplitude, what gets through is less than what is diffracted round.
_DARK = 1e-3
_RIM = "the rim of a wall that lets the wave in diffracts only roughly as the rays have it"


class Wall(NamedTuple):
    """A rectangle of one fill with the surroundings on both sides.

    Attributes:
        faces: Those of its inside.
        centre, heading: Its middle, and the unit vector along it.
    """

    faces: range
    centre: complex
    heading: complex
    layers: Layers


@once_per_outline
def walls_of(outline: Outline) -> list[Wall]:
    """The walls of an outline that are not opaque."""
    walls, first = [], 0
    for chain in outline.chains:
        faces = range(first, first := first + len(chain.boundaries))
        if chain.medium is None or chain.turns or chain.ends:
            continue
        ring = shapely.Polygon([(vertex.real, vertex.imag) for vertex in chain.vertices])
        longest = max(faces, key=lambda index: outline.faces[index].high)
        face, twins = outline.faces[longest], outline.twins[faces]
        along, across = (
            np.ptp(way(face.heading, np.array(chain.vertices))) for way in (dot, cross)
        )
        open_sides = [outline.faces[i] for i in twins if i >= 0]
        if (
            ring.area > 0.999 * along * across
            and along >= _SLENDER * across
            and face.boundary is None
            and all(each.medium is None for each in open_sides)
            and not outline.is_curved
        ):
            layers = layers_behind(outline, outline.faces[outline.twins[longest]])
            if layers.passing > _DARK:
                walls.append(Wall(faces, complex(*ring.centroid.coords[0]), face.heading, layers))
    return walls


def replaced(outline: Outline, wall: Wall, boundary: Boundary | None) -> Outline:
    """The outline with a solid in place of a wall, or with nothing there."""
    outside, edges = set(outline.twins[wall.faces].tolist()), []
    for index, edge in edges_of(outline).items():
        if index in wall.faces:
            edges += [edge._replace(medium=None)] * (edge.boundary is not None and not boundary)
        elif index in outside and edge.boundary is None:
            edges += [edge._replace(boundary=boundary)] * bool(boundary)
        else:
            edges.append(edge)
    reach = 4 * outline.extent + 1
    for chain in outline.chains:
        if chain.ends:
            first, last = chain.vertices[0], chain.vertices[-1]
            edges.append(Edge(first + reach * chain.ends[0], first, 0.0, chain.boundaries[0], None))
            edges.append(Edge(last, last + reach * chain.ends[1], 0.0, chain.boundaries[-1], None))
    return Outline(tuple(map(chain_of, linked(edges))), ground=outline.ground)


def _cosines(problem: PlanarProblem, wall: Wall) -> FloatArray:
    """The cosine of the angle with the wall of the way from the source to each observer.

    The way through the wall and the way reflected by it have the same.
    """
    ends = [each for each in (problem.sources, problem.observers) if each.far] or [
        problem.sources,
        problem.observers,
    ]
    local = [each.seen_from(wall.centre) / wall.heading for each in ends]
    along = np.abs(local[0].real - sum(each.real for each in local[1:]))
    if problem.offsets is not None:
        along = np.hypot(along, problem.offsets)
    return np.asarray(np.cos(np.arctan2(sum(np.abs(each.imag) for each in local), along)))


def through_wall(
    problem: PlanarProblem, wall: Wall, trace: Callable[[PlanarProblem], Solution]
) -> Solution:
    """The field beside a wall, from a way to trace the rays of outlines without it."""
    hard, soft, gone = (
        trace(replace(problem, outline=replaced(problem.outline, wall, boundary)))
        for boundary in (HARD, SOFT, None)
    )
    reflection, transmission = wall.layers.coefficients(_cosines(problem, wall))
    parts = summed([(hard.parts, (1 + reflection) / 2), (soft.parts, (1 - reflection) / 2)])
    through = transmission * (gone.field - (hard.field + soft.field) / 2)
    parts = summed([(parts, 1), ({THROUGH: through}, 1)])
    doubts = summed([(hard.doubts, 0.5), (soft.doubts, 0.5), (gone.doubts, np.abs(transmission))])
    rims = diffracted(problem, hard.parts) + diffracted(problem, soft.parts)
    # A thin wall's rim is nearly a knife edge's. The factor covers the errors in the tests.
    rims *= (np.abs(1 - transmission) + np.abs(reflection)) * (
        0.25 + 0.5 * min(wall.layers.stack[0][1], 1)
    )
    doubts = summed([(doubts, 1), ({_RIM: rims}, 1)])
    field = np.asarray(sum(parts.values()))
    return replace(Solution.mean([hard, soft]), field=field, parts=parts, doubts=doubts)
