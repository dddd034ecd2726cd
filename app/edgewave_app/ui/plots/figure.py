"""What the Bokeh plots share. Each is built once, and its data are then replaced in place."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    CustomLabelingPolicy,
    DataRange1d,
    MultiLine,
    Range1d,
    Scatter,
    Text,
)
from bokeh.plotting import figure

from edgewave.case import Pair
from edgewave.numerics import ComplexArray
from edgewave_app.style import FONT, GRID, INK, MUTED, Style

Columns = Mapping[str, Any]

OPACITY = {"current": 1.0, "stale": 0.3, "pinned": 0.25}
LINE_LOOKS = ("line_color", "line_dash", "line_width", "line_alpha")
TEXT: dict[str, Any] = {
    "text_font": {"value": FONT},
    "text_font_size": "12px",
    "text_color": MUTED,
    "text_align": "center",
    "text_baseline": "middle",
}
# Bokeh's own NoOverlap drops labels one by one, which leaves uneven steps such as 0, 30, 90, 150.
_EVERY_NTH_LABEL = """
const all = [...indices]
const fits = (step) => all.every((i, n) => n < step || distance(all[n - step], i) >= 8)
const step = [1, 2, 3, 4, 6].find(fits) ?? all.length
all.forEach((i, n) => n % step && indices.unset(i))
return indices
"""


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
    plot.xaxis.major_label_policy = CustomLabelingPolicy(code=_EVERY_NTH_LABEL)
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


def data_source(name: str, *columns: str) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def send(source: ColumnDataSource, columns: Columns) -> None:
    """Replace a source's data. Only the columns that have changed go to the browser."""
    if columns.keys() != source.data.keys():
        source.data = dict(columns)
    elif changed := {n: each for n, each in columns.items() if not _same(source.data[n], each)}:
        source.data.update(changed)


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, np.ndarray) and isinstance(new, np.ndarray):
        return np.array_equal(old, new, equal_nan=True)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    return type(old) is type(new) and bool(old == new)


def set_range(axis_range: Any, ends: Pair) -> None:
    """Sets an axis' ends. A visitor's zoom stays for as long as they stay the same."""
    low, high = ends
    if (axis_range.reset_start, axis_range.reset_end) != (low, high):
        axis_range.update(start=low, end=high, reset_start=low, reset_end=high)


def fixed_range() -> Range1d:
    return Range1d(start=0, end=1)


class EqualAspect:
    """Keeps a box in view, at one scale along x and y, whatever the plot's shape."""

    def __init__(self, plot: figure) -> None:
        self._corners = data_source(f"{plot.name} box", "x", "y")
        self.show(np.array([0, 1 + 1j]), 0)  # Bokeh warns of a range that has no data
        box = plot.add_glyph(self._corners, Scatter(x="x", y="y", size=0, line_color=None))
        plot.x_range = DataRange1d(renderers=[box], range_padding=0)
        plot.y_range = DataRange1d(renderers=[box], range_padding=0)
        plot.match_aspect = True

    def show(self, points: ComplexArray, margin: complex) -> None:
        low = complex(points.real.min(), points.imag.min()) - margin
        high = complex(points.real.max(), points.imag.max()) + margin
        send(self._corners, {"x": [low.real, high.real], "y": [low.imag, high.imag]})


def text_layer(plot: figure, name: str, **look: Any) -> ColumnDataSource:
    source = data_source(name, "x", "y", "text")
    plot.add_glyph(source, Text(x="x", y="y", text="text", **(TEXT | look)), level="annotation")
    return source


def styled_lines(plot: figure, name: str, *extra_columns: str) -> Any:
    """One renderer for many lines, each with a row in its source."""
    glyph = MultiLine(
        xs="x", ys="y", line_join="round", **{look: {"field": look} for look in LINE_LOOKS}
    )
    return plot.add_glyph(data_source(name, "x", "y", *LINE_LOOKS, *extra_columns), glyph)


def line_look(style: Style, opacity: float = 1.0) -> dict[str, Any]:
    return dict(
        zip(LINE_LOOKS, (style.colour, list(style.dash), style.width, opacity), strict=True)
    )


def send_rows(source: ColumnDataSource, rows: Sequence[Columns]) -> None:
    send(source, {column: [row[column] for row in rows] for column in source.data})
