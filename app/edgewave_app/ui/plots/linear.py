"""Curves against the scan's own axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import AdaptiveTicker, BoxZoomTool, FixedTicker, ResetTool, VStrip

from edgewave.case import Case, Pair
from edgewave.numerics import BoolArray
from edgewave_app.session.case_values import scan_unit
from edgewave_app.session.geometry import inside_body
from edgewave_app.session.region import stretches
from edgewave_app.session.traces import Display, Trace, abscissa_label
from edgewave_app.style import BODY, MARKED
from edgewave_app.ui.plots.cone_marks import ConeMarks
from edgewave_app.ui.plots.error_bands import ErrorBands
from edgewave_app.ui.plots.figure import data_source, fixed_range, new_figure, send, set_range
from edgewave_app.ui.plots.scales import value_range
from edgewave_app.ui.plots.thinning import line_columns
from edgewave_app.ui.plots.trace_layer import TraceLayer

# The same for every plot, so that stacked ones line up.
LEFT_BORDER, RIGHT_BORDER = 62, 32


class AxisTicks:
    """Ticks at multiples of 15°, 30° or 90° where the axis is an angle."""

    def __init__(self, plot: Any, dimension: int) -> None:
        self._parts = plot.xaxis + plot.xgrid if dimension == 0 else plot.yaxis + plot.ygrid
        self._plain = self._parts[0].ticker
        self._degrees: Any = (
            FixedTicker(ticks=[-180, -90, 0, 90, 180])
            if dimension
            else AdaptiveTicker(
                base=60, mantissas=[1, 2, 5, 10, 15, 30], max_interval=30, desired_num_ticks=9
            )
        )

    def use(self, *, degrees: bool) -> None:
        for part in self._parts:
            part.ticker = self._degrees if degrees else self._plain


class LinearPlot:
    def __init__(self, name: str) -> None:
        self.figure = new_figure(
            name,
            x_range=fixed_range(),
            y_range=fixed_range(),
            tools=[BoxZoomTool(), ResetTool()],
            toolbar_location="right",
            min_border_left=LEFT_BORDER,
            min_border_right=RIGHT_BORDER,
            min_border_top=8,
        )
        self._bands = data_source(f"{name} bands", "low", "high", "colour")
        band = VStrip(x0="low", x1="high", fill_color="colour", fill_alpha=0.6, line_color=None)
        self.figure.add_glyph(self._bands, band, level="underlay")
        self._cones = ConeMarks(self.figure)
        self._errors = ErrorBands(self.figure)
        self._layer = TraceLayer(self.figure)
        self.x_ticks, self._y_ticks = AxisTicks(self.figure, 0), AxisTicks(self.figure, 1)

    def draw(
        self,
        case: Case,
        display: Display,
        traces: Sequence[Trace],
        marked: BoolArray | None = None,
        highest: float = 0,
    ) -> None:
        """Draws the traces, with a grey band where the scan is inside the body.

        Args:
            marked: The points that get a tinted band.
            highest: A magnitude past which the curves may run off the plot; 0 for none.
        """
        bands = [(*ends, BODY) for ends in inside_body(case).tolist()]
        if marked is not None:
            bands += [(*ends, MARKED) for ends in stretches(case, marked).tolist()]
        send(
            self._bands,
            {key: [band[i] for band in bands] for i, key in enumerate(("low", "high", "colour"))},
        )
        is_phase = display.quantity == "phase"
        self._layer.draw({t: line_columns(t.x, t.values(display), wraps=is_phase) for t in traces})
        self._layer.describe(scan_unit(case), display.unit)
        set_range(self.figure.x_range, scan_range(case))
        if traces:
            set_range(self.figure.y_range, value_range(traces, display, highest))
        low, high = self.figure.y_range.reset_start or 0, self.figure.y_range.reset_end or 1
        self._errors.draw(
            traces, display, (2 * low - high, 2 * high - low), lambda x, y: x + 1j * y
        )
        self._cones.draw(case, lambda x: np.array([x + 1j * low, x + 1j * high]))
        self.x_ticks.use(degrees=case.scan.axis == "angle")
        self._y_ticks.use(degrees=is_phase)
        self.figure.xaxis.axis_label = abscissa_label(case)
        self.figure.yaxis.axis_label = display.axis_label


def scan_range(case: Case) -> Pair:
    abscissa = case.scan.abscissa()
    low, high = float(abscissa.min()), float(abscissa.max())
    margin = 0.5 if low == high or case.scan.axis == "index" else 0.0
    return low - margin, high + margin
