from dataclasses import dataclass
from typing import Annotated

from edgewave.case.bodies import Body, CircleBody, PolygonBody, box
from edgewave.case.boundary_fields import REFLECTING, BoundaryChoice, BoundaryLike
from edgewave.case.composed import GROUND, ComposedScene
from edgewave.case.fields import Choice, Length
from edgewave.errors import InputError


@dataclass(frozen=True)
class NoiseBarrier(ComposedScene):
    """A wall or a berm on the ground at x = 0. Whatever its top, it is `height` high in all.

    `cap_width` is the span of a T or a Y, the diameter of a round cap, or the crest of a berm,
    whose sides slope by 1 in 1.5. `cap` lines the upper faces of a top, or all of a round one.
    """

    kind = "noise-barrier"
    title = "Noise barrier"
    example = {
        "frequency": 250.0,
        "unit": "m",
        "wave": "sound",
        "scene": {
            "height": 3.0,
            "thickness": 0.2,
            "top": "T",
            "cap_width": 1.0,
            "boundary": "hard",
            "cap": {"material": "mineral wool", "thickness": 0.1},
            "ground": {"material": "grass"},
        },
        "source": {"kind": "line", "x": -5.0, "y": 0.5},
        "scan": {"kind": "line", "start": [1.0, 1.5], "stop": [15.0, 1.5], "count": 281},
    }

    height: Annotated[float, Length("Height", "From the ground to the very top", (0.5, 8))]
    thickness: Annotated[float, Length("Thickness", "Of the wall, and of its arms", (0.02, 0.5))]
    top: Annotated[str, Choice("Top", "The barrier's shape", ("plain", "T", "Y", "round", "berm"))]
    cap_width: Annotated[float, Length("Cap width", "A plain top has none", (0.2, 2))]
    boundary: Annotated[BoundaryLike, BoundaryChoice("Wall", "Its sides", REFLECTING)]
    cap: Annotated[BoundaryLike, BoundaryChoice("Cap", "The faces of its top", REFLECTING)]
    ground: Annotated[BoundaryLike, GROUND]

    def check(self) -> None:
        if self.top in ("T", "Y", "round") and self.cap_width <= 1.5 * self.thickness:
            raise InputError("scene.cap_width must be over 1.5 times the thickness for this top")
        depth = {
            "T": self.thickness,
            "Y": self.cap_width / 2 + self.thickness,
            "round": self.cap_width,
        }
        if depth.get(self.top, 0) >= self.height:
            raise InputError(
                "scene.height leaves no wall under this top; raise it, or narrow the cap"
            )

    def parts(self) -> list[Body]:
        x, y, span, wall, cap = (
            self.thickness / 2,
            self.height,
            self.cap_width / 2,
            self.boundary,
            self.cap,
        )
        match self.top:
            case "round":
                return [
                    box(-x, x, 0, y - span, boundary=wall),
                    CircleBody((0, y - span), span, cap),
                ]
            case "berm":
                right, lining = [(span + 1.5 * y, 0.0), (span, y)], [wall, cap]
            case "T":
                right, lining = (
                    [(x, 0), (x, y - 2 * x), (span, y - 2 * x), (span, y)],
                    [wall, wall, wall, cap],
                )
            case "Y":
                # The arms rise at 45°, and end square.
                cut = 2**0.5 * x
                right = [(x, 0), (x, y - cut - span + x), (span, y - cut), (span - cut, y)]
                notch = [*right, (0, y - span + cut), *((-a, b) for a, b in right[::-1])]
                return [PolygonBody(notch, [wall, wall, *[cap] * 4, wall, wall, wall])]
            case _:
                right, lining = [(x, 0), (x, y)], [wall, cap]
        left = [(-a, b) for a, b in right[::-1]]
        return [PolygonBody([*right, *left], [*lining, *lining[-2::-1], wall])]
