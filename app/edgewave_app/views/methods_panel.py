"""The methods that apply, as the key to the plots."""

from functools import partial

import panel as pn

from edgewave_app.display.compared import measured_style
from edgewave_app.display.frame import Frame
from edgewave_app.display.style import MEASURED, method_style
from edgewave_app.state import State
from edgewave_app.views.widgets import Entry, Legend, look, markup, text


class MethodsPanel:
    def __init__(self, state: State) -> None:
        self._legend = Legend(partial(_tick, state), **look())
        heading = markup(text("Curves", "h2"))
        self.panel = pn.Column(heading, self._legend, sizing_mode="stretch_width")

    def draw(self, frame: Frame) -> None:
        styles = {method: method_style(method) for method in frame.methods}
        if data := frame.measurement:
            styles[MEASURED] = measured_style(MEASURED, data.name, synthetic=data.synthetic)
        others = [trace for trace in frame.traces if trace.style.markers and trace.key != MEASURED]
        own = (Entry(k, style, k in frame.ticked, _status(frame, k)) for k, style in styles.items())
        self._legend.fill([*own, *(Entry(trace.key, trace.style, True) for trace in others)])


def _tick(state: State, key: str, ticked: bool) -> None:
    """The measurements come and go together."""
    state.tick(MEASURED if key.startswith(MEASURED) else key, ticked)


def _status(frame: Frame, key: str) -> str:
    return "computing…" if key in frame.pending else "not shown" if key in frame.failures else ""
