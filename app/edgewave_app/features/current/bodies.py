"""A finite body's current and power, beside those of its thin model if it is a thick strip."""

import math
from dataclasses import dataclass, replace

import edgewave as ew
from edgewave.case import FarField, LineSource, PlaneWave
from edgewave.scenes import Strip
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

    @property
    def faces(self) -> list[int]:
        """The indices of the faces that carry the current, which leaves out an open ground."""
        return sorted(set(self.current.faces.tolist()))


def is_finite(case: ew.Case) -> bool:
    """Whether it is a 2-D problem of finite bodies, in free space or over a ground."""
    if not isinstance(case.source, PlaneWave | LineSource):
        return False
    outline = case.scene.outline()
    is_bounded = outline.ends is None or outline.ground is not None
    return is_bounded and any(math.isfinite(face.high - face.low) for face in outline.faces)


def without_scan(case: ew.Case) -> ew.Case:
    """So that a change of the scan, which has no part in a current, is no change."""
    return replace(case, scan=FarField(angles=(0.0,)))


def bodies(case: ew.Case, with_widths: bool) -> list[Body]:
    cases = {BODY: case}
    if isinstance(case.scene, Strip) and case.scene.thickness:
        cases[THIN] = replace(case, scene=replace(case.scene, thickness=0))
    with_widths &= isinstance(case.source, PlaneWave) and not case.scene.outline().ground
    found = [
        Body(
            style,
            ew.surface_current(each, tolerance=TOLERANCE),
            ew.scattering_width(each, tolerance=TOLERANCE) if with_widths else None,
        )
        for style, each in cases.items()
    ]
    if not found[0].faces:
        raise ew.InputError("nothing stands on the ground, so there is no body to carry a current")
    return found
