"""Finding the table in a text file: its delimiter, and where its rows start and end."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import TypeVar

import numpy as np

from edgewave.case.files import decode_text
from edgewave.errors import InputError, shown
from edgewave.measurements.formats.cells import (
    decimal_marks,
    is_missing,
    is_number,
    read_cell,
    read_complex,
    tidy,
)
from edgewave.measurements.formats.header import find_header
from edgewave.measurements.formats.lines import Line, Lines, check_lengths, text_lines
from edgewave.measurements.formats.splitting import (
    DELIMITERS,
    SPACES,
    count_numbers,
    filled_width,
    is_comment,
    split,
)
from edgewave.measurements.formats.table import SAMPLE, Table, check_size
from edgewave.numerics.arrays import FloatArray

T = TypeVar("T")


def read_table(content: bytes, name: str) -> Table:
    """The table in a text file of no particular format."""
    lines = text_lines(decode_text(content, name), name)
    check_lengths(lines, name)
    return find_table(lines, name)


def find_table(lines: Lines, name: str, known: Sequence[str] = ()) -> Table:
    """The table among some lines, under the `known` labels or else the header that it has."""
    live = lines.without(is_comment)
    delimiter = _delimiter(live, name)
    start, stop = _extent(live, delimiter)
    leading = [split(line.text, delimiter) for line in live[start : min(stop, start + SAMPLE + 1)]]
    is_numbered = not known and _numbers_the_columns(leading[:SAMPLE])
    start += is_numbered
    above = list(takewhile(lambda line: line.number < live[start].number, lines))
    body = live[start:stop]
    first_rows = leading[is_numbered:][:SAMPLE]
    width = _commonest(map(len, first_rows))
    check_size(len(body), width, name)
    filled = _commonest(map(filled_width, first_rows))
    labels, header = (list(known), []) if known else find_header(above, delimiter, filled, name)
    if known and len(known) < filled:
        raise InputError(
            f"line {body[0].number} of {shown(name)} has {filled} cells, but the header names "
            f"{len(known)}; if the numbers have decimal commas, put semicolons between the columns"
        )
    # Files that were joined end to end repeat their header.
    body = body.without({line.text for line in header}.__contains__)
    width = len(labels) or width
    check_size(len(body), width, name)
    first_rows = [_row(line, delimiter, width, name) for line in body[:SAMPLE]]
    if delimiter == "," and not labels:
        _check_commas_are_not_decimal(list(zip(*first_rows, strict=True)), body[0], name)
    columns: dict[int, Sequence[str] | FloatArray] = {**_at_once(body, delimiter, first_rows)}
    if not columns:
        cells = zip(*(_row(line, delimiter, width, name) for line in body), strict=True)
        columns = {i: column for i, column in enumerate(cells) if not all(map(is_missing, column))}
    if is_numbered and not leading[0][0]:
        columns.pop(0, None)  # pandas' index
    titles = [line for line in live[:start] if line not in header]
    table = Table(
        name,
        tuple(labels[i] for i in columns) if labels else (),
        tuple(columns.values()),
        body.numbers,
        (*_skipped(titles, "above"), *_skipped(live[stop:], "below")),
    )
    return with_complex_cells_split(table)


def with_complex_cells_split(table: Table) -> Table:
    """The table with a real and an imaginary column for each column of cells such as 1-2i."""
    labels: list[str] = []
    columns: list[Sequence[str] | FloatArray] = []
    for i, cells in enumerate(table.columns):
        texts = () if isinstance(cells, np.ndarray) else cells
        ends = ("i", "j", "j)")
        parts = {row: read_complex(t) for row, t in enumerate(texts) if t.rstrip().endswith(ends)}
        found = {row: value for row, value in parts.items() if value is not None}
        if not found:
            labels.append(table.label(i))
            columns.append(cells)
            continue
        rest = ["nan" if row in found else text for row, text in enumerate(texts)]
        values = Table(table.name, (table.label(i),), (rest,), table.lines).numbers(0) + 0j
        values[list(found)] = list(found.values())
        labels += [f"{table.label(i)} {part}".strip() for part in ("re", "im")]
        columns += [values.real, values.imag]
    return replace(table, labels=tuple(labels) if any(labels) else (), columns=tuple(columns))


def _at_once(body: Lines, delimiter: str, first_rows: list[list[str]]) -> dict[int, FloatArray]:
    """The columns of a long table of plain numbers, parsed in one go; empty for any other table."""
    marks = decimal_marks(cell for row in first_rows for cell in row)
    commas = marks == {","} and delimiter != ","
    if len(body) <= SAMPLE or (commas and any("." in text for text in body.texts)):
        return {}
    texts = (_with_nans(text, delimiter) for text in body.texts)
    try:
        values = np.loadtxt(
            (text.replace(",", ".") for text in texts) if commas else texts,
            delimiter=None if delimiter == SPACES else delimiter,
            comments=None,
            ndmin=2,
        )
    except ValueError:
        return {}
    if len(values) != len(body) or ("," in marks and not commas):
        return {}
    columns = {i: column for i, column in enumerate(values.T) if not np.isnan(column).all()}
    return columns if max(columns, default=0) < len(first_rows[0]) else {}


def _with_nans(text: str, delimiter: str) -> str:
    """A row with "nan" in each empty cell."""
    gap, filled = delimiter * 2, f"{delimiter}nan{delimiter}"
    if delimiter == SPACES or gap not in (closed := delimiter + text + delimiter):
        return text
    return closed.replace(gap, filled).replace(gap, filled)[1:-1]


def _delimiter(lines: Sequence[Line], name: str) -> str:
    """The delimiter that gives rows of numbers with the least other text in them."""
    sample = lines[:: len(lines) // SAMPLE + 1]
    found: dict[str, list[float]] = {}
    for delimiter in DELIMITERS:
        rows = (split(line.text, delimiter) for line in sample)
        filled = ([cell for cell in row if not is_missing(cell)] for row in rows)
        found[delimiter] = [n / len(row) for row in filled if (n := count_numbers(row)) >= 2]
    most = max(map(len, found.values()))
    if not most:
        raise InputError(
            f"{shown(name)} has no rows of numbers; give an angle and a level on each line"
        )
    likely = [delimiter for delimiter, shares in found.items() if 2 * len(shares) >= most]
    return max(
        likely, key=lambda delimiter: round(sum(found[delimiter]) / len(found[delimiter]), 6)
    )


def _extent(lines: Sequence[Line], delimiter: str) -> tuple[int, int]:
    """Where the rows start and stop. Titles and footers have words where the rows have numbers."""
    sample = (split(line.text, delimiter) for line in lines[:: len(lines) // SAMPLE + 1])
    patterns = (tuple(i for i, cell in enumerate(row) if is_number(cell)) for row in sample)
    numeric = _commonest(pattern for pattern in patterns if len(pattern) >= 2)

    def is_row(line: Line) -> bool:
        cells = split(line.text, delimiter)
        cells = [tidy(cells[i]) for i in numeric if i < len(cells)]
        if not count_numbers(cells):
            return False
        words = [cell for cell in cells if not (is_number(cell) or is_missing(cell))]
        if delimiter == SPACES and any(word[0].isalpha() for word in words):
            return False
        # A mistyped number, such as 1O, is kept so that it is reported.
        return cells[0] not in words or not cells[0][0].isalpha()

    def is_title(index: int) -> bool:
        """Whether a line is one number, such as 30°, that stands apart from the rows below."""
        if index + 1 == len(lines):
            return False
        own, below = (split(line.text, delimiter) for line in lines[index : index + 2])
        if filled_width(own) != 1:
            return False
        cell, next_cell = read_cell(own[0]), read_cell(below[0])
        return bool(cell and (not next_cell or cell.unit != next_cell.unit))

    start = next(i for i, line in enumerate(lines) if is_row(line) and not is_title(i))
    stop = next(i for i in range(len(lines), 0, -1) if is_row(lines[i - 1]))
    # Right under a header, a line with a number is a row too, however spoilt.
    if start >= 2:
        header, spoilt, first = (
            split(line.text, delimiter) for line in lines[start - 2 : start + 1]
        )
        alike = filled_width(header) == len(spoilt) == len(first)
        plain = [cell for cell in spoilt if not cell.strip().lower().endswith("hz")]
        if alike and count_numbers(plain) and not count_numbers(header):
            start -= 1
    return start, stop


def _numbers_the_columns(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first row is the 0, 1, 2 with which pandas heads unnamed columns.

    pandas writes every other number with a decimal mark.
    """
    first, *rest = rows
    own = slice(0 if first[0] else 1, None)  # its index has no name, and whole numbers
    return (
        bool(rest)
        and list(first[own]) == [str(number) for number in range(len(first[own]))]
        and not any(cell.lstrip("+-").isdigit() for row in rest for cell in row[own])
    )


