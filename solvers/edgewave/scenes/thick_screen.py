from dataclasses import dataclass
from typing import Annotated

from edgewave.case.boundary_fields import (
    REFLECTING,
    BoundaryChoice,
    BoundaryLike,
)
from edgewave.case.fields import Length
from edgewave.case.scene import Scene
from edgewave.geometry import Chain, Outline, Shape


@dataclass(frozen=True)
class ThickScreen(Scene):
    """A screen that fills abs(x) ≤ thickness/2, y ≤ 0.

    With hard walls and a soft top it is the artificially soft screen.
    """

    kind = "thick-screen"
    title = "Thick screen"
    example = {
        "scene": {"thickness": 0.25, "walls": "hard", "top": "hard"},
        "source": {"kind": "line", "x": -2.0, "y": -1.0},
        "scan": {"kind": "arc", "radius": 3.0, "start": -90.0, "stop": 270.0, "count": 721},
    }

    thickness: Annotated[float, Length("Thickness", "Along x", (0.01, 4))]
    walls: Annotated[
        BoundaryLike, BoundaryChoice("Walls", "The two semi-infinite faces", REFLECTING)
    ]
    top: Annotated[
        BoundaryLike, BoundaryChoice("Top", "The face between the two edges", REFLECTING)
    ]

    def outline(self) -> Outline:
        half = complex(self.thickness / 2)
        chain = Chain((half, -half), (self.walls, self.top, self.walls), (-1j, -1j), (2, 1))
        return Outline((chain,), Shape.THICK_SCREEN, mirrors=(1,))

    def free_space(self) -> str:
        return f"abs(x) ≥ {self.thickness / 2:g} or y ≥ 0"
