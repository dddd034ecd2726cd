"""A column's numbers in the units that a measurement keeps."""

import math

import numpy as np

from edgewave.case.fields import Angle
from edgewave.errors import InputError, shown
from edgewave.measurements.formats.labels import Role
from edgewave.measurements.formats.table import Table
from edgewave.measurements.layouts.columns import Curve
from edgewave.measurements.limits import LARGEST_LEVEL_DB
from edgewave.measurements.options import UNIT_KEYWORDS, Decisions, Options, Question
from edgewave.measurements.units import (
    ABSCISSA_UNITS,
    ANGLE_UNITS,
    COMPLEX_PARTS,
    HERTZ,
    LEVEL_UNITS,
    POSITION_UNITS,
    axis_of,
)
from edgewave.numerics.arrays import BoolArray, FloatArray, peak

_DECIBELS_PER_DECADE = {"magnitude": 20, "power": 10}
# Unlabelled levels that are never negative pass for dB only if their peak lies in this range.
_PLAUSIBLE_PEAK_DB = (3.0, 200.0)
# An echo in phase doubles the field, so a true loss is seldom below this.
_LEAST_LOSS_DB = -6.0
# Nobody writes so large a frequency in any other unit.
SURELY_HERTZ = 1e7

Polar = tuple[FloatArray, FloatArray | None]


def read_abscissa(
    table: Table, column: int, unit: str | None, decisions: Decisions
) -> tuple[FloatArray, str]:
    """A column in degrees, metres, wavelengths or hertz, and which of those it is."""
    values = table.numbers(column)
    unit = decisions.chosen["abscissa_unit"] = unit or _abscissa_unit(table, column, decisions)
    kept, factor = ABSCISSA_UNITS[unit]
    with np.errstate(over="ignore"):
        values = values * factor
    axis = axis_of(unit)
    largest = Angle.high if axis == "angle" else 1e30
    refuse_cells(table, column, np.abs(values) > largest, f"too large for the {axis}")
    if axis == "frequency":
        refuse_cells(table, column, values < 0, "not a frequency")
    return values, kept


def _abscissa_unit(table: Table, column: int, decisions: Decisions) -> str:
    label, values = table.meaning(column), table.numbers(column)
    role: Role = label.role or "angle"
    if role in ("angle", "position", "frequency") and (stated := label.unit(role)):
        return stated
    if label.role in (None, "frequency") and peak(values) >= SURELY_HERTZ:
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
    # Beside a labelled level, a bare x is as likely a position; a digitizer's X and Y say nothing.
    is_coordinate = label.words in ({"x"}, {"y"}, {"z"}) and any(len(t) > 1 for t in table.labels)
    if label.role is None and (is_coordinate or peak(values) > 720 or _is_geometric(values)):
        raise Question(
            f"{table.title(column)} of {shown(table.name)} has no unit, and may be an angle, a "
            "position or a frequency; label it, or set abscissa_unit",
            "abscissa_unit",
            tuple(ABSCISSA_UNITS),
        )
    return _guess_degrees(table, column, "angle", "abscissa_unit", decisions)


def _is_geometric(values: FloatArray) -> bool:
    """Whether numbers rise by a constant factor, as octave bands do and angles never."""
    if len(values) < 5 or not (values > 0).all() or not np.isfinite(values).all():
        return False
    steps = np.diff(np.log(values))
    return bool(steps.sum() > 1 and np.allclose(steps, steps.mean(), rtol=0.15))


def _guess_degrees(table: Table, column: int, role: str, keyword: str, decisions: Decisions) -> str:
    if foreign := table.meaning(column).foreign_angle_unit:
        raise Question(
            f"{table.title(column)} of {shown(table.name)} is in {shown(foreign)}, not in degrees "
            f"or radians; convert it, or set {keyword}",
            keyword,
            UNIT_KEYWORDS[keyword],
        )
    finite = (values := table.numbers(column))[np.isfinite(values)]
    # A short run of round numbers, such as 0, 1, 2, is in degrees all the same.
    if peak(finite) < math.tau + 0.05 and (finite % 0.25).any():
        unlabelled = role == "phase" and not table.meaning(column).role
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


def read_polar(table: Table, curve: Curve, options: Options, decisions: Decisions) -> Polar:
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
            # HFSS picks a prefix for each column, so one part may be in mV and the other in V.
            second = second * (
                table.meaning(curve.phase).factor / table.meaning(curve.level).factor
            )
            levels = _checked(table, curve.level, 20 * np.log10(np.hypot(first, second)))
            return levels, np.degrees(np.arctan2(second, first))
        levels = _levels(table, curve.level, options.level_unit, decisions)
        unit = options.phase_unit or table.meaning(curve.phase).unit("phase")
        unit = unit or _guess_degrees(table, curve.phase, "phase", "phase_unit", decisions)
        decisions.chosen["phase_unit"] = unit
        return levels, np.degrees(second) if unit == "rad" else second


def _levels(table: Table, column: int, unit: str | None, decisions: Decisions) -> FloatArray:
    values = table.numbers(column)
    label = table.meaning(column)
    unit = unit or label.unit("level") or _guess_level_unit(table, column, values, decisions)
    decisions.chosen["level_unit"] = unit
    if unit != "dB":
        refuse_cells(table, column, values < 0, f"negative, which a linear {unit} never is")
        with np.errstate(divide="ignore"):
            values = _DECIBELS_PER_DECADE[unit] * np.log10(values)
    # Loggers and antenna codes write -999 or -999.99 where there is no level.
    values = np.where((values <= -999) & (values > -1000), np.nan, values)
    if label.is_loss:
        if (values < _LEAST_LOSS_DB).sum() > len(values) / 2:
            raise InputError(
                f"{table.title(column)} of {shown(table.name)} is called a loss but is mostly "
                "negative, so it may be the level itself; if so, label it 'level (dB)'"
            )
        decisions.guesses.append(
            f"Took {table.title(column)} as a loss: the level is its negative."
        )
        values = -values
    return _checked(table, column, values)


def _checked(table: Table, column: int, levels: FloatArray) -> FloatArray:
    beyond = np.isfinite(levels) & (np.abs(levels) > LARGEST_LEVEL_DB)
    refuse_cells(table, column, beyond, f"beyond ±{LARGEST_LEVEL_DB:g} dB")
    return levels


def _guess_level_unit(table: Table, column: int, values: FloatArray, decisions: Decisions) -> str:
    unit = "dB"
    if not (values < 0).any():
        low, high = _PLAUSIBLE_PEAK_DB
        if linear := table.meaning(column).linear_unit:
            unit = linear
        elif table.meaning(column).is_gain or not low < peak(values) < high:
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


def refuse_cells(table: Table, column: int, wrong: BoolArray, reason: str) -> None:
    """Raise InputError that quotes the first `wrong` cell of a column, if there is one."""
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{shown(table.text(column, row))} in {table.title(column)}, line "
            f"{table.lines[row]} of {shown(table.name)}, is {reason}; check the column and its unit"
        )
