from dataclasses import dataclass
from typing import Annotated

from edgewave.case.boundary_fields import BOUNDARIES, BoundaryChoice, BoundaryLike
from edgewave.case.scene import Scene
from edgewave.geometry import Outline
from edgewave.scenes.wedge import Wedge


@dataclass(frozen=True)
class HalfPlane(Scene):
    """Sommerfeld's half-plane: a sheet from the origin along +x, without end."""

    kind = "half-plane"
    title = "Half-plane"
    example = {**Wedge.example, "scene": {"upper": "soft", "lower": "soft"}}

    upper: Annotated[BoundaryLike, BoundaryChoice("Upper face", "It looks along +y", BOUNDARIES)]
    lower: Annotated[BoundaryLike, BoundaryChoice("Lower face", "It looks along -y", BOUNDARIES)]

    def outline(self) -> Outline:
        return Wedge(360.0, self.upper, self.lower).outline()
