"""From loose faces to the chains that bound each region."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from edgewave.geometry.faces import Corner, Face
from edgewave.geometry.outline import Chain, Outline


class Edge(NamedTuple):
    """A face by its two ends, which those of its neighbours equal exactly."""

    start: complex
    end: complex
    turn: float
    boundary: Any
    medium: Any


def linked(edges: Sequence[Edge]) -> list[list[Edge]]:
    """The edges in runs, each going round one region. One with a loose end comes first."""
    faces, leaving = [Face.between(*edge) for edge in edges], defaultdict(list)
    for index, edge in enumerate(edges):
        leaving[edge.start].append(index)

    def following(index: int) -> int | None:
        """The first edge that is met on turning counter-clockwise through the field."""
        options = leaving[edges[index].end]
        if len(options) < 2:
            return next(iter(options), None)
        angles = {each: Corner(0j, faces[index], faces[each]).angle for each in options}
        tangent = [each for each in options if angles[each] < min(angles.values()) + 1e-7]
        return max(tangent, key=lambda each: faces[each].bend)

    arrivals, left, runs = {edge.end for edge in edges}, set(range(len(edges))), []
    for first in sorted(
        left, key=lambda i: (edges[i].start in arrivals, edges[i].medium is not None)
    ):
        run, here = list[Edge](), int(first)
        while here in left:
            left.remove(here)
            run.append(edges[here])
            here = -1 if (after := following(here)) is None else after
        runs += [run] * bool(run)
    return runs


def chain_of(run: Sequence[Edge]) -> Chain:
    """The chain of a run. If that does not close, its first and last edges go on to infinity."""
    boundaries, medium = tuple(edge.boundary for edge in run), run[0].medium
    if run[0].start == run[-1].end:
        return Chain(
            tuple(edge.start for edge in run), boundaries, turns=_turns(run), medium=medium
        )
    first, last = run[0].start - run[0].end, run[-1].end - run[-1].start
    vertices, ends = tuple(edge.start for edge in run[1:]), (first / abs(first), last / abs(last))
    return Chain(vertices, boundaries, ends, turns=_turns(run[1:-1]), medium=medium)


def edges_of(outline: Outline) -> dict[int, Edge]:
    """The finite faces of an outline as edges, by their indices."""
    edges, first = {}, 0
    for chain in outline.chains:
        turns = chain.turns or [0.0] * len(chain.chords)
        for place, (chord, turn) in enumerate(
            zip(chain.chords, turns, strict=True), bool(chain.ends)
        ):
            edges[first + place] = Edge(*chord, turn, chain.boundaries[place], chain.medium)
        first += len(chain.boundaries)
    return edges


def _turns(run: Sequence[Edge]) -> tuple[float, ...]:
    turns = tuple(edge.turn for edge in run)
    return turns if any(turns) else ()
