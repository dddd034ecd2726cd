"""A plain table: one curve against angle, position or frequency, with or without phase."""

import math
from dataclasses import replace

import numpy as np

from edgewave.arrays import BoolArray, FloatArray, IntArray
from edgewave.measured.calibration import Calibration
from edgewave.measured.columns import Columns, Curve, find_columns, label_of
from edgewave.measured.labels import Role
from edgewave.measured.limits import LARGEST_LEVEL_DB
from edgewave.measured.measurement import Measurement, Sweeps
from edgewave.measured.options import Decisions, Options, Question
from edgewave.measured.table import Table
from edgewave.measured.units import (
    ABSCISSA_UNITS,
    ANGLE_UNITS,
    COMPLEX_PARTS,
    HERTZ,
    LEVEL_UNITS,
    POSITION_UNITS,
    axis_of,
)
from edgewave.model.errors import InputError, shown
from edgewave.model.fields import Angle

_DECIBELS_PER_DECADE = {"magnitude": 20, "power": 10}
# Unlabelled levels that are never negative pass for dB only if their peak lies in this range.
_PLAUSIBLE_PEAK_DB = (3.0, 200.0)
# Nobody writes so large a frequency in any other unit.
_SURELY_HERTZ = 1e7

Polar = tuple[FloatArray, FloatArray | None]


def read(table: Table, options: Options) -> Measurement:
    options.refuse(table.name, "view")
    decisions = Decisions(table.name, list(table.guesses))
    columns = find_columns(table, options, decisions)
    abscissa, unit = _abscissa(table, columns.abscissa, options.abscissa_unit, decisions)
    polar = _polar(table, columns.curve, options, decisions)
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
    if columns.empty_room:
        aside = Decisions(table.name, chosen=dict(decisions.chosen))
        empty = measurement(_polar(table, columns.empty_room, options, aside), aside)
        decisions.guesses.append(f"Took {table.title(columns.empty_room.level)} as the empty room.")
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
        return label_of(table, 0).role == "frequency"


def _abscissa(
    table: Table, column: int, unit: str | None, decisions: Decisions
) -> tuple[FloatArray, str]:
    values = table.numbers(column)
    unit = decisions.chosen["abscissa_unit"] = unit or _abscissa_unit(table, column, decisions)
    kept, factor = ABSCISSA_UNITS[unit]
    with np.errstate(over="ignore"):
        values = values * factor
    axis = axis_of(unit)
    largest = Angle.high if axis == "angle" else 1e30
    _refuse_rows(table, column, np.abs(values) > largest, f"too large for the {axis}")
    if axis == "frequency":
        _refuse_rows(table, column, values < 0, "not a frequency")
        values = np.where(values == 0, np.nan, values)  # a sweep may start at DC
    return values, kept


def _abscissa_unit(table: Table, column: int, decisions: Decisions) -> str:
    label, values = label_of(table, column), table.numbers(column)
    role: Role = label.role or "angle"
    if role in ("angle", "position", "frequency") and (stated := label.unit(role)):
        return stated
    if label.role in (None, "frequency") and _largest(values) >= _SURELY_HERTZ:
        decisions.guesses.append(f"Took {table.title(column)} as a frequency in hertz.")
        return "Hz"
    if role in ("position", "frequency"):
        offered, example = (POSITION_UNITS, "mm") if role == "position" else (tuple(HERTZ), "GHz")
        raise Question(
            f"{table.title(column)} of {shown(table.name)} is a {role} with no unit; "
            f"label it as in '{role} ({example})', or set abscissa_unit",
            "abscissa_unit",
            offered,
        )
    if label.role is None and _largest(values) > 720:
        raise Question(
            f"{table.title(column)} of {shown(table.name)} has no unit and passes two turns, so "
            "it may be a position or a frequency; label it, or set abscissa_unit",
            "abscissa_unit",
            tuple(ABSCISSA_UNITS),
        )
    return _guess_degrees(table, column, "angle", "abscissa_unit", decisions)


def _largest(values: FloatArray) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0.0))


def _guess_degrees(table: Table, column: int, role: str, keyword: str, decisions: Decisions) -> str:
    finite = (values := table.numbers(column))[np.isfinite(values)]
    # A short run of round numbers, such as 0, 1, 2, is in degrees all the same.
    if _largest(finite) < math.tau + 0.05 and (finite % 0.25).any():
        unlabelled = role == "phase" and not label_of(table, column).role
        also = ", or be an imaginary part (then set level_unit)" if unlabelled else ""
        raise Question(
            f"{table.title(column)} of {shown(table.name)} stays within 2π, so it may be in "
            f"degrees or radians{also}; label it '{role} (deg)' or '{role} (rad)', "
            f"or set {keyword}",
            keyword,
            ANGLE_UNITS,
        )
    decisions.guesses.append(f"Took the {role} in degrees.")
    return "deg"


