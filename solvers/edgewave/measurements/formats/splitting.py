"""Splitting one line of a table into its cells."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress

from edgewave.measurements.formats.cells import UNIT, is_number

SPACES = " "
DELIMITERS = ("\t", ";", "|", ",", SPACES)  # the earlier one wins a tie
# A spreadsheet's error, such as #N/A or #DIV/0!, does not start a comment.
_COMMENT = re.compile(r'\s*"?(?:#(?!N/A|NV\b|[A-Z/0]+[!?])|%|!|\*|//)+')
_NUMBER_FIRST = re.compile(r"""[\s,;|"'=]*[-+−–]?[.,]?\d""")
_UNIT_AFTER_SPACE = re.compile(rf"(?<=\d) +(?=(?:{UNIT})(?:\s|$))", re.IGNORECASE)


def is_comment(text: str) -> bool:
    """Whether a line starts with #, %, !, * or //."""
    return _COMMENT.match(text) is not None


def split(text: str, delimiter: str) -> list[str]:
    """The cells of a line. `SPACES` stands for any run of white space."""
    if delimiter == SPACES:
        return _UNIT_AFTER_SPACE.sub("", text).split()
    if '"' in text:
        with suppress(csv.Error):
            return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    return text.split(delimiter)


def count_numbers(cells: Sequence[str]) -> int:
    """How many of the cells hold a number."""
    return sum(map(is_number, cells))


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last one that is not empty."""
    return max((i + 1 for i, cell in enumerate(cells) if cell.strip()), default=0)


def uncommented(text: str) -> str:
    """A line without the sign that makes it a comment."""
    return _COMMENT.sub("", text, count=1) if is_comment(text) else text


def bare(text: str) -> str:
    """A line without the quotes and the empty cells that a spreadsheet puts round it."""
    return text.strip(' \t,;"\u00a0')


def starts_with_number(text: str) -> bool:
    """Whether a line's first cell looks like a number."""
    return _NUMBER_FIRST.match(text) is not None
