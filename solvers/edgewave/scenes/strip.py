from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated

from edgewave.case.fields import BOUNDARIES, Boundary, Choice, Length
from edgewave.case.scene import Scene
from edgewave.geometry.outline import Outline

# In wavelengths. Below this, one thin edge is closer to the truth than two square ones.
_FOIL = 0.002


@dataclass(frozen=True)
class Strip(Scene):
    """A rectangle centred on the origin."""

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
    boundary: Annotated[Boundary, Choice("Boundary", "On every face", BOUNDARIES)]

    def outline(self) -> Outline:
        x, y = self.width / 2, self.thickness / 2
        if y < 1e-15 * x:  # 0, or the rounding of a slider on its way there
            return Outline((complex(x), complex(-x)), (self.boundary,) * 2)
        vertices = complex(x, y), complex(-x, y), complex(-x, -y), complex(x, -y)
        return Outline(vertices, (self.boundary,) * 4)

    def ray_outline(self, wavelength: float) -> Outline:
        return replace(self, thickness=0).outline() if self._is_foil(wavelength) else self.outline()

    def ray_caveats(self, wavelength: float) -> Iterator[str]:
        if self.thickness and self._is_foil(wavelength):
            yield f"The rays take each end as one thin edge, as it is under {_FOIL:g} λ thick."

    def _is_foil(self, wavelength: float) -> bool:
        return self.thickness < min(_FOIL * wavelength, self.width)

    def free_space(self) -> str:
        return f"abs(x) ≥ {self.width / 2:g} or abs(y) ≥ {self.thickness / 2:g}"
