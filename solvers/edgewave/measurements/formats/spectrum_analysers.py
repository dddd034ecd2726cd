"""Spectrum analysers' ASCII exports: settings that give the units, then each trace's rows."""

import re
from itertools import pairwise

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.table import Table, check_count

_TRACE_START = re.compile(r"Values[;,\t]\s*\d+|DATA[,;\s]*$")
_AXIS_UNIT = re.compile(r"([xy])(?:-Unit| Axis Units)[;,\t]\s*([^;,\t]*)", re.IGNORECASE)


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """A table for each trace."""
    if not lines.head_has(_AXIS_UNIT):
        return {}
    starts = list(lines.matching(_TRACE_START))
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
