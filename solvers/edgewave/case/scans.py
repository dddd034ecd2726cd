"""Where the field is observed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np

from edgewave.case.component import Component
from edgewave.case.fields import Angle, AngleList, Count, Interval, Length, Pair, Point, PointList
from edgewave.case.limits import MOST_POINTS
from edgewave.errors import InputError, listed
from edgewave.geometry.places import Places
from edgewave.numerics.arrays import ComplexArray, FloatArray, direction

_START = Angle("First angle", "Counter-clockwise from +x", (-180, 360))
_STOP = Angle("Last angle", "Counter-clockwise from +x", (-180, 360))
COUNT = Count("Points", "Evenly spaced, ends included", (2, 1441), low=1, high=MOST_POINTS)


@dataclass(frozen=True)
class Scan(Component):
    """Where the field is observed."""

    section = "scan"
    axis: ClassVar[Literal["angle", "distance", "index"]]
    # Whether its result is a pattern F, and whether each direction is lit by a wave of its own.
    far: ClassVar[bool] = False
    monostatic: ClassVar[bool] = False

    def abscissa(self) -> FloatArray:
        """What a curve is drawn against: degrees, distance along a line, or the point's index."""
        raise NotImplementedError

    def places(self) -> Places:
        """The points, or for a far field the directions."""
        raise NotImplementedError

    def at(self, abscissa: FloatArray) -> "Scan":
        """A scan of just the places that a 3-D scan has, or would have, at some abscissas."""
        raise NotImplementedError

    def heights(self) -> FloatArray:
        """The z of each point over a 2-D scene."""
        return np.zeros(len(self.abscissa()))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that it gives a result."""
        return (getattr(self, "count", None) or len(self.abscissa()),)

    def arranged(self, values: ComplexArray) -> ComplexArray:
        """The values, one for each place along their last axis, in the shape of a result."""
        return values.reshape(*values.shape[:-1], *self.shape)


@dataclass(frozen=True)
class Arc(Scan):
    """Evenly spaced points on a circle about the origin."""

    kind = "arc"
    title = "Arc"
    axis = "angle"

    radius: Annotated[float, Length("Radius", "About the origin", (0.1, 20))]
    start: Annotated[float, _START]
    stop: Annotated[float, _STOP]
    count: Annotated[int, COUNT]

    def abscissa(self) -> FloatArray:
        return np.linspace(self.start, self.stop, self.count)

    def places(self) -> Places:
        return Places(self.radius * direction(self.abscissa()), far=False)


@dataclass(frozen=True)
class Line(Scan):
    """Evenly spaced points on a straight line."""

    kind = "line"
    title = "Line"
    axis = "distance"

    start: Annotated[Pair, Point("Start", "The first point, [x, y]", (-10, 10))]
    stop: Annotated[Pair, Point("End", "The last point, [x, y]", (-10, 10))]
    count: Annotated[int, COUNT]

    def abscissa(self) -> FloatArray:
        return np.linspace(0.0, abs(complex(*self.stop) - complex(*self.start)), self.count)

    def places(self) -> Places:
        return Places(np.linspace(complex(*self.start), complex(*self.stop), self.count), far=False)


@dataclass(frozen=True)
class Points(Scan):
    """A list of points [x, y], or under a point source also [x, y, z]."""

    kind = "points"
    title = "List of points"
    axis = "index"

    points: Annotated[
        Sequence[Sequence[float]], PointList("Points", "[x, y] pairs", 1, MOST_POINTS, lifted=True)
    ]

    def abscissa(self) -> FloatArray:
        return np.arange(len(self.points), dtype=float)

    def places(self) -> Places:
        return Places(np.array([complex(each[0], each[1]) for each in self.points]), far=False)

    def heights(self) -> FloatArray:
        return np.array([each[2] if len(each) > 2 else 0.0 for each in self.points])


@dataclass(frozen=True)
class FarField(Scan):
    """The far-field pattern F(φ), where scattered → F·sqrt(2/(πkρ))·exp(-j(kρ - π/4))."""

    kind = "far-field"
    title = "Far field"
    axis = "angle"
    far = True

    start: Annotated[float | None, _START] = None
    stop: Annotated[float | None, _STOP] = None
    count: Annotated[int | None, COUNT] = None
    angles: Annotated[
        Sequence[float] | None, AngleList("Angles", "In place of an even range", MOST_POINTS)
    ] = None

    def check(self) -> None:
        even = ("start", "stop", "count")
        missing = [name for name in even if getattr(self, name) is None]
        if self.angles is None and missing:
            raise InputError(
                f"scan ({self.kind}) lacks {listed(missing, 'and')}; "
                "give start, stop and count, or a list of angles"
            )
        if self.angles is not None and len(missing) < len(even):
            raise InputError(
                f"scan ({self.kind}) has both angles and a range; "
                "give start, stop and count, or the list of angles"
            )

    def abscissa(self) -> FloatArray:
        if self.start is None or self.stop is None or self.count is None:
            return np.array(self.angles)
        return np.linspace(self.start, self.stop, self.count)

    def places(self) -> Places:
        return Places(direction(self.abscissa()), far=True)


@dataclass(frozen=True)
class Backscatter(FarField):
    """The far-field pattern F(φ) under a plane wave that arrives from the same φ."""

    kind = "backscatter"
    title = "Backscatter"
    monostatic = True


@dataclass(frozen=True)
class Grid(Scan):
    """A rectangle of points. Its results have the shape (ny, nx), and its places go row by row."""

    kind = "grid"
    title = "Grid"
    axis = "index"

    x: Annotated[Pair, Interval("Grid x", "[low, high], ends included", (-10, 10))]
    y: Annotated[Pair, Interval("Grid y", "[low, high], ends included", (-10, 10))]
    nx: Annotated[int, Count("Columns", "Points along x", (2, 400), low=1, high=MOST_POINTS)]
    ny: Annotated[int, Count("Rows", "Points along y", (2, 400), low=1, high=MOST_POINTS)]

    def check(self) -> None:
        if self.nx * self.ny > MOST_POINTS:
            raise InputError(
                f"scan.nx = {self.nx} and scan.ny = {self.ny} make {self.nx * self.ny:,} points; "
                f"use {MOST_POINTS:,} at most"
            )

    def abscissa(self) -> FloatArray:
        return np.arange(self.nx * self.ny, dtype=float)

    def places(self) -> Places:
        x, y = np.linspace(*self.x, self.nx), np.linspace(*self.y, self.ny)
        return Places((x + 1j * y[:, None]).ravel(), far=False)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.ny, self.nx


SCANS: Mapping[str, type[Scan]] = {
    scan.kind: scan for scan in (Arc, Line, Points, FarField, Backscatter, Grid)
}
