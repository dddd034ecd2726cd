"""What lights the scene."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from edgewave.case.component import Component
from edgewave.case.fields import Angle, Coordinate
from edgewave.geometry.places import Places
from edgewave.numerics.arrays import direction


@dataclass(frozen=True)
class Source(Component):
    """What lights a scene."""

    section = "source"

    def place(self) -> Places:
        """Where the source is, or the direction from which it shines."""
        raise NotImplementedError


@dataclass(frozen=True)
class PlaneWave(Source):
    """A plane wave exp(+jk(x cos φ0 + y sin φ0)), which arrives from the angle φ0."""

    kind = "plane"
    title = "Plane wave"

    angle: Annotated[float, Angle("Arrives from", "Counter-clockwise from +x", (0, 360))]

    def place(self) -> Places:
        return Places(direction(np.array([self.angle])), far=True)


@dataclass(frozen=True)
class LineSource(Source):
    """A line source along z, whose field is H0⁽²⁾(k·distance)."""

    kind = "line"
    title = "Line source"

    x: Annotated[float, Coordinate("Source x", "Where the line crosses the plane", (-10, 10))]
    y: Annotated[float, Coordinate("Source y", "Where the line crosses the plane", (-10, 10))]

    def place(self) -> Places:
        return Places(np.array([complex(self.x, self.y)]), far=False)


@dataclass(frozen=True)
class PointSource2D(Source):
    """A point source over a 2-D scene: exp(-jkR)/(4πR), with R in the case's unit.

    A case turns a `PointSource` into this by itself.
    """

    kind = "point"
    title = "Point source"

    x: Annotated[float, Coordinate("Source x", "In the plane of the drawing", (-10, 10))]
    y: Annotated[float, Coordinate("Source y", "In the plane of the drawing", (-10, 10))]
    z: Annotated[float, Coordinate("Source z", "Along the edges; the scan is at 0", (-10, 10))]

    def place(self) -> Places:
        return Places(np.array([complex(self.x, self.y)]), far=False)


SOURCES: Mapping[str, type[Source]] = {
    source.kind: source for source in (PlaneWave, LineSource, PointSource2D)
}
