"""MSI Planet antenna patterns: a HORIZONTAL and a VERTICAL cut of attenuation below the peak."""

import re
from dataclasses import replace
from itertools import pairwise

from edgewave.measurements.formats.cells import read_cell
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.table import Table, check_count, data_sets

_CUT = re.compile(r'[\s"]*(HORIZONTAL|VERTICAL)[\s",;]+\d+[\s",;]*$', re.IGNORECASE)
_FREQUENCY = re.compile(r'[\s"]*FREQUENCY[\s",;]+([\d.,]*\d)\s*([MG]Hz)?[\s",;]*$', re.IGNORECASE)
_LABELS = ("angle (deg)", "attenuation (dB)")


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """A table for each cut. The levels are relative to the peak, without the file's GAIN."""
    if not lines.head_has(_CUT):
        return {}
    cuts = lines.matching(_CUT)
    check_count(len(cuts), name)
    hertz = None
    for stated in lines[: min(cuts)].matching(_FREQUENCY).values():
        if cell := read_cell(stated[1]):
            hertz = cell.value * (1e9 if (stated[2] or "").lower() == "ghz" else 1e6) or None
    found = []
    for start, stop in pairwise([*cuts, len(lines)]):
        table = find_table(lines[start + 1 : stop], name, _LABELS)
        # Some makers write the level itself, which is never positive.
        is_loss = bool((table.numbers(len(table.columns) - 1) > 0).any())
        level = replace(Label.stated("level", "dB"), frequency=hertz, is_loss=is_loss)
        found.append(replace(table, meanings={_LABELS[1]: level}))
    return data_sets([cut[1].upper() for cut in cuts.values()], found)
