"""CST Studio's ASCII exports: far fields, fields at points, and 1-D results."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import bare, starts_with_number
from edgewave.measurements.formats.table import Table, check_count, data_sets

# CST pads its headings, as in "Abs(Phi  )[dBi   ]".
_FIELD = re.compile(r".*(?:\[deg\.\].*Abs\([^)]*\)\s*\[|\[\w+\].*\b[EH][xyz]Re\s*\[)")
_RESULT = re.compile(r'["\s]*#"+[^"]+ / [^"]+"|[^/]+ / \S+\s.*/(?:abs|arg|real|imag),?')
_BETWEEN_HEADINGS = re.compile(r'\t|\s{2,}|"\s*[,; ]')
_PARAMETERS = re.compile(r"#\s*Parameters\s*=\s*\{(.*)\}")
_COMPONENT = re.compile(r"(Abs|Phase)\((.*)\) \[(.*)\]")
_POWERS = ("dir.", "gain", "grlz", "rcs", "p")


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """A table for each field or result."""
    if lines.head_has(_FIELD):
        blocks = _blocks(lines, _FIELD, name)
        found = [_field(lines.texts[start], body, name) for start, body in blocks]
        return data_sets([""] * len(found), found)
    return _results(lines, name) if lines.head_has(_RESULT) else {}


def _blocks(lines: Lines, header: re.Pattern[str], name: str) -> Iterator[tuple[int, Lines]]:
    """The index of each header, and the lines under it."""
    texts = enumerate(lines.texts)
    starts = [i for i, text in texts if not starts_with_number(text) and header.match(text)]
    check_count(len(starts) // 4, name)
    return ((start, lines[start + 1 : stop]) for start, stop in pairwise([*starts, len(lines)]))


def _field(header: str, body: Lines, name: str) -> Table:
    headings = re.findall(r"([^\[\]]+)\[([^\]]*)\]", header)
    labels = [
        f"{''.join(bare(title).lstrip('#').split())} [{unit.strip()}]" for title, unit in headings
    ]
    total = next(filter(None, map(_COMPONENT.fullmatch, labels)), None)
    meaning = partial(_field_meaning, total[2].lower() if total else "")
    return find_table(body, name, labels).described(meaning, "CST")


def _field_meaning(total: str, label: str) -> Label:
    """A column's label, given the first "Abs" column's quantity, which all components share."""
    if not (component := _COMPONENT.fullmatch(label)):
        return Label.read(label)
    function, trace, unit = component.groups()
    if function == "Phase":
        return Label.stated("phase", "rad" if "rad" in unit else "deg", trace)
    scale = "dB" if "dB" in unit else "power" if total in _POWERS else "magnitude"
    size = Label.read(f"{total} {unit}")
    stated = Label.stated("level", scale, trace, quantity=size.quantity)
    return replace(stated, has_foreign_scale=size.has_foreign_scale)


def _results(lines: Lines, name: str) -> dict[str, Table]:
    """A result's magnitude and phase, or its two parts, may stand in blocks of their own."""
    results: dict[tuple[str, tuple[str, ...]], list[Table]] = defaultdict(list)
    for start, body in _blocks(lines, _RESULT, name):
        cells = _BETWEEN_HEADINGS.split(bare(lines.texts[start]))
        labels = [label for cell in cells if (label := cell.strip('#" '))]
        table = find_table(body, name, labels).described(_result_meaning, "CST")
        run = _PARAMETERS.search(lines.texts[start - 1]) if start else None
        alike = results[run[1] if run else "", table.meaning(1).trace]
        if alike and (whole := _beside(alike[-1], table)):
            alike[-1] = whole
        else:
            alike.append(table)
    found = [(run, table) for (run, _), alike in results.items() for table in alike]
    check_count(len(found), name)
    settings = [[each.strip() for each in run.split(";")] for run, _ in found]
    shared = set.intersection(*map(set, settings))
    titles = [
        " ".join([table.label(1).partition(" [")[0], *(s for s in own if s not in shared)])
        for own, (_, table) in zip(settings, found, strict=True)
    ]
    return data_sets(titles, [table for _, table in found])


def _result_meaning(label: str) -> Label:
    if label.startswith("Ref.Imp"):
        return Label.stated("other")
    return Label.read(label)


def _beside(first: Table, second: Table) -> Table | None:
    """Both tables as one, if the second has other columns over the same abscissa."""
    is_new = set(first.labels).isdisjoint(second.labels[1:])
    if not is_new or not np.array_equal(first.numbers(0), second.numbers(0)):
        return None
    for i in range(1, len(second.columns)):
        first = first.with_column(second.label(i), second.numbers(i), second.meaning(i))
    return first
