"""Figures of a sweep: a curve for each value of one parameter, or a map of it against the scan."""

import math
from typing import Any

import holoviews as hv
import numpy as np

from edgewave.case.fields import Angle, Choice, Coordinate
from edgewave.errors import InputError
from edgewave.measurements.units import HERTZ, frequency_unit
from edgewave.numerics.arrays import FloatArray
from edgewave.plotting.backends import styled, wide
from edgewave.plotting.curves import (
    in_style_of,
    label_of,
    length_dimension,
    quantity_dimension,
    scan_dimension,
    values_of,
)
from edgewave.sweeps.parameters import sweepable
from edgewave.sweeps.result import Index, Sweep

_KINDS = Choice("", "", ("linear", "polar", "map"))
_QUANTITIES = Choice("", "", ("level", "magnitude", "phase", "real", "insertion-loss"))
_MOST_CURVES, _MOST_FRAMES, _SHOWN_DB = 8, 500, 40


def sweep_figure(sweep: Sweep, kind: str | None, quantity: str, scattered: bool) -> Any:
    """The figure that `Sweep.plot` returns."""
    kind = kind and _KINDS.read("kind", kind)
    quantity, shape = _QUANTITIES.read("quantity", quantity), sweep.error.shape
    axes, ticks = zip(*(_axis(sweep, name) for name in sweep.parameters), strict=True)

    def framed(sliders: list[int], draw: Any) -> Any:
        """A figure for each combination of some parameters' values."""
        if math.prod(shape[i] for i in sliders) > _MOST_FRAMES:
            raise InputError(
                f"this sweep needs more than {_MOST_FRAMES} figures; plot a part of its to_xarray()"
            )
        frames = {
            tuple(ticks[i][place].item() for i, place in zip(sliders, index, strict=True)): figure
            for index in np.ndindex(*(shape[i] for i in sliders))
            if (figure := draw(index)) is not None
        }
        return hv.HoloMap(frames, [axes[i] for i in sliders]) if sliders else frames[()]

    def one_case(index: Index) -> Any:
        if index in sweep.failures:
            return None
        return sweep.result(index).plot(kind, quantity=quantity, scattered=scattered)

    if kind == "polar" or len(sweep.case.scan.shape) == 2 or sweep.components:
        return framed(list(range(len(shape))), one_case)
    drawn = int(np.argmax(shape))
    values = np.moveaxis(values_of(sweep, quantity, scattered), drawn, -2)
    level = quantity_dimension(sweep.case, quantity, scattered)
    # Where a parameter moves the scan, its points share no angle or distance, but only a number.
    is_moved = any(name.startswith(("scan.start", "scan.stop")) for name in sweep.parameters)
    x = np.arange(values.shape[-1]) if is_moved else sweep.abscissa
    along = hv.Dimension("point", label="Point") if is_moved else scan_dimension(sweep.case)
    axis, own = axes[drawn], ticks[drawn]
    is_numeric = own.dtype.kind == "f" and len(np.unique(own)) == len(own) > 1
    has_few_points = is_numeric and len(x) <= _MOST_CURVES
    if kind == "map" and not (is_numeric and len(x) > 1):
        raise InputError(
            "a map needs a parameter with several numbers, and a scan of several points"
        )

    def curves(index: Index) -> Any:
        if len(x) == 1:
            curve = hv.Curve((own, values[index][:, 0]), axis, level, label=label_of(sweep.method))
            return wide(in_style_of(sweep.method, curve))
        keys, key_axis, run, run_axis, rows = own, axis, x, along, values[index]
        if has_few_points and len(own) > _MOST_CURVES:
            keys, key_axis, run, run_axis, rows = x, along, own, axis, rows.T
        lines = (hv.Curve((run, row), run_axis, level) for row in rows)
        overlay = hv.NdOverlay(dict(zip(keys.tolist(), lines, strict=True)), key_axis)
        return wide(overlay, legend_position="right", title=label_of(sweep.method))

    def heat_map(index: Index) -> Any:
        across, up = np.argsort(x), np.argsort(own)
        mesh = hv.QuadMesh((x[across], own[up], values[index][up][:, across]), [along, axis], level)
        return styled(
            mesh,
            {"frame_width": 640, "frame_height": 320, "tools": ["hover"]},
            {"aspect": 2, "fig_size": 220},
            colorbar=True,
            clabel=level.pprint_label,
            title=label_of(sweep.method),
            **_colours(values, quantity),
        )

    is_map = kind == "map" or (not kind and is_numeric and min(len(own), len(x)) > _MOST_CURVES)
    return framed([i for i in range(len(shape)) if i != drawn], heat_map if is_map else curves)


def _axis(sweep: Sweep, name: str) -> tuple[Any, FloatArray]:
    """A parameter's dimension, and its values in that dimension's unit."""
    field, values = sweepable(sweep.case)[name], sweep.parameters[name]
    labels = [sweepable(sweep.case)[each].label for each in sweep.parameters]
    label = field.label if labels.count(field.label) == 1 else name
    if name == "frequency":
        unit = frequency_unit(values.max())
        return hv.Dimension(name, label=label, unit=unit), values / HERTZ[unit]
    if name == "wavelength":
        return hv.Dimension(name, label=label, unit=sweep.case.unit), values
    if isinstance(field, Coordinate):
        return length_dimension(sweep.case, name, label), values
    return hv.Dimension(name, label=label, unit="°" if isinstance(field, Angle) else None), values


def _colours(values: FloatArray, quantity: str) -> dict[str, Any]:
    if quantity in ("phase", "real"):
        return {"cmap": "RdBu_r", "symmetric": True}
    if quantity != "level" or np.isnan(values).all():
        return {"cmap": "viridis"}
    top = float(np.nanmax(values))
    return {"cmap": "viridis", "clim": (max(top - _SHOWN_DB, float(np.nanmin(values))), top)}
