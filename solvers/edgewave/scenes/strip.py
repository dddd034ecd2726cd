from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated

from scipy import special

from edgewave.case.boundary_fields import (
    BOUNDARIES,
    BoundaryChoice,
    BoundaryLike,
)
from edgewave.case.fields import Angle, Coordinate, Length
from edgewave.case.scene import Scene
from edgewave.geometry import Chain, Outline, Shape

# In wavelengths. Below this, one thin edge is closer to the truth than two square ones.
_FOIL = 0.002


@dataclass(frozen=True)
class Strip(Scene):
    """A rectangle, or with no thickness a sheet, about the origin unless it is moved or turned."""

    kind = "strip"
    title = "Strip"
    example = {
        "scene": {"width": 4.0, "thickness": 1.0, "boundary": "soft"},
        "source": {"kind": "plane", "angle": 55.0},
        "scan": {"kind": "arc", "radius": 5.0, "start": 0.0, "stop": 360.0, "count": 721},
    }

    width: Annotated[float, Length("Width", "Along x", (0.1, 20))]
    thickness: Annotated[
        float, Length("Thickness", "Along y; 0 is the thin strip", (0, 5), exclusive=False)
    ]
    boundary: Annotated[BoundaryLike, BoundaryChoice("Boundary", "On every face", BOUNDARIES)]
    x: Annotated[float | None, Coordinate("Centre x", "0 if absent", (-10, 10))] = None
    y: Annotated[float | None, Coordinate("Centre y", "0 if absent", (-10, 10))] = None
    turn: Annotated[
        float | None, Angle("Turn", "Counter-clockwise about the centre", (-180, 180))
    ] = None

    def outline(self) -> Outline:
        x, y = self.width / 2, self.thickness / 2
        corners = [complex(x, y), complex(-x, y), complex(-x, -y), complex(x, -y)]
        shape = Shape.RECTANGLE
        if y < 1e-15 * x:  # 0, or the rounding of a slider on its way there
            corners = [complex(x), complex(-x)]
            shape = Shape.GENERAL if self._is_moved else Shape.THIN_STRIP
        if self._is_moved:
            turn = complex(special.cosdg(self.turn or 0), special.sindg(self.turn or 0))
            corners = [complex(self.x or 0, self.y or 0) + turn * each for each in corners]
        chain = Chain(tuple(corners), (self.boundary,) * len(corners))
        return Outline((chain,), shape, mirrors=() if (self.turn or 0) % 90 else (1, 1j))

    @property
    def _is_moved(self) -> bool:
        return any((self.x, self.y, self.turn))

    def ray_outline(self, wavelength: float) -> Outline:
        return replace(self, thickness=0).outline() if self._is_foil(wavelength) else self.outline()

    def ray_caveats(self, wavelength: float) -> Iterator[str]:
        if self.thickness and self._is_foil(wavelength):
            yield f"The rays take each end as one thin edge, as it is under {_FOIL:g} λ thick."

    def _is_foil(self, wavelength: float) -> bool:
        return self.thickness < min(_FOIL * wavelength, self.width)

    def free_space(self) -> str:
        if self._is_moved:
            return super().free_space()
        return f"abs(x) ≥ {self.width / 2:g} or abs(y) ≥ {self.thickness / 2:g}"
