"""The printed output of NEC-2 and its ports: its tables of radiation patterns and near fields."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.blocks import with_titles
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.lines import Line, Lines
from edgewave.measurements.formats.networks import HERTZ_LABEL
from edgewave.measurements.formats.patterns import with_incidence
from edgewave.measurements.formats.splitting import starts_with_number
from edgewave.measurements.formats.table import Table, check_count

_SECTION = re.compile(r'[-\s"]*(RADIATION PATTERNS|NEAR (?:ELECTRIC|MAGNETIC) FIELDS)')
_START = re.compile(rf".*NUMERICAL ELECTROMAGNETICS CODE|{_SECTION.pattern}")
# Fortran leaves no space before a number that fills its field.
_NUMBER = r"[-+]?\d*\.\d+(?:E[-+]\d+)?|[-+]?\d+(?:E[-+]\d+)?"
_FREQUENCY = re.compile(rf"FREQUENCY\s*[=:]\s*({_NUMBER})\s*MHZ", re.IGNORECASE)
_PLANE_WAVE = re.compile(rf"PLANE WAVE.*?THETA\s*[=:]\s*({_NUMBER}).*?PHI\s*[=:]\s*({_NUMBER})")


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """A table for each RP, NE or NH card, with a column for the frequency."""
    if not lines.head_has(_START):
        return {}
    rows: dict[str, list[Line]] = defaultdict(list)
    frequencies, incidences = dict[int, float](), dict[int, tuple[float, float]]()
    seen, axes = Counter[str](), set[str]()
    section, has_rows = "", False
    for line in lines:
        if starts_with_number(line.text):
            rows[section].append(line)
            has_rows = True
            continue
        if has_rows:
            section, has_rows = "", False
        if title := _SECTION.match(line.text):
            seen[kind := title[1].lower()] += 1
            section = kind if seen[kind] == 1 else f"{kind} {seen[kind]}"
        elif "MAJOR" in line.text:
            axes.add(section)
        elif frequency := _FREQUENCY.search(line.text):
            frequencies[line.number] = float(frequency[1]) * 1e6
            seen.clear()
        elif wave := _PLANE_WAVE.search(line.text):
            incidences[line.number] = float(wave[1]), float(wave[2])
            seen.clear()
    rows.pop("", None)
    if not rows:
        raise InputError(f"{shown(name)} is NEC's output, but has no pattern; add an RP card")
    check_count(len(rows), name)
    found = {}
    for section in sorted(rows, key=lambda section: section.startswith("near")):
        table = _table(rows[section], _columns(section, is_by_axes=section in axes), name)
        if frequencies:
            table = with_titles(table, HERTZ_LABEL, frequencies, Label.stated("frequency", "Hz"))
        found[section] = with_incidence(table, incidences)
    return found


def _columns(section: str, *, is_by_axes: bool) -> dict[str, Label]:
    if section.startswith("near"):
        columns = {axis: Label.stated("position", "m", axis) for axis in "XYZ"}
        components = [("E" if "electric" in section else "H") + axis for axis in "XYZ"]
    else:
        gains = ("MAJOR", "MINOR") if is_by_axes else ("VERT", "HOR")
        columns = {
            **{angle: Label.stated("angle", "deg", angle) for angle in ("THETA", "PHI")},
            **{gain: Label.stated("level", "dB", gain) for gain in gains},
            "TOTAL": Label.stated("level", "dB", "total", rank=1),
            **dict.fromkeys(("AXIAL RATIO", "TILT"), Label.stated("other")),
        }
        components = ["E(THETA)", "E(PHI)"]
    for each in components:
        trace = re.sub(r"\W", "", each)
        columns[f"{each} MAGNITUDE"] = Label.stated("level", "magnitude", trace)
        columns[f"{each} PHASE"] = Label.stated("phase", "deg", trace)
    return columns


def _table(rows: list[Line], columns: Mapping[str, Label], name: str) -> Table:
    values = [re.findall(_NUMBER, row.text.replace("−", "-").upper()) for row in rows]
    for row, numbers in zip(rows, values, strict=True):
        if len(numbers) != len(columns):
            raise InputError(
                f"line {row.number} of {shown(name)} has {len(numbers)} numbers where NEC writes "
                f"{len(columns)}; give the output as NEC wrote it"
            )
    matrix = tuple(np.array(values, float).T)
    return Table(name, tuple(columns), matrix, [row.number for row in rows], (), columns, "NEC")
