from dataclasses import dataclass
from typing import Annotated

from edgewave.case.boundary_fields import BOUNDARIES, BoundaryChoice, BoundaryLike
from edgewave.case.fields import Count, Length
from edgewave.case.limits import MOST_SLITS
from edgewave.case.scene import Scene
from edgewave.errors import InputError
from edgewave.geometry import Chain, Outline, Shape

_WIDTH = Length("Slit width", "Along x", (0.05, 6))
_SCREEN = BoundaryChoice("Screen", "On both its faces", BOUNDARIES)


@dataclass(frozen=True)
class Slits(Scene):
    """Equal slits in an endless thin screen along y = 0, centred on the origin."""

    kind = "slits"
    title = "Double slit, or more"
    example = {
        "scene": {"count": 2, "width": 2.0, "spacing": 5.0, "boundary": "soft"},
        "source": {"kind": "plane", "angle": 270.0},
        "scan": {"kind": "arc", "radius": 9.0, "start": 0.0, "stop": 180.0, "count": 721},
    }

    count: Annotated[int, Count("Slits", "How many", (1, 10), low=1, high=MOST_SLITS)]
    width: Annotated[float, _WIDTH]
    spacing: Annotated[float, Length("Spacing", "From centre to centre", (0.2, 8))]
    boundary: Annotated[BoundaryLike, _SCREEN]

    def check(self) -> None:
        if self.count > 1 and self.spacing <= self.width:
            raise InputError("scene.spacing must be more than the width, or the slits run together")

    def outline(self) -> Outline:
        centres = ((i - (self.count - 1) / 2) * self.spacing for i in range(self.count))
        edges = [complex(x + side * self.width / 2) for x in centres for side in (-1, 1)]
        faces, last = (self.boundary,) * 2, len(edges)
        chains = [
            Chain((edges[-1],), faces, (1 + 0j, 1 + 0j), (last,)),
            Chain((edges[0],), faces, (-1 + 0j, -1 + 0j), (1,)),
            *(
                Chain((edges[i], edges[i + 1]), faces, numbers=(i + 1, i + 2))
                for i in range(1, last - 1, 2)
            ),
        ]
        return Outline(tuple(chains), Shape.SLITS, mirrors=(1, 1j))


@dataclass(frozen=True)
class Slit(Scene):
    """One slit in an endless thin screen along y = 0, centred on the origin."""

    kind = "slit"
    title = "Slit"
    example = {**Slits.example, "scene": {"width": 3.0, "boundary": "soft"}}

    width: Annotated[float, _WIDTH]
    boundary: Annotated[BoundaryLike, _SCREEN]

    def outline(self) -> Outline:
        return Slits(1, self.width, self.width, self.boundary).outline()
