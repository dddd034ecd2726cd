"""Text in a program's own layout: Keysight's and Rohde & Schwarz's analysers, WebPlotDigitizer."""

import re
from itertools import pairwise

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.cells import is_missing, is_number, tidy
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import DELIMITERS, is_comment, split
from edgewave.measurements.formats.table import SAMPLE, Table, check_size
from edgewave.measurements.limits import MOST_DATA_SETS

_BEGIN = re.compile(r'[\s"]*BEGIN\b\s*([^,;\t"]*)', re.IGNORECASE)
_END = re.compile(r'[\s"]*END\b', re.IGNORECASE)
_FIELDFOX = re.compile(r'[\s"]*!\s*(DATA UNIT|FREQ UNIT|DATA)\s+(.*)')
_TRACE_START = re.compile(r"Values[;,\t]\s*\d+|DATA[,;\s]*$")
_AXIS_UNIT = re.compile(r"([xy])(?:-Unit| Axis Units)[;,\t]\s*([^;,\t]*)", re.IGNORECASE)
_DIGITIZED_AXES = (["x", "y"], ["r", "θ"])


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """None at all for text in no such layout."""
    head = lines[:SAMPLE]
    if any(_BEGIN.match(line.text) for line in head):
        return _blocks(lines, name)
    if any(_AXIS_UNIT.match(line.text) for line in head):
        return _traces(lines, name)
    return _digitized(lines, name)


def check_count(data_sets: int, name: str) -> None:
    if data_sets > MOST_DATA_SETS:
        raise InputError(f"{shown(name)} has more data sets than the limit of {MOST_DATA_SETS}")


def _named(titles: list[str], found: list[Table]) -> dict[str, Table]:
    return {
        title if title and titles.count(title) == 1 else f"{title or 'set'} {number}": table
        for number, (title, table) in enumerate(zip(titles, found, strict=True), 1)
    }


def _blocks(lines: Lines, name: str) -> dict[str, Table]:
    """Keysight's network analysers: each channel's table between BEGIN and END."""
    starts = {i: begin[1] for i, line in enumerate(lines) if (begin := _BEGIN.match(line.text))}
    check_count(len(starts), name)
    found, above = [], 0
    for start, stop in pairwise([*starts, len(lines)]):
        end = next((i for i in range(start, stop) if _END.match(lines[i].text)), stop)
        body = lines[start + 1 : end]
        table = find_table(body, name)
        if not table.labels:
            table = _with_fieldfox_labels(table, lines[above:start])
        found.append(table)
        above = end
    return _named([title.strip() for title in starts.values()], found)


def _with_fieldfox_labels(table: Table, comments: Lines) -> Table:
    facts = {m[1]: m[2].strip('",; \t') for line in comments if (m := _FIELDFOX.match(line.text))}
    names = [name.strip() for name in re.split("[,;\t]", facts.get("DATA", ""))]
    if len(names) != len(table.columns):
        return table
    units = [unit.strip() for unit in facts.get("DATA UNIT", "").split(",")]
    units = [facts.get("FREQ UNIT", ""), *(units * len(names))]
    labels = tuple(f"{name} {unit}".strip() for name, unit in zip(names, units, strict=False))
    return Table(table.name, labels, table.columns, table.lines, table.guesses)


def _traces(lines: Lines, name: str) -> dict[str, Table]:
    """Spectrum analysers: a list of settings that has the units, and then each trace's rows."""
    starts = [i for i, line in enumerate(lines) if _TRACE_START.match(line.text)]
    check_count(len(starts), name)
    found, units, above = {}, {"x": "", "y": ""}, 0
    for number, (start, stop) in enumerate(pairwise([*starts, len(lines)]), 1):
        settings = (_AXIS_UNIT.match(line.text) for line in lines[above:start])
        units |= {match[1].lower(): match[2].strip() for match in settings if match}
        rows = range(start + 1, stop)
        above = next((i for i in rows if lines[i].text.lstrip()[:1].isalpha()), stop)
        table = find_table(lines[start + 1 : above], name)
        if units["x"].lower() != "hz":
            raise InputError(
                f"{shown(name)} is a trace against {shown(units['x'])}; only one against Hz is read"
            )
        count = len(table.columns)
        levels = [f"level {i} ({units['y']})" for i in range(1, count)]
        labels = ("frequency (Hz)", *levels)
        found[f"trace {number}"] = Table(name, labels, table.columns, table.lines, table.guesses)
    return found


def _digitized(lines: Lines, name: str) -> dict[str, Table]:
    """WebPlotDigitizer: the sets' names, then X and Y for each, then columns of unequal length."""
    for place, line in enumerate(lines[1:10], 1):
        for delimiter in DELIMITERS[:-1]:
            axes = [tidy(cell) for cell in split(line.text, delimiter) if cell.strip()]
            pairs = [[a.lower() for a in axes[i : i + 2]] for i in range(0, len(axes), 2)]
            titles = [tidy(cell) for cell in split(lines[place - 1].text, delimiter)]
            if pairs and all(pair in _DIGITIZED_AXES for pair in pairs) and not any(titles[1::2]):
                titles = (titles[::2] + [""] * len(pairs))[: len(pairs)]
                return _columns_in_pairs(lines[place + 1 :], delimiter, titles, axes, name)
    return {}


def _columns_in_pairs(
    body: Lines, delimiter: str, titles: list[str], axes: list[str], name: str
) -> dict[str, Table]:
    check_size(len(body), len(axes), name)
    rows = [(line.number, split(line.text, delimiter)) for line in body.without(is_comment)]
    if long := [number for number, cells in rows if any(map(is_number, cells[len(axes) :]))]:
        raise InputError(
            f"line {long[0]} of {shown(name)} has more cells than its data sets have columns; "
            "if the numbers have decimal commas, put semicolons between the columns"
        )
    found, kept = [], []
    for i, title in enumerate(titles):
        pairs = ((number, [*cells[2 * i : 2 * i + 2], "", ""][:2]) for number, cells in rows)
        if own := [(number, *pair) for number, pair in pairs if not all(map(is_missing, pair))]:
            numbers, first, second = zip(*own, strict=True)
            found.append(Table(name, tuple(axes[2 * i : 2 * i + 2]), (first, second), numbers))
            kept.append(title)
    return _named(kept, found)
