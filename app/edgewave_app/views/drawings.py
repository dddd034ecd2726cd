"""The top row: the scene, and beside it the polar plot of a scan that has angles."""

from collections.abc import Callable

import panel as pn

from edgewave_app.frame import Frame
from edgewave_app.views.polar_plot import PolarPlot
from edgewave_app.views.scene_plot import ScenePlot
from edgewave_app.views.sector_sketch import SectorSketch
from edgewave_app.views.widgets import FILL, look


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
        self._flat = scene
        self._sketch: SectorSketch | None = None
        self.panel = pn.Row(scene, self._polar_pane, **FILL)

    def draw(self, frame: Frame) -> None:
        case = frame.case
        self._flat.visible = case.scene.dimensions == 2
        if self._flat.visible:
            has_size = self._close_up.visible = len(case.scene.outline().vertices) > 1
            self._scene.draw(case, close_up=has_size and bool(self._close_up.value))
        elif self._sketch is None:
            self._sketch = SectorSketch(**look(**FILL))
            self.panel.insert(0, self._sketch)
        if self._sketch:
            self._sketch.visible = not self._flat.visible
            self._sketch.draw(case)
        self._polar_pane.visible = frame.case.scan.axis == "angle"
        if self._polar_pane.visible:
            self._polar.draw(frame.case, frame.display, frame.traces)
