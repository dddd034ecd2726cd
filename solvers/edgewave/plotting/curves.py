"""Figures of a result: against its scan, as a polar diagram, or as a map."""

import math
from typing import Any

import holoviews as hv
import numpy as np

from edgewave.case import Case, Grid
from edgewave.case.fields import Choice
from edgewave.errors import InputError
from edgewave.method import METHODS, problem_of
from edgewave.numerics.arrays import FloatArray, direction, peak
from edgewave.plotting.backends import GRID, MUTED, stroked, styled, to_scale, wide
from edgewave.results.result import Result, decibels

_KINDS = Choice("", "", ("linear", "polar", "map"))
_QUANTITIES = {
    "level": ("Level", "dB"),
    "magnitude": ("Magnitude", None),
    "phase": ("Phase", "°"),
    "real": ("Real part", None),
    "insertion-loss": ("Insertion loss", "dB"),
}


def result_figure(result: Result, kind: str | None, quantity: str, scattered: bool) -> Any:
    """The figure that `Result.plot` returns."""
    scan, result = result.case.scan, result.component("co") if result.components else result
    is_grid = len(scan.shape) == 2
    kind = _KINDS.read("kind", kind or ("map" if is_grid else "linear"))
    quantity = Choice("", "", tuple(_QUANTITIES)).read("quantity", quantity)
    if result.parameters:
        raise InputError("this result has more axes than its scan's; plot one of its cases")
    if is_grid != (kind == "map"):
        raise InputError("a map needs a grid scan, and a grid can only be drawn as a map")
    values, dimension = (
        values_of(result, quantity, scattered),
        quantity_dimension(result.case, quantity, scattered),
    )
    if is_grid:
        return _map(result, values, dimension)
    if kind == "linear":
        curve = hv.Curve(
            (result.abscissa, values),
            scan_dimension(result.case),
            dimension,
            label=label_of(result.method),
        )
        return wide(in_style_of(result.method, curve))
    if scan.axis != "angle" or quantity not in ("level", "magnitude"):
        raise InputError("a polar plot needs a scan over angles, and the level or the magnitude")
    return _polar(result, values, dimension, in_decibels=quantity == "level")


def values_of(result: Result, quantity: str, scattered: bool = False) -> FloatArray:
    """One real quantity of a result's field. What is not finite is NaN, which a plot leaves out."""
    field = result.scattered if scattered else result.field
    if quantity == "insertion-loss":
        values = result.insertion_loss_db
    else:
        take: Any = {"level": decibels, "magnitude": np.abs, "real": np.real}
        values = np.angle(field, deg=True) if quantity == "phase" else take[quantity](field)
    return np.where(np.isfinite(values), values, np.nan)


def label_of(method: str) -> str:
    """A method's name in a legend."""
    return METHODS[method].label if method in METHODS else method


def in_style_of(method: str, element: Any) -> Any:
    """A curve or a path in the colour and the dash that a method has everywhere."""
    look = METHODS.get(method)
    return stroked(
        element, look.colour if look else MUTED, look.dash if look else (), show_legend=True
    )


def length_dimension(case: Case, name: str, label: str | None = None) -> Any:
    """An axis of length, in the case's unit."""
    return hv.Dimension(
        name, label=label or name, unit=case.unit or ("λ" if case.wavelength == 1 else None)
    )


def scan_dimension(case: Case) -> Any:
    """The axis that a case's curves are drawn against."""
    if case.scan.axis == "distance":
        return length_dimension(case, "distance", "Distance along the line")
    return (
        hv.Dimension("angle", label="Angle", unit="°")
        if case.scan.axis == "angle"
        else hv.Dimension("point", label="Point")
    )


def quantity_dimension(case: Case, quantity: str, scattered: bool = False) -> Any:
    """The axis of one of the quantities that `Result.plot` takes."""
    label, unit = _QUANTITIES[quantity]
    if quantity != "insertion-loss":
        field = "F" if case.scan.far else "the scattered field" if scattered else "the total field"
        label = f"{label} of {field}"
    return hv.Dimension(quantity.replace("-", "_"), label=label, unit=unit)


