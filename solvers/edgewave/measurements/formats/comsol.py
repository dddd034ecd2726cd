"""COMSOL's tables and data exports, whose header is the last of the comments after "%"."""

import re
from dataclasses import replace
from functools import partial
from itertools import takewhile

from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.labels import AXIS_ROLES, Label
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import SPACES, bare, is_comment, split, uncommented
from edgewave.measurements.formats.table import Table

_START = re.compile(r'[\s"]*%\s*(?:Version\W+COMSOL|Model\W.*\.mph)')
_LENGTH_UNIT = re.compile(r"Length unit\W+?(\w+)")
# A long heading has just one space after it, but it ends in a unit and perhaps some parameters.
_HEADING_END = re.compile(
    r"(\s\([^()]*(?:\([^()]*\)[^()]*)?\)(?: @ \S++(?: [kMGT]?Hz,?)?+(?:(?<=,) \S++)*+)?+) "
)
_FREQUENCY = re.compile(r"@.*\bfreq=([\d.]+(?:E[-+]?\d+)?)(?!\s*[\d.E]|\s*[kMGT]?Hz)")
_COORDINATES = ("x", "y", "z", "r", "arc length")
# A radio study gives its frequencies in its own unit, which a heading leaves out.
_RADIO = re.compile(r"\b(?:emw|ewfd|ewbe)\d*\.")


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """The export's one table."""
    if not lines.head_has(_START):
        return {}
    comments = [bare(uncommented(text)) for text in takewhile(is_comment, lines.texts)]
    body = lines[len(comments) :]
    if not body or not comments:
        return {}
    header = uncommented(lines.texts[len(comments) - 1]).strip()
    delimiter = next((each for each in "\t;," if each in body.texts[0].strip()), None)
    if delimiter and delimiter in header and "  " not in header:
        labels = [label.strip() for label in split(header, delimiter) if label.strip()]
    else:
        labels = re.split(r"\s{2,}", bare(header))
        if len(labels) < len(split(bare(body.texts[0]), delimiter or SPACES)):
            labels = re.split(r"\s{2,}", _HEADING_END.sub(r"\1  ", bare(header)))
    unit = next((found[1] for found in map(_LENGTH_UNIT.match, comments) if found), "")
    return {"": find_table(body, name, labels).described(partial(_meaning, unit), "COMSOL")}


def _meaning(length_unit: str, label: str) -> Label:
    if label.lower() in _COORDINATES:
        return Label.read(f"{label} position ({length_unit})")
    # The two halves of a column of complex cells have "re" or "im" at the end.
    heading, part = re.split(r"(?: (re|im))?$", label)[:2]
    expression, _, parameters = heading.partition(" @ ")
    meaning = Label.read(
        re.sub(r"S-parameter, (?:dB, )?(\d\d) component", r"\g<0> S\1", expression)
    )
    if meaning.role in AXIS_ROLES and not part and not parameters:
        return meaning
    role = meaning.role if meaning.role in ("phase", "real", "imaginary") else "level"
    hertz = Label.read(parameters).frequency
    if stated := _FREQUENCY.search(heading):
        hertz = None if _RADIO.search(heading) and float(stated[1]) < 1e5 else float(stated[1])
    return replace(
        meaning,
        role="real" if part == "re" else "imaginary" if part else role,
        trace=(*(word for word in meaning.trace if word != "1"), *parameters.split()),
        frequency=hertz or None,
    )
