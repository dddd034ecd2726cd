"""What the Bokeh plots share. Each is built once, and its data are then replaced in place."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    CustomJS,
    CustomJSHover,
    DataRange1d,
    HoverTool,
    MultiLine,
    NoOverlap,
    Range1d,
    Scatter,
    Text,
)
from bokeh.plotting import figure

from edgewave.model.fields import Pair
from edgewave_app.style import FONT, GRID, INK, MUTED, Style
from edgewave_app.traces import Trace

Columns = Mapping[str, Any]

OPACITY = {"current": 1.0, "stale": 0.3, "pinned": 0.25}
MOST_DOTS = 40
LINE_LOOKS = ("line_color", "line_dash", "line_width", "line_alpha")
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
TEXT: dict[str, Any] = {
    "text_font": {"value": FONT},
    "text_font_size": "12px",
    "text_color": MUTED,
    "text_align": "center",
    "text_baseline": "middle",
}


def new_figure(name: str, **options: Any) -> figure:
    defaults = {"tools": "", "toolbar_location": None, "sizing_mode": "stretch_both"}
    plot = figure(name=name, **(defaults | options))
    dress(plot)
    return plot


def dress(plot: Any) -> None:
    plot.toolbar.logo = None
    plot.styles = {"filter": "var(--plot-filter)"}
    plot.outline_line_color = GRID
    plot.grid.grid_line_color = GRID
    if plot.title:
        plot.title.update(text_font=FONT, text_font_size="14px", text_color=INK)
    plot.xaxis.major_label_policy = NoOverlap(min_distance=8)
    for axis in plot.axis:
        axis.update(
            axis_line_color=None,
            minor_tick_line_color=None,
            major_tick_line_color=None,
            major_tick_out=0,
            major_label_text_font=FONT,
            major_label_text_font_size="12px",
            major_label_text_color=MUTED,
            axis_label_text_font=FONT,
            axis_label_text_font_size="13px",
            axis_label_text_font_style="normal",
            axis_label_text_color=INK,
        )


def table(name: str, *columns: str) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def send(source: ColumnDataSource, columns: Columns) -> None:
    """Replace a source's data, unless that would change nothing."""
    if not all(_same(source.data.get(name), column) for name, column in columns.items()):
        source.data = dict(columns)


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, np.ndarray) and isinstance(new, np.ndarray):
        return np.array_equal(old, new, equal_nan=True)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    return type(old) is type(new) and bool(old == new)


def set_range(axis_range: Any, ends: Pair) -> None:
    """Leaves a visitor's zoom alone for as long as the ends stay the same."""
    low, high = ends
    if (axis_range.reset_start, axis_range.reset_end) != (low, high):
        axis_range.update(start=low, end=high, reset_start=low, reset_end=high)


def fixed_range() -> Range1d:
    return Range1d(start=0, end=1)


class EqualAspect:
    """Keeps a box in view, at one scale along x and y, whatever the plot's shape."""

    def __init__(self, plot: figure) -> None:
        self._corners = table(f"{plot.name} box", "x", "y")
        box = plot.add_glyph(self._corners, Scatter(x="x", y="y", size=0, line_color=None))
        plot.x_range = DataRange1d(renderers=[box], range_padding=0)
        plot.y_range = DataRange1d(renderers=[box], range_padding=0)
        plot.match_aspect = True

    def show(self, low: complex, high: complex) -> None:
        send(self._corners, {"x": [low.real, high.real], "y": [low.imag, high.imag]})


def text_layer(plot: figure, name: str, **look: Any) -> ColumnDataSource:
    source = table(name, "x", "y", "text")
    plot.add_glyph(source, Text(x="x", y="y", text="text", **(TEXT | look)), level="annotation")
    return source


def styled_lines(plot: figure, name: str, *extra_columns: str) -> Any:
    """One renderer for many lines, each with a row in its source."""
    glyph = MultiLine(
        xs="x", ys="y", line_join="round", **{look: {"field": look} for look in LINE_LOOKS}
    )
    return plot.add_glyph(table(name, "x", "y", *LINE_LOOKS, *extra_columns), glyph)


def line_look(style: Style, opacity: float = 1.0) -> dict[str, Any]:
    return dict(
        zip(LINE_LOOKS, (style.colour, list(style.dash), style.width, opacity), strict=True)
    )


def send_rows(source: ColumnDataSource, rows: Sequence[Columns]) -> None:
    send(source, {column: [row[column] for row in rows] for column in source.data})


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
            table(f"{plot.name} measured", "label", "colour", *self._columns), rings
        )
        self._lines = styled_lines(plot, f"{plot.name} curves", "key", "label", *hovered)
        dots = Scatter(
            x="x", y="y", fill_color="colour", fill_alpha="opacity", line_color=None, size="size"
        )
        self._dots = table(f"{plot.name} dots", "x", "y", "colour", "opacity", "size")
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
