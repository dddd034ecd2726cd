"""The curves and measured points of a plot, with their tooltip."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from bokeh.models import (
    CustomJS,
    CustomJSHover,
    HoverTool,
    Scatter,
)
from bokeh.plotting import figure

from edgewave_app.session.traces import Trace
from edgewave_app.ui.plots.figure import (
    OPACITY,
    Columns,
    data_source,
    line_look,
    send,
    send_rows,
    styled_lines,
)

MOST_DOTS = 40
# A line's row holds all its points, and a marker's just one.
_HOVERED_NUMBER = """
const number = typeof value === "number" ? value : value[special_vars.segment_index]
return `${Number(number.toPrecision(4))}`.replace("-", "−")
"""
# The map listens, and marks the point. In the polar plot the pointer's own angle names it.
_TELL_HOVERED = """
const { x, y } = cb_data.geometry
const detail = place === "angle" ? { angle: (Math.atan2(y, x) * 180) / Math.PI } : { place: x }
dispatchEvent(new CustomEvent("edgewave-hover", { detail: Number.isFinite(x + y) ? detail : null }))
"""
_TELL_NOTHING_HOVERED = 'dispatchEvent(new CustomEvent("edgewave-hover"))'


def _dots(line: Columns) -> list[Columns]:
    """The points of a sparse curve, where the line between them means little or is absent."""
    if len(line["x"]) > MOST_DOTS:
        return []
    look = {
        "colour": line["line_color"],
        "opacity": line["line_alpha"],
        "size": 5 if line["line_dash"] else 8,
    }
    points = zip(line["x"].tolist(), line["y"].tolist(), strict=True)
    return [{"x": x, "y": y, **look} for x, y in points if math.isfinite(x + y)]


class TraceLayer:
    """A plot's curves, in two sources: one named as the plot, and one for measured points.

    Curves come and go as rows, since a new Bokeh model makes the server walk the whole page.
    `hovered` names the two columns that the tooltip gives: the place and the value.
    """

    def __init__(
        self, plot: figure, hovered: tuple[str, str] = ("x", "y"), marker_size: float = 4.5
    ) -> None:
        self._columns, self._marker_size = tuple({"x", "y", *hovered}), marker_size
        self._hovered = hovered
        self._points: dict[str, Columns] = {}
        rings = Scatter(x="x", y="y", fill_color=None, line_color="colour", line_width=1.2)
        self._markers = plot.add_glyph(
            data_source(f"{plot.name} measured", "label", "colour", *self._columns), rings
        )
        self._lines = styled_lines(plot, f"{plot.name} curves", "key", "label", *hovered)
        dots = Scatter(
            x="x", y="y", fill_color="colour", fill_alpha="opacity", line_color=None, size="size"
        )
        self._dots = data_source(f"{plot.name} dots", "x", "y", "colour", "opacity", "size")
        plot.add_glyph(self._dots, dots)
        number = CustomJSHover(code=_HOVERED_NUMBER)
        self._hover = HoverTool(
            renderers=[self._lines, self._markers],
            formatters={f"@{column}": number for column in hovered},
            line_policy="prev",
            visible=False,
            limit=1,
            callback=CustomJS(args={"place": hovered[0]}, code=_TELL_HOVERED),
        )
        plot.add_tools(self._hover)
        plot.js_on_event("mouseleave", CustomJS(code=_TELL_NOTHING_HOVERED))

    def describe(self, place_unit: str, value_unit: str, prefix: str = "") -> None:
        place, value = self._hovered
        words = f"@label{prefix}: <b>@{value}{{n}} {value_unit}</b> at @{place}{{n}} {place_unit}"
        self._hover.tooltips = words.replace(" °", "°")

    def draw(self, curves: Mapping[Trace, Columns | None]) -> None:
        """Show just these. In place of columns, None keeps a curve's old points, dimmed."""
        nothing = {column: np.zeros(0, np.float32) for column in self._columns}
        old, self._points = self._points, {}
        rows, measured = [], []
        # Solid lines go under dashed ones, so that both show where they agree.
        for trace in sorted(curves, key=lambda t: (t.state != "pinned", bool(t.style.dash))):
            style, columns = trace.style, curves[trace]
            points = old.get(trace.key, nothing)
            if columns is not None:  # single precision is plenty for a screen, and half the traffic
                points = {name: np.float32(column) for name, column in columns.items()}
            self._points[trace.key] = points
            opacity = OPACITY["stale" if columns is None else trace.state]
            if style.markers:
                measured.append((points, style))
                size = self._marker_size * (1 if len(trace.x) > 120 else 1.5)
                self._markers.glyph.update(size=size, line_alpha=opacity)
                continue
            if trace.state == "pinned":
                style = replace(style, label=f"{style.label}, pinned", width=style.width + 1.5)
            rows.append(
                {**points, **line_look(style, opacity), "key": trace.key, "label": style.label}
            )
        send_rows(self._lines.data_source, rows)
        send_rows(self._dots, [dot for row in rows for dot in _dots(row)])
        marks: dict[str, Any] = {
            name: np.concatenate([nothing[name], *(points[name] for points, _ in measured)])
            for name in self._columns
        }
        for name in ("label", "colour"):
            marks[name] = [getattr(style, name) for points, style in measured for _ in points["x"]]
        send(self._markers.data_source, marks)
