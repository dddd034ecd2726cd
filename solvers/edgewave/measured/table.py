"""Labelled columns of text: what every kind of file is brought to before it is interpreted."""

import contextlib
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edgewave.arrays import BoolArray, FloatArray
from edgewave.measured.cells import Cell, is_missing, is_number, read_cell
from edgewave.model.errors import InputError, listed, shown

# Enough rows to tell what a column holds.
SAMPLE = 200


@dataclass(frozen=True, eq=False)
class Table:
    """Cells stay text until they are needed, so a fault in an unused column harms nobody.

    `labels` is empty without a header. `lines` has each row's line number in the file.
    """

    name: str
    labels: tuple[str, ...]
    columns: tuple[Sequence[str], ...]
    lines: Sequence[int]
    guesses: tuple[str, ...] = ()

    def label(self, column: int) -> str:
        return self.labels[column] if self.labels else ""

    def title(self, column: int) -> str:
        """The column as a message names it."""
        label = self.label(column)
        return f"column {shown(label)}" if label else f"column {column + 1}"

    def has_numbers(self, column: int) -> bool:
        return any(map(is_number, self.columns[column]))

    def unit_in_cells(self, column: int) -> str:
        """The unit that follows the numbers themselves, as in 10°."""
        cells = filter(None, map(read_cell, self.columns[column][:SAMPLE]))
        return next((cell.unit for cell in cells if cell.unit), "")

    def numbers(self, column: int) -> FloatArray:
        """NaN for an empty cell. Other text is refused, with its line."""
        texts = self.columns[column]
        if "," not in self._decimal_marks:
            with contextlib.suppress(ValueError):
                return np.fromiter(map(float, texts), float, len(texts))
        cells = [self._cell(column, row) for row in range(len(texts))]
        self._check_marks(column, cells)
        if len(units := {cell.unit.replace("°", "deg")[:3] for cell in cells} - {""}) > 1:
            raise InputError(
                f"{self.title(column)} of {shown(self.name)} mixes "
                f"{listed(sorted(units), 'and')}; use one unit"
            )
        return np.array([cell.value for cell in cells])

    @cached_property
    def sample(self) -> FloatArray:
        """The first rows that hold only numbers, as [row, column], to recognise a layout by."""
        first = zip(*(column[:SAMPLE] for column in self.columns), strict=True)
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
        if wrong.any():
            line = self.lines[int(wrong.argmax())]
            raise InputError(f"line {line} of {shown(self.name)} {reason}")

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that the first rows show beyond doubt to be decimal."""
        cells = (read_cell(text) for column in self.columns for text in column[:SAMPLE])
        return {cell.mark for cell in cells if cell and cell.mark and not cell.doubtful}

    def _cell(self, column: int, row: int) -> Cell:
        text = self.columns[column][row]
        if cell := read_cell(text):
            return cell
        if is_missing(text):
            return Cell(np.nan)
        raise InputError(f"{self._place(column, row)}, which is not a number; correct or remove it")

    def _check_marks(self, column: int, cells: list[Cell]) -> None:
        """Refuse 1,234 or 1.234 where nothing shows that the mark is decimal."""
        certain = {cell.mark for cell in cells if cell.mark and not cell.doubtful}
        certain = certain or self._decimal_marks
        all_alike = len({cell.mark for cell in cells if np.isfinite(cell.value)}) == 1
        if not certain and all_alike:
            return
        for row, cell in enumerate(cells):
            if cell.doubtful and cell.mark not in (certain or {"."}):
                raise InputError(
                    f"{self._place(column, row)}, where {cell.mark!r} may mark decimals or "
                    "thousands; save the file with decimal points and no thousands separators"
                )

    def _place(self, column: int, row: int) -> str:
        return (
            f"line {self.lines[row]} of {shown(self.name)} has "
            f"{shown(self.columns[column][row].strip())} in {self.title(column)}"
        )
