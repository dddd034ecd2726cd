"""Figures for print, drawn by matplotlib with neither a screen nor a browser."""

import io
import textwrap
import warnings
from typing import Any

from edgewave_app.display.plots import Plot, Series
from edgewave_app.display.thinning import line_columns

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


def look_of(series: Series) -> dict[str, Any]:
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


def label_of(series: Series) -> str:
    # matplotlib leaves a label out of the legend if it starts with an underscore.
    return textwrap.shorten(series.style.label.lstrip("_"), 60, placeholder="…")


def printed(plot: Plot, kind: str) -> bytes:
    """As "svg", "png" or "pdf"."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((WIDTH_INCHES, 4.6 if plot.residuals else 3.8), layout="constrained")
        heights = [3, 1] if plot.residuals else [1]
        axes = figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[
            :, 0
        ]
        for series in plot.series:
            _draw(axes[0], series, wraps=plot.is_phase)
        axes[0].set(ylabel=plot.y_label, ylim=plot.y_ends, xlim=plot.x_ends)
        figure.suptitle(textwrap.shorten(plot.title, 90, placeholder="…"), fontsize=10)
        if plot.series:
            columns = 4 if max(len(label_of(each)) for each in plot.series) < 20 else 2
            axes[0].legend(
                loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False
            )
        if plot.residuals:
            axes[1].axhline(0, color="black", linewidth=0.6)
            for series in plot.residuals:
                _draw(axes[1], series, wraps=False)
            axes[1].set(ylabel="Residual (dB)", ylim=(-plot.residual_end, plot.residual_end))
        axes[-1].set_xlabel(plot.x_label)
        if plot.in_degrees:
            axes[-1].xaxis.set_major_locator(MaxNLocator(9, steps=[1, 1.5, 3, 4.5, 6, 9, 10]))
        if plot.credits:
            credit = textwrap.fill("Data: " + " ".join(plot.credits), 140)
            figure.supxlabel(credit, fontsize=6, color="0.35")
        picture = io.BytesIO()
        figure.savefig(picture, format=kind, dpi=DOTS_PER_INCH)
    return picture.getvalue()


def _draw(axes: Any, series: Series, *, wraps: bool) -> None:
    line = line_columns(series.x, series.y, wraps=wraps)
    axes.plot(line["x"], line["y"], label=label_of(series), **look_of(series))
