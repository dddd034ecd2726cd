"""FEKO's far and near fields (.ffe, .efe, .hfe): a block for each request and frequency."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.blocks import with_titles
from edgewave.measurements.formats.cells import read_cell
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.lines import Line, Lines
from edgewave.measurements.formats.networks import HERTZ_LABEL
from edgewave.measurements.formats.patterns import with_incidence
from edgewave.measurements.formats.splitting import bare, starts_with_number
from edgewave.measurements.formats.table import Table, check_count, data_sets
from edgewave.numerics.arrays import peak

_START = re.compile(r'[\s"]*##\s*File Type:\s*(far|\w+ near)[ -]field', re.IGNORECASE)
_FACT = re.compile(r"#+\s*([\w .]+):(.*)")
_FUNCTION = re.compile(r"(\w+)\((\w+)\)")
_DIRECTION = re.compile(r"\(\s*([-+\d.eE]+)\s*,\s*([-+\d.eE]+)\s*\)")
# A component that is this much weaker than another is its cross-polarization.
_CROSS_POLAR = 0.1


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """A table for each request, with a column for the frequency."""
    if not lines.head_has(_START):
        return {}
    rows: dict[tuple[str, tuple[str, ...]], list[Line]] = defaultdict(list)
    facts, labels = dict[str, str](), tuple[str, ...]()
    frequencies, incidences = dict[int, float](), dict[int, tuple[float, float]]()
    for line in lines:
        if starts_with_number(line.text):
            title = " ".join(facts.get(key, "") for key in ("configuration name", "request name"))
            rows[title.strip(), labels].append(line)
        elif fact := _FACT.match(bare(line.text)):
            key, value = fact[1].lower(), bare(fact[2])
            facts[key] = value
            if key == "frequency":
                frequencies[line.number] = cell.value if (cell := read_cell(value)) else np.nan
            elif key == "incident wave direction" and (found := _DIRECTION.search(value)):
                theta, phi = (c.value if c else np.nan for c in map(read_cell, found.groups()))
                incidences[line.number] = theta, phi
        elif _FUNCTION.search(line.text) and not line.text.lstrip().startswith("**"):
            labels = tuple(re.findall(r'[^\s",;#]+', line.text))
    if not rows or not all(labels for _, labels in rows):
        raise InputError(f"{shown(name)} has no rows under a header, as FEKO's exports have")
    check_count(len(rows), name)
    found_tables = []
    for (_, labels), own in rows.items():
        table = _preferring(find_table(Lines.of(own), name, labels).described(_meaning, "FEKO"))
        if frequencies:
            table = with_titles(table, HERTZ_LABEL, frequencies, Label.stated("frequency", "Hz"))
        found_tables.append(with_incidence(table, incidences))
    return data_sets([title for title, _ in rows], found_tables)


def _meaning(label: str) -> Label:
    if not (call := _FUNCTION.fullmatch(label)):
        if label.lower() in ("theta", "phi"):
            return Label.stated("angle", "deg", label)
        is_length = label.lower() in ("x", "y", "z", "rho", "radius")
        return Label.stated("position", "m", label) if is_length else Label.stated("setting")
    function, argument = call[1].lower(), call[2]
    if function in ("re", "im"):
        return Label.stated("real" if function == "re" else "imaginary", None, argument)
    is_total = argument.lower() == "total"
    if function == "rcs":  # in m², while gain and directivity are in dBi
        return Label.stated("level", "power", label, quantity="rcs", rank=3 * is_total)
    return Label.stated("level", "dB", label, rank=int(is_total))


def _preferring(table: Table) -> Table:
    """The table, with its first co-polar component of the field ranked above the gains."""
    sizes = {
        table.label(i): peak(np.hypot(table.numbers(i), table.numbers(i + 1)))
        for i in range(len(table.columns) - 1)
        if table.meaning(i).role == "real"
    }
    least = _CROSS_POLAR * max(sizes.values(), default=0)
    strong = {key: replace(table.meanings[key], rank=2) for key in sizes if sizes[key] > least}
    return replace(table, meanings={**table.meanings, **strong})
