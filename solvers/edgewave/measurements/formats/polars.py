"""Loudspeakers' directivity tables, as Klippel and others export them: a sweep for each angle.

Either each angle heads its own columns of frequency, level and perhaps phase, or one column of
frequencies is followed by a column for each angle.
"""

import re
from dataclasses import replace

import numpy as np

from edgewave.measurements.formats.cells import read_cell, tidy
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.digitizer import columns_in_groups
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
        sweeps = [
            (
                own.get(label),
                replace(table, labels=(labels[0], "level"), columns=(table.columns[0], cells)),
            )
            for label, cells in zip(table.labels[1:], table.columns[1:], strict=True)
        ]
        return {"": _long(sweeps)} if sweeps else {}
    count = labels.count(labels[0])
    size = len(labels) // count
    if size < 2 or labels[::size] != [labels[0]] * count or len(titles) > len(labels):
        return {}
    if any(title for i, title in enumerate(titles) if i % size):
        return {}
    titles = (titles[::size] + [""] * count)[:count]
    angles = list(map(_angle, titles))
    if count == 1 and (angles == [None] or size > 3 or not starts_with_number(body.texts[0])):
        return {}
    curves = columns_in_groups(body, delimiter, labels, size, name)
    if curves and None not in angles and labels == labels[:size] * count:
        return {"": _long([(angles[i], table) for i, table in curves.items()])}
    check_count(len(curves), name)
    return data_sets([titles[i] for i in curves], list(curves.values()))


def _long(sweeps: list[tuple[float | None, Table]]) -> Table:
    """Like tables end to end, with a last column for the angle that each comes with."""
    angles, tables = zip(*sweeps, strict=True)
    first = tables[0]
    columns = [np.concatenate([t.numbers(i) for t in tables]) for i in range(len(first.columns))]
    columns.append(np.repeat(np.array(angles, float), [len(table.lines) for table in tables]))
    lines = [number for table in tables for number in table.lines]
    return Table(first.name, (*first.labels, _ANGLE_LABEL), tuple(columns), lines, first.guesses)
