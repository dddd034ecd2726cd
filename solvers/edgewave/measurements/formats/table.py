"""Labelled columns: what every kind of file is brought to before it is interpreted."""

import contextlib
import hashlib
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from edgewave.errors import InputError, listed, shown
from edgewave.measurements.formats.cells import (
    Cell,
    decimal_marks,
    is_missing,
    is_number,
    read_cell,
    without_unit,
)
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.limits import MOST_CELLS, MOST_COLUMNS, MOST_DATA_SETS, MOST_ROWS
from edgewave.numerics.arrays import BoolArray, FloatArray

# Enough rows to tell what a column holds.
SAMPLE = 200


@dataclass(frozen=True, eq=False)
class Table:
    """The columns of one data set in a file.

    Attributes:
        name: The file's name.
        labels: Each column's heading; empty without a header.
        columns: Arrays of numbers, or cells as text. Text is parsed only when it is needed, so a
            fault in an unused column harms nobody.
        lines: Each row's line number in the file.
        guesses: Plain sentences on what was assumed or skipped.
        meanings: By heading, what a known format says that a column holds.
        simulator: The program that computed the numbers, where the format shows one.
        scan_kind: The kind of scan that the format implies, if any.
        sample_rate: In hertz, for an impulse response. Its columns are then time and value.
    """

    name: str
    labels: tuple[str, ...]
    columns: tuple[Sequence[str] | FloatArray, ...]
    lines: Sequence[int]
    guesses: tuple[str, ...] = ()
    meanings: Mapping[str, Label] = field(default_factory=dict)
    simulator: str | None = None
    scan_kind: str | None = None
    sample_rate: float | None = None

    def described(self, meaning: Callable[[str], Label], simulator: str | None = None) -> "Table":
        """A copy that holds the `meaning` of each heading."""
        meanings = {label: meaning(label) for label in self.labels}
        return replace(self, meanings=meanings, simulator=simulator)

    def with_column(self, label: str, values: FloatArray, meaning: Label) -> "Table":
        """A copy with one more column at the end."""
        return replace(
            self,
            labels=(*(self.labels or [""] * len(self.columns)), label),
            columns=(*self.columns, values),
            meanings={**self.meanings, label: meaning},
        )

    def meaning(self, column: int) -> Label:
        """What a column holds: as the format states it, or as its heading and cells suggest."""
        label = self.label(column)
        return self.meanings.get(label) or Label.read(f"{label} {self.unit_in_cells(column)}")

    def label(self, column: int) -> str:
        """A column's heading, or an empty string."""
        return self.labels[column] if self.labels else ""

    def title(self, column: int) -> str:
        """The column as a message names it."""
        label = self.label(column)
        return f"column {shown(label)}" if label else f"column {column + 1}"

    def titles(self, columns: Sequence[int], joint: str) -> str:
        """Several columns as a message lists them, with "and" or "or" as the `joint`."""
        more = [f"{len(columns) - 6} more"] if len(columns) > 6 else []
        return listed([*map(self.title, columns[:6]), *more], joint)

    def key(self, column: int) -> str | int:
        """The value of a keyword that names this column."""
        label = self.label(column)
        return label if label and self._uses[label] == 1 else column + 1

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(self.labels)

    def text(self, column: int, row: int) -> str:
        """One cell as text."""
        cell = self.columns[column][row]
        return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"

    def head(self, column: int, count: int = SAMPLE) -> list[str]:
        """A column's first cells as text."""
        return [self.text(column, row) for row in range(min(count, len(self.lines)))]

    def has_numbers(self, column: int) -> bool:
        """Whether any cell of a column holds a number.

        One in an unknown unit counts, so that it is refused, and no other column takes its place.
        """
        if isinstance(cells := self.columns[column], np.ndarray):
            return not np.isnan(cells).all()
        return any(is_number(without_unit(cell)) for cell in cells)

    def varies(self, column: int) -> bool:
        """Whether a column holds two different numbers."""
        if isinstance(cells := self.columns[column], np.ndarray):
            return bool(np.fmin.reduce(cells) < np.fmax.reduce(cells))
        values = (cell.value for cell in map(read_cell, map(without_unit, cells)) if cell)
        first = next(values, None)
        return any(value != first for value in values)

    def unit_in_cells(self, column: int) -> str:
        """The unit that follows the numbers themselves, as in 10°."""
        if isinstance(texts := self.columns[column], np.ndarray):
            return ""
        cells = filter(None, map(read_cell, texts[:SAMPLE]))
        return next((cell.unit for cell in cells if cell.unit), "")

    def numbers(self, column: int) -> FloatArray:
        """A column's numbers, with NaN for an empty cell. Other text is refused, with its line."""
        if isinstance(texts := self.columns[column], np.ndarray):
            return texts
        if column not in self._parsed:
            self._parsed[column] = self._parse(column, texts)
        return self._parsed[column]

    @cached_property
    def _parsed(self) -> dict[int, FloatArray]:
        return {}

    def _parse(self, column: int, texts: Sequence[str]) -> FloatArray:
        if "," not in self._decimal_marks:
            with contextlib.suppress(ValueError):
                return np.fromiter(map(float, texts), float, len(texts))
        cells = [self._cell(column, row) for row in range(len(texts))]
        cells = self._with_thousands(column, cells)
        if len(units := {cell.unit.replace("°", "deg")[:3] for cell in cells} - {""}) > 1:
            raise InputError(
                f"{self.title(column)} of {shown(self.name)} mixes "
                f"{listed(sorted(units), 'and')}; use one unit"
            )
        return np.array([cell.value for cell in cells])

    @cached_property
    def sample(self) -> FloatArray:
        """The first rows that hold only numbers, as [row, column], to recognise a layout by."""
        first = zip(*map(self.head, range(len(self.columns))), strict=True)
        rows = [[cell.value if cell else np.nan for cell in map(read_cell, row)] for row in first]
        values = np.array(rows)
        return np.asarray(values[np.isfinite(values).all(axis=1)])

    @cached_property
    def matrix(self) -> FloatArray:
        """Every cell, as [row, column]. Refuses a cell that is not a finite number."""
        values = np.column_stack([self.numbers(i) for i in range(len(self.columns))])
        if (gaps := np.argwhere(~np.isfinite(values))).size:
            row, column = gaps[0]
            raise InputError(f"{self._place(column, row)}; this format needs a number in each cell")
        return values

    @cached_property
    def checksum(self) -> str | None:
        """SHA-256 of the numbers alone, whatever their spelling and the order of the rows."""
        try:
            values = self.matrix
        except InputError:
            return None
        ordered = values[np.lexsort(values.T[::-1])] + 0.0  # the sum turns -0 into 0
        return hashlib.sha256(ordered.astype("<f8").tobytes()).hexdigest()

    def refuse_rows(self, wrong: BoolArray, reason: str) -> None:
        """Raise InputError that names the first `wrong` row's line, if there is one."""
        if wrong.any():
            line = self.lines[int(wrong.argmax())]
            raise InputError(f"line {line} of {shown(self.name)} {reason}")

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return decimal_marks(text for i in range(len(self.columns)) for text in self.head(i))

    def _cell(self, column: int, row: int) -> Cell:
        text = self.text(column, row)
        if cell := read_cell(text):
            return cell
        if is_missing(text):
            return Cell(np.nan)
        raise InputError(f"{self._place(column, row)}, which is not a number; correct or remove it")

    def _with_thousands(self, column: int, cells: list[Cell]) -> list[Cell]:
        """The cells with 1,234 or 1.234 settled by the other numbers, or else a refusal."""
        certain = {cell.mark for cell in cells if cell.mark and not cell.doubtful}
        certain = certain or self._decimal_marks
        grouping = {cell.grouping for cell in cells} - certain
        if certain == {"."}:
            grouping.add(",")
        all_alike = len({cell.mark for cell in cells if np.isfinite(cell.value)}) == 1
        settled = list(cells)
        for row, cell in enumerate(cells):
            if cell.doubtful and cell.mark in grouping:
                settled[row] = cell._replace(value=float(round(1000 * cell.value)))
            elif (
                cell.doubtful and cell.mark not in (certain or {"."}) and (certain or not all_alike)
            ):
                raise InputError(
                    f"{self._place(column, row)}, where {cell.mark!r} may mark decimals or "
                    "thousands; save the file with decimal points and no thousands separators"
                )
        return settled

    def _place(self, column: int, row: int) -> str:
        return (
            f"line {self.lines[row]} of {shown(self.name)} has "
            f"{shown(self.text(column, row))} in {self.title(column)}"
        )


def check_size(rows: int, columns: int, name: str) -> None:
    """Refuse a table that is past one of the limits."""
    for count, most, what in (
        (columns, MOST_COLUMNS, "columns"),
        (rows, MOST_ROWS, "rows"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            hint = "give each angle a row of its own" if what == "columns" else "split it"
            raise InputError(
                f"{shown(name)} has {count:,} {what}, past the limit of {most:,}; {hint}"
            )


def check_count(data_sets: int, name: str) -> None:
    """Refuse a file with too many data sets."""
    if data_sets > MOST_DATA_SETS:
        raise InputError(f"{shown(name)} has more data sets than the limit of {MOST_DATA_SETS}")


def data_sets(titles: Sequence[str], tables: Sequence[Table]) -> dict[str, Table]:
    """Tables by their titles, which are numbered where they are missing or repeat."""
    return {
        title if title and titles.count(title) == 1 else f"{title or 'set'} {number}": table
        for number, (title, table) in enumerate(zip(titles, tables, strict=True), 1)
    }
