"""Loudspeakers' directivity tables, as Klippel and others export them: a sweep for each angle.

Either each angle heads a pair of columns, frequency and level, or one column of frequencies is
followed by a column for each angle.
"""

import re

import numpy as np

from edgewave.measurements.formats.cells import read_cell, tidy
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.digitizer import columns_in_pairs
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import (
    DELIMITERS,
    filled_width,
    split,
    starts_with_number,
    uncommented,
)
from edgewave.measurements.formats.table import Table, check_count, data_sets

_ANGLE = re.compile(r"(?:[^\W\d][\w ]*?[ =:]+)?([-+]?[\d.,]+) ?(?:°|deg\w*)", re.IGNORECASE)
_ON_AXIS = re.compile(r"on[- ]?axis", re.IGNORECASE)
_FREQUENCY_FIRST = re.compile(r"\W*(?:f\b|freq|[kmg]?hz)", re.IGNORECASE)
_ANGLE_LABEL = "angle (deg)"


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """One long table of angle, frequency and level; or one for each curve with another title."""
    for index, text in enumerate(lines.texts[:20]):
        if starts_with_number(text) or not _FREQUENCY_FIRST.match(text):
            continue
        for delimiter in DELIMITERS:
            labels = _cells(text, delimiter)
            above = _cells(lines.texts[index - 1], delimiter) if index else []
            if found := _layout(labels, above, lines[index + 1 :], delimiter, name):
                return found
    return {}


def _cells(text: str, delimiter: str) -> list[str]:
    cells = split(uncommented(text), delimiter)
    return [tidy(cell) for cell in cells[: filled_width(cells)]]


def _angle(heading: str) -> float | None:
    if _ON_AXIS.fullmatch(heading):
        return 0.0
    cell = read_cell(found[1]) if (found := _ANGLE.fullmatch(heading)) else None
    return cell.value if cell else None


def _layout(
    labels: list[str], titles: list[str], body: Lines, delimiter: str, name: str
) -> dict[str, Table]:
    if len(labels) < 2 or not body or Label.read(labels[0]).role != "frequency":
        return {}
    if len(labels) > 2 and None not in (angles := list(map(_angle, labels[1:]))):
        table = find_table(body, name, labels)
        own = dict(zip(labels[1:], angles, strict=True))
        pairs = [(own.get(table.label(i)), table, i) for i in range(1, len(table.columns))]
        return {"": _long(pairs, "level")} if pairs else {}
    count = len(labels) // 2
    if labels[::2] != [labels[0]] * count or any(titles[1::2]) or len(titles) > len(labels):
        return {}
    titles = (titles[::2] + [""] * count)[:count]
    angles = list(map(_angle, titles))
    if count == 1 and (angles == [None] or not starts_with_number(body.texts[0])):
        return {}
    curves = columns_in_pairs(body, delimiter, labels, name)
    if curves and None not in angles and len(set(labels[1::2])) == 1:
        return {"": _long([(angles[i], table, 1) for i, table in curves.items()], labels[1])}
    check_count(len(curves), name)
    return data_sets([titles[i] for i in curves], list(curves.values()))


def _long(curves: list[tuple[float | None, Table, int]], level: str) -> Table:
    """Curves end to end. Each is its angle, a table that starts with frequency, and its column."""
    first = curves[0][1]
    columns = (
        np.concatenate([np.full(len(table.lines), angle, float) for angle, table, _ in curves]),
        np.concatenate([table.numbers(0) for _, table, _ in curves]),
        np.concatenate([table.numbers(i) for _, table, i in curves]),
    )
    lines = [number for _, table, _ in curves for number in table.lines]
    # The angle goes last, so that a single sweep's columns keep their numbers.
    labels = (first.label(0), level, _ANGLE_LABEL)
    return Table(first.name, labels, (*columns[1:], columns[0]), lines, first.guesses)
