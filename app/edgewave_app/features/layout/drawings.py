"""A drawing's layout as a case, with a source and a scan that suit it."""

from contextlib import suppress
from typing import Any

import numpy as np

from edgewave import InputError
from edgewave.case import Arc, Case, Line, LineSource, PlaneWave
from edgewave.drawings import parse_drawing
from edgewave.measurements import File
from edgewave.scenes import Layout
from edgewave_app.features.layout.bodies import rim


def open_drawing(file: File, case: Case, sheets: bool) -> tuple[Layout, tuple[str, ...]]:
    """Reads an uploaded drawing.

    Its bodies are hard for sound, and for light metal under the case's polarization.
    """
    boundary = "soft" if case.wave == "E" else "hard"
    drawing = parse_drawing(file.content, file.name, case.unit, boundary=boundary, sheets=sheets)
    return drawing.scene, drawing.notes


def with_layout(case: Case, layout: Layout) -> Case:
    """The case with a drawing's layout as its scene.

    Under the case's wave. After a layout of about that size, its source and scan stay too.
    """
    if isinstance(case.scene, Layout) and (case.scene.ground is None) == (layout.ground is None):
        with suppress(InputError):
            new = case.replace({"scene": layout})
            outline = layout.outline()
            is_alike = 0.5 < case.scene.outline().extent / outline.extent < 2
            if is_alike and not outline.hides(new.scan.places()).any():
                return new
    return case.replace({"scene": layout, **_set_up(layout, case.wavelength)})


def _set_up(layout: Layout, wavelength: float) -> dict[str, Any]:
    """A source and a scan for a new layout.

    From the left, onto an arc round the bodies, or over a ground onto a mast behind them.
    """
    points = np.concatenate([rim(body) for body in layout.parts()])
    left, right, top = points.real.min(), points.real.max(), points.imag.max()
    if layout.ground is None:
        radius = _rough(1.5 * np.abs(points).max() + wavelength)
        return {"source": PlaneWave(180.0), "scan": Arc(radius, 0.0, 360.0, 721)}
    room = _rough(0.1 * (right - left) + wavelength)
    height, mast = _rough(max(top, wavelength)), float(right + room)
    return {
        "source": LineSource(float(left - room), height / 2),
        "scan": Line((mast, 0.0), (mast, 2 * height), 401),
    }


def _rough(value: float) -> float:
    return float(f"{value:.2g}")
