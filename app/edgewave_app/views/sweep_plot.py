"""A sweep's curves, in HoloViews. Importing that takes a second, so this module is loaded late."""

from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from holoviews.streams import Pipe

from edgewave.model.fields import Pair
from edgewave_app.settings import length_unit
from edgewave_app.style import MUTED, method_style
from edgewave_app.sweeps import LENGTH, Plan, Progress
from edgewave_app.views.linear_plot import LEFT_BORDER
from edgewave_app.views.plotting import OPACITY, dress, set_range


class SweepPlot:
    """For one set of axes and methods. `show` replaces the points."""

    def __init__(self, plan: Plan) -> None:
        self.axes = axes_of(plan)
        self._pipe = Pipe(data=None)
        self.view = hv.DynamicMap(self._overlay, streams=[self._pipe])

    def show(self, progress: Progress, present: float, *, stale: bool) -> None:
        done = sorted(progress.done)
        self._pipe.send((progress.plan, done, progress.figures[:, done], present, stale))

    def _overlay(self, data: Any) -> Any:
        plan, done, figures, present, stale = data
        x_label, y_label, methods = self.axes
        x, y = hv.Dimension("x", label=x_label), hv.Dimension("y", label=y_label)
        layers = [hv.VLine(present).opts(color=MUTED, line_width=1, line_dash="dotted")]
        for method, values in zip(methods, figures, strict=True):
            style, points = method_style(method), (np.array(plan.values)[done], values)
            common = {"color": style.colour, "alpha": OPACITY["stale" if stale else "current"]}
            line = {"line_width": style.width, "line_dash": list(style.dash) or "solid"}
            hooks = [
                lambda plot, _, name=method: plot.handles["source"].update(name=f"sweep {name}")
            ]
            layers.append(
                hv.Curve(points, x, y, label=style.label).opts(hooks=hooks, **common, **line)
            )
            layers.append(
                hv.Scatter(points, x, y, label=style.label).opts(size=5, tools=["hover"], **common)
            )
        return hv.Overlay(layers).opts(
            responsive=True,
            apply_ranges=False,
            show_grid=True,
            show_legend=False,
            toolbar=None,
            active_tools=[],
            xlabel=x_label,
            ylabel=y_label,
            hooks=[partial(_finish, _padded(np.array(plan.values), 0.02), _padded(figures, 0.1))],
        )


def axes_of(plan: Plan) -> tuple[str, str, tuple[str, ...]]:
    setting, figure = plan.setting, plan.figure
    x_label = setting.field.label + (f" ({setting.unit})" if setting.unit else "")
    unit = length_unit(plan.case) if figure.unit == LENGTH else figure.unit or plan.display.unit
    return x_label, f"{figure.label} ({unit})", plan.methods


def _padded(values: Any, share: float) -> Pair:
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    margin = share * (high - low) if high - low > 1e-6 * abs(high) else 0.5
    return low - margin, high + margin


def _finish(x_ends: Pair, y_ends: Pair, plot: Any, _: Any) -> None:
    plot.state.update(name="sweep", min_border_left=LEFT_BORDER, output_backend="canvas")
    set_range(plot.state.x_range, x_ends)
    set_range(plot.state.y_range, y_ends)
    dress(plot.state)
