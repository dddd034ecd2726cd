"""What lights the scene."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, ClassVar, Self

import numpy as np

from edgewave.case.component import Component
from edgewave.case.fields import Angle, Coordinate
from edgewave.geometry import Outline, Places
from edgewave.numerics.arrays import direction


@dataclass(frozen=True)
class Source(Component):
    """What lights a scene."""

    section = "source"
    # False if its field is the root of a mean square.
    has_phase: ClassVar[bool] = True
    # Whether it sends waves obliquely to the edges of a 2-D scene.
    varies_along_z: ClassVar[bool] = False

    def place(self) -> Places:
        """Where the source is, or the direction from which it shines."""
        values = self.values()
        return Places(np.array([complex(values["x"], values["y"])]), far=False)

    def singles(self) -> Mapping[str, "Source"]:
        """The single sources that it stands for, by their paths in a case."""
        return {self.section: self}

    def misfit(self, outline: Outline, wavelength: float, far_scan: bool) -> str | None:
        """The sentence that refuses it for a reason of its own, in an outline in wavelengths."""
        return None

    def moved(self, degrees: float, shift: complex = 0j) -> Self:
        """The same source shifted in the plane, and then turned about the origin."""
        values = self.values()
        if "x" in values:
            place = (complex(values["x"], values["y"]) + shift) * complex(direction(degrees))
            values |= {"x": place.real, "y": place.imag}
        angles = (name for name, field in self.fields().items() if isinstance(field, Angle))
        return type(self)(**values | {name: values[name] + degrees for name in angles})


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


@dataclass(frozen=True)
class PointSource2D(Source):
    """A point source over a 2-D scene: exp(-jkR)/(4πR), with R in the case's unit.

    A case turns a `PointSource` into this by itself.
    """

    kind = "point"
    title = "Point source"
    varies_along_z = True

    x: Annotated[float, Coordinate("Source x", "In the plane of the drawing", (-10, 10))]
    y: Annotated[float, Coordinate("Source y", "In the plane of the drawing", (-10, 10))]
    z: Annotated[float, Coordinate("Source z", "Along the edges; the scan is at 0", (-10, 10))]
