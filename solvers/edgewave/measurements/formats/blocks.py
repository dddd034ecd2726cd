"""A table in blocks, each under a title such as "Frequency: 4 GHz" or "# phi = 90".

The titles become one more column, so that the blocks stay separate curves.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from edgewave.measurements.formats.cells import read_cell
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.labels import AXIS_ROLES, Label
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import bare, starts_with_number, uncommented
from edgewave.measurements.formats.table import Table
from edgewave.measurements.units import HERTZ
from edgewave.numerics.arrays import batches

_TITLE = re.compile(
    r"""(?:(?P<name>[^\W\d][^=:,;\t\d]{0,40}?)[\s=:,;"]+)?
    (?P<number>[-+]?[\d.,]{1,20}(?:e[-+]?\d+)?)[\s,;"]*(?P<unit>°|[a-z]{1,7})?:?""",
    re.IGNORECASE | re.VERBOSE,
)
_BETWEEN_TITLES = re.compile(r"[,;]\s*(?=[^\W\d])")
_IN_ROWS = b"0123456789.,;+-eE \t"
_HERTZ = {unit.lower(): size for unit, size in HERTZ.items()}


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """One table, with a column for each angle, position or frequency that the titles change."""
    titles: dict[str, dict[int, float]] = defaultdict(dict)
    for rows in batches(len(lines), 1000):
        # Most of a long table is numbers alone, which is seen far sooner in bulk.
        if "".join(lines.texts[rows]).encode().translate(None, _IN_ROWS):
            for index, text in enumerate(lines.texts[rows], rows.start):
                # A line may hold several titles, as in "f = 4 GHz, phi = 0".
                for part in _BETWEEN_TITLES.split(text) if text.count("=") > 1 else [text]:
                    if len(part) < 200 and (title := _title(part)):
                        titles[title[0]][index] = title[1]
    changing = {label: own for label, own in titles.items() if _separate_blocks(own, lines)}
    if not changing:
        return {}
    unwanted = {lines.texts[index] for own in changing.values() for index in own}
    table = find_table(lines.without(unwanted.__contains__), name)
    for label, own in changing.items():
        by_line = {lines.numbers[index]: value for index, value in own.items()}
        table = with_titles(table, label, by_line, Label.read(label))
    return {"": table}


def _title(text: str) -> tuple[str, float] | None:
    """The heading and the value of the column that a title stands for."""
    found = _TITLE.fullmatch(bare(uncommented(text)))
    if not found or not (cell := read_cell(found["number"].strip(","))):
        return None
    word, unit = found["name"] or "", found["unit"] or ""
    if unit.lower() in _HERTZ:
        return f"{word or 'frequency'} (Hz)", cell.value * _HERTZ[unit.lower()]
    label = f"{word} ({unit})".strip() if unit else word
    return (label, cell.value) if Label.read(label).role in AXIS_ROLES else None


def _separate_blocks(titles: Mapping[int, float], lines: Lines) -> bool:
    """Whether titles with different values have rows between them."""
    between = range(min(titles), max(titles))
    has_rows = any(i not in titles and starts_with_number(lines.texts[i]) for i in between)
    return has_rows and len(set(titles.values())) > 1


def with_titles(table: Table, label: str, titles: Mapping[int, float], meaning: Label) -> Table:
    """The table with a column of the last title above each row. `titles` is by line number."""
    above = np.searchsorted(list(titles), table.lines)
    values = np.array([np.nan, *titles.values()])[above]
    return table.with_column(label, values, replace(meaning, is_title=True))


def setting_label(variable: str) -> Label:
    """The label of a swept variable: an angle or a position if its name says so."""
    label = Label.read(variable)
    is_place = label.role == "angle" or (label.role == "position" and label.unit("position"))
    return label if is_place else Label.stated("setting")
