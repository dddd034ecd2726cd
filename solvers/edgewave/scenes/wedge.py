from dataclasses import dataclass
from typing import Annotated

from scipy import special

from edgewave.case.boundary_fields import (
    BOUNDARIES,
    BoundaryChoice,
    BoundaryLike,
)
from edgewave.case.fields import Angle
from edgewave.case.scene import Scene
from edgewave.geometry import Chain, Outline, Shape


@dataclass(frozen=True)
class Wedge(Scene):
    """A wedge with its edge at the origin. The field fills 0 ≤ φ ≤ exterior_angle."""

    kind = "wedge"
    title = "Wedge"
    example = {
        "scene": {"exterior_angle": 270.0, "face0": "hard", "face1": "hard"},
        "source": {"kind": "plane", "angle": 50.0},
        "scan": {"kind": "arc", "radius": 3.0, "start": 0.0, "stop": 360.0, "count": 721},
    }

    exterior_angle: Annotated[
        float,
        Angle(
            "Exterior angle",
            "The angle that the field fills: 180 is a flat junction, 360 a half-plane",
            (10, 360),
            low=0.1,
            high=360,
        ),
    ]
    face0: Annotated[BoundaryLike, BoundaryChoice("Face at 0°", "The face along +x", BOUNDARIES)]
    face1: Annotated[
        BoundaryLike, BoundaryChoice("Other face", "The face at the exterior angle", BOUNDARIES)
    ]

    def outline(self) -> Outline:
        angle = self.exterior_angle
        along_face1 = complex(special.cosdg(angle), special.sindg(angle))
        chain = Chain((0j,), (self.face0, self.face1), ends=(1 + 0j, along_face1))
        return Outline((chain,), Shape.WEDGE)

    def free_space(self) -> str:
        return f"a direction from 0° to {self.exterior_angle:g}°"
