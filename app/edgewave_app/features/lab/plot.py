"""The lab's plot, over its strip of residuals."""

import panel as pn
from bokeh.layouts import column
from bokeh.models import AdaptiveTicker, BasicTicker, BoxZoomTool, ResetTool, Span

from edgewave.case import Case
from edgewave_app.features.export.plots import Plot, Series
from edgewave_app.session.traces import Trace
from edgewave_app.style import MUTED
from edgewave_app.ui.layout import FILL
from edgewave_app.ui.plots.figure import fixed_range, new_figure, set_range
from edgewave_app.ui.plots.linear import LEFT_BORDER, RIGHT_BORDER
from edgewave_app.ui.plots.thinning import line_columns
from edgewave_app.ui.plots.trace_layer import TraceLayer


class LabPlot:
    def __init__(self) -> None:
        shared = {
            "x_range": fixed_range(),
            "min_border_left": LEFT_BORDER,
            "min_border_right": RIGHT_BORDER,
        }
        tools = [BoxZoomTool(), ResetTool()]
        self._main = new_figure(
            "lab", y_range=fixed_range(), title=" ", tools=tools, toolbar_location="right", **shared
        )
        self._main.title.text_font_size = "12px"
        self._strip = new_figure(
            "residual", y_range=fixed_range(), height=104, sizing_mode="stretch_width", **shared
        )
        self._strip.add_layout(Span(location=0, dimension="width", line_color=MUTED))
        self._strip.yaxis.axis_label = "Δ (dB)"
        self._strip.yaxis.ticker.desired_num_ticks = 3
        self._layers = TraceLayer(self._main), TraceLayer(self._strip)
        # Fewer ticks than on the main plots, which are twice as wide.
        self._tickers = {
            True: AdaptiveTicker(base=60, mantissas=[1, 2, 5, 10, 15, 30], max_interval=60),
            False: BasicTicker(),
        }
        self.panel = pn.pane.Bokeh(
            column(self._main, self._strip, sizing_mode="stretch_both"), **FILL
        )

    def draw(self, case: Case, plot: Plot) -> None:
        main, strip = self._main, self._strip
        strip.visible, main.xaxis.visible = bool(plot.residuals), not plot.residuals
        main.title.text = plot.title.replace("$$", "$ $")  # Bokeh would typeset it
        main.xaxis.axis_label = strip.xaxis.axis_label = plot.x.label
        main.yaxis.axis_label = plot.y.label
        set_range(main.x_range, plot.x_ends)
        set_range(main.y_range, plot.y_ends)
        set_range(strip.y_range, (-plot.residual_end, plot.residual_end))
        for part in (main.xaxis, main.xgrid, strip.xaxis, strip.xgrid):
            part.ticker = self._tickers[plot.x.unit == "°"]
        parts = (plot.series, plot.y.unit), (plot.residuals, "dB")
        for layer, (lines, unit) in zip(self._layers, parts, strict=True):
            wraps = plot.quantity == "phase" and lines is plot.series
            layer.draw({_trace(case, s): line_columns(s.x, s.y, wraps=wraps) for s in lines})
            layer.describe(plot.x.unit, unit)


def _trace(case: Case, series: Series) -> Trace:
    return Trace(series.key, series.style, case, series.x, series.y, series.state)
