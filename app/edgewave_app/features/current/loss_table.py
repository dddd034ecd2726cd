"""The Loss tab's table: the power that each body absorbs and scatters."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from edgewave.case import Case, PlaneWave
from edgewave_app.features.current.bodies import Body
from edgewave_app.session.case_values import length_unit
from edgewave_app.ui.layout import text

_WIDTHS = "A width is a power per unit height, over the intensity of a unit plane wave."
_SHARES = "The powers are shares of what the source gives in free space."
_INTEGRAL = "The Sweep tab plots the integral against any setting."


class Measure(NamedTuple):
    """How powers are given: as widths under a plane wave, and in per cent under a line source.

    Attributes:
        of_power: Turns a value of `Powers` into the unit.
        of_width: Turns the loss integral times the relative surface resistance into the unit.
    """

    absorbed: str
    scattered: str
    meaning: str
    of_power: float
    of_width: float


def measure_of(case: Case) -> Measure:
    """The measure that suits a case's source."""
    if isinstance(case.source, PlaneWave):
        unit = length_unit(case)
        return Measure(f"Absorption width ({unit})", f"Scattering width ({unit})", _WIDTHS, 1, 1)
    # A line source gives as much as a unit plane wave does over the width 4/k.
    of_width = 100 * math.tau / case.wavelength / 4
    return Measure("Absorbed (%)", "Scattered (%)", _SHARES, 100, of_width)


def loss_table(found: Sequence[Body], resistance: float | None, *, stale: bool) -> str:
    """The table and its notes, as HTML. `resistance` is that of a perfect body's metal."""
    case = found[0].current.case
    measure, losses = measure_of(case), [body.current.loss_integral for body in found]
    rows = {f"∮|current|² ds ({length_unit(case)})": losses}
    if powers := [body.powers for body in found if body.powers]:
        rows[measure.absorbed] = [measure.of_power * each.absorbed for each in powers]
        rows[measure.scattered] = [measure.of_power * each.scattered for each in powers]
    elif resistance:
        rows[measure.absorbed] = [measure.of_width * resistance * loss for loss in losses]
    if widths := [b.scattering_width for b in found if b.scattering_width is not None]:
        rows[measure.scattered] = widths
    head = "<th></th>" + "".join(text(body.style.label, "th") for body in found)
    cells = [text(name, "th") + "".join(map(_cell, row)) for name, row in rows.items()]
    table = "".join(f"<tr>{row}</tr>" for row in (head, *cells))
    meaning = text(f"{measure.meaning * (len(rows) > 1)} {_INTEGRAL}", kind="quiet")
    notes = dict.fromkeys(note for body in found for note in body.current.notes)
    remarks = meaning + "".join(text(note, kind="note") for note in notes)
    return f'<table class="numbers{" stale" * stale}">{table}</table>{remarks}'


def _cell(value: float) -> str:
    return text(f"{value:#.4g}" if math.isfinite(value) else "diverges", "td", "value")
