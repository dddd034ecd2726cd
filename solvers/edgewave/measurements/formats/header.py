"""Telling a table's header from the titles, settings and comments above it."""

import re

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.cells import UNIT, is_number, tidy
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.lines import Line
from edgewave.measurements.formats.splitting import (
    SPACES,
    count_numbers,
    filled_width,
    is_comment,
    split,
    uncommented,
)

# A word with its unit: "angle (deg)", "angle / deg", "angle in deg" or "angle deg".
_SPACED_LABEL = re.compile(
    rf""""[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]]|\s+(?:/\s*|in\s+)?(?:{UNIT})(?!\S))?""",
    re.IGNORECASE,
)
_PROSE = frozenset(("vs", "vs.", "versus", "against", "and", "of", "the", "for", "with", "over"))
_FREQUENCY_FIRST = re.compile(
    r'[\s"]*(f(?:req\w*)?\.?\s?(?:[(\[/_]|in )\s?[kmgt]?hz\b[)\]]?)[\s,;"]+[a-z]', re.IGNORECASE
)
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^()\[\]]*[)\]])")
_BRACKETED = re.compile(r"[(\[].*[)\]]")
_BARE_UNIT = re.compile(rf"{UNIT}|m|[mµμu]?[vw]|λ", re.IGNORECASE)


def find_header(
    above: list[Line], delimiter: str, width: int, name: str
) -> tuple[list[str], list[Line]]:
    """The labels above a table, joined with any row of units, and the lines that hold them."""
    # A header that is not commented out beats comments between it and the rows.
    for candidates in ([line for line in above if not is_comment(line.text)], above):
        if not candidates or not (labels := _labels(candidates[-1], delimiter, width)):
            continue
        if filled_width(labels) < 2 and not _is_units(labels):
            continue
        if len(labels) < width:
            raise InputError(
                f"line {candidates[-1].number} of {shown(name)} names {len(labels)} columns, but "
                f"the rows have {width}; name each one, and if the numbers have decimal commas, "
                "put semicolons between the columns"
            )
        if len(candidates) > 1 and _is_units(labels):
            names = _labels(candidates[-2], delimiter, width)
            if len(names) == len(labels) and filled_width(names) >= 2:
                joined = [f"{a} {b}".strip() for a, b in zip(names, labels, strict=True)]
                return joined, candidates[-2:]
        return labels, candidates[-1:]
    # A header that names other columns than the rows have still shows that they are a sweep.
    if above and (sweep := _FREQUENCY_FIRST.match(uncommented(above[-1].text))):
        return [sweep[1], *[""] * (width - 1)], above[-1:]
    return [], []


def _labels(line: Line, delimiter: str, width: int) -> list[str]:
    """A line's cells if it could be the header, or else none."""
    text = uncommented(line.text)
    if delimiter != SPACES and delimiter in text:
        cells = split(text, delimiter)
        if delimiter == "," and len(cells) > width and '"' not in text:
            cells = _COMMA_OUTSIDE_BRACKETS.split(text)  # as in dB(S(2,1))
        if len(cells) < width and (is_comment(line.text) or filled_width(cells) < 2):
            return []
    else:
        # Scripts often write their header in another style than their rows.
        splits = [
            re.split(r"\s{2,}|\t", text.strip()),
            _COMMA_OUTSIDE_BRACKETS.split(text.replace(";", ",")),
            _SPACED_LABEL.findall(text),
            text.split(),
        ]
        if delimiter != SPACES and not is_comment(line.text):
            splits = []
        cells = next((cells for cells in splits if len(cells) == width), [])
    if len(cells) == width and _heads_numbered_curves(cells):
        return [tidy(cell) for cell in cells]
    # A column may be headed by its frequency, though the first never is.
    named = [
        cell for i, cell in enumerate(cells) if not (i and cell.strip().lower().endswith("hz"))
    ]
    if any(cell.strip().endswith((":", "=")) for cell in cells[:-1]) or count_numbers(named):
        return []  # a setting, such as "Frequency: 10 GHz"
    if len(cells) == 2 and is_number(cells[1]) and "freq" in cells[0].lower():
        return []
    if _PROSE.intersection(cell.lower() for cell in cells):
        return []  # a title, such as "Level against angle"
    return [" ".join(tidy(cell).split()) for cell in cells]


def _heads_numbered_curves(cells: list[str]) -> bool:
    """Whether a line is a header such as "angle, 8, 9", whose second curve is no phase."""
    if (
        len(cells) < 3
        or not all(map(is_number, cells[1:]))
        or cells[0].rstrip().endswith((":", "="))
    ):
        return False
    return Label.read(cells[0]).role in ("angle", "position", "frequency")


def _is_units(labels: list[str]) -> bool:
    filled = [label for label in labels if label]
    return bool(filled) and (
        all(map(_BRACKETED.fullmatch, filled)) or any(map(_BARE_UNIT.fullmatch, filled))
    )
