from dataclasses import dataclass
from typing import Annotated

from edgewave.case.bodies import Body, box
from edgewave.case.boundary_fields import REFLECTING, BoundaryChoice, BoundaryLike
from edgewave.case.composed import GROUND, ComposedScene
from edgewave.case.fields import Count, Length
from edgewave.case.limits import MOST_BODIES


@dataclass(frozen=True)
class Buildings(ComposedScene):
    """A row of equal buildings on the ground, centred on x = 0."""

    kind = "buildings"
    title = "Row of buildings"
    example = {
        # The admittance is that of concrete for the wave "E", at a few gigahertz.
        "scene": {
            "count": 2,
            "width": 2.0,
            "height": 3.0,
            "gap": 2.0,
            "boundary": {"admittance": [2.3, -0.1]},
            "ground": "soft",
        },
        "source": {"kind": "line", "x": -7.0, "y": 4.0},
        "scan": {"kind": "line", "start": [6.0, 0.1], "stop": [6.0, 6.0], "count": 241},
    }

    count: Annotated[int, Count("Buildings", "How many", (1, 6), low=1, high=MOST_BODIES)]
    width: Annotated[float, Length("Width", "Of each building", (0.5, 8))]
    height: Annotated[float, Length("Height", "Of each building", (0.5, 8))]
    gap: Annotated[float, Length("Street width", "Between two buildings", (0.5, 8))]
    boundary: Annotated[
        BoundaryLike, BoundaryChoice("Walls and roofs", "On every face", REFLECTING)
    ]
    ground: Annotated[BoundaryLike, GROUND]

    def parts(self) -> list[Body]:
        centres = ((i - (self.count - 1) / 2) * (self.width + self.gap) for i in range(self.count))
        half = self.width / 2
        return [box(x - half, x + half, 0, self.height, boundary=self.boundary) for x in centres]
