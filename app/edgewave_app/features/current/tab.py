"""The surface current, along the unrolled outline and on the body."""

import numpy as np
import panel as pn

from edgewave.geometry import Outline
from edgewave.numerics import ComplexArray, FloatArray
from edgewave_app.features.current.bodies import Body, bodies, is_finite, without_scan
from edgewave_app.features.current.body_plot import BodyPlot
from edgewave_app.features.map.drawing import is_edge
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.session.case_values import length_unit
from edgewave_app.session.frame import Frame
from edgewave_app.session.traces import Display, Trace
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.layout import FILL, beside, markup, text
from edgewave_app.ui.plots.figure import send, text_layer
from edgewave_app.ui.plots.scales import value_range
from edgewave_app.ui.plots.simple import SimplePlot
from edgewave_app.ui.plots.thinning import line_columns

MEANING = "The current is u on a hard face, and (∂u/∂n)/k on a soft one. Numbers mark the edges."


class CurrentTab(Tab):
    title = "Current"

    def applies(self, frame: Frame) -> bool:
        return is_finite(frame.case)

    def __panel__(self) -> pn.Column:
        self._bodies = self.following(bodies)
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
        return pn.Column(self._words, self._plots, **FILL)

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
        traces = [Trace("current", body.style, case, *_unrolled(body, outline)) for body in found]
        ends, wraps = value_range(traces, display), display.quantity == "phase"
        lines = {t.style: line_columns(t.x, t.values(display), wraps=wraps) for t in traces}
        corners = np.cumsum([0, *(outline.faces[face].high for face in found[0].faces)])
        starts = [outline.corners_of(face)[0] for face in found[0].faces]
        is_sharp = np.array([is_edge(outline.corners[each]) for each in starts])
        self._unrolled.draw(lines, stale=stale)
        self._unrolled.rules(corners[1:-1][is_sharp[1:]].tolist())
        along = f"Along the outline ({length_unit(case)})"
        self._unrolled.axes(along, (0, corners[-1]), display.axis_label, ends)
        # A number is left out where the next edge leaves it no room.
        roomy = np.flatnonzero(is_sharp & (np.diff(corners) > corners[-1] / 25)).tolist()
        numbers = [str(outline.number(starts[i])) for i in roomy]
        send(self._edges, {"x": corners[roomy], "y": [ends[1]] * len(roomy), "text": numbers})
        self._on_body.draw(found, display, ends, stale=stale)


def _unrolled(body: Body, outline: Outline) -> tuple[FloatArray, ComplexArray]:
    """Distances along `outline`, and the body's current there.

    A thin model's lower face is put beside the thick strip's, with a gap for the end that it lacks.
    """
    distance, current = body.current.distance, body.current.current
    own = body.current.case.scene.outline()
    if len(own.faces) == len(outline.faces):
        return distance, current
    is_lower = distance > own.faces[0].high
    gap, distance = is_lower.argmax(), distance + is_lower * outline.faces[1].high
    return np.insert(distance, gap, np.nan), np.insert(current, gap, np.nan)
