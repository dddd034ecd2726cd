"""Numbers as people and spreadsheets write them, one cell at a time."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

_MISSING = frozenset(
    ("", "-", "--", "---", "?", "na", "n/a", "n.a.", "#n/a", "nan", "-nan", "null", "none")
)
# A spreadsheet's error in any language, and what Windows programs print for NaN and infinity.
_NO_VALUE = re.compile(r"#[^\W\d_][\w/¡¿]*[!?]|#nv|err:\d+|-?1\.#\w+|-?nan\(\w*\)|[-+]?∞")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−‐‑‒–—", "-") | dict.fromkeys("º˚", "°") | {"’": "'", "\u200b": "", "\ufeff": ""}
)
UNIT = r"°|deg(?:rees?)?|rad(?:ians?)?|db[a-z]{0,3}|[kmgt]?hz|[ckm]m|ft"
# These count only inside a cell and after a space: "5m" may be milli, and a lone V a polarization.
_LONE_UNIT = r"(?<=\ )(?:m|v|w|pa)"
_WITH_ANY_UNIT = re.compile(r"([-+]?[\d.,]+(?:e[-+]?\d+)?) [^\W\d_]{1,3}(?:/m)?", re.IGNORECASE)
_NUMBER = re.compile(
    rf"""(?P<sign>[-+]?)\ ?
    (?P<digits>\d{{1,3}}(?:[\ ']\d{{3}})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+|inf(?:inity)?)
    (?:[ed](?P<exponent>[-+]?\d+))?
    \ ?(?P<unit>{UNIT}|{_LONE_UNIT})?""",
    re.VERBOSE | re.ASCII,
)
_REAL = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_COMPLEX = re.compile(rf"\(?(?:[-+]?{_REAL} ?[-+] ?|[-+]?){_REAL} ?[ij]\)?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")


class Cell(NamedTuple):
    """A cell's number.

    Attributes:
        mark: Its decimal mark, if it has one.
        doubtful: Whether that mark might separate thousands, as in 1,234.
        grouping: The mark that surely does separate thousands, as the comma in 1,234.5.
    """

    value: float
    unit: str = ""
    mark: str = ""
    doubtful: bool = False
    grouping: str = ""


def tidy(text: str) -> str:
    """A cell less its typographic signs, odd spaces and the quotes that keep a number as text."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))
    return text.strip().removeprefix("=").strip("\"' ")


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or says that it has no value."""
    word = tidy(text).lower()
    return word in _MISSING or bool(_NO_VALUE.fullmatch(word))


def read_complex(text: str) -> complex | None:
    """The number in a cell such as 0.1-0.2i or (0.1-0.2j), or None for any other cell."""
    word = tidy(text).lower()
    if not _COMPLEX.fullmatch(word):
        return None
    return complex(word.strip("()").replace(" ", "").replace("i", "j"))


def read_cell(text: str) -> Cell | None:
    """The real number in a cell, or None if it holds none."""
    match = _NUMBER.fullmatch(tidy(text).lower())
    if match is None or (match["unit"] == "m" and "M" in text):  # which may be mega
        return None
    digits = match["digits"].replace(" ", "").replace("'", "")
    if digits.startswith("inf"):
        return Cell(float(match["sign"] + "inf"), match["unit"] or "")
    marks = [character for character in digits if character in ".,"]
    mark = marks[-1] if marks and marks.count(marks[-1]) == 1 else ""
    whole, _, fraction = digits.partition(mark) if mark else (digits, "", "")
    if not whole.isdigit() and whole and not _GROUPED.fullmatch(whole):
        return None
    grouping = next((character for character in whole if character in ".,"), "")
    whole = whole.replace(".", "").replace(",", "")
    value = float(f"{match['sign']}{whole}.{fraction}e{match['exponent'] or 0}")
    doubtful = bool(mark and not match["exponent"] and _GROUPED.fullmatch(match["digits"]))
    return Cell(value, match["unit"] or "", mark, doubtful, grouping)


def is_number(text: str) -> bool:
    """Whether a cell holds a real or a complex number."""
    return read_cell(text) is not None or read_complex(text) is not None


def without_unit(text: str) -> str:
    """A cell less the unit after its number, also one that `read_cell` does not know."""
    found = _WITH_ANY_UNIT.fullmatch(tidy(text))
    return found[1] if found else text


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that these cells show beyond doubt to be decimal."""
    return {cell.mark for cell in map(read_cell, texts) if cell and cell.mark and not cell.doubtful}
