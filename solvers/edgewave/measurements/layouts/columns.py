"""Which column of a plain table holds what, from the keywords, the labels or the order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edgewave.errors import InputError, listed, shown
from edgewave.measurements.formats.labels import Label, Role
from edgewave.measurements.formats.table import Table
from edgewave.measurements.options import NO_COLUMN, Decisions, Options, Question
from edgewave.measurements.units import COMPLEX_PARTS, LEVEL_UNITS, Axis, axis_of
from edgewave.numerics.arrays import FloatArray

_AXES: tuple[Axis, ...] = ("angle", "position", "frequency")
_WIDEST_DB = 200
_ROW_NUMBERS = 4  # fewer even steps than this may be chance


class Curve(NamedTuple):
    """A level with its phase, or with `parts` a real with an imaginary part. Indices from 0."""

    level: int
    phase: int | None = None
    parts: bool = False


@dataclass(frozen=True)
class Columns:
    """`frequency` or `angle` is a column by which the rows of one curve are picked."""

    abscissa: int
    curve: Curve
    empty_room: Curve | None = None
    frequency: int | None = None
    angle: int | None = None


def label_of(table: Table, column: int) -> Label:
    return Label.read(f"{table.label(column)} {table.unit_in_cells(column)}")


def find_columns(table: Table, options: Options, decisions: Decisions) -> Columns:
    return _Finder(table, options, decisions).columns()


class _Finder:
    def __init__(self, table: Table, options: Options, decisions: Decisions) -> None:
        self.table, self.options, self.decisions = table, options, decisions
        self.numeric = [i for i in range(len(table.columns)) if table.has_numbers(i)]
        if len(self.numeric) < 2:
            raise InputError(
                f"{shown(table.name)} needs two columns of numbers, such as angle and level"
            )
        self.labels = {i: label_of(table, i) for i in range(len(table.columns))}
        self.roles = {i: self.labels[i].role for i in self.numeric}
        self.no_phase = options.phase_column == NO_COLUMN
        self.abscissa = self._named("abscissa_column", options.abscissa_column)
        self.level = self._named("level_column", options.level_column)
        self.phase = None if self.no_phase else self._named("phase_column", options.phase_column)
        named = [i for i in (self.abscissa, self.level, self.phase) if i is not None]
        if len(set(named)) < len(named):
            raise InputError(
                "abscissa_column, level_column and phase_column must be different columns"
            )
        self._find_phases_labelled_as_angles()

    def columns(self) -> Columns:
        abscissa = self.abscissa = self._abscissa()
        curves = self._labelled_curves()
        curve = self._curve(curves)
        frequency = next(iter(self._having("frequency")), None)
        angle = None
        if self.roles.get(abscissa) == "frequency" and (angles := self._having("angle")):
            angle = self._only("angle", self._moving(angles) or angles[:1], quiet=True)
        used = {abscissa, frequency, angle, *(i for c in (curve, *curves) for i in c[:2])}
        if unused := [column for column in self.numeric if column not in used]:
            self.decisions.guesses.append(f"Did not use {self._titles(unused, 'and')}.")
        self.decisions.chosen.setdefault("level_column", self.table.key(curve.level))
        self.decisions.chosen |= {
            "abscissa_column": self.table.key(abscissa),
            "phase_column": NO_COLUMN if curve.phase is None else self.table.key(curve.phase),
        }
        return Columns(abscissa, curve, self._empty_room(curve, curves), frequency, angle)

    def _empty_room(self, curve: Curve, curves: list[Curve]) -> Curve | None:
        """Never one whose name, such as "empty S11", is more like another curve's."""
        rooms = [c for c in curves if self.labels[c.level].is_empty_room and c != curve]
        rivals = [c for c in curves if c not in rooms]

        def likeness(room: Curve, body: Curve) -> int:
            return len(self._subject(room) & self._subject(body))

        own = [r for r in rooms if all(likeness(r, curve) >= likeness(r, c) for c in rivals)]
        return own[0] if len(own) == 1 else None

    def _having(self, role: Role | None) -> list[int]:
        taken = (self.abscissa, self.level, self.phase)
        return [i for i in self.numeric if self.roles[i] == role and i not in taken]

    def _moving(self, columns: Sequence[int]) -> list[int]:
        return [column for column in columns if self.table.varies(column)]

    def _find_phases_labelled_as_angles(self) -> None:
        """Analysers write "S21(DEG)" or "ang:S21" for the phase beside "S21(DB)"."""
        subjects = {self.labels[i].subject for i in self.numeric if self.roles[i] == "level"}
        angles = self._having("angle")
        swept = any(self._never_repeats(i) for i in self.numeric if self.roles[i] == "frequency")
        for column in angles:
            subject = self.labels[column].subject
            beside = self.roles.get(column - 1) == "level"
            has_other_axis = swept or any(
                self.roles[i] in ("angle", "position") for i in self.numeric if i < column
            )
            if subject and subject in subjects and (has_other_axis or len(angles) > 1):
                self.roles[column] = "phase"
            elif beside and has_other_axis and self._is_bare_angle(column, swept=swept):
                self.roles[column] = "phase"
                self.decisions.guesses.append(f"Took {self.table.title(column)} as the phase.")

    def _is_bare_angle(self, column: int, *, swept: bool) -> bool:
        words = self.labels[column].words - {"°", "deg", "degrees", "rad"}
        allowed = {"angle", "ang"} if swept else set()
        return words <= allowed and self.table.varies(column) and not self._having("phase")

    def _never_repeats(self, column: int) -> bool:
        return len(np.unique(values := self.table.numbers(column))) == len(values) > 1

    def _abscissa(self) -> int:
        if self.abscissa is not None:
            return self.abscissa
        unit = self.options.abscissa_unit
        axes = (axis_of(unit),) if unit else _AXES
        if self.options.angle is not None:
            axes = ("frequency",)
        # A cut through a pattern lists both angles of the sphere, and holds one of them still.
        for axis in axes:
            if moving := self._moving(having := self._having(axis)):
                return self._only("abscissa", moving, quiet=len(having) == 1)
        unknown = self._having(None)
        if not any(self.roles.values()) and self.level is None and self.phase is None:
            return self._first_by_order()
        still = [column for axis in axes for column in self._having(axis)]
        if still and not self._moving(unknown):
            return still[0]
        return self._only("abscissa", unknown)

    def _first_by_order(self) -> int:
        """Abscissa, level and phase, unless the numbers speak against that order."""
        plausible = len(self.numeric) in (2, 3)
        if plausible:
            first, *others = (_steps_evenly(self.table.numbers(i)) for i in self.numeric)
            # Even steps mark the abscissa; beside two more columns, perhaps a row number.
            plausible = not any(others) or (first and len(others) == 1)
        return self._only("abscissa", self.numeric[:1] if plausible else self.numeric)

    def _labelled_curves(self) -> list[Curve]:
        levels, reals = (
            [i for i in self.numeric if self.roles[i] == role and i != self.abscissa]
            for role in ("level", "real")
        )
        polar = [Curve(i, self._partner(i, "phase", len(levels))) for i in levels]
        pairs = [Curve(i, self._partner(i, "imaginary", len(reals)), True) for i in reals]
        pairs = [curve for curve in pairs if curve.phase is not None]
        # The same curve may stand there in both forms.
        whole = {self.labels[c.level].subject for c in pairs}
        polar = [c for c in polar if c.level == self.level or self._subject(c) not in whole]
        return sorted(polar + pairs, key=lambda curve: curve.level)

    def _subject(self, curve: Curve) -> frozenset[str]:
        return self.labels[curve.level].subject

    def _partner(self, column: int, role: Role, rivals: int) -> int | None:
        """Among several curves, a phase belongs to the level that shares its name."""
        partners = [i for i in self.numeric if self.roles[i] == role and i != self.abscissa]
        if len(partners) > 1 or rivals > 1:
            partners = [
                i for i in partners if self.labels[i].subject == self.labels[column].subject
            ]
        if len(partners) > 1 and column + 1 in partners:
            return column + 1
        return partners[0] if len(partners) == 1 else None

    def _curve(self, curves: list[Curve]) -> Curve:
        named = next((curve for curve in curves if curve.level == self.level), None)
        if named or (curves and self.level is None):
            bodies = [c for c in curves if c == named or not self.labels[c.level].is_empty_room]
            keys = {self.table.key(curve.level): curve for curve in bodies or curves}
            best = self.table.key(max(keys.values(), key=self._merit).level)
            wanted = self.table.key(named.level) if named else self._at_frequency(keys)
            curve = keys[self.decisions.pick("level_column", list(keys), wanted, best)]
        else:
            curve = self._unlabelled_curve()
        parts = curve.parts
        if unit := self.options.level_unit:
            parts = unit == COMPLEX_PARTS
        phase = None if self.no_phase else curve.phase if self.phase is None else self.phase
        if phase is not None and self.roles.get(phase) == "imaginary" and not unit:
            parts = True
        if parts and phase is None:
            raise self._question(
                f"{self.table.title(curve.level)} of {shown(self.table.name)} is a real part, "
                "and needs its imaginary part; set phase_column to that",
                "phase_column",
            )
        return Curve(curve.level, phase, parts)

    def _at_frequency(self, curves: dict[str | int, Curve]) -> str | int | None:
        """Where each column is headed by its frequency, the one that was asked for."""
        hertz = {key: f for key, c in curves.items() if (f := self.labels[c.level].frequency)}
        if not hertz or self.options.frequency is None:
            return None
        offered = np.array(list(hertz.values()))
        there = Decisions(self.table.name).rows_at_frequency(offered, self.options.frequency)
        return list(hertz)[int(there.argmax())]

    def _merit(self, curve: Curve) -> tuple[bool, bool]:
        """An analyser leaves what it did not measure as zeros, and S21 passes the body."""
        return self.table.varies(curve.level), "s21" in self.labels[curve.level].words

    def _unlabelled_curve(self) -> Curve:
        unknown, table = self._having(None), self.table
        phases = self._having("phase")
        labelled_phase = phases[0] if len(phases) == 1 else None
        if self.level is not None:
            if self.options.level_unit == COMPLEX_PARTS and self.level + 1 in unknown:
                return Curve(self.level, self.level + 1)
            return Curve(self.level, labelled_phase, self.roles.get(self.level) == "real")
        is_pair = len(unknown) == 2 and table.label(unknown[0]) == table.label(unknown[1])
        if not is_pair or self.phase is not None or phases:
            return Curve(self._only("level", unknown), labelled_phase)
        return self._pair_in_order(*unknown)

    def _pair_in_order(self, level: int, phase: int) -> Curve:
        table = self.table
        if not table.varies(phase) and not np.nansum(table.numbers(phase)):
            return Curve(self._only("level", [level]))  # an analyser's unused second number
        unit, pair = self.options.level_unit, (table.numbers(level), table.numbers(phase))
        if (
            not unit
            and (pair[0] < 0).any()
            and _span(pair[0]) > max(_WIDEST_DB, 3 * _span(pair[1]))
        ):
            raise self._question(
                f"column {level + 1} of {shown(table.name)} spans as much as a phase, so column "
                f"{phase + 1} may be the level; label them, or set level_column and phase_column",
                "level_column",
            )
        if not unit and not self.no_phase and _alike(*pair):
            raise Question(
                f"columns {level + 1} and {phase + 1} of {shown(table.name)} may be a level and a "
                "phase, or real and imaginary parts; label them, or set level_unit",
                "level_unit",
                LEVEL_UNITS,
            )
        first, second = ("level", "phase")
        if unit == COMPLEX_PARTS:
            first, second = "real part", "imaginary part"
        also = "" if self.no_phase else f" and column {phase + 1} as the {second}"
        self.decisions.guesses.append(f"Took column {level + 1} as the {first}{also}.")
        return Curve(level, phase)

    def _only(self, role: str, candidates: list[int], *, quiet: bool = False) -> int:
        """The one column that is left for a role."""
        if len(candidates) != 1:
            keyword = "level_column" if role == "level" else "abscissa_column"
            raise self._question(
                f"cannot tell the {role} in {shown(self.table.name)} from "
                f"{self._titles(candidates or self.numeric, 'and')}; label them in a header, "
                f"such as 'angle (deg), level (dB)', or set {keyword}",
                keyword,
            )
        if not quiet:
            self.decisions.guesses.append(f"Took {self.table.title(candidates[0])} as the {role}.")
        return candidates[0]

    def _question(self, message: str, keyword: str) -> Question:
        free = [i for i in self.numeric if i not in (self.abscissa, self.level, self.phase)]
        return Question(message, keyword, [self.table.key(column) for column in free])

    def _named(self, keyword: str, wanted: str | int | None) -> int | None:
        if wanted is None:
            return None
        table, text = self.table, str(wanted).strip().lower()
        every = range(len(table.columns))
        found = [i for i in every if text and table.label(i).lower() == text]
        found = found or [i for i in every if text == str(i + 1)]
        if not found and keyword == "level_column":  # such as "S21", for both its columns
            firsts = [i for i in self.numeric if self.roles[i] in ("level", "real")]
            found = [i for i in firsts if text in self.labels[i].subject]
        if len(found) != 1:
            names = f"{self._titles(list(every), 'or')}, or " if table.labels else ""
            raise Question(
                f"{keyword} = {shown(wanted)} is not one column of {shown(table.name)}; "
                f"use {names}a number from 1 to {len(every)}",
                keyword,
                [table.key(column) for column in self.numeric],
            )
        return found[0]

    def _titles(self, columns: list[int], joint: str) -> str:
        more = [f"{len(columns) - 6} more"] if len(columns) > 6 else []
        return listed([*map(self.table.title, columns[:6]), *more], joint)


def _steps_evenly(values: FloatArray) -> bool:
    steps = np.diff(np.sort(values[np.abs(values) < 1e100]))
    return len(steps) >= _ROW_NUMBERS and steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-2)


def _span(values: FloatArray) -> float:
    kept = values[np.abs(values) < 1e100]
    return float(np.ptp(kept)) if kept.size else 0.0


def _alike(first: FloatArray, second: FloatArray) -> bool:
    """Real and imaginary parts both change sign, and are of about one size."""
    pair = [values[np.abs(values) < 1e100] for values in (first, second)]
    if not all((values > 0).any() and (values < 0).any() for values in pair):
        return False
    low, high = sorted(float(np.abs(values).mean()) for values in pair)
    return high < 3 * low
