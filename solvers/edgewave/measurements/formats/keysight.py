"""Keysight's network analysers: each channel's table stands between BEGIN and END."""

import re
from dataclasses import replace
from itertools import pairwise

from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.table import Table, check_count, data_sets

_BEGIN = re.compile(r'[\s"]*BEGIN\b\s*([^,;\t"]*)', re.IGNORECASE)
_END = re.compile(r'[\s"]*END\b', re.IGNORECASE)
_FIELDFOX = re.compile(r'[\s"]*!\s*(DATA UNIT|FREQ UNIT|DATA)\s+(.*)')


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """A table for each channel."""
    if not lines.head_has(_BEGIN):
        return {}
    starts = {i: begin[1] for i, begin in lines.matching(_BEGIN).items()}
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
    return data_sets([title.strip() for title in starts.values()], found)


def _with_fieldfox_labels(table: Table, comments: Lines) -> Table:
    facts = {m[1]: m[2].strip('",; \t') for line in comments if (m := _FIELDFOX.match(line.text))}
    names = [name.strip() for name in re.split("[,;\t]", facts.get("DATA", ""))]
    if len(names) != len(table.columns):
        return table
    units = [unit.strip() for unit in facts.get("DATA UNIT", "").split(",")]
    units = [facts.get("FREQ UNIT", ""), *(units * len(names))]
    labels = tuple(f"{name} {unit}".strip() for name, unit in zip(names, units, strict=False))
    return replace(table, labels=labels)
