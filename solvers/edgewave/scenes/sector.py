from dataclasses import dataclass
from typing import Annotated

from edgewave.case.boundary_fields import SHEET_BOUNDARY, BoundaryLike
from edgewave.case.fields import Angle
from edgewave.case.scene import SpatialScene


@dataclass(frozen=True)
class Sector(SpatialScene):
    """A thin plate in z = 0 with its tip at the origin, over the azimuths from 0 to `angle`."""

    kind = "sector"
    title = "Angular sector (3-D)"
    example = {
        "scene": {"angle": 90.0, "boundary": "hard"},
        "source": {"kind": "plane", "theta": 45.0, "phi": 20.0},
        "scan": {
            "kind": "great-circle",
            "radius": 2.0,
            "azimuth": 35.0,
            "tilt": 90.0,
            "start": 0.0,
            "stop": 360.0,
            "count": 361,
        },
    }

    angle: Annotated[
        float,
        Angle("Plate angle", "90 is the quarter-plane, 180 the half-plane", (5, 355), 5, 355),
    ]
    boundary: Annotated[BoundaryLike, SHEET_BOUNDARY]
