from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from edgewave.case.boundary_fields import SHEET_BOUNDARY, BoundaryLike
from edgewave.case.fields import Length, Pair, Vertices
from edgewave.case.flat import FlatScene, convex_rim
from edgewave.case.limits import MOST_PLATE_VERTICES
from edgewave.case.rings import ring_of
from edgewave.numerics.arrays import ComplexArray

_WHOLE_CUT = {"kind": "far-field", "start": -180.0, "stop": 180.0, "count": 361}


@dataclass(frozen=True)
class Plate(FlatScene):
    """A thin rectangular plate, centred in z = 0, with `width` along x and `height` along y."""

    kind = "plate"
    title = "Plate (3-D)"
    example = {
        "scene": {"width": 3.0, "height": 2.0, "boundary": "metal"},
        "source": {"kind": "plane", "theta": 30.0, "phi": 0.0, "polarization": 90.0},
        "scan": {**_WHOLE_CUT, "phi": 0.0},
    }

    width: Annotated[float, Length("Width", "Along x", (0.2, 12))]
    height: Annotated[float, Length("Height", "Along y", (0.2, 12))]
    boundary: Annotated[BoundaryLike, SHEET_BOUNDARY]

    def rim(self) -> ComplexArray:
        corner = complex(self.width, self.height) / 2
        return np.array([corner.conjugate(), corner, -corner.conjugate(), -corner])


@dataclass(frozen=True)
class PolygonPlate(FlatScene):
    """A thin plate in z = 0, in the shape of any convex polygon."""

    kind = "polygon-plate"
    title = "Polygonal plate (3-D)"
    example = {
        "scene": {"vertices": [[-1.5, -2.0], [3.0, 0.0], [-1.5, 2.0]], "boundary": "metal"},
        "source": {"kind": "plane", "theta": 30.0, "phi": 0.0, "polarization": 90.0},
        "scan": {**_WHOLE_CUT, "phi": 0.0},
    }

    vertices: Annotated[
        Sequence[Pair],
        Vertices("Vertices", "[x, y] pairs, in order round the rim", 3, MOST_PLATE_VERTICES),
    ]
    boundary: Annotated[BoundaryLike, SHEET_BOUNDARY]

    def check(self) -> None:
        self.rim()

    def rim(self) -> ComplexArray:
        return convex_rim(ring_of(self.vertices))


@dataclass(frozen=True)
class Aperture(PolygonPlate):
    """A hole in the shape of a convex polygon, in a thin screen that fills the rest of z = 0."""

    kind = "aperture"
    title = "Aperture (3-D)"
    is_aperture = True
    example = {
        "scene": {
            "vertices": [[1.5, -1.0], [1.5, 1.0], [-1.5, 1.0], [-1.5, -1.0]],
            "boundary": "metal",
        },
        "source": {"kind": "plane", "theta": 160.0, "phi": 0.0, "polarization": 90.0},
        "scan": {"kind": "far-field", "phi": 0.0, "start": -90.0, "stop": 90.0, "count": 361},
    }
