from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, cast

from edgewave.case.bodies import Body, BodyField
from edgewave.case.boundary_fields import BoundaryLike
from edgewave.case.composed import GROUND, ComposedScene
from edgewave.case.fields import ListOf
from edgewave.case.limits import MOST_BODIES, MOST_LAYOUT_VERTICES
from edgewave.errors import InputError


@dataclass(frozen=True)
class Layout(ComposedScene):
    """Any bodies, over an optional ground. They may touch and overlap: a later one covers the rest.

    Examples:
        >>> wall = ew.PolygonBody([(-0.1, 0), (0.1, 0), (0.1, 2), (-0.1, 2)], boundary="hard")
        >>> cap = ew.CircleBody(centre=(0, 2), radius=0.3, boundary=ew.Impedance(0.5))
        >>> barrier = case.replace({"scene": ew.Layout([wall, cap], ground="hard")})
        >>> ew.solve(barrier).error < 1e-6
        True
    """

    kind = "layout"
    title = "Layout"
    example = {
        "wave": "E",
        "scene": {
            "bodies": [
                {
                    "shape": "polygon",
                    "vertices": [[-2, -1], [-0.5, -1], [-0.5, 1], [-2, 1]],
                    "boundary": "soft",
                },
                {
                    "shape": "circle",
                    "centre": [1.2, 0.2],
                    "radius": 0.8,
                    "fill": {"permittivity": 2.5},
                },
            ]
        },
        "source": {"kind": "plane", "angle": 100.0},
        "scan": {"kind": "arc", "radius": 4.0, "start": 0.0, "stop": 360.0, "count": 721},
    }

    bodies: Annotated[
        Sequence[Body | Mapping[str, Any]],
        ListOf(
            "Bodies", "A later one covers an earlier one", BodyField("Body", ""), 0, MOST_BODIES
        ),
    ] = ()
    ground: Annotated[BoundaryLike | None, GROUND] = None

    def parts(self) -> Sequence[Body]:
        return cast(Sequence[Body], self.bodies)

    def check(self) -> None:
        count = sum(len(body.values().get("vertices", ())) for body in self.parts())
        if count > MOST_LAYOUT_VERTICES:
            raise InputError(
                f"scene.bodies have {count:,} vertices in all; use {MOST_LAYOUT_VERTICES:,} at most"
            )
