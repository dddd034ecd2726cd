"""The Curves tab: the linear plot over the strip of differences."""

import panel as pn
from bokeh.layouts import column

from edgewave_app.features.curves.difference_plot import DifferencePlot
from edgewave_app.session.frame import PINNED, Frame
from edgewave_app.session.traces import same_abscissa
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.layout import FILL
from edgewave_app.ui.plots.linear import LinearPlot


class CurvesTab(Tab):
    title = "Curves"
    section = ""

    def __panel__(self) -> pn.pane.Bokeh:
        self._linear = LinearPlot("linear")
        self._strip = DifferencePlot(self._linear.figure.x_range)
        plots = column(self._linear.figure, self._strip.figure, sizing_mode="stretch_both")
        return pn.pane.Bokeh(plots, **FILL)

    def draw(self, frame: Frame) -> None:
        drawn = frame.requests().keys() - frame.failures.keys()
        has_strip = "exact" in drawn and any(
            key != "exact" and not key.startswith(PINNED) for key in drawn
        )
        self._strip.figure.visible = has_strip
        self._linear.figure.xaxis.visible = not has_strip
        averaged = None
        if frame.pin and frame.region.kind != "scan" and same_abscissa(frame.pin, frame.case):
            averaged = frame.region.mask(frame.case, frame.pin)
        self._linear.draw(frame.case, frame.display, frame.traces, averaged)
        self._strip.draw(frame)
