from dataclasses import dataclass
from typing import Annotated

from edgewave.case.fields import REFLECTING, Boundary, Choice, Length
from edgewave.case.scene import Scene
from edgewave.geometry.outline import Outline


@dataclass(frozen=True)
class ThickScreen(Scene):
    """Fills abs(x) ≤ thickness/2, y ≤ 0. Hard walls with a soft top are artificially soft."""

    kind = "thick-screen"
    title = "Thick screen"
    example = {
        "scene": {"thickness": 0.25, "walls": "hard", "top": "hard"},
        "source": {"kind": "line", "x": -2.0, "y": -1.0},
        "scan": {"kind": "arc", "radius": 3.0, "start": -90.0, "stop": 270.0, "count": 721},
    }

    thickness: Annotated[float, Length("Thickness", "Along x", (0.01, 4))]
    walls: Annotated[Boundary, Choice("Walls", "The two semi-infinite faces", REFLECTING)]
    top: Annotated[Boundary, Choice("Top", "The face between the two edges", REFLECTING)]

    def outline(self) -> Outline:
        half = complex(self.thickness / 2)
        return Outline((half, -half), (self.walls, self.top, self.walls), (-1j, -1j), (2, 1))

    def free_space(self) -> str:
        return f"abs(x) ≥ {self.thickness / 2:g} or y ≥ 0"
