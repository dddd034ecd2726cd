"""A finite body's current and power, beside those of its thin model if it is a thick strip."""

from dataclasses import dataclass, replace

import edgewave as ew
from edgewave.case.scans import FarField
from edgewave.case.sources import PlaneWave
from edgewave.scenes.strip import Strip
from edgewave_app.style import INK, PALETTE, Style

# Plenty for a plot and for four digits, and quick enough to follow a slider.
TOLERANCE = 1e-4

BODY = Style("This body", INK, (), 2.2)
THIN = Style("Thin model", PALETTE[0], (7, 4), 2.0)


@dataclass(frozen=True, eq=False)
class Body:
    style: Style
    current: ew.SurfaceCurrent
    scattering_width: float | None = None


def is_finite(case: ew.Case) -> bool:
    return case.scene.dimensions == 2 and case.scene.outline().ends is None


def without_scan(case: ew.Case) -> ew.Case:
    """So that a change of the scan, which has no part in a current, is no change."""
    return replace(case, scan=FarField(angles=(0.0,)))


def bodies(case: ew.Case, with_widths: bool) -> list[Body]:
    cases = {BODY: case}
    if isinstance(case.scene, Strip) and case.scene.thickness:
        cases[THIN] = replace(case, scene=replace(case.scene, thickness=0))
    with_widths &= isinstance(case.source, PlaneWave)
    return [
        Body(
            style,
            ew.surface_current(each, tolerance=TOLERANCE),
            ew.scattering_width(each, tolerance=TOLERANCE) if with_widths else None,
        )
        for style, each in cases.items()
    ]
