"""The methods that apply, as the key to the plots."""

import panel as pn

from edgewave_app.frame import Frame
from edgewave_app.state import State
from edgewave_app.style import MEASURED, method_style
from edgewave_app.views.widgets import Legend, look, markup, text


class MethodsPanel:
    def __init__(self, state: State) -> None:
        self._legend = Legend(state.tick, **look())
        heading = markup(text("Curves", "h2"))
        self.panel = pn.Column(heading, self._legend, sizing_mode="stretch_width")

    def draw(self, frame: Frame) -> None:
        keys = [*frame.methods, *([MEASURED] if frame.measurement else [])]
        self._legend.entries = [
            Legend.entry(
                key, method_style(key), ticked=key in frame.ticked, status=_status(frame, key)
            )
            for key in keys
        ]


def _status(frame: Frame, key: str) -> str:
    return "computing…" if key in frame.pending else "not shown" if key in frame.failures else ""
