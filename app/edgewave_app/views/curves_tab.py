"""The linear plot over the strip of differences."""

import panel as pn
from bokeh.layouts import column

from edgewave_app.display.frame import Frame
from edgewave_app.display.traces import same_abscissa
from edgewave_app.views.difference_plot import DifferencePlot
from edgewave_app.views.linear_plot import LinearPlot


class CurvesTab:
    def __init__(self) -> None:
        self._linear = LinearPlot("linear")
        self._strip = DifferencePlot(self._linear.figure.x_range)
        plots = column(self._linear.figure, self._strip.figure, sizing_mode="stretch_both")
        self.panel = pn.pane.Bokeh(plots, sizing_mode="stretch_both", margin=0)

    def draw(self, frame: Frame) -> None:
        has_strip = "exact" in frame.ticked and "exact" not in frame.failures
        self._strip.figure.visible = has_strip
        self._linear.figure.xaxis.visible = not has_strip
        averaged = None
        if frame.pinned and frame.region.kind != "scan":
            pinned = frame.pinned[0].case
            averaged = (
                frame.region.mask(frame.case, pinned) if same_abscissa(pinned, frame.case) else None
            )
        self._linear.draw(frame.case, frame.display, frame.traces, averaged)
        self._strip.draw(frame)

    def leave(self) -> None:
        """Nothing runs on this tab's behalf."""
