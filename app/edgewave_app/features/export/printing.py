"""Figures for print, drawn by matplotlib with neither a screen nor a browser."""

import io
import textwrap
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from edgewave_app.features.export.plots import Plot, Series
from edgewave_app.ui.plots.scales import polar_sector
from edgewave_app.ui.plots.thinning import line_columns

DOTS_PER_INCH = 300
WIDTH_INCHES = 6.5
_SETTINGS = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "grid.color": "0.88",
    "grid.linewidth": 0.5,
    "lines.scale_dashes": False,
    # A file's name is text, even if it has dollar signs.
    "text.parse_math": False,
    "svg.hashsalt": "edgewave",
}


def _look(series: Series) -> dict[str, Any]:
    """Keywords of matplotlib's `plot`."""
    style = series.style
    if style.markers:
        size = 3.5 if len(series.x) < 200 else 2.2 if len(series.x) < 2000 else 1.0
        rings = {"marker": "o", "markersize": size, "markerfacecolor": "none", "linestyle": "none"}
        return {"color": style.colour, **rings, "markeredgewidth": 0.6}
    look: dict[str, Any] = {"color": style.colour, "linewidth": 1.2}
    if style.dash:
        look["dashes"] = [0.6 * length for length in style.dash]
    return look | ({"alpha": 0.35} if series.state == "pinned" else {})


def _label(series: Series) -> str:
    # matplotlib leaves a label out of the legend if it starts with an underscore.
    return textwrap.shorten(series.style.label.lstrip("_"), 60, placeholder="…")


def printed(plot: Plot, kind: str) -> bytes:
    """A plot as the bytes of an "svg", "png" or "pdf" file."""
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        height = 5.6 if plot.is_polar else 4.6 if plot.residuals else 3.8
        figure = Figure((WIDTH_INCHES, height), layout="constrained")
        axes = _polar_axes(figure, plot) if plot.is_polar else _linear_axes(figure, plot)
        figure.suptitle(textwrap.shorten(plot.title, 90, placeholder="…"), fontsize=10)
        if plot.series:
            columns = 4 if max(len(_label(each)) for each in plot.series) < 20 else 2
            above = 0.5, 1.07 if plot.is_polar else 1
            axes.legend(loc="lower center", bbox_to_anchor=above, ncols=columns, frameon=False)
        if plot.credits:
            credit = textwrap.fill("Data: " + " ".join(plot.credits), 140)
            figure.supxlabel(credit, fontsize=6, color="0.35")
        picture = io.BytesIO()
        figure.savefig(picture, format=kind, dpi=DOTS_PER_INCH)
    return picture.getvalue()


def _linear_axes(figure: Any, plot: Plot) -> Any:
    from matplotlib.ticker import MaxNLocator

    heights = [3, 1] if plot.residuals else [1]
    axes = figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    for series in plot.series:
        _draw(axes[0], series, wraps=plot.quantity == "phase")
    axes[0].set(ylabel=plot.y.label, ylim=plot.y_ends, xlim=plot.x_ends)
    if plot.residuals:
        axes[1].axhline(0, color="black", linewidth=0.6)
        for series in plot.residuals:
            _draw(axes[1], series, wraps=False)
        axes[1].set(ylabel="Residual (dB)", ylim=(-plot.residual_end, plot.residual_end))
    axes[-1].set_xlabel(plot.x.label)
    if plot.x.unit == "°":
        axes[-1].xaxis.set_major_locator(MaxNLocator(9, steps=[1, 1.5, 3, 4.5, 6, 9, 10]))
    return axes[0]


def _polar_axes(figure: Any, plot: Plot) -> Any:
    axes, (floor, top) = figure.add_subplot(projection="polar"), plot.y_ends
    floor -= 10 * (plot.quantity == "level")  # or the low lobes would crowd the centre
    for series in plot.series:
        # A radius under the floor would fold the curve through the centre.
        _draw(
            axes,
            replace(series, x=np.radians(series.x), y=np.maximum(series.y, floor)),
            wraps=False,
        )
    if plot.from_the_top:
        axes.set(theta_offset=np.pi / 2, theta_direction=-1)
    axes.set(xlim=np.radians(polar_sector(*plot.x_ends)), ylim=(floor, top))
    axes.set_xlabel(f"{plot.y.label} against {plot.x.name[0].lower()}{plot.x.name[1:]}")
    return axes


def _draw(axes: Any, series: Series, *, wraps: bool) -> None:
    line = line_columns(series.x, series.y, wraps=wraps)
    axes.plot(line["x"], line["y"], label=_label(series), **_look(series))
