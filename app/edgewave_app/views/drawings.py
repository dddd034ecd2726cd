"""The top row: the scene, and beside it the polar plot of a scan that has angles."""

from collections.abc import Callable

import panel as pn

from edgewave_app.frame import Frame
from edgewave_app.views.polar_plot import PolarPlot
from edgewave_app.views.scene_plot import ScenePlot
from edgewave_app.views.widgets import look

FILL = {"sizing_mode": "stretch_both", "margin": 0}


class Drawings:
    def __init__(self, redraw: Callable[[], None]) -> None:
        self._scene, self._polar = ScenePlot(), PolarPlot()
        corner = {"position": "absolute", "top": "0", "right": "4px", "z-index": "2"}
        self._close_up = pn.widgets.Toggle(
            **look(label="Close-up", width=78, margin=0, styles=corner)
        )
        self._close_up.param.watch(lambda _: redraw(), "value")
        self._polar_pane = pn.pane.Bokeh(self._polar.figure, **FILL)
        scene = pn.Column(pn.pane.Bokeh(self._scene.figure, **FILL), self._close_up, **FILL)
        self.panel = pn.Row(scene, self._polar_pane, **FILL)

    def draw(self, frame: Frame) -> None:
        has_size = self._close_up.visible = len(frame.case.scene.outline().vertices) > 1
        self._scene.draw(frame.case, close_up=has_size and bool(self._close_up.value))
        self._polar_pane.visible = frame.case.scan.axis == "angle"
        if self._polar_pane.visible:
            self._polar.draw(frame.case, frame.display, frame.traces)
