"""Numbers as people and spreadsheets write them, one cell at a time."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

_MISSING = frozenset(
    ("", "-", "--", "---", "?", "na", "n/a", "n.a.", "#n/a", "nan", "-nan", "null", "none")
)
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−‐‑‒–—", "-") | dict.fromkeys("º˚", "°") | {"’": "'", "\u200b": "", "\ufeff": ""}
)
UNIT = r"°|deg(?:rees?)?|rad(?:ians?)?|db[a-z]{0,3}|[kmgt]?hz|[cm]m"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+]?)\ ?
    (?P<digits>\d{{1,3}}(?:[\ ']\d{{3}})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+|inf(?:inity)?)
    (?:[ed](?P<exponent>[-+]?\d+))?
    \ ?(?P<unit>{UNIT})?""",
    re.VERBOSE | re.ASCII,
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")


class Cell(NamedTuple):
    """`mark` is the decimal mark. It is `doubtful` if it might separate thousands, as in 1,234."""

    value: float
    unit: str = ""
    mark: str = ""
    doubtful: bool = False


def tidy(text: str) -> str:
    """Without typographic signs, odd spaces and the quoting that keeps a number as text."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))
    return text.strip().removeprefix("=").strip("\"' ")


def is_missing(text: str) -> bool:
    return tidy(text).lower() in _MISSING


def read_cell(text: str) -> Cell | None:
    """None for a cell that holds no number."""
    match = _NUMBER.fullmatch(tidy(text).lower())
    if match is None:
        return None
    digits = match["digits"].replace(" ", "").replace("'", "")
    if digits.startswith("inf"):
        return Cell(float(match["sign"] + "inf"), match["unit"] or "")
    marks = [character for character in digits if character in ".,"]
    mark = marks[-1] if marks and marks.count(marks[-1]) == 1 else ""
    whole, _, fraction = digits.partition(mark) if mark else (digits, "", "")
    if not whole.isdigit() and whole and not _GROUPED.fullmatch(whole):
        return None
    whole = whole.replace(".", "").replace(",", "")
    value = float(f"{match['sign']}{whole}.{fraction}e{match['exponent'] or 0}")
    doubtful = bool(mark and not match["exponent"] and _GROUPED.fullmatch(match["digits"]))
    return Cell(value, match["unit"] or "", mark, doubtful)


def is_number(text: str) -> bool:
    return read_cell(text) is not None


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that these cells show beyond doubt to be decimal."""
    return {cell.mark for cell in map(read_cell, texts) if cell and cell.mark and not cell.doubtful}
