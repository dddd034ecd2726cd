"""A table laid out in rows: the angles along one line, and the levels along the next."""

from itertools import pairwise, takewhile

from edgewave.measurements.formats.cells import is_missing, is_number, read_cell, tidy
from edgewave.measurements.formats.delimited import with_complex_cells_split
from edgewave.measurements.formats.labels import AXIS_ROLES, Label
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import (
    DELIMITERS,
    SPACES,
    count_numbers,
    filled_width,
    is_comment,
    split,
)
from edgewave.measurements.formats.table import Table, check_size
from edgewave.measurements.limits import MOST_COLUMNS

_FEWEST_LABELLED, _FEWEST_BARE = 3, 8
_GLIMPSE = 2000


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """One table, with a column for each row of the file."""
    if len(lines) > 2 * MOST_COLUMNS:
        return {}
    live = lines.without(is_comment)
    for delimiter in DELIMITERS:
        # The start of each line shows the layout, and spares the splitting of a huge one.
        glimpses = [_labelled(text[:_GLIMPSE], delimiter) for text in live.texts]
        kept = [i for i, (_, cells) in enumerate(glimpses) if count_numbers(cells[:20]) >= 2]
        if len(kept) > 1 and _is_in_rows([glimpses[i] for i in kept], len(kept) == len(live)):
            labels, rows = zip(*(_labelled(live.texts[i], delimiter) for i in kept), strict=True)
            length = max(map(len, rows))
            if delimiter == SPACES and min(map(len, rows)) < length:
                continue
            check_size(length, len(rows), name)
            columns = tuple(row + [""] * (length - len(row)) for row in rows)
            note = "Took each row of the file as a column, so a 'line' below counts along the rows."
            table = Table(
                name, labels if any(labels) else (), columns, range(1, length + 1), (note,)
            )
            return {"": with_complex_cells_split(table)}
    return {}


def _labelled(text: str, delimiter: str) -> tuple[str, list[str]]:
    """The words that a line starts with, and its other cells."""
    cells = split(text.lstrip(delimiter), delimiter)
    words = list(takewhile(lambda cell: not is_number(cell) and not is_missing(cell), cells[:6]))
    if not words and cells and tidy(cells[0]).lower().endswith("hz"):
        words = cells[:1]  # a curve that is named by its frequency
    return " ".join(map(tidy, words)), cells[len(words) : filled_width(cells)]


def _is_in_rows(rows: list[tuple[str, list[str]]], is_whole_file: bool) -> bool:
    labels = [label for label, _ in rows]
    if not any(labels):
        first = [cell.value for cell in map(read_cell, rows[0][1][:-1]) if cell]
        rises = len(first) >= _FEWEST_BARE - 1 and all(a < b for a, b in pairwise(first))
        return is_whole_file and len(rows) <= 3 and rises
    if not all(labels) or len(set(labels)) < len(labels):
        return False
    axes = [cells for label, cells in rows if Label.read(label).role in AXIS_ROLES]
    is_numeric = all(is_number(c) or is_missing(c) for _, cells in rows for c in cells[:-1][:20])
    return is_numeric and any(count_numbers(cells[:20]) >= _FEWEST_LABELLED for cells in axes)
