"""The surface current, along the unrolled outline and on the body."""

from collections.abc import Callable

import numpy as np
import panel as pn

from edgewave.geometry.outline import Outline
from edgewave.numerics.arrays import FloatArray
from edgewave_app.bodies import Body, bodies, without_scan
from edgewave_app.computing.following import Following
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Loop
from edgewave_app.display.frame import Frame
from edgewave_app.display.scales import value_range
from edgewave_app.display.thinning import line_columns
from edgewave_app.display.traces import Display, Trace
from edgewave_app.settings import length_unit
from edgewave_app.views.body_plot import BodyPlot
from edgewave_app.views.plotting import send, text_layer
from edgewave_app.views.simple_plot import SimplePlot
from edgewave_app.views.widgets import FILL, beside, markup, text

MEANING = "The current is u on a hard face, and (∂u/∂n)/k on a soft one. Numbers mark the edges."


class CurrentTab:
    def __init__(self, workers: Workers, loop: Loop, redraw: Callable[[], None]) -> None:
        self._bodies = Following(bodies, workers.slow, loop, redraw)
        self._unrolled = SimplePlot("current", most_lines=2)
        self._edges = text_layer(
            self._unrolled.figure,
            "current edges",
            text_baseline="top",
            text_align="left",
            x_offset=3,
        )
        self._on_body = BodyPlot()
        self._words = markup()
        drawing = pn.pane.Bokeh(self._on_body.figure, **FILL)
        self._plots = beside(pn.pane.Bokeh(self._unrolled.figure, **FILL), drawing)
        self.panel = pn.Column(self._words, self._plots, **FILL)

    def draw(self, frame: Frame) -> None:
        self._bodies.ask(without_scan(frame.case), False)
        found, stale = self._bodies.outcome, self._bodies.stale
        self._plots.visible = not isinstance(found, Failure)
        if not isinstance(found, list):
            message = found and not stale and text(found.message, kind="message")
            self._words.object = message or text("Computing…", kind="quiet")
            return
        missed = [note for body in found for note in body.current.notes if "missed" in note]
        self._words.object = text(" ".join([MEANING, *missed]), kind="quiet")
        display, case = Display(frame.display.quantity), found[0].current.case
        outline = case.scene.outline()
        traces = [
            Trace("current", body.style, case, _beside(body, outline), body.current.current)
            for body in found
        ]
        ends, wraps = value_range(traces, display), display.quantity == "phase"
        lines = {t.style: line_columns(t.x, t.values(display), wraps=wraps) for t in traces}
        corners = np.cumsum([0, *(face.high for face in outline.faces)])
        self._unrolled.draw(lines, stale=stale)
        self._unrolled.rules(corners[1:-1].tolist())
        along = f"Along the outline ({length_unit(case)})"
        self._unrolled.axes(along, (0, corners[-1]), display.axis_label, ends)
        # A number is left out where the next edge leaves it no room.
        roomy = np.flatnonzero(np.diff(corners) > corners[-1] / 40).tolist()
        numbers = [str(outline.number(corner)) for corner in roomy]
        send(self._edges, {"x": corners[roomy], "y": [ends[1]] * len(roomy), "text": numbers})
        self._on_body.draw(found, display, ends, stale=stale)

    def leave(self) -> None:
        self._bodies.cancel()


def _beside(body: Body, outline: Outline) -> FloatArray:
    """Distances along `outline`. A thin model's lower face is put beside the thick strip's."""
    distance, own = body.current.distance, body.current.case.scene.outline()
    if len(own.faces) == len(outline.faces):
        return distance
    return np.where(distance > own.faces[0].high, distance + outline.faces[1].high, distance)
