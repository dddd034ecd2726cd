"""Which column of a plain table holds what, from the keywords, the labels or the order."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.labels import Label, Role
from edgewave.measurements.formats.table import Table
from edgewave.measurements.options import NO_COLUMN, Decisions, Options, Question
from edgewave.measurements.units import COMPLEX_PARTS, HERTZ, LEVEL_UNITS, Axis, axis_of
from edgewave.numerics.arrays import FloatArray

_AXES: tuple[Axis, ...] = ("angle", "position", "frequency")
_WIDEST_DB = 200
_FEW_CUTS = 4
_DIRECTIONS = frozenset(("theta", "phi", "θ", "φ", "az", "azimuth", "elevation"))
_ROW_NUMBERS = 4  # fewer even steps than this may be chance


class Curve(NamedTuple):
    """A level with its phase, or with `parts` a real with an imaginary part. Indices from 0."""

    level: int
    phase: int | None = None
    parts: bool = False


@dataclass(frozen=True)
class Columns:
    """The columns of one curve, by their indices from 0.

    Attributes:
        frequency, angle: A column by which the rows of a scan, or of a sweep, are picked.
        spare: Other columns that may tell one curve's rows from another's.
    """

    abscissa: int
    curve: Curve
    empty_room: Curve | None = None
    frequency: int | None = None
    angle: int | None = None
    spare: tuple[int, ...] = ()


def find_columns(table: Table, options: Options, decisions: Decisions) -> Columns:
    """Decide which columns to read. Guesses go into `decisions`, and doubts raise `Question`."""
    return _Finder(table, options, decisions).columns()


class _Finder:
    def __init__(self, table: Table, options: Options, decisions: Decisions) -> None:
        self.table, self.options, self.decisions = table, options, decisions
        self.numeric = [i for i in range(len(table.columns)) if table.has_numbers(i)]
        if len(self.numeric) < 2:
            raise InputError(
                f"{shown(table.name)} needs two columns of numbers, such as angle and level"
            )
        self.labels = {i: table.meaning(i) for i in range(len(table.columns))}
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
        is_sweep = self.roles.get(abscissa) == "frequency" or self.options.abscissa_unit in HERTZ
        if is_sweep and (angles := self._having("angle")):
            angle = max(angles, key=self._count)
        used = {abscissa, frequency, angle, *(i for c in (curve, *curves) for i in c[:2])}
        spare = [column for column in self.labels if column not in used]
        self.decisions.chosen.setdefault("level_column", self.table.key(curve.level))
        self.decisions.chosen |= {
            "abscissa_column": self.table.key(abscissa),
            "phase_column": NO_COLUMN if curve.phase is None else self.table.key(curve.phase),
        }
        return Columns(
            abscissa, curve, self._empty_room(curve, curves), frequency, angle, tuple(spare)
        )

    def _empty_room(self, curve: Curve, curves: list[Curve]) -> Curve | None:
        """The curve's empty room: never one whose name, as "empty S11", is more like another's."""
        rooms = [c for c in curves if self.labels[c.level].is_empty_room and c != curve]
        rivals = [c for c in curves if c not in rooms]

        def likeness(room: Curve, body: Curve) -> int:
            return len(set(self._trace(room)) & set(self._trace(body)))

        own = [r for r in rooms if all(likeness(r, curve) >= likeness(r, c) for c in rivals)]
        return own[0] if len(own) == 1 else None

    def _having(self, role: Role | None) -> list[int]:
        taken = (self.abscissa, self.level, self.phase)
        return [i for i in self.numeric if self.roles[i] == role and i not in taken]

    def _moving(self, columns: Sequence[int]) -> list[int]:
        return [column for column in columns if self.table.varies(column)]

    def _find_phases_labelled_as_angles(self) -> None:
        """Give the role of phase to a column such as "S21(DEG)" or "ang:S21" beside "S21(DB)"."""
        subjects = {self.labels[i].trace for i in self.numeric if self.roles[i] == "level"}
        angles = [
            i for i in self._having("angle") if self.table.label(i) not in self.table.meanings
        ]
        swept = any(self._never_repeats(i) for i in self.numeric if self.roles[i] == "frequency")
        for column in angles:
            subject = self.labels[column].trace
            beside = self.roles.get(column - 1) == "level"
            has_other_axis = swept or any(
                self.roles[i] in ("angle", "position") for i in self.numeric if i < column
            )
            is_named = subject in subjects and not _DIRECTIONS.issuperset(subject)
            if is_named and (has_other_axis or len(angles) > 1):
                self.roles[column] = "phase"
            elif beside and has_other_axis and self._is_bare_angle(column, swept=swept):
                self.roles[column] = "phase"
                self.decisions.guesses.append(f"Took {self.table.title(column)} as the phase.")

    def _is_bare_angle(self, column: int, *, swept: bool) -> bool:
        words = self.labels[column].words - {"°", "deg", "degrees", "rad"}
        allowed = {"angle", "ang"} if swept else set()
        return words <= allowed and self.table.varies(column) and not self._having("phase")

    def _count(self, column: int) -> int:
        return len(np.unique(self.table.numbers(column)))

    def _never_repeats(self, column: int) -> bool:
        return len(np.unique(values := self.table.numbers(column))) == len(values) > 1

    def _abscissa(self) -> int:
        if self.abscissa is not None:
            return self.abscissa
        unit = self.options.abscissa_unit
        axes = (axis_of(unit),) if unit else _AXES
        own = [i for i in self.numeric if not self.labels[i].is_title]
        is_bare = not any(self.roles[i] for i in own)
        if is_bare and self.level is None and self.phase is None:
            return self._first_by_order(own)
        has_cuts = len(self._having("angle")) > 1 and not self._moving(self._having("frequency"))
        if self.options.angle is not None and not has_cuts:
            axes = ("frequency",)
        # A cut through a pattern lists both angles of the sphere, and holds one of them still.
        for axis in axes:
            if moving := self._moving(having := self._having(axis)):
                is_plain = len(having) == 1 or (len(moving) == 1 and bool(self.table.meanings))
                return self._only("abscissa", self._along_cuts(moving), quiet=is_plain)
        unknown = self._having(None)
        still = [column for axis in axes for column in self._having(axis)]
        if still and not self._moving(unknown):
            return still[0]
        return self._only("abscissa", unknown)

    def _along_cuts(self, moving: list[int]) -> list[int]:
        """Of the coordinates of a grid, the one that its cuts run along, if the file shows it."""
        if len(moving) == 1:
            return moving
        *others, finest = sorted(moving, key=self._count)
        if 2 * self._count(others[-1]) > len(self.table.lines):
            return moving
        if self._count(others[-1]) < min(self._count(finest), _FEW_CUTS + 1):
            return [finest]
        if self.table.simulator:  # which writes one cut after another
            return [max(moving, key=lambda i: np.count_nonzero(np.diff(self.table.numbers(i))))]
        return moving

    def _first_by_order(self, columns: list[int]) -> int:
        """The first of unlabelled columns as the abscissa, unless the numbers speak against it."""
        plausible = len(columns) in (2, 3)
        if plausible:
            first, *others = (_steps_evenly(self.table.numbers(i)) for i in columns)
            # Even steps mark the abscissa; beside two more columns, perhaps a row number.
            plausible = not any(others) or (first and len(others) == 1)
        return self._only("abscissa", columns[:1] if plausible else columns)

    def _labelled_curves(self) -> list[Curve]:
        levels, reals = (
            [i for i in self.numeric if self.roles[i] == role and i != self.abscissa]
            for role in ("level", "real")
        )
        polar = [Curve(*pair) for pair in self._partners(levels, "phase").items()]
        pairs = [Curve(*pair, True) for pair in self._partners(reals, "imaginary").items()]
        pairs = [curve for curve in pairs if curve.phase is not None]
        # The same curve may stand there in both forms.
        whole = {self.labels[c.level].trace for c in pairs}
        polar = [c for c in polar if c.level == self.level or self._trace(c) not in whole]
        return sorted(polar + pairs, key=lambda curve: curve.level)

    def _trace(self, curve: Curve) -> tuple[str, ...]:
        return self.labels[curve.level].trace

    def _partners(self, columns: list[int], role: Role) -> dict[int, int | None]:
        """For each level or real part, the phase or imaginary part of the same trace."""
        partners = [i for i in self.numeric if self.roles[i] == role and i != self.abscissa]
        if len(columns) == len(partners) == 1:
            # A lone pair need not share a name, but S21 never takes the phase of S12.
            names = [_numbered(self.labels[i].trace) for i in (*columns, *partners)]
            return {columns[0]: partners[0] if names[0] == names[1] or not all(names) else None}
        by_trace = defaultdict(list)
        for partner in partners:
            by_trace[self.labels[partner].trace].append(partner)
        found: dict[int, int | None] = {}
        for column in columns:
            own = by_trace[self.labels[column].trace]
            found[column] = own[0] if len(own) == 1 else column + 1 if column + 1 in own else None
        return found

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
        """The curve at the wanted frequency, where each column is headed by its own."""
        hertz = {key: f for key, c in curves.items() if (f := self.labels[c.level].frequency)}
        if not hertz or self.options.frequency is None:
            return None
        offered = np.array(list(hertz.values()))
        there = Decisions(self.table.name).rows_at_frequency(offered, self.options.frequency)
        return list(hertz)[int(there.argmax())]

    def _merit(self, curve: Curve) -> tuple[bool, int]:
        """The order for the default curve. An analyser leaves what it did not measure as zeros."""
        varies = any(self.table.varies(i) for i in curve[: 1 + curve.parts] if i is not None)
        return varies, self.labels[curve.level].rank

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
                f"{self.table.titles(candidates or self.numeric, 'and')}; label them in a header, "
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
        squeezed = "".join(text.split())
        found = [i for i in every if text and table.label(i).lower() == text]
        found = found or [
            i for i in every if text and "".join(table.label(i).lower().split()) == squeezed
        ]
        found = found or [i for i in every if text == str(i + 1)]
        if not found and keyword == "level_column":  # such as "S21", for both its columns
            firsts = [i for i in self.numeric if self.roles[i] in ("level", "real")]
            words = Label.read(str(wanted)).trace
            found = [i for i in firsts if words and self.labels[i].trace == words]
            found = found or [
                i for i in firsts if words and set(words) <= set(self.labels[i].trace)
            ]
        # A heading may be given without its unit.
        found = found or [
            i for i in every if re.split(r" ?\[| \(", table.label(i).lower())[0] == text != ""
        ]
        if len(found) != 1:
            names = f"{self.table.titles(list(every), 'or')}, or " if table.labels else ""
            raise Question(
                f"{keyword} = {shown(wanted)} is not one column of {shown(table.name)}; "
                f"use {names}a number from 1 to {len(every)}",
                keyword,
                [table.key(column) for column in self.numeric],
            )
        return found[0]


def _steps_evenly(values: FloatArray) -> bool:
    steps = np.diff(np.sort(values[np.abs(values) < 1e100]))
    return len(steps) >= _ROW_NUMBERS and steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-2)


def _span(values: FloatArray) -> float:
    kept = values[np.abs(values) < 1e100]
    return float(np.ptp(kept)) if kept.size else 0.0


def _alike(first: FloatArray, second: FloatArray) -> bool:
    """Whether two columns look like real and imaginary parts: of one size, and of both signs."""
    pair = [values[np.abs(values) < 1e100] for values in (first, second)]
    if not all((values > 0).any() and (values < 0).any() for values in pair):
        return False
    low, high = sorted(float(np.abs(values).mean()) for values in pair)
    return high < 3 * low


def _numbered(trace: tuple[str, ...]) -> list[str]:
    return [word for word in trace if word[-1].isdigit()]
