"""One line of a table, as its cells."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress

from edgewave.measurements.formats.cells import UNIT, is_number

SPACES = " "
DELIMITERS = ("\t", ";", "|", ",", SPACES)  # the earlier one wins a tie
# A spreadsheet's error, such as #N/A or #DIV/0!, does not start a comment.
_COMMENT = re.compile(r'\s*"?(?:#(?!N/A|[A-Z/0]+[!?])|%|!|//)+')
_UNIT_AFTER_SPACE = re.compile(rf"(?<=\d) +(?=(?:{UNIT})(?:\s|$))", re.IGNORECASE)


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def split(text: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return _UNIT_AFTER_SPACE.sub("", text).split()
    if '"' in text:
        with suppress(csv.Error):
            return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    return text.split(delimiter)


def count_numbers(cells: Sequence[str]) -> int:
    return sum(map(is_number, cells))


def filled_width(cells: Sequence[str]) -> int:
    return max((i + 1 for i, cell in enumerate(cells) if cell.strip()), default=0)


def uncommented(text: str) -> str:
    return _COMMENT.sub("", text, count=1) if is_comment(text) else text
