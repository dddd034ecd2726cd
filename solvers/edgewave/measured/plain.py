"""A plain table of angle and level, with or without phase."""

import math

import numpy as np

from edgewave.arrays import BoolArray, FloatArray, IntArray
from edgewave.measured.columns import Columns, find_columns, label_of
from edgewave.measured.labels import Role
from edgewave.measured.limits import LARGEST_LEVEL_DB
from edgewave.measured.measurement import QUANTITIES, Measurement
from edgewave.measured.options import ANGLE_UNITS, HERTZ, LEVEL_UNITS, Decisions, Options
from edgewave.measured.table import Table
from edgewave.model.errors import InputError, shown
from edgewave.model.fields import Angle

_DECIBELS_PER_DECADE = {"magnitude": 20, "power": 10}
# Unlabelled levels that are never negative pass for dB only if their peak lies in this range.
_PLAUSIBLE_PEAK_DB = (3.0, 200.0)


def read(table: Table, options: Options) -> Measurement:
    options.refuse(table.name, "view")
    decisions = Decisions(table.name, list(table.guesses))
    columns = find_columns(table, options, decisions)
    angles = _angles(table, columns.angle, options.angle_unit, decisions)
    levels = _levels(table, columns.level, options.level_unit, decisions)
    phases = None
    if columns.phase is None:
        options.refuse(table.name, "phase_unit")
    else:
        phases = _degrees(table, columns.phase, "phase", options.phase_unit, decisions)
        decisions.guesses.append("Took the phase with time as exp(+jωt).")
    wanted = _rows_at_frequency(table, columns, options.frequency, decisions)
    values = [array for array in (angles, levels, phases) if array is not None]
    rows = _complete_rows(table, wanted, np.logical_and.reduce(np.isfinite(values)), decisions)
    rows = rows[np.argsort(angles[rows], kind="stable")]
    if repeats := int((np.diff(angles[rows]) == 0).sum()):
        decisions.guesses.append(
            f"Kept every row, though {repeats:,} of {len(rows):,} repeat an angle; "
            "check that the file holds one curve."
        )
    stated = label_of(table, columns.level).quantity
    if stated is None:
        decisions.offer("quantity", (None, *QUANTITIES), options.quantity)
    return Measurement(
        name=table.name,
        abscissa=angles[rows],
        level_db=levels[rows],
        phase_deg=None if phases is None else phases[rows],
        scan_angles=angles[rows],
        quantity=options.quantity or stated,
        frequency=decisions.chosen.get("frequency", options.frequency),
        guesses=tuple(decisions.guesses),
        choices=decisions.choices,
        chosen=decisions.chosen,
    )


def _angles(table: Table, column: int, unit: str | None, decisions: Decisions) -> FloatArray:
    angles = _degrees(table, column, "angle", unit, decisions)
    _refuse_rows(table, column, np.abs(angles) > Angle.high, "too large for an angle")
    return angles


def _degrees(
    table: Table, column: int, role: Role, unit: str | None, decisions: Decisions
) -> FloatArray:
    values = table.numbers(column)
    stated = label_of(table, column).unit(role)
    if not (unit or stated):
        finite = values[np.isfinite(values)]
        # A short run of round numbers, such as 0, 1, 2, is in degrees all the same.
        if (np.abs(finite) < math.tau + 0.05).all() and (finite % 0.25).any():
            raise InputError(
                f"{table.title(column)} of {shown(table.name)} stays within 2π, so it may be in "
                f"degrees or radians; label it '{role} (deg)' or '{role} (rad)', or set {role}_unit"
            )
        decisions.guesses.append(f"Took the {role} in degrees.")
    if not stated:
        decisions.offer(f"{role}_unit", ANGLE_UNITS, unit or "deg")
    with np.errstate(over="ignore"):
        return np.degrees(values) if (unit or stated) == "rad" else values


def _levels(table: Table, column: int, unit: str | None, decisions: Decisions) -> FloatArray:
    values = table.numbers(column)
    label = label_of(table, column)
    stated = label.unit("level")
    unit = unit or stated or _guess_level_unit(table, column, values, decisions)
    if not stated:
        decisions.offer("level_unit", ("dB",) if (values < 0).any() else LEVEL_UNITS, unit)
    if unit != "dB":
        _refuse_rows(table, column, values < 0, f"negative, which a linear {unit} never is")
        with np.errstate(divide="ignore"):
            values = _DECIBELS_PER_DECADE[unit] * np.log10(values)
    beyond = np.isfinite(values) & (np.abs(values) > LARGEST_LEVEL_DB)
    _refuse_rows(table, column, beyond, f"beyond ±{LARGEST_LEVEL_DB:g} dB")
    if label.is_loss:
        decisions.guesses.append(
            f"Took {table.title(column)} as a loss: the level is its negative."
        )
        return -values
    return values


def _guess_level_unit(table: Table, column: int, values: FloatArray, decisions: Decisions) -> str:
    unit = "dB"
    if not (values < 0).any():
        low, high = _PLAUSIBLE_PEAK_DB
        if linear := label_of(table, column).linear_unit:
            unit = linear
        elif not low < values[np.isfinite(values)].max(initial=0.0) < high:
            raise InputError(
                f"{table.title(column)} of {shown(table.name)} has no unit and is never negative, "
                "so it may be in dB or linear; label it 'level (dB)', 'magnitude' or 'power', "
                "or set level_unit"
            )
    spelt = "in dB" if unit == "dB" else f"as a linear {unit}"
    decisions.guesses.append(f"Took the level {spelt}, as the file gives no unit.")
    return unit


def _refuse_rows(table: Table, column: int, wrong: BoolArray, reason: str) -> None:
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{shown(table.columns[column][row].strip())} in {table.title(column)}, line "
            f"{table.lines[row]} of {shown(table.name)}, is {reason}; check the column and its unit"
        )


def _rows_at_frequency(
    table: Table, columns: Columns, wanted: float | None, decisions: Decisions
) -> BoolArray:
    everything = np.ones(len(table.lines), bool)
    if columns.frequency is None:
        return everything
    values = table.numbers(columns.frequency)
    title, unit = (
        table.title(columns.frequency),
        label_of(table, columns.frequency).unit("frequency"),
    )
    given = np.unique(values[~np.isnan(values)])
    if len(given) == 1:
        values = np.full_like(values, given[0])  # often typed in the first row only
    if unit is None and len(given) == 1:
        decisions.guesses.append(f"Did not use {title}, which has no unit.")
        return everything
    if unit is None:
        raise InputError(
            f"{title} of {shown(table.name)} has several frequencies but no unit; "
            "label it as in 'frequency (GHz)'"
        )
    _refuse_rows(table, columns.frequency, ~((values > 0) & (values < 1e100)), "not a frequency")
    return decisions.rows_at_frequency(values * HERTZ[unit], wanted)


def _complete_rows(
    table: Table, wanted: BoolArray, complete: BoolArray, decisions: Decisions
) -> IntArray:
    if not (wanted & complete).any():
        raise InputError(f"{shown(table.name)} has no complete row with a finite angle and level")
    if (skipped := np.flatnonzero(wanted & ~complete)).size:
        decisions.guesses.append(
            f"Skipped {len(skipped):,} of {int(wanted.sum()):,} rows for an empty cell or a level "
            f"that is not finite in dB, first at line {table.lines[skipped[0]]}."
        )
    return np.flatnonzero(wanted & complete)
