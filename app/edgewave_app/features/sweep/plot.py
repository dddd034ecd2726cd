"""A sweep's curves or map, in HoloViews. That takes a second to import, so this is loaded late."""

from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.palettes import Viridis256
from holoviews.streams import Pipe

from edgewave.case import Pair
from edgewave.numerics import FloatArray
from edgewave_app.features.sweep.plan import LENGTH, Plan
from edgewave_app.features.sweep.sweeper import Progress
from edgewave_app.session.case_values import CaseValue, length_unit
from edgewave_app.style import FONT, GRID, INK, MUTED, method_style
from edgewave_app.ui.plots.figure import OPACITY, dress, set_range
from edgewave_app.ui.plots.linear import LEFT_BORDER

_COLOUR_BAR = {
    "width": 12,
    "background_fill_alpha": 0,
    "bar_line_color": None,
    "major_tick_line_color": None,
    "major_label_text_font": FONT,
    "major_label_text_font_size": "12px",
    "major_label_text_color": MUTED,
}


class SweepPlot:
    """A sweep's plot, for one set of axes and methods. `show` replaces the points."""

    def __init__(self, plan: Plan) -> None:
        self.axes = axes_of(plan)
        self._pipe = Pipe(data=None)
        self.view = hv.DynamicMap(
            self._map if len(plan.axes) == 2 else self._curves, streams=[self._pipe]
        )

    def show(self, progress: Progress, present: tuple[float, ...] | None) -> None:
        """Draws the steps that are done.

        `present` is where the page's case lies, or None if the sweep is of an earlier one.
        """
        axes = progress.plan.axes
        steps = [np.divide(axis.steps, axis.value.size) for axis in axes]
        place = present and tuple(np.divide(present, [axis.value.size for axis in axes]))
        self._pipe.send((steps, sorted(progress.done), progress.figures.copy(), place))

    def _map(self, data: Any) -> Any:
        (across, up), _, figures, present = data
        figures = figures.transpose(0, 2, 1).reshape(1, -1)
        x_label, y_label, z_label, (method,) = self.axes
        x, y = _cell_edges(across), _cell_edges(up)
        column, row = np.meshgrid(np.arange(len(x) - 1), np.arange(len(y) - 1))
        known = np.isfinite(figures[0])
        column, row = column.ravel()[known], row.ravel()[known]
        corners = x[column], y[row], x[column + 1], y[row + 1]
        centres = across[column], up[row]
        cells = hv.Rectangles((*corners, figures[0, known], *centres), vdims=["z", "across", "up"])
        tips = [(x_label, "@across"), (y_label, "@up"), (z_label, "@z")]
        cells.opts(
            color="z",
            cmap=list(Viridis256),
            clim=_padded(figures, 0),
            colorbar=True,
            line_color="z",
            line_width=0.5,
            alpha=OPACITY["current" if present else "stale"],
            hover_tooltips=tips,
            colorbar_opts=_COLOUR_BAR,
            hooks=[partial(_name_source, "cells")],
        )
        # Two rings, of which one shows on any colour.
        rings = [
            hv.Points([present] if present else []).opts(
                size=size, fill_alpha=0, line_color=colour, line_width=2
            )
            for size, colour in ((13, INK), (9, GRID))
        ]
        return self._framed([cells, *rings], (x[0], x[-1]), (y[0], y[-1])).opts(
            title=f"{z_label}, {method_style(method).label}"
        )

    def _curves(self, data: Any) -> Any:
        (across,), indices, figures, present = data
        done = [step for (step,) in indices]
        figures, stale = figures[:, done], present is None
        x_label, _, y_label, methods = self.axes
        x, y = hv.Dimension("x", label=x_label), hv.Dimension("y", label=y_label)
        rule = hv.VLines(list(present or ()), x)
        layers = [rule.opts(color=MUTED, line_width=1, line_dash="dotted")]
        for method, values in zip(methods, figures, strict=True):
            style, points = method_style(method), (across[done], values)
            common = {"color": style.colour, "alpha": OPACITY["stale" if stale else "current"]}
            line = {"line_width": style.width, "line_dash": list(style.dash) or "solid"}
            hooks = [partial(_name_source, method)]
            layers.append(
                hv.Curve(points, x, y, label=style.label).opts(hooks=hooks, **common, **line)
            )
            layers.append(
                hv.Scatter(points, x, y, label=style.label).opts(size=5, tools=["hover"], **common)
            )
        return self._framed(layers, _padded(across, 0.02), _padded(figures, 0.1))

    def _framed(self, layers: list[Any], x_ends: Pair, y_ends: Pair) -> Any:
        x_label, second_label, figure_label, _ = self.axes
        return hv.Overlay(layers).opts(
            responsive=True,
            apply_ranges=False,
            show_grid=not second_label,
            show_legend=False,
            toolbar=None,
            active_tools=[],
            xlabel=x_label,
            ylabel=second_label or figure_label,
            hooks=[partial(_finish, x_ends, y_ends)],
        )


def axes_of(plan: Plan) -> tuple[str, str, str, tuple[str, ...]]:
    """The labels of both settings and of the figure, and the methods."""
    figure = plan.figure
    unit = length_unit(plan.case) if figure.unit == LENGTH else figure.unit or plan.display.unit
    first, second, *_ = (*(_label(axis.value) for axis in plan.axes), "")
    return first, second, f"{figure.label} ({unit})", plan.methods


def _label(value: CaseValue) -> str:
    return value.field.label + (f" ({value.unit})" if value.unit else "")


def _cell_edges(values: FloatArray) -> Any:
    extended = np.pad(values, 1, "reflect", reflect_type="odd")
    return (extended[1:] + extended[:-1]) / 2


def _padded(values: Any, share: float) -> Pair:
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    # Values that differ only by the solvers' error must not fill the axis.
    margin = share * (high - low) if high - low > 1e-4 * abs(high) else 0.05 * abs(high) or 0.5
    return low - margin, high + margin


def _name_source(name: str, plot: Any, _: Any) -> None:
    plot.handles["source"].name = f"sweep {name}"


def _finish(x_ends: Pair, y_ends: Pair, plot: Any, _: Any) -> None:
    plot.state.update(name="sweep", min_border_left=LEFT_BORDER, output_backend="canvas")
    set_range(plot.state.x_range, x_ends)
    set_range(plot.state.y_range, y_ends)
    dress(plot.state)
    for colour_bar in plot.state.right:
        colour_bar.title = None  # the plot's title names the figure
