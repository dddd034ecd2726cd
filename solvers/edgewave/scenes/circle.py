from dataclasses import dataclass
from typing import Annotated

from edgewave.case.bodies import BOUNDARY, FILL, Body, CircleBody, check_one_substance
from edgewave.case.boundary_fields import BoundaryLike
from edgewave.case.composed import ComposedScene
from edgewave.case.fields import Length
from edgewave.case.materials import MaterialField, MaterialLike
from edgewave.errors import InputError


@dataclass(frozen=True)
class Circle(ComposedScene):
    """A circular cylinder about the origin, with a boundary or a fill, and perhaps a coating."""

    kind = "circle"
    title = "Circle"
    example = {
        "scene": {"radius": 1.5, "boundary": "hard"},
        "source": {"kind": "plane", "angle": 180.0},
        "scan": {"kind": "arc", "radius": 4.0, "start": 0.0, "stop": 360.0, "count": 721},
    }

    radius: Annotated[float, Length("Cylinder radius", "Without its coating", (0.05, 8))]
    boundary: Annotated[BoundaryLike | None, BOUNDARY] = None
    fill: Annotated[MaterialLike | None, FILL] = None
    coating: Annotated[MaterialLike | None, MaterialField("Coating", "A layer all round")] = None
    coating_thickness: Annotated[
        float | None, Length("Coating thickness", "Outside the radius", (0, 0.5), exclusive=False)
    ] = None

    def check(self) -> None:
        check_one_substance(self.section, self.boundary, self.fill)
        if (self.coating is None) != (self.coating_thickness is None):
            raise InputError("scene.coating and scene.coating_thickness go together; give both")

    def parts(self) -> list[Body]:
        core = CircleBody((0, 0), self.radius, self.boundary, self.fill)
        if not self.coating_thickness:
            return [core]
        return [CircleBody((0, 0), self.radius + self.coating_thickness, fill=self.coating), core]
