from dataclasses import dataclass
from typing import Annotated

from edgewave.case.bodies import BOUNDARY, Body, Sheet, box
from edgewave.case.boundary_fields import BoundaryLike
from edgewave.case.composed import ComposedScene
from edgewave.case.fields import Choice, Length
from edgewave.case.materials import MaterialField, MaterialLike


@dataclass(frozen=True)
class CoatedStrip(ComposedScene):
    """A strip about the origin, with a layer on its upper face or on both."""

    kind = "coated-strip"
    title = "Coated strip"
    example = {
        "wave": "E",
        "scene": {
            "width": 3.0,
            "thickness": 0.05,
            "boundary": "soft",
            "coating": {"permittivity": [4.0, -2.0]},
            "coating_thickness": 0.12,
        },
        "source": {"kind": "plane", "angle": 60.0},
        "scan": {"kind": "far-field", "start": 0.0, "stop": 360.0, "count": 721},
    }

    width: Annotated[float, Length("Width", "Along x", (0.2, 10))]
    thickness: Annotated[float, Length("Thickness", "Without the coating", (0, 1), exclusive=False)]
    boundary: Annotated[BoundaryLike, BOUNDARY]
    coating: Annotated[MaterialLike, MaterialField("Coating", "The layer's material")]
    coating_thickness: Annotated[
        float, Length("Coating thickness", "Of each layer", (0, 0.5), exclusive=False)
    ]
    coated: Annotated[str, Choice("Coated faces", "The top looks along +y", ("top", "both"))] = (
        "top"
    )

    def parts(self) -> list[Body]:
        x, y = self.width / 2, self.thickness / 2
        top = y + self.coating_thickness
        layers = (
            [box(-x, x, -top if self.coated == "both" else y, top, fill=self.coating)]
            if self.coating_thickness
            else []
        )
        if not y:
            return [*layers, Sheet([(-x, 0), (x, 0)], self.boundary)]
        return [*layers, box(-x, x, -y, y, boundary=self.boundary)]
