"""Comparisons as the page keeps them, and their looks."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from edgewave import Comparison, InputError, Measurement, compare, methods
from edgewave.case import Case, FarField
from edgewave.measurements import rcs_conversion_db, variations
from edgewave.results import dbsm_of_pattern
from edgewave_app.style import MEASURED, PALETTE, Style, method_style
from edgewave_app.wording import printable

# The key under which the measurements beside the active one are computed.
OTHERS = "other measurements"


@dataclass(frozen=True, eq=False, kw_only=True)
class Compared:
    """A comparison with the page's `case`, or the `refusal` of one.

    `apart` says why its points do not belong beside the case's own curves, if they do not.
    """

    case: Case
    label: str
    origin: str
    hertz: float | None
    credit: str | None
    comparison: Comparison | None = None
    refusal: str = ""
    apart: str = ""
    follows_the_case: bool = True


def compare_active(case: Case, data: Measurement, with_exact: bool) -> Compared:
    return _compared(case, case, data.name, data, with_exact)


def compare_others(
    case: Case, series: Sequence[tuple[str, Measurement]], with_exact: bool
) -> tuple[Compared, ...]:
    """Each at its own frequency and view, where those are not the active one's."""
    (_, active), *others = series
    found = []
    for label, data in others:
        try:
            own = variations(case, [active, data])[1].of(case)
            found.append(_compared(case, own, label, data, with_exact))
        except InputError as error:
            found.append(replace(_bare(case, label, data), refusal=str(error)))
    return tuple(found)


def _bare(case: Case, label: str, data: Measurement) -> Compared:
    return Compared(
        case=case, label=label, origin=data.origin, hertz=data.frequency, credit=data.credit
    )


def _compared(case: Case, own: Case, label: str, data: Measurement, with_exact: bool) -> Compared:
    """Against UTD where the exact curve is unticked or refused, so that the points still show."""
    comparison, has_rays = None, "utd" in methods(own)
    if with_exact and has_rays:
        with suppress(InputError):
            comparison = compare(own, data, tolerance=own.scene.plot_tolerance)
    comparison = comparison or compare(own, data, method="utd" if has_rays else "exact")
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
    """Beside a radar cross section, the curves are in its unit too. In 3-D they need no data."""
    if case.scene.dimensions == 3:
        return dbsm_of_pattern(case)
    if data is None or data.quantity != "rcs" or not data.calibration.height:
        return None
    fits = isinstance(case.scan, FarField) and data.scan_kind in (None, case.scan.kind)
    return rcs_conversion_db(data.calibration.height) if fits else None


def measured_style(key: str, label: str, origin: str) -> Style:
    """The active one goes by what it is, and the others by their names."""
    style = method_style(MEASURED)
    if key == MEASURED:
        return replace(style, label=origin.capitalize(), help=label)
    colours = (*PALETTE[2:], PALETTE[1])
    colour = colours[(int(key.split()[-1]) - 2) % len(colours)]
    return replace(style, label=named(label, origin), colour=colour, help=label)


def named(label: str, origin: str = "measured") -> str:
    """A measurement's label for a legend, which says so if the data were computed."""
    label = printable(label.replace(" (uploaded)", ""))
    is_clear = origin == "measured" or origin in label.lower()
    return label if is_clear else f"{origin.capitalize()}: {label}"