def _polar(table: Table, curve: Curve, options: Options, decisions: Decisions) -> Polar:
    """Levels in dB and phases in degrees, NaN where a cell is empty."""
    if curve.phase is None or curve.parts:
        options.refuse(table.name, "phase_unit")
    if curve.phase is None:
        return _levels(table, curve.level, options.level_unit, decisions), None
    second = table.numbers(curve.phase)
    with np.errstate(all="ignore"):
        if curve.parts:
            decisions.chosen["level_unit"] = COMPLEX_PARTS
            first = table.numbers(curve.level)
            levels = _checked(table, curve.level, 20 * np.log10(np.hypot(first, second)))
            return levels, np.degrees(np.arctan2(second, first))
        levels = _levels(table, curve.level, options.level_unit, decisions)
        unit = options.phase_unit or label_of(table, curve.phase).unit("phase")
        unit = unit or _guess_degrees(table, curve.phase, "phase", "phase_unit", decisions)
        decisions.chosen["phase_unit"] = unit
        return levels, np.degrees(second) if unit == "rad" else second


def _levels(table: Table, column: int, unit: str | None, decisions: Decisions) -> FloatArray:
    values = table.numbers(column)
    label = label_of(table, column)
    unit = unit or label.unit("level") or _guess_level_unit(table, column, values, decisions)
    decisions.chosen["level_unit"] = unit
    if unit != "dB":
        _refuse_rows(table, column, values < 0, f"negative, which a linear {unit} never is")
        with np.errstate(divide="ignore"):
            values = _DECIBELS_PER_DECADE[unit] * np.log10(values)
    if label.is_loss:
        decisions.guesses.append(
            f"Took {table.title(column)} as a loss: the level is its negative."
        )
        values = -values
    return _checked(table, column, values)


def _checked(table: Table, column: int, levels: FloatArray) -> FloatArray:
    beyond = np.isfinite(levels) & (np.abs(levels) > LARGEST_LEVEL_DB)
    _refuse_rows(table, column, beyond, f"beyond ±{LARGEST_LEVEL_DB:g} dB")
    return levels


def _guess_level_unit(table: Table, column: int, values: FloatArray, decisions: Decisions) -> str:
    unit = "dB"
    if not (values < 0).any():
        low, high = _PLAUSIBLE_PEAK_DB
        if linear := label_of(table, column).linear_unit:
            unit = linear
        elif not low < _largest(values) < high:
            raise Question(
                f"{table.title(column)} of {shown(table.name)} has no unit and is never negative, "
                "so it may be in dB or linear; label it 'level (dB)', 'magnitude' or 'power', "
                "or set level_unit",
                "level_unit",
                LEVEL_UNITS,
            )
    spelt = "in dB" if unit == "dB" else f"as a linear {unit}"
    decisions.guesses.append(f"Took the level {spelt}, as the file gives no unit.")
    return unit


def _refuse_rows(table: Table, column: int, wrong: BoolArray, reason: str) -> None:
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{shown(table.text(column, row))} in {table.title(column)}, line "
            f"{table.lines[row]} of {shown(table.name)}, is {reason}; check the column and its unit"
        )


def _filled_down(values: FloatArray) -> FloatArray:
    """A setting is often typed only in the first row that it holds for."""
    last = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))
    return np.asarray(values[last])


def _frequencies(table: Table, columns: Columns, decisions: Decisions) -> FloatArray | None:
    if (column := columns.frequency) is None:
        return None
    values, unit = _filled_down(table.numbers(column)), label_of(table, column).unit("frequency")
    if unit is None and _largest(values) >= _SURELY_HERTZ:
        unit = _abscissa_unit(table, column, decisions)
    if unit is None and not table.varies(column):
        decisions.guesses.append(f"Did not use {table.title(column)}, which has no unit.")
        return None
    if unit is None:
        raise InputError(
            f"{table.title(column)} of {shown(table.name)} has several frequencies but no unit; "
            "label it as in 'frequency (GHz)'"
        )
    _refuse_rows(table, column, ~((values > 0) & (values < 1e17)), "not a frequency")
    return values * HERTZ[unit]


def _rows_at_angle(
    table: Table, column: int | None, wanted: float | None, decisions: Decisions
) -> BoolArray:
    if column is None:
        return np.ones(len(table.lines), bool)
    angles, _ = _abscissa(table, column, None, Decisions(table.name, decisions.guesses))
    angles = _filled_down(angles)
    _refuse_rows(table, column, np.isnan(angles), "not an angle")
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
