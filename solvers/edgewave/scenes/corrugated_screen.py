import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from edgewave.case.boundary_fields import (
    REFLECTING,
    BoundaryChoice,
    BoundaryLike,
    as_boundary,
)
from edgewave.case.fields import Count, Length, Number
from edgewave.case.limits import MOST_GROOVES
from edgewave.case.scene import Scene
from edgewave.geometry import Chain, Outline, Shape
from edgewave.physics import SOFT
from edgewave.scenes.thick_screen import ThickScreen


@dataclass(frozen=True)
class CorrugatedScreen(Scene):
    """The thick screen with rectangular slots in its top, and a tooth flush with each wall."""

    kind = "corrugated-screen"
    title = "Corrugated screen"
    example = {
        **ThickScreen.example,
        "scene": {
            "thickness": 0.25,
            "grooves": 3,
            "depth": 0.25,
            "tooth_fraction": 0.25,
            "boundary": "hard",
        },
    }

    thickness: Annotated[float, Length("Thickness", "Along x", (0.05, 4))]
    grooves: Annotated[int, Count("Grooves", "How many slots", (1, 12), low=1, high=MOST_GROOVES)]
    depth: Annotated[float, Length("Groove depth", "A quarter-wave makes it soft", (0.01, 1))]
    tooth_fraction: Annotated[
        float,
        Number(
            "Tooth fraction",
            "The share of the thickness that the teeth take",
            (0.05, 0.95),
            low=0.001,
            high=0.999,
        ),
    ]
    boundary: Annotated[BoundaryLike, BoundaryChoice("Boundary", "On every face", REFLECTING)]

    @property
    def _widths(self) -> tuple[float, float]:
        """The widths of a tooth and of a slot."""
        teeth = self.thickness * self.tooth_fraction
        return teeth / (self.grooves + 1), (self.thickness - teeth) / self.grooves

    def outline(self) -> Outline:
        (tooth, slot), half, floor = self._widths, self.thickness / 2, -1j * self.depth
        vertices = [complex(half)]
        for groove in range(self.grooves):
            right = complex(half - tooth - groove * (tooth + slot))
            vertices += [right, right + floor, right - slot + floor, right - slot]
        vertices.append(complex(-half))
        # The outer edges keep the numbers that they have on the ideal screen.
        numbers = (2, *range(len(vertices), 2, -1), 1)
        chain = Chain(tuple(vertices), (self.boundary,) * (len(vertices) + 1), (-1j, -1j), numbers)
        return Outline((chain,), Shape.PROFILED_SCREEN, mirrors=(1,))

    def ray_outline(self, wavelength: float) -> Outline:
        """The screen with the ideal soft top of Albani and others (1996)."""
        return ThickScreen(self.thickness, self.boundary, "soft").outline()

    def _acts_as_soft(self, wavelength: float) -> bool:
        """Whether its top has ten times the reactance of free space, taken as a fine comb."""
        reactance = (1 - self.tooth_fraction) * math.tan(math.tau * self.depth / wavelength)
        faces = as_boundary(self.boundary)
        return faces.is_mirror and (faces.is_soft or abs(reactance) >= 10)

    def ray_rivals(self, wavelength: float) -> dict[str, Outline]:
        """The screen with its outer teeth and a soft top between them, or else with no grooves."""
        (tooth, slot), half, walls = self._widths, self.thickness / 2, self.boundary
        # The field reaches a little way into a slot.
        inner = complex(half - tooth, -min(slot / 8, self.depth) * (as_boundary(walls) == SOFT))
        faces = walls, walls, SOFT if self._acts_as_soft(wavelength) else walls, walls, walls
        chain = Chain((half + 0j, inner, -inner.conjugate(), -half + 0j), faces, (-1j, -1j))
        return {"an ideally soft top stands in for the grooves": Outline((chain,))}

    def ray_caveats(self, wavelength: float) -> Iterator[str]:
        period, depth = sum(self._widths) / wavelength, self.depth / wavelength
        model = "The rays take the top as ideally soft, a poor model here:"
        if not as_boundary(self.boundary).is_mirror:
            yield f"{model} only grooves with soft or hard faces make it so."
        elif not self._acts_as_soft(wavelength):
            yield f"{model} the groove depth is {depth:.3g} λ, not near an odd number of quarters."
        if period > 0.25:
            yield f"{model} the period of the grooves is {period:.3g} λ, more than a quarter."

    def free_space(self) -> str:
        return f"abs(x) ≥ {self.thickness / 2:g}, y ≥ 0 or a place in a groove"
