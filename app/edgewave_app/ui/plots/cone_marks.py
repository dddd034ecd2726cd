"""Lines on a plot where the scan crosses the sector's diffraction cones."""

from collections.abc import Callable
from typing import Any

from edgewave.case import Case
from edgewave.numerics import ComplexArray
from edgewave_app.session.geometry import cone_crossings
from edgewave_app.style import cone_style
from edgewave_app.ui.plots.figure import line_look, send_rows, styled_lines, text_layer


class ConeMarks:
    """The marks of the diffraction cones on one plot.

    Its glyphs are added when the first cone is, so that a page without cones pays nothing.
    """

    def __init__(self, plot: Any, *, labelled: bool = True) -> None:
        self._plot, self._labelled = plot, labelled
        self._lines: Any = None

    def draw(self, case: Case, line_at: Callable[[float], ComplexArray]) -> None:
        """Draws a mark wherever the scan crosses a cone.

        `line_at` gives the two ends of the mark for a place on the scan's axis.
        """
        marks = [(cone_style(cone), line_at(place)) for cone, place in cone_crossings(case)]
        if self._lines is None:
            if not marks:
                return
            name = f"{self._plot.name} cones"
            self._lines = styled_lines(self._plot, name).data_source
            upright = {
                "angle": 1.5708,
                "text_align": "left",
                "text_baseline": "bottom",
                "y_offset": -3,
            }
            self._labels = text_layer(self._plot, f"{name} labels", **upright)
        rows = [{"x": ends.real, "y": ends.imag, **line_look(style, 0.8)} for style, ends in marks]
        send_rows(self._lines, rows)
        labels = [
            {"x": ends[0].real, "y": ends[0].imag, "text": style.label} for style, ends in marks
        ]
        send_rows(self._labels, labels if self._labelled else [])
