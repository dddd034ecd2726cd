"""WebPlotDigitizer's CSV: the data sets' names, X and Y for each, and columns of unequal length."""

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.cells import is_missing, is_number, tidy
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import DELIMITERS, is_comment, split
from edgewave.measurements.formats.table import Table, check_size, data_sets

_DIGITIZED_AXES = (["x", "y"], ["r", "θ"])


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """A table for each data set."""
    for place, line in enumerate(lines[1:10], 1):
        for delimiter in DELIMITERS[:-1]:
            axes = [tidy(cell) for cell in split(line.text, delimiter) if cell.strip()]
            pairs = [[a.lower() for a in axes[i : i + 2]] for i in range(0, len(axes), 2)]
            titles = [tidy(cell) for cell in split(lines[place - 1].text, delimiter)]
            if pairs and all(pair in _DIGITIZED_AXES for pair in pairs) and not any(titles[1::2]):
                titles = (titles[::2] + [""] * len(pairs))[: len(pairs)]
                found = columns_in_groups(lines[place + 1 :], delimiter, axes, 2, name)
                return data_sets([titles[i] for i in found], list(found.values()))
    return {}


def columns_in_groups(
    body: Lines, delimiter: str, labels: list[str], size: int, name: str
) -> dict[int, Table]:
    """A table for each group of `size` columns that has any rows, by the group's index."""
    check_size(len(body), len(labels), name)
    rows = [(line.number, split(line.text, delimiter)) for line in body.without(is_comment)]
    if long := [number for number, cells in rows if any(map(is_number, cells[len(labels) :]))]:
        raise InputError(
            f"line {long[0]} of {shown(name)} has more cells than its data sets have columns; "
            "if the numbers have decimal commas, put semicolons between the columns"
        )
    found = {}
    for i in range(len(labels) // size):
        columns = slice(size * i, size * (i + 1))
        groups = ((number, (cells[columns] + [""] * size)[:size]) for number, cells in rows)
        if own := [(number, *cells) for number, cells in groups if not all(map(is_missing, cells))]:
            numbers, *values = zip(*own, strict=True)
            found[i] = Table(name, tuple(labels[columns]), tuple(values), numbers)
    return found
