"""The table of formats. A file goes to the first one that recognizes its content.

To add a format, write a module whose `tables(lines, name)` returns nothing for any other text,
and give it a row in `TEXT_FORMATS`.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from edgewave.case.files import decode_text
from edgewave.errors import InputError, shown
from edgewave.measurements.formats import (
    anritsu,
    blocks,
    citi,
    comsol,
    cst,
    digitizer,
    feko,
    hfss,
    keysight,
    matlab,
    mdif,
    msi,
    nec,
    polars,
    rew,
    spectrum_analysers,
    touchstone,
    transposed,
    wav,
    workbook,
)
from edgewave.measurements.formats.archives import ZIP_MARKS, File
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.lines import Lines, check_lengths, text_lines
from edgewave.measurements.formats.table import Table, check_count
from edgewave.measurements.limits import MOST_PORTS


class TextFormat(NamedTuple):
    """A layout of text. `endings` are those of its files' names, beyond the general ones."""

    tables: Callable[[Lines, str], dict[str, Table]]
    endings: tuple[str, ...] = ()
    has_long_lines: bool = False


TOUCHSTONE_ENDINGS = (".ts", *(f".s{ports}p" for ports in range(1, MOST_PORTS + 1)))
TEXT_FORMATS = (
    TextFormat(touchstone.tables, TOUCHSTONE_ENDINGS, has_long_lines=True),
    TextFormat(transposed.tables, has_long_lines=True),
    TextFormat(citi.tables, (".cti", ".citi")),
    TextFormat(mdif.tables, (".mdf", ".mdif")),
    TextFormat(feko.tables, (".ffe", ".efe", ".hfe")),
    TextFormat(nec.tables, (".out",)),
    TextFormat(cst.tables),
    TextFormat(comsol.tables),
    TextFormat(hfss.tables, (".tab",)),
    TextFormat(anritsu.tables),
    TextFormat(keysight.tables),
    TextFormat(spectrum_analysers.tables),
    TextFormat(msi.tables, (".msi", ".pln")),
    TextFormat(rew.tables, (".frd",)),
    TextFormat(polars.tables),
    TextFormat(digitizer.tables),
    TextFormat(blocks.tables),
)
# Every ending that a measurement's file commonly has. The reader itself goes by the content.
EXTENSIONS = (
    *(".csv", ".tsv", ".txt", ".dat", ".exp", ".asc", ".prn"),
    *(".xlsx", ".xls", ".mat", ".wav", ".zip"),
    *(ending for each in TEXT_FORMATS for ending in each.endings),
)


def read_tables(file: File) -> dict[str, Table]:
    """The tables of a file, by the names of its data sets. There is at least one."""
    if workbook.matches(file):
        return _sheets(file)
    for binary in (matlab, wav):
        if binary.matches(file):
            found: dict[str, Table] = binary.tables(file)
            check_count(len(found), file.name)
            return found
    if file.content.startswith(ZIP_MARKS):
        raise InputError(f"{shown(file.name)} is a zip among other files; give it alone")
    return _from_text(decode_text(file.content, file.name), file.name)


def _from_text(text: str, name: str) -> dict[str, Table]:
    lines, is_checked = text_lines(text, name), False
    for each in TEXT_FORMATS:
        if not each.has_long_lines and not is_checked:
            check_lengths(lines, name)
            is_checked = True
        if found := each.tables(lines, name):
            return found
    return {"": find_table(lines, name)}


def _sheets(file: File) -> dict[str, Table]:
    found: dict[str, Table] = {}
    faults: dict[str, InputError] = {}
    for title, text in workbook.sheets(file).items():
        try:
            tables = _from_text(text, file.name) if text.strip() else {}
        except InputError as error:
            faults[title] = error
        else:
            found |= {f"{title} {name}".strip(): table for name, table in tables.items()}
        check_count(len(found) + len(faults), file.name)
    if not found:
        raise next(iter(faults.values()), InputError(f"{shown(file.name)} is empty"))
    skipped = [f"Skipped the sheet {shown(title)}: {error}." for title, error in faults.items()]
    return {name: replace(t, guesses=(*skipped, *t.guesses)) for name, t in found.items()}
