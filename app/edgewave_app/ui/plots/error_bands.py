"""The band about a curve within which it estimates that the truth lies."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from bokeh.models import Patches
from bokeh.plotting import figure

from edgewave.case import Pair
from edgewave.numerics import ComplexArray, FloatArray, even_points, runs
from edgewave_app.session.traces import Display, Trace
from edgewave_app.ui.plots.figure import OPACITY, data_source, send_rows

_MOST_POINTS = 1500
# A band of less than this share of the field hides under its curve, and is not sent.
_VISIBLE = 0.02


class ErrorBands:
    def __init__(self, plot: figure) -> None:
        self._source = data_source(f"{plot.name} error bands", "x", "y", "colour", "opacity")
        shade = Patches(xs="x", ys="y", fill_color="colour", fill_alpha="opacity", line_color=None)
        plot.add_glyph(self._source, shade)

    def draw(
        self,
        traces: Sequence[Trace],
        display: Display,
        ends: Pair,
        place: Callable[[FloatArray, FloatArray], ComplexArray],
    ) -> None:
        """Draws the traces' bands of error.

        `place` gives the plot's point for a place on the scan and a value within `ends`.
        """
        rows = []
        for trace in traces:
            look = {"colour": trace.style.colour, "opacity": 0.22 * OPACITY[trace.state]}
            for x, values in _outlines(trace, display):
                points = place(x, np.clip(values, *ends))
                rows.append({"x": np.float32(points.real), "y": np.float32(points.imag), **look})
        if rows or len(self._source.data["x"]):
            send_rows(self._source, rows)


def _outlines(trace: Trace, display: Display) -> Iterator[tuple[FloatArray, FloatArray]]:
    """The closed outline of each stretch of a trace's band that is wide enough to see."""
    if trace.band is None or trace.state == "pinned":
        return
    kept = even_points(len(trace.x), _MOST_POINTS)
    x, field, band = trace.x[kept], trace.field[kept], trace.band[kept]
    known, size = np.isfinite(field) & np.isfinite(band) & (field != 0), np.abs(field)
    if not (band > _VISIBLE * size)[known].any():
        return
    with np.errstate(all="ignore"):
        if display.quantity == "phase":
            spread = np.where(band < size, np.degrees(np.arcsin(band / size)), 360)
            low, high = (display.values(field) + side * spread for side in (-1, 1))
        else:
            low, high = (display.values(np.maximum(size + side * band, 0)) for side in (-1, 1))
    for first, last in runs(known).tolist():
        some = slice(first, last + 1)
        yield np.append(x[some], x[some][::-1]), np.append(low[some], high[some][::-1])
