"""Comparisons as the page keeps them, and their looks."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from edgewave import Case, Comparison, InputError, Measurement, compare
from edgewave.case.scans import FarField
from edgewave.measurements.comparing.cross_sections import rcs_conversion_db
from edgewave.measurements.comparing.matching import variations
from edgewave_app.display.style import MEASURED, PALETTE, Style, method_style
from edgewave_app.display.words import printable

# The key under which the measurements beside the active one are computed.
OTHERS = "other measurements"


@dataclass(frozen=True, eq=False, kw_only=True)
class Compared:
    """A comparison with the page's `case`, or the `refusal` of one.

    `apart` says why its points do not belong beside the case's own curves, if they do not.
    """

    case: Case
    label: str
    synthetic: bool
    credit: str | None
    comparison: Comparison | None = None
    refusal: str = ""
    apart: str = ""
    follows_the_case: bool = True


def compare_active(case: Case, data: Measurement, with_exact: bool) -> Compared:
    return _compared(case, case, data.name, data, with_exact)


def compare_others(
    case: Case, series: tuple[Measurement, Sequence[tuple[str, Measurement]]], with_exact: bool
) -> tuple[Compared, ...]:
    """Each at its own frequency and view, where those are not the active one's."""
    active, others = series
    found = []
    for label, data in others:
        try:
            own = variations(case, [active, data])[1].of(case)
            found.append(_compared(case, own, label, data, with_exact))
        except InputError as error:
            found.append(replace(_bare(case, label, data), refusal=str(error)))
    return tuple(found)


def _bare(case: Case, label: str, data: Measurement) -> Compared:
    return Compared(case=case, label=label, synthetic=data.synthetic, credit=data.credit)


def _compared(case: Case, own: Case, label: str, data: Measurement, with_exact: bool) -> Compared:
    """Against UTD where the exact curve is unticked or refused, so that the points still show."""
    comparison = None
    if with_exact:
        with suppress(InputError):
            comparison = compare(own, data)
    comparison = comparison or compare(own, data, method="utd")
    reasons = {
        "it runs over frequency": data.axis == "frequency",
        "its body was moved": data.calibration.moves_body,
        "it has a frequency or a set-up of its own": own != case,
    }
    return replace(
        _bare(case, label, data),
        comparison=comparison,
        apart=next((reason for reason, holds in reasons.items() if holds), ""),
        follows_the_case=comparison.gain_fitted or data.calibration.normalize is not None,
    )


def dbsm_offset(case: Case, data: Measurement | None) -> float | None:
    """Beside a radar cross section, the curves are in its unit too."""
    if data is None or data.quantity != "rcs" or not data.calibration.height:
        return None
    fits = isinstance(case.scan, FarField) and data.scan_kind in (None, case.scan.kind)
    return rcs_conversion_db(data.calibration.height) if fits else None


def measured_style(key: str, label: str, *, synthetic: bool) -> Style:
    """The active one goes by what it is, and the others by their names."""
    style = method_style(MEASURED)
    if key == MEASURED:
        return replace(style, label="Synthetic" if synthetic else style.label, help=label)
    colours = (*PALETTE[2:], PALETTE[1])
    colour = colours[(int(key.split()[-1]) - 2) % len(colours)]
    return replace(style, label=named(label, synthetic=synthetic), colour=colour, help=label)


def named(label: str, *, synthetic: bool) -> str:
    label = printable(label.replace(" (uploaded)", ""))
    return f"Synthetic: {label}" if synthetic and "synthetic" not in label.lower() else label
