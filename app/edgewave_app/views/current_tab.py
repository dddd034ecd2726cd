"""The surface current, along the unrolled outline and on the body."""

from collections.abc import Callable

import numpy as np
import panel as pn
from bokeh.models import ColorBar, LinearColorMapper, Patch, Scatter
from bokeh.palettes import Viridis256

from edgewave.arrays import ComplexArray, FloatArray
from edgewave.model.fields import Pair
from edgewave.model.outline import Outline
from edgewave_app import style
from edgewave_app.bodies import Body, bodies, without_scan
from edgewave_app.following import Following
from edgewave_app.frame import Frame
from edgewave_app.jobs import Failure
from edgewave_app.pools import Workers
from edgewave_app.scheduler import Loop
from edgewave_app.settings import length_unit
from edgewave_app.traces import Display, Trace
from edgewave_app.views.plotting import OPACITY, EqualAspect, new_figure, send, table, text_layer
from edgewave_app.views.scales import line_columns, value_range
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


class BodyPlot:
    """Each body to scale, one under the other, with its current as a coloured skin."""

    def __init__(self) -> None:
        self.figure = plot = new_figure("current body", min_border=4)
        plot.axis.visible = plot.grid.visible = False
        plot.outline_line_color = None
        self._view = EqualAspect(plot)
        self._shape = table("current shape", "x", "y")
        plot.add_glyph(
            self._shape, Patch(x="x", y="y", fill_color=style.BODY, line_color=style.INK)
        )
        self._colours = LinearColorMapper(palette=Viridis256, low=0, high=1)
        self._skin = table("current skin", "x", "y", "value")
        colour = {"field": "value", "transform": self._colours}
        self._dots = Scatter(x="x", y="y", size=8, fill_color=colour, line_color=None)
        plot.add_glyph(self._skin, self._dots)
        self._labels = text_layer(plot, "current labels", text_color=style.INK)
        bar = ColorBar(color_mapper=self._colours, height=10, padding=4, major_tick_line_color=None)
        self._bar = bar
        bar.update(title_text_font=style.FONT, title_text_font_style="normal", title_standoff=0)
        bar.update(major_label_text_font=style.FONT, major_label_text_font_size="12px")
        plot.add_layout(bar, "below")

    def draw(self, found: list[Body], display: Display, ends: Pair, *, stale: bool) -> None:
        outline = found[0].current.case.scene.outline()
        corners = np.array(outline.vertices)
        size = max(np.ptp(corners.real), np.ptp(corners.imag))
        drop = -1j * (np.ptp(corners.imag) / 2 + 0.25 * size)
        skins = [_skin(body, size / 50) + row * drop for row, body in enumerate(found)]
        skin, values = np.concatenate(skins), [display.values(b.current.current) for b in found]
        send(
            self._skin,
            {"x": skin.real, "y": skin.imag, "value": np.concatenate(values).clip(*ends)},
        )
        send(self._shape, {"x": corners.real, "y": corners.imag})
        labels = {
            corner.position + 0.08 * size * corner.bisector: str(outline.number(index))
            for index, corner in enumerate(outline.corners[:24])
        }
        if len(found) > 1:
            labels[drop - 0.1j * size] = found[1].style.label.lower()
        places = np.array(list(labels))
        send(self._labels, {"x": places.real, "y": places.imag, "text": list(labels.values())})
        seen, margin = np.concatenate([skin, places]), 0.06 * size * (1 + 1j)
        self._view.show(
            complex(seen.real.min(), seen.imag.min()) - margin,
            complex(seen.real.max(), seen.imag.max()) + margin,
        )
        self._bar.title = display.axis_label
        self._colours.update(low=ends[0], high=ends[1])
        self._dots.fill_alpha = OPACITY["stale" if stale else "current"]


def _skin(body: Body, lift: float) -> ComplexArray:
    """The samples, lifted off their faces so that both sides of a thin body show."""
    faces = body.current.case.scene.outline().faces
    face = np.searchsorted(np.cumsum([each.high for each in faces]), body.current.distance)
    return np.asarray(
        body.current.points @ [1, 1j] + lift * np.array([f.normal for f in faces])[face]
    )
