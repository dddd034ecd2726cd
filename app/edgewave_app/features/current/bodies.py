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
    """One column of the Loss tab, and one curve of the Current tab.

    Attributes:
        powers: Of a body that is not `is_perfect`.
        scattering_width: Of one that is, under a plane wave in free space.
    """

    style: Style
    current: ew.SurfaceCurrent
    powers: ew.Powers | None = None
    scattering_width: float | None = None

    @property
    def is_perfect(self) -> bool:
        """Whether all its faces are soft or hard, so that only a metal's skin would absorb."""
        faces = self.current.case.scene.outline().faces
        return all(faces[each].boundary and faces[each].boundary.is_mirror for each in self.faces)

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
    """The case with a fixed scan, so that a change of the scan starts no new current."""
    return replace(case, scan=FarField(angles=(0.0,)))


def bodies(case: ew.Case, with_powers: bool) -> list[Body]:
    """The case's body, and after a thick strip its thin model."""
    cases = {BODY: case}
    if isinstance(case.scene, Strip) and case.scene.thickness:
        cases[THIN] = replace(case, scene=replace(case.scene, thickness=0))
    found = [
        Body(style, ew.surface_current(each, tolerance=TOLERANCE)) for style, each in cases.items()
    ]
    if not found[0].faces:
        raise ew.InputError("nothing stands on the ground, so there is no body to carry a current")
    return list(map(_with_powers, found)) if with_powers else found


def _with_powers(body: Body) -> Body:
    case = body.current.case
    if not body.is_perfect:
        return replace(body, powers=ew.powers(case, tolerance=TOLERANCE))
    if isinstance(case.source, PlaneWave) and not case.scene.outline().ground:
        return replace(body, scattering_width=ew.scattering_width(case, tolerance=TOLERANCE))
    return body
