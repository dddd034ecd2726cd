"""The numbers in a lesson's text, such as {{error utd}}, computed from the curves on the page."""

import math
import re
from collections.abc import Iterator, Sequence

import edgewave as ew
from edgewave.case import Number
from edgewave.errors import advice, shown
from edgewave.results import (
    extra_shielding_db,
    has_total,
    largest_difference,
    mean_difference_db,
    shielding_db,
)
from edgewave_app.session.case_values import case_values
from edgewave_app.session.frame import Frame
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.style import MEASURED
from edgewave_app.wording import with_unit

PLACEHOLDER = re.compile(r"\{\{([^{}]*)\}\}")
UNKNOWN = "…"


def check_placeholders(text: str, snapshot: Snapshot, curves: Sequence[str]) -> None:
    known = list(_available(snapshot, curves))
    for match in PLACEHOLDER.finditer(text):
        if (name := " ".join(match[1].split())) not in known:
            raise ew.InputError(f"this step has no number {shown(name)}; {advice(name, known)}")


def _available(snapshot: Snapshot, curves: Sequence[str]) -> Iterator[str]:
    case = snapshot.case
    if "exact" in curves:
        for method in ew.methods(case)[1:]:
            yield from (f"error {method}", f"difference {method}") * (method in curves)
        if has_total(case):
            yield from ["shielding", "extra shielding"][: 2 if snapshot.pinned else 1]
    yield "misfit"
    yield from (each.path for each in case_values(case) if isinstance(each.field, Number))


def filled(text: str, frame: Frame) -> list[str]:
    """A step's text with its live numbers filled in.

    Words and numbers in turn. A number that is not up to date is an ellipsis.
    """
    pieces = PLACEHOLDER.split(text)
    pieces[1::2] = [_number(" ".join(name.split()), frame) for name in pieces[1::2]]
    return pieces


def _number(name: str, frame: Frame) -> str:
    for each in case_values(frame.case):
        if each.path == name and isinstance(each.field, Number):
            return each.spelt()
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
        return shielding_db(exact, frame.region.mask(exact.case))
    if name == "extra shielding":
        if (pinned := frame.pinned_by("exact")) is None:
            return math.nan
        return extra_shielding_db(exact, pinned, frame.region.mask(exact.case, pinned.case))
    kind, _, method = name.partition(" ")
    if method not in frame.current:
        return math.nan
    difference = largest_difference if kind == "error" else mean_difference_db
    return difference(frame.shown_field(method), frame.shown_field("exact"))
