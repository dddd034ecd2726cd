"""Excel's workbooks, new and old. Each sheet goes on as text, to the same reader as any table."""

import io
from collections.abc import Iterable, Iterator, Sequence

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.archives import ZIP_MARKS, File, damage_refused, open_zip
from edgewave.measurements.limits import MOST_CELLS

_OLD_MARK = b"\xd0\xcf\x11\xe0"


def matches(file: File) -> bool:
    """Whether a file is an .xlsx or .xls workbook."""
    if file.content.startswith(ZIP_MARKS):
        return "xl/workbook.xml" in open_zip(file).namelist()
    return file.content.startswith(_OLD_MARK)


def sheets(file: File) -> dict[str, str]:
    """Each sheet as text with tabs, by its title. A formula gives the value that Excel saved."""
    texts, cells = {}, 0
    with damage_refused(file.name, "a workbook"):
        rows_of = _old_sheets if file.content.startswith(_OLD_MARK) else _new_sheets
        for title, rows in rows_of(file.content):
            lines: list[str] = []
            for row in rows:
                lines.append("\t".join(map(_text, row)))
                if (cells := cells + len(row) + 1) > MOST_CELLS:
                    raise InputError(
                        f"{shown(file.name)} is past the limit of {MOST_CELLS:,} cells; "
                        "save the table alone as CSV"
                    )
            texts[title] = "\n".join(lines)
    return texts


def _text(value: object) -> str:
    if isinstance(value, float):
        # With an exponent, 1.234 cannot be taken for thousands.
        return repr(value) if "e" in repr(value) else f"{value!r}e0"
    return "" if value is None else " ".join(str(value).replace('"', "'").split())


def _new_sheets(content: bytes) -> Iterator[tuple[str, Iterable[Sequence[object]]]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # which some programs state wrongly
        yield sheet.title, sheet.iter_rows(values_only=True)


def _old_sheets(content: bytes) -> Iterator[tuple[str, Iterable[Sequence[object]]]]:
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> object:
        # An error's value is its code, which would pass for a number.
        return (
            xlrd.error_text_from_code[cell.value]
            if cell.ctype == xlrd.XL_CELL_ERROR
            else cell.value
        )

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        yield sheet.name, ([value(cell) for cell in row] for row in sheet.get_rows())
