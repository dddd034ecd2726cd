"""What can be dragged in a 2-D scene, and what dragging it does to the case."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from edgewave import InputError
from edgewave.case import (
    Case,
    CircleBody,
    Pair,
    Sheet,
    value_at,
)
from edgewave.numerics import even_points
from edgewave.scenes import Polygon
from edgewave_app.features.case.editing import side_count
from edgewave_app.features.layout import bodies
from edgewave_app.features.layout.bodies import bodies_of, frame_of, with_body
from edgewave_app.features.layout.snapping import Snapping

Handle = dict[str, Any]
OF_A_WHOLE_BODY = ("body", "size", "turn")
MOST_RIM_POINTS, SNAPPED_TURN = 200, 15


def handles(case: Case, chosen: int | None = None) -> list[Handle]:
    """The points of a scene that can be dragged.

    Of a layout's bodies, only the chosen one has more than a handle to move it.
    """
    source, found = case.source, list[Handle]()
    for index, body in enumerate(bodies_of(case)):
        (middle, half), rim = frame_of(body), bodies.rim(body)
        rim = rim[even_points(len(rim), MOST_RIM_POINTS)]
        shape = {"rim": np.c_[rim.real, rim.imag].tolist(), "closed": body.figure().closed}
        found.append(_handle("body", index, middle) | shape | {"chosen": index == chosen})
        if index == chosen:
            found.append(_handle("size", index, middle + half) | {"middle": _pair(middle)})
            if not isinstance(body, CircleBody):
                found.append(_handle("turn", index, middle + 1j * half.imag))
    if path := _path_of_the_ring(case, chosen):
        found += _ring_handles(Ring(case, path))
    for index, each in enumerate(source.singles().values()):
        values, number = each.values(), {} if each is source else {"index": index}
        if "x" in values:
            name = {"name": "focus"} if "angle" in values else {}
            found.append({"kind": "source", "at": [values["x"], values["y"]], **number, **name})
        if "angle" in values:
            found.append({"kind": "incidence", "angle": values["angle"], **number})
    return found


def edited(
    case: Case, edit: Mapping[str, Any], chosen: int | None = None, snapping: Snapping | None = None
) -> Case:
    """The case after one of the canvas's edits. One that no longer fits the case does nothing."""
    snapping, path = snapping or Snapping(), _path_of_the_ring(case, chosen)
    singles = dict(enumerate(case.source.singles().items()))
    owner, source = singles.get(edit.get("index") or 0, singles[0])
    match edit, source.values():
        case {"kind": "source", "at": [x, y]}, {"x": _}:
            return case.replace({f"{owner}.x": x, f"{owner}.y": y})
        case {"kind": "incidence", "angle": angle}, {"angle": _}:
            return case.replace({f"{owner}.angle": angle})
        case {"kind": "body" | "size" | "turn" as kind, "at": [x, y]}, _ if chosen is not None:
            return _with_body_dragged(case, chosen, kind, complex(x, y), snapping)
        case {"kind": "delete"}, _ if chosen is not None:
            return with_body(case, chosen)
        case {"kind": "vertex", "index": int(index), "at": [x, y]}, _:
            return Ring(case, path).with_vertex_at(index, snapping.place(complex(x, y)))
        case {"kind": "split", "index": int(index)}, _:
            return Ring(case, path).with_side_split(index)
        case {"kind": "remove", "index": int(index)}, _:
            return Ring(case, path).without_vertex(index)
    return case


def _with_body_dragged(case: Case, index: int, kind: str, at: complex, snapping: Snapping) -> Case:
    body = bodies_of(case)[index]
    middle, half = frame_of(body)
    if kind == "body":
        step = at - middle
        step += snapping.pull([point + step for point in bodies.anchors(body)])
        body = bodies.moved(body, step)
    elif kind == "size":  # the opposite corner stays, so that a body stays on its ground
        body = bodies.resized(body, (snapping.place(at) - middle + half) / 2, about=-1 - 1j)
    else:
        notch = SNAPPED_TURN if snapping.grid else 1
        body = bodies.turned(body, notch * round((bodies.bearing(at - middle) - 90) / notch))
    return with_body(case, index, body)


class Ring:
    """The vertices at a path of the case, with those lists that have an entry for each side."""

    def __init__(self, case: Case, path: str | None) -> None:
        table = value_at(case, path) if path else {"vertices": []}
        self._case, self._path, self.is_open = case, path, table.get("shape") == Sheet.kind
        vertices = table["vertices"]
        self.points = list(vertices if self.is_open else vertices[: side_count(vertices, table)])
        names = (name for name in ("boundary", "bulges") if isinstance(table.get(name), list))
        self.sides = {name: list(table[name]) for name in names}

    @property
    def chords(self) -> list[tuple[Pair, Pair]]:
        ends = [*self.points[1:], *self.points[: not self.is_open]]
        return list(zip(self.points, ends, strict=False))

    def with_vertex_at(self, index: int, at: complex) -> Case:
        self._check(index, len(self.points))
        self.points[index] = _pair(at)
        return self._changed()

    def with_side_split(self, index: int) -> Case:
        """A new vertex in the middle of a side. Both halves keep its boundary, and its arc."""
        self._check(index, len(self.chords))
        self.points.insert(index + 1, _pair(self.middle(index)))
        if bulges := self.sides.get("bulges"):
            bulges[index] = float(np.tan(np.arctan(bulges[index]) / 2))
        for each in self.sides.values():
            each.insert(index, each[index])
        return self._changed()

    def without_vertex(self, index: int) -> Case:
        """The case without one vertex.

        The side that came to the vertex goes on to the next.
        """
        self._check(index, len(self.points))
        if len(self.points) <= (2 if self.is_open else 3):
            needs = "a sheet needs two" if self.is_open else "a polygon needs three"
            raise InputError(f"{needs} vertices; add one before deleting this one")
        del self.points[index]
        for each in self.sides.values():
            del each[min(index, len(each) - 1)]
        return self._changed()

    def middle(self, side: int) -> complex:
        start, end = (complex(*each) for each in self.chords[side])
        bulge = self.sides["bulges"][side] if "bulges" in self.sides else 0
        return complex((start + end) / 2 - 0.5j * bulge * (end - start))

    def _check(self, index: int, count: int) -> None:
        if not 0 <= index < count:
            raise InputError(f"the scene has no vertex {index + 1}")

    def _changed(self) -> Case:
        lists = {"vertices": self.points, **self.sides}
        return self._case.replace({f"{self._path}.{name}": each for name, each in lists.items()})


def _path_of_the_ring(case: Case, chosen: int | None) -> str | None:
    if chosen is not None and "vertices" in bodies_of(case)[chosen].values():
        return f"scene.bodies[{chosen}]"
    return "scene" if isinstance(case.scene, Polygon) else None


def _ring_handles(ring: Ring) -> Iterator[Handle]:
    chords = ring.chords
    for index, at in enumerate(ring.points):
        yield {"kind": "vertex", "index": index, "at": at}
        if index < len(chords):
            yield _handle("side", index, ring.middle(index)) | {"ends": chords[index]}


def _handle(kind: str, index: int, at: complex) -> Handle:
    return {"kind": kind, "index": index, "at": _pair(at)}


def _pair(point: complex) -> Pair:
    return bodies.tidy(point.real), bodies.tidy(point.imag)
