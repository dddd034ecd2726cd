"""Room EQ Wizard's text exports, and .frd files: rows of hertz, dB and degrees."""

import re
from dataclasses import replace

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.cells import read_cell
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import bare, is_comment
from edgewave.measurements.formats.table import Table
from edgewave.measurements.formats.wav import impulse_table

_START = re.compile(r'[\s"]*\*.*\b(?:REW|Room EQ Wizard)\b')
_IMPULSE = re.compile(r'[\s"]*\*\s*Impulse Response', re.IGNORECASE)
_FACT = re.compile(r"(\S+)\s*//\s*(Sample interval|Start time|Peak value before)", re.IGNORECASE)
_LABELS = ("frequency (Hz)", "level (dB)", "phase (deg)")


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """The one table of a frequency response or an impulse response."""
    if not lines.head_has(_START) and not name.lower().endswith(".frd"):
        return {}
    if lines.head_has(_IMPULSE):
        return {"": _impulse_response(lines, name)}
    table = find_table(lines, name)
    is_labelled = any(Label.read(label).role for label in table.labels[1:])
    if not is_labelled and len(table.columns) <= len(_LABELS):
        table = replace(table, labels=_LABELS[: len(table.columns)])
    return {"": table}


def _impulse_response(lines: Lines, name: str) -> Table:
    cells = {fact[2].lower(): read_cell(fact[1]) for fact in lines.matching(_FACT).values()}
    facts = {key: cell.value for key, cell in cells.items() if cell and np.isfinite(cell.value)}
    rows = lines.without(lambda text: is_comment(text) or "//" in text)
    if not 1e-30 < facts.get("sample interval", 0) < 1 or not rows:
        raise InputError(f"{shown(name)} is an impulse response with no sample interval or no data")
    samples = Table(name, (), (list(map(bare, rows.texts)),), rows.numbers).matrix[:, 0]
    # The samples may have been scaled to a peak of 1.
    samples = samples * facts.get("peak value before", 1.0)
    rate = 1 / facts["sample interval"]
    rate = round(rate) if abs(rate - round(rate)) < 1e-6 * rate else rate
    return impulse_table(samples, rate, name, facts.get("start time", 0.0))
