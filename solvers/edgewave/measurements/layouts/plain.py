"""A plain table: one curve against angle, position or frequency, with or without phase."""

from dataclasses import replace

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.calibration import Calibration
from edgewave.measurements.formats.table import Table
from edgewave.measurements.layouts.columns import Columns, Curve, find_columns, label_of
from edgewave.measurements.layouts.values import (
    SURELY_HERTZ,
    Polar,
    read_abscissa,
    read_polar,
    refuse_cells,
)
from edgewave.measurements.measurement import Measurement, Sweeps
from edgewave.measurements.options import Decisions, Options, Question
from edgewave.measurements.units import COMPLEX_PARTS, HERTZ
from edgewave.numerics.arrays import BoolArray, FloatArray, IntArray


def read(table: Table, options: Options) -> Measurement:
    options.refuse(table.name, "view")
    decisions = Decisions(table.name, list(table.guesses))
    columns = find_columns(table, options, decisions)
    abscissa, unit = read_abscissa(table, columns.abscissa, options.abscissa_unit, decisions)
    polar = read_polar(table, columns.curve, options, decisions)
    label = label_of(table, columns.curve.level)
    hertz, stated = None, label.frequency or options.frequency
    if unit == "Hz":
        options.refuse(table.name, "frequency")
        wanted = _rows_at_angle(table, columns.angle, options.angle, decisions)
    else:
        options.refuse(table.name, "angle")
        hertz = _frequencies(table, columns, decisions)
        wanted = np.ones(len(abscissa), bool)
        if hertz is not None:
            wanted = decisions.rows_at_frequency(hertz, options.frequency)

    def measurement(polar: Polar, decisions: Decisions) -> Measurement:
        levels, phases = polar
        rows = _rows(table, abscissa, polar, wanted, decisions)
        return Measurement(
            name=table.name,
            abscissa=abscissa[rows],
            unit=unit,
            level_db=levels[rows],
            phase_deg=None if phases is None else phases[rows],
            frequency=None if unit == "Hz" else decisions.chosen.get("frequency", stated),
            sweeps=None if hertz is None else _sweeps(abscissa, hertz, polar, len(rows)),
        )

    data, empty = measurement(polar, decisions), None
    if room := columns.empty_room:
        aside = Decisions(table.name, chosen=dict(decisions.chosen))
        empty = measurement(read_polar(table, room, _units_for(room, options), aside), aside)
        empty = replace(empty, frequency=label_of(table, room.level).frequency or empty.frequency)
        decisions.guesses.append(f"Took {table.title(room.level)} as the empty room.")
    if label.has_foreign_scale and not options.quantity:
        decisions.guesses.append(
            f"Took only the shape of {table.title(columns.curve.level)}: a cross section has a "
            "scale in m², and an echo width in metres or wavelengths."
        )
    if label.quantity == "echo-width" and not options.quantity and not label.words & {"m", "dbm"}:
        decisions.guesses.append("Took the echo width in metres, and not in wavelengths.")
    return replace(
        data,
        quantity=options.quantity or label.quantity,
        calibration=Calibration(empty=empty, at=decisions.chosen.get("angle", options.angle)),
        guesses=tuple(decisions.guesses),
        choices=decisions.choices,
        chosen=decisions.chosen,
    )


def runs_over_frequency(table: Table) -> bool:
    """Whether it is a sweep, whatever else is in doubt."""
    try:
        return read(table, Options()).axis == "frequency"
    except Question:
        role = label_of(table, 0).role
        return role == "frequency" or (not role and bool((table.numbers(0) >= SURELY_HERTZ).any()))


def _units_for(room: Curve, options: Options) -> Options:
    """Those given for the body's columns hold for the empty room's, so far as they can."""
    return Options(
        level_unit=None if options.level_unit == COMPLEX_PARTS else options.level_unit,
        phase_unit=None if room.parts or room.phase is None else options.phase_unit,
    )


def _filled_down(values: FloatArray) -> FloatArray:
    """A setting is often typed only in the first row that it holds for."""
    last = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))
    return np.asarray(values[last])


def _frequencies(table: Table, columns: Columns, decisions: Decisions) -> FloatArray | None:
    if (column := columns.frequency) is None:
        return None
    values, unit = _filled_down(table.numbers(column)), label_of(table, column).unit("frequency")
    if unit is None and (values >= SURELY_HERTZ).any():
        decisions.guesses.append(f"Took {table.title(column)} in hertz.")
        unit = "Hz"
    if unit is None and not table.varies(column):
        decisions.guesses.append(f"Did not use {table.title(column)}, which has no unit.")
        return None
    if unit is None:
        raise InputError(
            f"{table.title(column)} of {shown(table.name)} has several frequencies but no unit; "
            "label it as in 'frequency (GHz)'"
        )
    refuse_cells(table, column, ~((values > 0) & (values < 1e17)), "not a frequency")
    return values * HERTZ[unit]


def _rows_at_angle(
    table: Table, column: int | None, wanted: float | None, decisions: Decisions
) -> BoolArray:
    if column is None:
        return np.ones(len(table.lines), bool)
    angles, _ = read_abscissa(table, column, None, Decisions(table.name, decisions.guesses))
    angles = _filled_down(angles)
    refuse_cells(table, column, np.isnan(angles), "not an angle")
    return decisions.rows_at_angle(angles, wanted)


def _rows(
    table: Table, abscissa: FloatArray, polar: Polar, wanted: BoolArray, decisions: Decisions
) -> IntArray:
    """The complete ones among those wanted, in ascending order."""
    complete = np.logical_and.reduce([np.isfinite(a) for a in (abscissa, *polar) if a is not None])
    rows = np.flatnonzero(wanted & complete)
    if not rows.size:
        raise InputError(f"{shown(table.name)} has no complete row with a finite level in dB")
    if (skipped := np.flatnonzero(wanted & ~complete)).size:
        decisions.guesses.append(
            f"Skipped {len(skipped):,} of {int(wanted.sum()):,} rows for an empty cell or a level "
            f"that is not finite in dB, first at line {table.lines[skipped[0]]}."
        )
    rows = rows[np.argsort(abscissa[rows], kind="stable")]
    if repeats := int((np.diff(abscissa[rows]) == 0).sum()):
        decisions.guesses.append(
            f"Kept every row, though {repeats:,} of {len(rows):,} repeat an abscissa; "
            "check that the file holds one curve."
        )
    return rows


def _sweeps(abscissa: FloatArray, hertz: FloatArray, polar: Polar, points: int) -> Sweeps | None:
    """Where every point has every frequency, with phase."""
    (levels, phases), frequencies = polar, np.unique(hertz)
    if phases is None or len(frequencies) < 2 or len(hertz) != points * len(frequencies):
        return None
    order = np.lexsort((hertz, abscissa)).reshape(points, -1)
    if (hertz[order] != frequencies).any() or not np.isfinite([levels, phases]).all():
        return None
    return Sweeps(frequencies, (10 ** (levels / 20) * np.exp(1j * np.radians(phases)))[order])
