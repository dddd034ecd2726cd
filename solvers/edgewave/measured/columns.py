"""Which column of a plain table holds what, from the keywords, the labels or the order."""

from dataclasses import dataclass

import numpy as np

from edgewave.arrays import FloatArray
from edgewave.measured.labels import Label, Role
from edgewave.measured.options import Decisions, Options
from edgewave.measured.table import Table
from edgewave.model.errors import InputError, listed, shown


@dataclass(frozen=True)
class Columns:
    """Indices from 0."""

    angle: int
    level: int
    phase: int | None = None
    frequency: int | None = None


def label_of(table: Table, column: int) -> Label:
    return Label.read(f"{table.label(column)} {table.unit_in_cells(column)}")


def find_columns(table: Table, options: Options, decisions: Decisions) -> Columns:
    angle = _named(table, "angle_column", options.angle_column)
    level = _named(table, "level_column", options.level_column)
    phase = _named(table, "phase_column", options.phase_column)
    named = [column for column in (angle, level, phase) if column is not None]
    if len(set(named)) < len(named):
        raise InputError("angle_column, level_column and phase_column must be different columns")
    numeric = [column for column in range(len(table.columns)) if table.has_numbers(column)]
    if len(numeric) < 2:
        raise InputError(f"{shown(table.name)} needs two columns of numbers, angle and level")
    roles = {column: label_of(table, column).role for column in numeric}

    def having(role: Role | None) -> list[int]:
        taken = (angle, level, phase)
        return [column for column in numeric if roles[column] == role and column not in taken]

    # Without a header, units in the cells cannot tell a phase from an angle.
    in_order = not table.labels and list(roles.values()) == ["angle", "level", "angle"]
    if not named and (in_order or not any(roles.values())):
        return _by_order(table, numeric, decisions)
    if angle is None:
        angle = _angle_column(table, having("angle"), having(None), decisions)
    levels = [column for column in numeric if roles[column] == "level" and column != angle]
    if level is None and levels:
        keys = [_key(table, column) for column in levels]
        level = levels[keys.index(decisions.pick("level_column", keys, None, keys[0]))]
    elif level is None:
        level = _only(table, "level", having(None), decisions)
    elif level in levels:
        decisions.offer("level_column", [_key(table, i) for i in levels], _key(table, level))
    if phase is None:
        phase = _phase_column(table, having("phase"), level, len(levels))
    columns = Columns(angle, level, phase, next(iter(having("frequency")), None))
    used = (angle, level, phase, columns.frequency, *levels)
    if unused := [column for column in numeric if column not in used]:
        decisions.guesses.append(f"Did not use {_titles(table, unused, 'and')}.")
    return columns


def _key(table: Table, column: int) -> str | int:
    """The value of a keyword that names this column."""
    label = table.label(column)
    return label if label and table.labels.count(label) == 1 else column + 1


def _titles(table: Table, columns: list[int], joint: str) -> str:
    more = [f"{len(columns) - 6} more"] if len(columns) > 6 else []
    return listed([*map(table.title, columns[:6]), *more], joint)


def _named(table: Table, keyword: str, wanted: str | int | None) -> int | None:
    if wanted is None:
        return None
    count, text = len(table.columns), str(wanted).strip().lower()
    found = [i for i in range(count) if text and table.label(i).lower() == text]
    found = found or [i for i in range(count) if text == str(i + 1)]
    if len(found) != 1:
        names = f"{_titles(table, list(range(count)), 'or')}, or " if table.labels else ""
        raise InputError(
            f"{keyword} = {shown(wanted)} is not one column of {shown(table.name)}; "
            f"use {names}a number from 1 to {count}"
        )
    return found[0]


def _only(table: Table, role: Role, candidates: list[int], decisions: Decisions) -> int:
    """The one column that is left for a role."""
    if len(candidates) != 1:
        everything = list(range(len(table.columns)))
        raise InputError(
            f"cannot tell the {role} in {shown(table.name)} from "
            f"{_titles(table, candidates or everything, 'and')}; "
            f"label one column {role!r} in a header, or set {role}_column"
        )
    decisions.guesses.append(f"Took {table.title(candidates[0])} as the {role}.")
    return candidates[0]


def _angle_column(table: Table, angles: list[int], unknown: list[int], decisions: Decisions) -> int:
    if len(angles) == 1:
        return angles[0]
    if not angles:
        return _only(table, "angle", unknown, decisions)
    # A cut through a pattern lists both angles of the sphere, and holds one of them still.
    moving = [column for column in angles if len(set(table.columns[column])) > 1]
    return _only(table, "angle", moving, decisions)


def _phase_column(table: Table, phases: list[int], level: int, level_count: int) -> int | None:
    """Among several curves, a phase belongs to the level that shares its name."""
    if len(phases) > 1 or level_count > 1:
        subject = label_of(table, level).subject
        phases = [column for column in phases if label_of(table, column).subject == subject]
    return phases[0] if len(phases) == 1 else None


def _by_order(table: Table, numeric: list[int], decisions: Decisions) -> Columns:
    """Angle, level and phase, unless the numbers speak against that order."""
    plausible = len(numeric) in (2, 3)
    if plausible:
        first, *others = (_steps_evenly(table.numbers(column)) for column in numeric)
        # Even steps mark the angle. Beside two more columns, they may also mark a row number.
        plausible = not any(others) or (first and len(others) == 1)
    if not plausible:
        raise InputError(
            f"cannot tell the angle and the level in {shown(table.name)} from "
            f"{_titles(table, numeric, 'and')}; label them in a header, such as "
            "'angle (deg), level (dB)', or set angle_column and level_column"
        )
    roles = zip(numeric, ("angle", "level", "phase"), strict=False)
    taken = listed((f"{table.title(column)} as the {role}" for column, role in roles), "and")
    decisions.guesses.append(f"Took {taken}.")
    return Columns(*numeric)


def _steps_evenly(values: FloatArray) -> bool:
    steps = np.diff(np.sort(values[np.isfinite(values)]))
    return len(steps) >= 4 and steps[0] > 0 and bool(np.allclose(steps, steps[0], rtol=1e-2))
