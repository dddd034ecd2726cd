from dataclasses import dataclass
from typing import Annotated

from edgewave.model.fields import BOUNDARIES, Boundary, Choice, Length
from edgewave.model.outline import Outline
from edgewave.model.scene import Scene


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
    thickness: Annotated[float, Length("Thickness", "Along y", (0.01, 5))]
    boundary: Annotated[Boundary, Choice("Boundary", "On all four faces", BOUNDARIES)]

    def outline(self) -> Outline:
        x, y = self.width / 2, self.thickness / 2
        vertices = complex(x, y), complex(-x, y), complex(-x, -y), complex(x, -y)
        return Outline(vertices, (self.boundary,) * 4)

    def free_space(self) -> str:
        return f"abs(x) ≥ {self.width / 2:g} or abs(y) ≥ {self.thickness / 2:g}"
