"""The strip under the linear plot: each curve less the exact one, in the unit on show."""

from typing import Any

import numpy as np
from bokeh.models import CustomJSTickFormatter, FixedTicker, Label, Span

from edgewave.numerics import FloatArray
from edgewave_app.session.case_values import scan_unit
from edgewave_app.session.frame import Frame
from edgewave_app.session.traces import Display, Trace, abscissa_label
from edgewave_app.style import FONT, INK, MUTED
from edgewave_app.ui.plots.figure import Columns, fixed_range, new_figure, set_range
from edgewave_app.ui.plots.linear import LEFT_BORDER, RIGHT_BORDER, AxisTicks
from edgewave_app.ui.plots.scales import ranked, round_up
from edgewave_app.ui.plots.thinning import line_columns
from edgewave_app.ui.plots.trace_layer import MOST_DOTS, TraceLayer

# At most five letters, or the axis would widen and the plot would jump as a slider moves.
_SHORT = """
const plain = tick === 0 || Math.abs(tick) >= 0.01
return (plain ? `${Number(tick.toPrecision(3))}` : tick.toExponential(0)).replaceAll("-", "−")
"""


class DifferencePlot:
    def __init__(self, x_range: Any) -> None:
        self.figure = plot = new_figure(
            "difference",
            x_range=x_range,
            y_range=fixed_range(),
            height=122,
            sizing_mode="stretch_width",
            min_border_left=LEFT_BORDER,
            min_border_right=RIGHT_BORDER,
            min_border_top=4,
        )
        plot.add_layout(Span(location=0, dimension="width", line_color=INK, level="underlay"))
        caption = Label(x=5, y=3, x_units="screen", y_units="screen", text="difference from exact")
        caption.update(text_font=FONT, text_font_size="11px", text_color=MUTED, level="underlay")
        plot.add_layout(caption)
        self._ticks = FixedTicker(ticks=[0])
        plot.yaxis.update(ticker=self._ticks, formatter=CustomJSTickFormatter(code=_SHORT))
        self._layer = TraceLayer(plot)
        self._x_ticks = AxisTicks(plot, 0)
        self._display: Display | None = None

    def draw(self, frame: Frame) -> None:
        unit, is_phase = frame.display.unit.replace("dBsm", "dB"), frame.display.quantity == "phase"
        # Old points may stand in for new ones only on the same axes.
        keeps = "exact" in frame.results and self._display == frame.display
        self._display = frame.display
        curves: dict[Trace, Columns | None] = {}
        sizes = []
        for trace in frame.traces:
            if trace.key == "exact" or trace.state == "pinned":
                continue
            if (gaps := _difference(frame, trace)) is not None:
                curves[trace] = line_columns(trace.x, gaps, wraps=is_phase)
                if (finite := np.abs(gaps[np.isfinite(gaps)])).size:
                    sizes.append(ranked(finite, 97 if len(finite) > MOST_DOTS else 100))
            elif keeps:
                curves[trace] = None
        self._layer.draw(curves)
        if sizes and None not in curves.values():
            # Near a null the difference in dB has no bound, so the worst few points may run off.
            tick = min(round_up(max(*sizes, 1e-3 if unit else 1e-6)), 180 if is_phase else np.inf)
            set_range(self.figure.y_range, (-1.4 * tick, 1.4 * tick))
            self._ticks.ticks = [-tick, 0, tick]
        self._layer.describe(scan_unit(frame.case), unit, " − exact")
        self._x_ticks.use(degrees=frame.case.scan.axis == "angle")
        self.figure.xaxis.axis_label = abscissa_label(frame.case)
        self.figure.yaxis.axis_label = "Δ" + (f" ({unit})" if unit else "")


def _difference(frame: Frame, trace: Trace) -> FloatArray | None:
    """A curve less the exact one, or None unless both are of the same case."""
    display = frame.display
    if trace.style.markers:
        comparison = frame.comparisons[trace.key].comparison
        if comparison is None or comparison.method != "exact" or frame.is_pending(trace.key):
            return None
        if display.quantity == "level":
            return comparison.residual_db
        model = display.values(comparison.model_field)
        return _wrapped(trace.values(display) - model, display)
    exact = next((each for each in frame.traces if each.key == "exact"), None)
    if exact is None or exact.case != trace.case:
        return None
    with np.errstate(invalid="ignore"):
        return _wrapped(trace.values(display) - exact.values(display), display)


def _wrapped(gaps: FloatArray, display: Display) -> FloatArray:
    return (gaps + 180) % 360 - 180 if display.quantity == "phase" else gaps
