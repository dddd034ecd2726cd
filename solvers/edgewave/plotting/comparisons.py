"""Figures of comparisons: curves above their residual, or many curves as three maps."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np

from edgewave.measurements.comparing.comparison import Comparison
from edgewave.measurements.units import HERTZ, frequency_unit, spell_frequency
from edgewave.numerics.arrays import FloatArray
from edgewave.plotting.backends import MEASURED, MUTED, stroked, styled, wide
from edgewave.plotting.curves import in_style_of, label_of, length_dimension

_MOST_CURVES = 3
_MOST_COLUMNS = 720
_SHOWN_DB = 40


class Sheet(NamedTuple):
    """The figures of one curve, or of many that belong together, and their caption."""

    caption: str
    figures: list[Any]
    is_map: bool


def comparisons_figure(comparisons: Sequence[Comparison]) -> Any:
    """The layout that `Comparison.plot` and `Fit.plot` return."""
    return stacked([figure for sheet in sheets(comparisons) for figure in sheet.figures])


def stacked(figures: Sequence[Any]) -> Any:
    """Figures one above the other."""
    spacing = {"sublabel_format": "", "vspace": 0.25, "fig_size": 220, "aspect_weight": 1}
    return styled(hv.Layout(list(figures)).cols(1), {}, spacing)


def sheets(comparisons: Sequence[Comparison]) -> list[Sheet]:
    """A sheet of maps for each large set of like curves, and a sheet for each other curve."""
    groups: dict[Hashable, list[Comparison]] = defaultdict(list)
    for each in comparisons:
        views_of = (each.data.name, each.data.frequency) if "view" in each.data.chosen else None
        groups[each.unit, each.level_unit, views_of].append(each)
    found = []
    for group in groups.values():
        if len(group) > _MOST_CURVES:
            found.append(Sheet(_caption(group), _maps(group), is_map=True))
        else:
            found += [Sheet(_caption([each]), _curves(each), is_map=False) for each in group]
    return found


def _caption(group: Sequence[Comparison]) -> str:
    """What the curves share, and how many there are."""
    facts: list[set[object]] = [
        {each.data.name for each in group},
        {each.data.frequency and spell_frequency(each.data.frequency) for each in group},
        {
            each.data.source_angle is not None and f"source at {each.data.source_angle:g}°"
            for each in group
        },
    ]
    shared = [str(fact) for own in facts if len(own) == 1 and (fact := own.pop())]
    return ", ".join(shared + [f"{len(group)} curves"] * (len(group) > 1))


def _abscissa(comparison: Comparison) -> tuple[Any, float]:
    """The axis that a comparison runs along, and the size of that axis' unit."""
    if comparison.unit == "Hz":
        unit = frequency_unit(comparison.abscissa[-1])
        return hv.Dimension("frequency", label="Frequency", unit=unit), HERTZ[unit]
    if comparison.unit == "deg":
        return hv.Dimension("angle", label="Angle", unit="°"), 1.0
    return length_dimension(comparison.case, "distance", "Distance along the line"), 1.0


def _dimensions(comparison: Comparison) -> tuple[Any, Any]:
    return (
        hv.Dimension("level", label="Level", unit=comparison.level_unit),
        hv.Dimension("residual", label="Residual", unit="dB"),
    )


def _finite(values: FloatArray) -> FloatArray:
    return np.where(np.isfinite(values), values, np.nan)


def _curves(comparison: Comparison) -> list[Any]:
    (axis, size), (level, residual) = _abscissa(comparison), _dimensions(comparison)
    x, radius = comparison.abscissa / size, 5 if len(comparison.abscissa) < 200 else 3

    def markers(values: FloatArray, dimension: Any, label: str = "") -> Any:
        rings = {"size": radius, "fill_alpha": 0, "line_color": MEASURED}
        dots = {
            "s": radius**2 * 0.6,
            "facecolors": "none",
            "edgecolors": MEASURED,
            "linewidth": 0.6,
        }
        return styled(hv.Scatter((x, _finite(values)), axis, dimension, label=label), rings, dots)

    # The model's line must not bridge a part of the scan that was not measured.
    steps = np.diff(x)
    gaps = np.flatnonzero(steps > 5 * (np.median(steps[steps > 0]) if steps.any() else 1)) + 1
    line = np.insert([x, _finite(comparison.model_db)], gaps, np.nan, axis=1)
    model = hv.Curve(tuple(line), axis, level, label=label_of(comparison.method))
    data = markers(comparison.measured_db, level, comparison.data.origin.capitalize())
    zero = stroked(hv.Curve((x[[0, -1]], [0, 0]), axis, residual), MUTED, width=1)
    below = wide(zero * markers(comparison.residual_db, residual))
    return [
        wide(in_style_of(comparison.method, model) * data),
        styled(below, {"frame_height": 110}, {"aspect": 6}),
    ]


def _rows(group: Sequence[Comparison]) -> tuple[Any, FloatArray]:
    """The axis that tells the curves apart, and each one's place on it."""
    hertz, angles = (
        [getattr(each.data, key) for each in group] for key in ("frequency", "source_angle")
    )
    if len(set(angles) - {None}) == len(group):
        return hv.Dimension("source", label="Source angle", unit="°"), np.array(angles)
    if len(set(hertz) - {None}) == len(group):
        unit = frequency_unit(max(hertz))
        return hv.Dimension("frequency", label="Frequency", unit=unit), np.array(hertz) / HERTZ[
            unit
        ]
    return hv.Dimension("curve", label="Curve"), np.arange(1.0, len(group) + 1)


def _maps(group: Sequence[Comparison]) -> list[Any]:
    (axis, size), (level, residual) = _abscissa(group[0]), _dimensions(group[0])
    across, places = _rows(group)
    x = np.unique(np.concatenate([each.abscissa for each in group]).round(9))
    if len(x) > (most := min(_MOST_COLUMNS, 2 * max(len(each.abscissa) for each in group))):
        x = np.linspace(x[0], x[-1], most // 2 + 1)
    grids = np.full((3, len(group), len(x)), np.nan)
    for row, each in enumerate(group[i] for i in np.argsort(places)):
        columns = np.interp(each.abscissa, x, np.arange(len(x))).round().astype(int)
        grids[:, row, columns] = _finite(
            np.array([each.measured_db, each.model_db, each.residual_db])
        )
    top = float(np.ceil(np.nanmax(grids[:2])))
    bottom = max(top - _SHOWN_DB, float(np.floor(np.nanpercentile(grids[:2], 0.5))))
    reach = max(float(np.ceil(np.nanpercentile(np.abs(grids[2]), 95))), 1.0)
    looks = [
        (group[0].data.origin.capitalize(), level, "viridis", (min(bottom, top - 1), top)),
        (f"Model: {label_of(group[0].method)}", level, "viridis", (min(bottom, top - 1), top)),
        ("Residual", residual, "RdBu_r", (-reach, reach)),
    ]
    return [
        styled(
            hv.QuadMesh((x / size, np.sort(places), grid), [axis, across], dimension),
            {"frame_width": 640, "frame_height": 220, "tools": ["hover"]},
            {"aspect": 2.8, "fig_size": 220},
            title=title,
            cmap=colours,
            clim=ends,
            colorbar=True,
            clabel=dimension.pprint_label,
            bgcolor="#e8eaed",
        )
        for grid, (title, dimension, colours, ends) in zip(grids, looks, strict=True)
    ]
