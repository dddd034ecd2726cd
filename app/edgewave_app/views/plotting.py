"""What the Bokeh plots share. Each is built once, and its data are then replaced in place."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, DataRange1d, GlyphRenderer, HoverTool, Range1d
from bokeh.plotting import figure

from edgewave.model.fields import Pair
from edgewave_app.style import FONT, GRID, INK, MUTED
from edgewave_app.traces import Trace

Columns = Mapping[str, Any]

OPACITY = {"current": 1.0, "stale": 0.3, "pinned": 0.3}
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
    plot.outline_line_color = GRID
    plot.grid.grid_line_color = GRID
    if plot.title:
        plot.title.update(text_font=FONT, text_font_size="14px", text_color=INK)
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
    return isinstance(old, list) and isinstance(new, list) and old == new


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
        box = plot.scatter("x", "y", source=self._corners, size=0, alpha=0)
        plot.x_range = DataRange1d(renderers=[box], range_padding=0)
        plot.y_range = DataRange1d(renderers=[box], range_padding=0)
        plot.match_aspect = True

    def show(self, low: complex, high: complex) -> None:
        send(self._corners, {"x": [low.real, high.real], "y": [low.imag, high.imag]})


class TraceLayer:
    """A plot's curves. A curve's source is named "<plot>: <key>", and is empty while not shown."""

    def __init__(self, plot: figure, *extra_columns: str, marker_size: float = 4.5) -> None:
        self._marker_size = marker_size
        self._plot, self._columns = plot, ("x", "y", *extra_columns)
        self._renderers: dict[str, GlyphRenderer[Any]] = {}
        self._looks: dict[str, dict[str, Any]] = {}
        self.hover = HoverTool(renderers=[], tooltips=None, line_policy="nearest", limit=1)
        plot.add_tools(self.hover)

    def draw(self, curves: Mapping[Trace, Columns | None]) -> None:
        """Show just these. In place of columns, None keeps a curve's old points, dimmed."""
        for trace, columns in curves.items():
            if trace.key not in self._renderers:
                self._add(trace)
            self._restyle(trace, OPACITY["stale" if columns is None else trace.state])
            if columns is not None:
                send(self._source(trace.key), columns)
        for key in self._renderers.keys() - {trace.key for trace in curves}:
            send(self._source(key), {column: [] for column in self._columns})

    def _source(self, key: str) -> Any:
        return self._renderers[key].data_source

    def _add(self, trace: Trace) -> None:
        plot: Any = self._plot
        source = table(f"{plot.name}: {trace.key}", *self._columns)
        if trace.style.markers:
            renderer = plot.scatter("x", "y", source=source, fill_color=None)
        else:
            renderer = plot.line("x", "y", source=source, line_join="round")
        self._renderers[trace.key] = renderer
        # Solid lines go under dashed ones, so that both show where they agree.
        on_top = 0 if trace.state == "pinned" else 1 if trace.style.markers else 2
        renderer.tags = [on_top, bool(trace.style.dash)]
        plot.renderers = sorted(plot.renderers, key=lambda each: each.tags or [-1])
        self.hover.renderers = list(self._renderers.values())

    def _restyle(self, trace: Trace, opacity: float) -> None:
        style, pinned = trace.style, trace.state == "pinned"
        look: dict[str, Any] = {
            "line_color": style.colour,
            "line_dash": list(style.dash),
            "line_width": 1.2 if style.markers else style.width + 1.5 * pinned,
            "line_alpha": opacity * (0.8 if pinned else 1),
        }
        if style.markers:
            look["size"] = self._marker_size * (1 if len(trace.x) > 120 else 1.5)
        renderer, old = self._renderers[trace.key], self._looks.get(trace.key, {})
        renderer.name = f"{style.label}, pinned" if pinned else style.label
        renderer.glyph.update(**{name: new for name, new in look.items() if old.get(name) != new})
        self._looks[trace.key] = look