def _commonest(values: Iterable[T]) -> T:
    return Counter(values).most_common(1)[0][0]


def _row(line: Line, delimiter: str, width: int, name: str) -> list[str]:
    cells = split(line.text.partition(" #")[0] if " # " in line.text else line.text, delimiter)
    if len(cells) == width:
        return cells
    # Between spaces, nothing shows which cell of a short row is the empty one.
    if filled_width(cells) > width or (delimiter == SPACES and len(cells) > 1):
        hint = ", with semicolons if the numbers have decimal commas" if delimiter == "," else ""
        raise InputError(
            f"line {line.number} of {shown(name)} has {len(cells)} cells where the table has "
            f"{width}; give each row the same columns{hint}"
        )
    return (cells + [""] * width)[:width]


def _check_commas_are_not_decimal(columns: Sequence[Sequence[str]], first: Line, name: str) -> None:
    """Refuse rows such as 10,-3,25, which may be three whole numbers, or 10 and -3.25."""
    cells = [[cell for cell in column[:SAMPLE] if cell] for column in columns]
    whole = all(cell.lstrip("+-").isdigit() for column in cells for cell in column)
    if whole and any(column and all(map(str.isdigit, column)) for column in cells[2:]):
        raise InputError(
            f"the commas in {shown(first.text)}, line {first.number} of {shown(name)}, may mark "
            "columns or decimals; add a header, or put semicolons between the columns"
        )


def _skipped(lines: Sequence[Line], where: str) -> tuple[str, ...]:
    if not lines:
        return ()
    first, last = lines[0].number, lines[-1].number
    span = f"line {first}" if first == last else f"lines {first} to {last}"
    return (f"Skipped the text {where} the table, {span}: {shown(lines[0].text.strip())}.",)
