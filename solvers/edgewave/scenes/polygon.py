from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from edgewave.case.boundary_fields import (
    BOUNDARIES,
    BoundaryForEach,
    BoundaryLike,
)
from edgewave.case.fields import Pair, Vertices
from edgewave.case.limits import MOST_VERTICES
from edgewave.case.rings import check_count, check_simple, is_clockwise, ring_of
from edgewave.case.scene import Scene
from edgewave.geometry import Chain, Outline, Shape
from edgewave.geometry.symmetry import with_mirrors


@dataclass(frozen=True)
class Polygon(Scene):
    """Any simple closed polygon. Side i runs from vertex i to vertex i + 1."""

    kind = "polygon"
    title = "Polygon"
    example = {
        "scene": {"vertices": [[-1.5, -1.0], [2.0, -1.0], [0.0, 1.5]], "boundary": "soft"},
        "source": {"kind": "line", "x": -4.0, "y": 2.0},
        "scan": {"kind": "arc", "radius": 3.0, "start": 0.0, "stop": 360.0, "count": 721},
    }

    vertices: Annotated[
        Sequence[Pair],
        Vertices("Vertices", "[x, y] pairs, in order round the body", 3, MOST_VERTICES),
    ]
    boundary: Annotated[
        BoundaryLike | Sequence[BoundaryLike],
        BoundaryForEach(
            "Boundary", "One for all sides, or one for each", BOUNDARIES, MOST_VERTICES
        ),
    ]

    def check(self) -> None:
        ring = ring_of(self.vertices)
        check_count("scene.boundary", self.boundary, len(ring))
        check_simple("scene", ring)

    def outline(self) -> Outline:
        ring = ring_of(self.vertices)
        sides = self.boundary if isinstance(self.boundary, tuple) else (self.boundary,) * len(ring)
        order = list(range(len(ring)))
        if is_clockwise(ring):
            order.reverse()
            sides = tuple(sides[vertex - 1] for vertex in order)
        chain = Chain(tuple(ring[order].tolist()), sides, numbers=tuple(i + 1 for i in order))
        corners = Outline((chain,)).corners
        square = all(abs(corner.angle - 1.5 * np.pi) < 1e-14 for corner in corners)
        return with_mirrors(Outline((chain,), Shape.RECTANGLE if square else Shape.GENERAL))
