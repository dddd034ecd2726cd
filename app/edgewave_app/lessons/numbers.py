"""The numbers in a lesson's text, such as {{error utd}}, computed from the curves on the page."""

import math
import re
from collections.abc import Iterator

import edgewave as ew
from edgewave.case.fields import Number
from edgewave.errors import advice, shown
from edgewave.results import metrics
from edgewave_app.display.frame import Frame
from edgewave_app.display.style import MEASURED
from edgewave_app.display.words import with_unit
from edgewave_app.navigation.snapshot import Snapshot
from edgewave_app.settings import settings

PLACEHOLDER = re.compile(r"\{\{([^{}]*)\}\}")
UNKNOWN = "…"


def check_placeholders(text: str, snapshot: Snapshot) -> None:
    known = list(_available(snapshot))
    for match in PLACEHOLDER.finditer(text):
        if (name := " ".join(match[1].split())) not in known:
            raise ew.InputError(f"this step has no number {shown(name)}; {advice(name, known)}")


def _available(snapshot: Snapshot) -> Iterator[str]:
    case = snapshot.case
    if "exact" in snapshot.curves:
        for method in ew.methods(case)[1:]:
            yield from (f"error {method}", f"difference {method}") * (method in snapshot.curves)
        if metrics.has_total(case):
            yield from ["shielding", "extra shielding"][: 2 if snapshot.pinned else 1]
    yield "misfit"
    numbers = (each for each in settings(case, case.wavelength) if isinstance(each.field, Number))
    yield from (each.path for each in numbers if each.axis is None)


def filled(text: str, frame: Frame) -> list[str]:
    """Words and numbers in turn. A number that is not up to date is an ellipsis."""
    pieces = PLACEHOLDER.split(text)
    pieces[1::2] = [_number(" ".join(name.split()), frame) for name in pieces[1::2]]
    return pieces


def _number(name: str, frame: Frame) -> str:
    for setting in settings(frame.case, frame.case.wavelength):
        if setting.path == name and isinstance(setting.field, Number):
            return with_unit(f"{setting.read(frame.case):.4g}", setting.unit)
    value = _figure(name, frame)
    if math.isnan(value):
        return UNKNOWN
    if not name.startswith("error"):
        if math.isinf(value):
            return "∞ dB"
        return with_unit(f"{value:.{1 if abs(value) >= 1 else 2}f}", "dB")
    if math.isinf(value):
        return "an infinite share"
    return "under 0.0001 %" if value < 1e-6 else f"{float(f'{100 * value:.2g}'):g} %"


def _figure(name: str, frame: Frame) -> float:
    if name == "misfit":
        comparison = frame.compared.comparison if frame.compared else None
        return comparison.mean_db if comparison and MEASURED not in frame.pending else math.nan
    if (exact := frame.current.get("exact")) is None:
        return math.nan
    if name == "shielding":
        return metrics.shielding_db(exact, frame.region.mask(exact.case))
    if name == "extra shielding":
        if (pinned := frame.pinned_by("exact")) is None:
            return math.nan
        return metrics.extra_shielding_db(exact, pinned, frame.region.mask(exact.case, pinned.case))
    kind, _, method = name.partition(" ")
    if method not in frame.current:
        return math.nan
    difference = metrics.largest_difference if kind == "error" else metrics.mean_difference_db
    return difference(frame.field(method), frame.field("exact"))
