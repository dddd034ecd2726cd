"""Telling a file's kind by its content."""

from dataclasses import replace

from edgewave.case.files import decode_text
from edgewave.errors import InputError, shown
from edgewave.measurements.formats import exports, matlab, touchstone, workbook
from edgewave.measurements.formats.archives import ZIP_MARKS, File
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.lines import text_lines
from edgewave.measurements.formats.table import Table


def read_tables(file: File) -> dict[str, Table]:
    """At least one, by the name of its data set."""
    if workbook.matches(file):
        return _sheets(file)
    if matlab.matches(file):
        found = matlab.tables(file)
        exports.check_count(len(found), file.name)
        return found
    if file.content.startswith(ZIP_MARKS):
        raise InputError(f"{shown(file.name)} is a zip among other files; give it alone")
    return _from_text(decode_text(file.content, file.name), file.name)


def _from_text(text: str, name: str) -> dict[str, Table]:
    lines = text_lines(text, name)
    if touchstone.matches(lines, name):
        return {"": touchstone.table(lines, name)}
    return exports.tables(lines, name) or {"": find_table(lines, name)}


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
        exports.check_count(len(found) + len(faults), file.name)
    if not found:
        raise next(iter(faults.values()), InputError(f"{shown(file.name)} is empty"))
    skipped = [f"Skipped the sheet {shown(title)}: {error}." for title, error in faults.items()]
    return {name: replace(t, guesses=(*skipped, *t.guesses)) for name, t in found.items()}
