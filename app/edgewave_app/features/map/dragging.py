"""What can be dragged in a 2-D scene, and what dragging it does to the case."""

from collections.abc import Mapping
from typing import Any

from edgewave import InputError
from edgewave.case import Case, LineSource, Pair, PlaneWave
from edgewave.scenes import Polygon


def handles(case: Case) -> list[dict[str, Any]]:
    source, found = case.source, list[dict[str, Any]]()
    if isinstance(case.scene, Polygon):
        ring, _ = _ring(case.scene)
        for index, (at, after) in enumerate(zip(ring, [*ring[1:], ring[0]], strict=True)):
            found.append({"kind": "vertex", "index": index, "at": at})
            found.append({"kind": "side", "index": index, "ends": [at, after]})
    if isinstance(source, LineSource):
        found.append({"kind": "source", "at": [source.x, source.y]})
    elif isinstance(source, PlaneWave):
        found.append({"kind": "incidence", "angle": source.angle})
    return found


def edited(case: Case, edit: Mapping[str, Any]) -> Case:
    """The case after one of the canvas's edits. One that no longer fits the case does nothing."""
    match edit, case.source:
        case {"kind": "source", "at": [x, y]}, LineSource():
            return case.replace({"source.x": x, "source.y": y})
        case {"kind": "incidence", "angle": angle}, PlaneWave():
            return case.replace({"source.angle": angle})
        case {"kind": "vertex", "index": int(index), "at": [x, y]}, _:
            return with_vertex_at(case, index, (x, y))
        case {"kind": "split", "index": int(index)}, _:
            return with_side_split(case, index)
        case {"kind": "remove", "index": int(index)}, _:
            return without_vertex(case, index)
    return case


def with_vertex_at(case: Case, index: int, at: Pair) -> Case:
    ring, sides = _ring_with(case, index)
    ring[index] = at
    return _with_ring(case, ring, sides)


def with_side_split(case: Case, index: int) -> Case:
    """A new vertex in the middle of a side. Both halves keep its boundary."""
    ring, sides = _ring_with(case, index)
    (x0, y0), (x1, y1) = ring[index], ring[(index + 1) % len(ring)]
    ring.insert(index + 1, ((x0 + x1) / 2, (y0 + y1) / 2))
    sides.insert(index, sides[index])
    return _with_ring(case, ring, sides)


def without_vertex(case: Case, index: int) -> Case:
    """The side that came to the vertex goes on to the next."""
    ring, sides = _ring_with(case, index)
    if len(ring) == 3:
        raise InputError("a polygon needs three vertices; add one before deleting this one")
    del ring[index], sides[index]
    return _with_ring(case, ring, sides)


def _ring(scene: Polygon) -> tuple[list[Pair], list[Any]]:
    count = len(scene.outline().vertices)  # less a last one that repeats the first
    sides = list(scene.boundary) if isinstance(scene.boundary, tuple) else [scene.boundary] * count
    return list(scene.vertices[:count]), sides


def _ring_with(case: Case, index: int) -> tuple[list[Pair], list[Any]]:
    ring, sides = _ring(case.scene) if isinstance(case.scene, Polygon) else ([], [])
    if not 0 <= index < len(ring):
        raise InputError(f"the scene has no vertex {index + 1}")
    return ring, sides


def _with_ring(case: Case, ring: list[Pair], sides: list[Any]) -> Case:
    assert isinstance(case.scene, Polygon)
    boundary = sides if isinstance(case.scene.boundary, tuple) else case.scene.boundary
    return case.replace({"scene.vertices": ring, "scene.boundary": boundary})
