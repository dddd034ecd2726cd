"""The bodies of a layout."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from edgewave.case.boundary_fields import BOUNDARIES, BoundaryChoice, BoundaryForEach, BoundaryLike
from edgewave.case.component import Component, reach_of, read_component, settings_of
from edgewave.case.fields import (
    Angle,
    Field,
    Length,
    ListOf,
    Number,
    Pair,
    Point,
    Setting,
    Vertices,
)
from edgewave.case.limits import MOST_VERTICES
from edgewave.case.materials import MaterialField, MaterialLike
from edgewave.case.rings import check_count, check_simple, ring_of
from edgewave.errors import InputError
from edgewave.geometry.figures import Figure
from edgewave.numerics.arrays import direction

BOUNDARY = BoundaryChoice("Boundary", "The wave stays outside", BOUNDARIES)
FILL = MaterialField("Fill", "In place of a boundary: the wave gets in")

_SIDES = BoundaryForEach(
    "Boundary", "One for all sides, or one for each", BOUNDARIES, MOST_VERTICES
)
_BULGES = ListOf(
    "Bulges",
    "One for each side",
    Number(
        "Bulge",
        "The tangent of a quarter of the side's turn: 1 is a half circle",
        (-1, 1),
        -100,
        100,
    ),
    1,
    MOST_VERTICES,
)
_CENTRE = Point("Centre", "[x, y]", (-10, 10))
_RADIUS = Length("Radius", "From the centre", (0.05, 5))


@dataclass(frozen=True)
class Body(Component):
    """One shape of a layout, with what it is made of."""

    section = "body"
    tag = "shape"

    def figure(self) -> Figure:
        """Its curves, labelled with its boundaries or its fill."""
        raise NotImplementedError


@dataclass(frozen=True)
class PolygonBody(Body):
    """A closed body. Side i runs from vertex i to the next, and is an arc if its bulge is not 0."""

    kind = "polygon"
    title = "Polygon"

    vertices: Annotated[
        Sequence[Pair], Vertices("Vertices", "In order round the body", 2, MOST_VERTICES)
    ]
    boundary: Annotated[BoundaryLike | Sequence[BoundaryLike] | None, _SIDES] = None
    fill: Annotated[MaterialLike | None, FILL] = None
    bulges: Annotated[Sequence[float] | None, _BULGES] = None

    def check(self) -> None:
        check_one_substance(self.section, self.boundary, self.fill)
        ring = ring_of(self.vertices)
        _check_sides(self.boundary, self.bulges, [*ring.tolist(), ring[0]])
        if not any(self.bulges or ()):
            if len(ring) < 3:
                raise InputError(
                    "body.vertices has 2 entries, which enclose nothing; give 3 or more"
                )
            check_simple(self.section, ring)
        elif self.figure().meets_itself():
            raise InputError("body crosses or touches itself; make its bulges smaller")

    def figure(self) -> Figure:
        ring = ring_of(self.vertices).tolist()
        return Figure.through(ring, *_sides(self.boundary, self.bulges, len(ring)), True, self.fill)


@dataclass(frozen=True)
class CircleBody(Body):
    """A true circle."""

    kind = "circle"
    title = "Circle"

    centre: Annotated[Pair, _CENTRE]
    radius: Annotated[float, _RADIUS]
    boundary: Annotated[BoundaryLike | None, BOUNDARY] = None
    fill: Annotated[MaterialLike | None, FILL] = None

    def check(self) -> None:
        check_one_substance(self.section, self.boundary, self.fill)

    def figure(self) -> Figure:
        return Figure.circle(complex(*self.centre), self.radius, self.boundary, self.fill)


@dataclass(frozen=True)
class Sheet(Body):
    """An open line of no thickness. Laid along a face or the ground, it gives that its boundary."""

    kind = "sheet"
    title = "Sheet"

    vertices: Annotated[Sequence[Pair], Vertices("Vertices", "From end to end", 2, MOST_VERTICES)]
    boundary: Annotated[BoundaryLike | Sequence[BoundaryLike], _SIDES]
    bulges: Annotated[Sequence[float] | None, _BULGES] = None

    def check(self) -> None:
        _check_sides(self.boundary, self.bulges, [complex(*each) for each in self.vertices])

    def figure(self) -> Figure:
        line = [complex(*each) for each in self.vertices]
        return Figure.through(line, *_sides(self.boundary, self.bulges, len(line) - 1), False)


@dataclass(frozen=True)
class ArcSheet(Body):
    """A sheet along a circle, from the angle `start` to `stop` in degrees."""

    kind = "arc"
    title = "Arc"

    centre: Annotated[Pair, _CENTRE]
    radius: Annotated[float, _RADIUS]
    start: Annotated[float, Angle("First angle", "Counter-clockwise from +x", (-180, 360))]
    stop: Annotated[float, Angle("Last angle", "Counter-clockwise from +x", (-180, 360))]
    boundary: Annotated[BoundaryLike, BOUNDARY]

    def check(self) -> None:
        if not 0 < abs(self.stop - self.start) <= 360:
            raise InputError("body.stop must differ from its start, by 360° at most")

    def figure(self) -> Figure:
        angles = self.start, (self.start + self.stop) / 2, self.stop
        line = [complex(*self.centre) + self.radius * complex(direction(each)) for each in angles]
        turn = math.radians(self.stop - self.start) / 2
        return Figure.through(line, [turn] * 2, [self.boundary] * 2, False)


SHAPES: Mapping[str, type[Body]] = {
    each.kind: each for each in (PolygonBody, CircleBody, Sheet, ArcSheet)
}


@dataclass(frozen=True)
class BodyField(Field):
    """One body: a table whose `shape` tells its kind."""

    def read(self, name: str, value: object) -> Body:
        return value if isinstance(value, Body) else read_component(name, SHAPES, value)

    def scaled(self, value: Body, factor: float) -> Body:
        return value.scaled(factor)

    def reach(self, value: Body) -> float:
        return max(reach_of(value).values())

    def plain(self, value: Body) -> dict[str, Any]:
        return value.to_dict()

    def settings(self, path: str, value: Body) -> Iterator[Setting]:
        return settings_of(value, path)


def box(left: float, right: float, bottom: float, top: float, **substance: Any) -> PolygonBody:
    """A rectangle along the axes, with a `boundary` or a `fill`."""
    return PolygonBody([(left, bottom), (right, bottom), (right, top), (left, top)], **substance)


def check_one_substance(section: str, boundary: object, fill: object) -> None:
    """Raise InputError unless there is a boundary or a fill, and not both."""
    if (boundary is None) == (fill is None):
        has = "neither" if fill is None else "both"
        raise InputError(f"{section} needs either a boundary or a fill, and has {has}")


def _check_sides(boundary: object, bulges: Sequence[float] | None, line: Sequence[complex]) -> None:
    check_count("body.boundary", boundary, len(line) - 1)
    check_count("body.bulges", bulges, len(line) - 1)
    for i in range(len(line) - 1):
        if line[i] == line[i + 1]:
            raise InputError(f"body.vertices[{i}] and the next are the same point; remove one")


def _sides(
    boundary: Any, bulges: Sequence[float] | None, count: int
) -> tuple[list[float], list[Any]]:
    """The turn and the boundary of each side. A bulge too small to see is none."""
    turns = [4 * math.atan(each) * (abs(each) > 1e-9) for each in bulges or [0.0] * count]
    return turns, list(boundary) if isinstance(boundary, tuple) else [boundary] * count
