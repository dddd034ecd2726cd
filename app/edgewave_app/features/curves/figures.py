"""The line of figures, as words and numbers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import edgewave as ew
from edgewave import Result
from edgewave.case import Case
from edgewave.method import METHODS
from edgewave.numerics import BoolArray
from edgewave.results import (
    compared_points,
    extra_shielding_db,
    field_of,
    has_total,
    largest_difference,
    mean_difference_db,
    shielding_db,
)
from edgewave_app.session.compared import named
from edgewave_app.session.frame import PINNED, Frame
from edgewave_app.session.region import Region, spans
from edgewave_app.session.traces import same_abscissa
from edgewave_app.style import MEASURED, method_style
from edgewave_app.wording import counted_as, with_unit


@dataclass(frozen=True)
class Figure:
    """One card of the line of figures.

    `value` is empty where there is none, and `detail` then says why.
    """

    name: str
    value: str = ""
    detail: str = ""
    help: str = ""


def figures(frame: Frame) -> Iterator[tuple[str, Figure | None]]:
    """Each figure with its key. It is None while the curves that it needs are on their way."""
    rays = [name for name in frame.methods if name in frame.ticked and name.startswith("utd")]
    has_exact = "exact" in frame.ticked and "exact" not in frame.failures
    if has_exact and rays and rays[0] not in frame.failures:
        yield "utd", _against_exact(frame, rays[0])
    drawn = [m for m in frame.methods if m in frame.ticked and m not in frame.failures]
    if has_exact and (rules := [name for name in drawn if METHODS[name].is_rule_of_thumb]):
        yield "rule", _rule_against_exact(frame, rules[0])
    if frame.measurement and MEASURED in frame.ticked and MEASURED not in frame.failures:
        yield MEASURED, _measured(frame)
    if has_exact:
        yield "error", _error(frame)
    if not has_total(frame.case):
        return
    if frame.pin and drawn:
        yield "extra shielding", _extra_shielding(frame, frame.pin, drawn[0])
    elif drawn:
        yield "shielding", _shielding(frame, drawn[0])


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.0f} %" if fraction >= 0.1 else f"{100 * fraction:#.2g} %"


def _decibels(value: float, form: str | None = None) -> str:
    form = form or (".3f" if value < 0.01 else ".2f")
    return with_unit("∞" if math.isinf(value) else f"{value:{form}}", "dB")


def _against_exact(frame: Frame, method: str) -> Figure | None:
    if not {method, "exact"} <= frame.current.keys():
        return None
    name = f"{method_style(method).label} against exact"
    fields = frame.shown_field(method), frame.shown_field("exact")
    largest, mean = largest_difference(*fields), mean_difference_db(*fields)
    if math.isnan(largest):
        return Figure(name, detail="no field to compare")
    worst = "diverges" if math.isinf(largest) else f"{_percent(largest)} of peak"
    if largest < 1e-6:
        worst = "<0.0001 % of peak"
    meaning = (
        "The mean difference of the two levels over the scan; then the largest difference of the "
        "complex fields, as a share of the exact curve's peak"
    )
    counted = compared_points(fields[1])
    detail = f"mean · {worst}"
    defined = np.isfinite(fields[1])
    if (fields[0][counted] == 0).any():
        missing = np.count_nonzero(fields[0] == 0)
        detail = f"no field at {missing:,} of {defined.sum():,} points · {worst}"
    elif zeros := int(np.count_nonzero(defined & ~counted)):
        detail = f"mean less {counted_as(zeros, 'zero')} · {worst}"
    return Figure(name, "" if math.isnan(mean) else _decibels(mean), detail, meaning)


def _rule_against_exact(frame: Frame, method: str) -> Figure | None:
    """A rule of thumb's distance from exact, in level alone, as most have no phase."""
    if not {method, "exact"} <= frame.current.keys():
        return None
    name = f"{method_style(method).label} against exact"
    mean = mean_difference_db(frame.shown_field(method), frame.shown_field("exact"))
    if math.isnan(mean):
        return Figure(name, detail="no field to compare")
    return Figure(name, _decibels(mean), "mean", "The mean difference of the levels over the scan")


