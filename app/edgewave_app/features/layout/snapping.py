"""Where a dragged point comes to rest: on another body's corner, the ground, or a grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from edgewave.case import Case
from edgewave_app.features.layout.bodies import anchors, bodies_of


@dataclass(frozen=True)
class Snapping:
    """What a dragged point snaps to.

    Corners and the ground pull from within `reach`. The default one leaves points alone.
    """

    corners: Sequence[complex] = ()
    has_ground: bool = False
    reach: float = 0.0
    grid: float | None = None

    @classmethod
    def of(cls, case: Case, body: int, reach: float, grid: float | None) -> Self:
        others = (each for index, each in enumerate(bodies_of(case)) if index != body)
        corners = [point for each in others for point in anchors(each)]
        return cls(corners, "ground" in case.scene.values(), reach, grid)

    def pull(self, points: Sequence[complex]) -> complex:
        """The one step that snaps a body with these points. The grid takes the first of them."""
        steps = np.subtract.outer(np.array(self.corners, complex), points).ravel()
        if len(steps) and abs(nearest := steps[np.abs(steps).argmin()]) < self.reach:
            return complex(nearest)
        step = 0j
        if self.grid:
            step = self.grid * complex(np.round(points[0] / self.grid)) - points[0]
        height = min((point.imag for point in points), key=abs)
        return complex(step.real, -height) if self.has_ground and abs(height) < self.reach else step

    def place(self, point: complex) -> complex:
        return point + self.pull([point])
