"""A body to scale, with its surface current as a coloured skin."""

import numpy as np
from bokeh.models import ColorBar, LinearColorMapper, MultiLine, Scatter
from bokeh.palettes import Viridis256

from edgewave.case import Pair
from edgewave.geometry import face_line
from edgewave.numerics import ComplexArray
from edgewave_app.features.current.bodies import Body
from edgewave_app.features.map.drawing import is_edge
from edgewave_app.features.map.window import is_turned
from edgewave_app.session.traces import Display
from edgewave_app.style import FONT, INK
from edgewave_app.ui.plots.figure import (
    OPACITY,
    EqualAspect,
    data_source,
    new_figure,
    send,
    text_layer,
)


class BodyPlot:
    """The plot of the current on a body. Several stand one under the other."""

    def __init__(self) -> None:
        self.figure = plot = new_figure("current body", min_border=4)
        plot.axis.visible = plot.grid.visible = False
        plot.outline_line_color = None
        self._view = EqualAspect(plot)
        self._shape = data_source("current shape", "x", "y")
        plot.add_glyph(self._shape, MultiLine(xs="x", ys="y", line_color=INK, line_width=2))
        self._colours = LinearColorMapper(palette=Viridis256, low=0, high=1)
        self._skin = data_source("current skin", "x", "y", "value")
        colour = {"field": "value", "transform": self._colours}
        self._dots = Scatter(x="x", y="y", size=8, fill_color=colour, line_color=None)
        plot.add_glyph(self._skin, self._dots)
        self._labels = text_layer(plot, "current labels", text_color=INK)
        bar = ColorBar(color_mapper=self._colours, height=10, padding=4, major_tick_line_color=None)
        self._bar = bar
        bar.update(title_text_font=FONT, title_text_font_style="normal", title_standoff=0)
        bar.update(major_label_text_font=FONT, major_label_text_font_size="12px")
        plot.add_layout(bar, "below")

    def draw(self, found: list[Body], display: Display, ends: Pair, *, stale: bool) -> None:
        case = found[0].current.case
        outline, turn = case.scene.outline(), 1j if is_turned(case) else 1
        lines = [turn * face_line(outline.faces[index], 0) for index in found[0].faces]
        rim = np.concatenate(lines)
        size = max(np.ptp(rim.real), np.ptp(rim.imag))
        drop = -1j * (np.ptp(rim.imag) / 2 + 0.25 * size)
        skins = [turn * _skin(body, size / 50) + row * drop for row, body in enumerate(found)]
        skin, values = np.concatenate(skins), [display.values(b.current.current) for b in found]
        send(
            self._skin,
            {"x": skin.real, "y": skin.imag, "value": np.concatenate(values).clip(*ends)},
        )
        send(self._shape, {"x": [each.real for each in lines], "y": [each.imag for each in lines]})
        labels = {
            turn * (corner.position + 0.08 * size * corner.bisector): str(outline.number(index))
            for index, corner in enumerate(outline.corners[:24])
            if is_edge(corner) and not (corner.face0.medium or corner.face1.medium)
        }
        if len(found) > 1:
            labels[drop - 0.1j * size] = found[1].style.label.lower()
        places = np.array(list(labels), complex)
        send(self._labels, {"x": places.real, "y": places.imag, "text": list(labels.values())})
        self._view.show(np.concatenate([skin, places]), 0.06 * size * (1 + 1j))
        self._bar.title = display.axis_label
        self._colours.update(low=ends[0], high=ends[1])
        self._dots.fill_alpha = OPACITY["stale" if stale else "current"]


def _skin(body: Body, lift: float) -> ComplexArray:
    """The samples, lifted off their faces so that both sides of a thin body show."""
    current, normals = body.current, []
    points, faces = current.points @ [1, 1j], current.case.scene.outline().faces
    for index in np.unique(current.faces):
        normals.append(faces[index].normal_at(faces[index].foot(points[current.faces == index])))
    return np.asarray(points + lift * np.concatenate(normals))
