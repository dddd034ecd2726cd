import math
from dataclasses import dataclass
from typing import Annotated

from edgewave.case.boundary_fields import (
    REFLECTING,
    BoundaryChoice,
    BoundaryLike,
)
from edgewave.case.fields import Length
from edgewave.case.scene import Scene
from edgewave.geometry import Chain, Face, Outline, Shape


@dataclass(frozen=True)
class Ridge(Scene):
    """A thin ridge from (0, 0) to (height, 0) on the ground plane x = 0; the field is in x ≥ 0."""

    kind = "ridge"
    title = "Ridge on a plane"
    example = {
        "scene": {"height": 1.6, "boundary": "hard"},
        "source": {"kind": "line", "x": 0.5, "y": 4.0},
        "scan": {"kind": "arc", "radius": 3.0, "start": -90.0, "stop": 90.0, "count": 361},
    }

    height: Annotated[float, Length("Height", "Mathieu's c is k times this", (0.02, 10))]
    boundary: Annotated[BoundaryLike, BoundaryChoice("Boundary", "Of ridge and ground", REFLECTING)]

    def outline(self) -> Outline:
        chain = Chain((0j, complex(self.height), 0j), (self.boundary,) * 4, (-1j, 1j), (2, 1, 3))
        ground = Face(0j, 1j, -math.inf, math.inf, self.boundary)
        return Outline((chain,), Shape.RIDGE, mirrors=(1j,), ground=ground)

    def free_space(self) -> str:
        return "x ≥ 0, or a direction from -90° to 90°"