def _map(result: Result, values: FloatArray, dimension: Any) -> Any:
    if isinstance(scan := result.case.scan, Grid):
        axes = np.linspace(*scan.x, scan.nx), np.linspace(*scan.y, scan.ny)
        names = [length_dimension(result.case, each) for each in "xy"]
    else:  # the sphere of directions
        axes = np.linspace(0, 360, scan.shape[1]), np.linspace(0, 180, scan.shape[0])
        names = [hv.Dimension(n, label=s, unit="°") for n, s in (("phi", "φ"), ("theta", "θ"))]
    image = hv.Image((*axes, values), names, dimension)
    # The few points beside a source, or in a null, should not set the scale.
    low, top = (0, 0) if np.isnan(values).all() else np.nanpercentile(values, [3, 99.8])
    colours: dict[str, Any] = (
        {"cmap": "viridis", "clim": (float(np.clip(low, top - 80, top - 20)), float(top))}
        if dimension.name == "level"
        else {"cmap": "viridis"}
    )
    if dimension.name in ("real", "phase"):
        colours = {"cmap": "RdBu_r", "symmetric": True}
    return to_scale(
        image,
        colorbar=True,
        clabel=dimension.pprint_label,
        title=label_of(result.method),
        **colours,
    )


def _polar(result: Result, values: FloatArray, dimension: Any, in_decibels: bool) -> Any:
    """The diagram in plain x and y. The case alone sets its scale, so that any methods overlay."""
    top, span = _polar_top(result.case), 50 if result.case.scan.far else 40
    rings = np.arange(10, span + 1, 10.0)
    radii, texts = np.maximum(values - top + span, 0), [f"{top - span + each:g}" for each in rings]
    if not in_decibels:
        full = float(f"{10 ** (top / 20):.1g}")
        radii, texts = span * values / full, [f"{full * each / span:.3g}" for each in rings]
    spokes, circle = np.arange(0, 360, 30), direction(np.linspace(0, 360, 181))
    lines = [
        *(ring * circle for ring in rings),
        *(np.array([0, span]) * each for each in direction(spokes)),
    ]
    marks = np.concatenate([1.1 * span * direction(spokes), (rings - 2) * direction(75)])
    words = [*(f"{each}°" for each in spokes), *texts]
    labels = hv.Labels({"x": marks.real, "y": marks.imag, "text": words}, ["x", "y"], "text")
    points = radii * direction(result.abscissa)
    curve = hv.Curve(
        (points.real, points.imag, result.abscissa, values),
        "x",
        ["y", scan_dimension(result.case), dimension],
        label=label_of(result.method),
    )
    reach = (-1.2 * span, 1.2 * span)
    frame = to_scale(
        stroked(hv.Path([(line.real, line.imag) for line in lines]), GRID, width=1),
        xaxis=None,
        yaxis=None,
        xlim=reach,
        ylim=reach,
        title=dimension.pprint_label,
    )
    labels = styled(
        labels, {"text_color": MUTED, "text_font_size": "9pt"}, {"color": MUTED, "size": 8}
    )
    return frame * labels * in_style_of(result.method, curve)


def _polar_top(case: Case) -> float:
    """A round level in dB that the field hardly passes: twice the source's, or a body's flash."""
    if case.scan.far:
        largest = max(math.tau * case.scene.extent / case.wavelength, 2.0)
        if case.scene.dimensions == 3:  # a disc's flash is πa²/λ, and a near source's own is 1/4π
            largest = largest * case.scene.extent / 2 if case.source.place().far else 0.25
    else:
        problem = problem_of(case)
        largest = 2 * peak(problem.select(problem.has_field()).free_field())
    return 5 * math.ceil(4 * math.log10(largest or 1.0))
