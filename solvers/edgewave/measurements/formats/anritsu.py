"""Anritsu's network analysers: PNT, then FREQn and the values of each trace n."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.labels import Label, Role
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.table import Table

_HEADER = re.compile(r'[\s"!]*PNT[\s",;]+FREQ\d*\.[KMG]?HZ', re.IGNORECASE)
_PARAMETERS = re.compile(r'[\s"]*!\s*PARAMETER:(.*)', re.IGNORECASE)
_HEADING = re.compile(r"([A-Z]+)(\d*)(?:\.(\w+))?")
_ROLES: dict[str, tuple[Role, str | None]] = {
    "LOGMAG": ("level", "dB"),
    "LINMAG": ("level", "magnitude"),
    "MAG": ("level", "magnitude"),
    "PHASE": ("phase", "deg"),
    "REAL": ("real", None),
    "IMAG": ("imaginary", None),
}


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """One table; or one for each trace, if the traces have different frequencies."""
    if not lines.head_has(_HEADER):
        return {}
    start = min(lines.matching(_HEADER))
    named = " ".join(found[1] for found in lines[:start].matching(_PARAMETERS).values())
    parameters = re.findall(r'[^\s",;]+', named)
    labels = re.findall(r'[^\s",;!]+', lines.texts[start])
    table = find_table(lines[start + 1 :], name, labels).described(partial(_meaning, parameters))
    sweeps = [i for i in range(len(table.columns)) if table.meaning(i).role == "frequency"]
    if not sweeps:
        return {"": table}
    first = table.numbers(sweeps[0])
    if all(np.array_equal(table.numbers(i), first, equal_nan=True) for i in sweeps):
        return {"": _only(table, [i for i in range(len(table.columns)) if i not in sweeps[1:]])}
    stops = [*sweeps[1:], len(table.columns)]
    return {
        f"trace {number}": _only(table, list(range(start, stop)))
        for number, (start, stop) in enumerate(zip(sweeps, stops, strict=True), 1)
    }


def _only(table: Table, kept: list[int]) -> Table:
    """The table with all other columns set aside, so that each keeps its number."""
    others = (label for i, label in enumerate(table.labels) if i not in kept)
    return replace(
        table, meanings={**table.meanings, **dict.fromkeys(others, Label.stated("other"))}
    )


def _meaning(parameters: list[str], label: str) -> Label:
    heading = _HEADING.fullmatch(label.upper())
    if heading and heading[1] == "FREQ":
        return Label.read(f"frequency {heading[3]}")
    if not heading or heading[1] not in _ROLES:
        return Label.stated("other")
    role, unit = _ROLES[heading[1]]
    parameter = dict(enumerate(parameters, 1)).get(int(heading[2][:4] or 1), "")
    unit = Label.read(heading[3] or "").unit(role) or unit
    stated = Label.stated(role, unit, f"{parameter} trace{heading[2]}")
    return replace(stated, rank=int(parameter.upper() == "S21"))