def _measured(frame: Frame) -> Figure | None:
    if not frame.compared or not (comparison := frame.compared.comparison):
        return None
    if MEASURED in frame.pending:
        return None
    detail = f"mean · {comparison.rms_db:.2f} RMS"
    meaning = "The difference of the levels at the measured points"
    if comparison.complex_misfit is not None:
        detail = f"mean · {_percent(comparison.complex_misfit)} complex"
        meaning += "; then the norm of the complex difference, as a share of the measurement's"
    against = "exact" if comparison.method == "exact" else method_style(comparison.method).label
    kind = frame.compared.origin.capitalize()
    fitted = ", offset fitted" if comparison.gain_fitted else ""
    return Figure(
        f"{kind} against {against}{fitted}", _decibels(comparison.mean_db), detail, meaning
    )


def misfit_table(frame: Frame) -> list[tuple[str, ...]]:
    """A row for each measurement, under a row of headings."""
    rows: list[tuple[str, ...]] = [("Misfit", "RMS", "Largest", "Complex")]
    for key, compared in frame.comparisons.items():
        name, found = named(compared.label, compared.origin), compared.comparison
        if found is None or frame.is_pending(key):
            rows.append((name, *["…" if found else "–"] * 3))
        else:
            share = "–" if found.complex_misfit is None else _percent(found.complex_misfit)
            rows.append((name, _decibels(found.rms_db), _decibels(found.largest_db), share))
    return rows


def _error(frame: Frame) -> Figure | None:
    if "exact" not in frame.current:
        return None
    error = frame.current["exact"].error or 0.0
    meaning = "The exact curve's own estimate of its largest error, as a fraction of its peak"
    return Figure(
        "Error of exact", f"{error:.0e}".replace("e-0", "e-") if error else "0", "of peak", meaning
    )


def _averaged(
    name: str, value: float, region: Region, mask: BoolArray, meaning: str, *results: Result
) -> Figure:
    case = results[0].case
    name = f"{name} over {region.title}"
    if not mask.any():
        return Figure(name, detail="no point of the scan lies there")
    if math.isnan(value):
        return Figure(name, detail="no field there")
    where = spans(case, mask)
    fields = np.abs([field_of(each, scattered=False)[mask] for each in results])
    if zeros := int(np.count_nonzero((fields == 0).any(axis=0))):
        where += f", less {counted_as(zeros, 'zero')}"
    method = method_style(results[0].method).label
    form = "+z.1f" if len(results) > 1 else "z.1f"
    meaning = f"{method}: the mean in dB ({where}) of {meaning}"
    by = "" if results[0].method == "exact" else f" · {method}"
    return Figure(name, _decibels(value, form), f"mean, {where}{by}", meaning)


def _shielding(frame: Frame, method: str) -> Figure | None:
    if (result := frame.current.get(method)) is None:
        return None
    mask = frame.region.mask(result.case)
    value = shielding_db(result, mask)
    meaning = "how far the total field lies below the field with no body, but with any ground"
    return _averaged("Insertion loss", value, frame.region, mask, meaning, result)


def _extra_shielding(frame: Frame, pin: Case, method: str) -> Figure | None:
    if not same_abscissa(pin, frame.case):
        return Figure("Extra shielding", detail="needs the scan that was pinned")
    if method not in ew.methods(pin) or PINNED + method in frame.failures:
        return Figure("Extra shielding", detail="tick a method that the pinned case has")
    if (result := frame.current.get(method)) is None or (pinned := frame.pinned_by(method)) is None:
        return None
    mask = frame.region.mask(result.case, pinned.case)
    value = extra_shielding_db(result, pinned, mask)
    meaning = "how far the field lies below the pinned one, each against its own free-space field"
    return _averaged("Extra shielding", value, frame.region, mask, meaning, result, pinned)
