"""Ansys HFSS reports: columns for the swept variables, then one for each trace.

A trace is headed as in "dB(S(2,1)) []" or "mag(rETheta) [mV] - Freq='4GHz' Phi='0deg'".
"""

import re
from dataclasses import replace

from edgewave.measurements.formats.blocks import setting_label
from edgewave.measurements.formats.cells import tidy
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.labels import Label, Role
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import starts_with_number
from edgewave.measurements.formats.table import Table

# By the name of a function, in lower case.
_ROLES: dict[str, tuple[Role, str | None]] = {
    **dict.fromkeys(("db", "db10", "db20", "dbm", "dbw"), ("level", "dB")),
    **dict.fromkeys(("db10normalize", "db20normalize"), ("level", "dB")),
    **dict.fromkeys(("mag", "abs", "normalize", ""), ("level", None)),
    **dict.fromkeys(("ang_deg", "cang_deg", "ang_deg_val", "cang_deg_val"), ("phase", "deg")),
    **dict.fromkeys(("ang_rad", "cang_rad"), ("phase", "rad")),
    "arg": ("phase", None),
    "re": ("real", None),
    "im": ("imaginary", None),
}
_CALLS = "|".join(filter(None, _ROLES))
_COMPONENT = r"(?:total|theta|phi|[xyz]\b|[lr]hcp|l3[xy])"
_POWERS = rf"(?:realized|system)?(?:gain|dir){_COMPONENT}|\w*rcs{_COMPONENT}|peak\w*(?:gain|dir)"
_FIELDS = rf"re{_COMPONENT}|near[eh]{_COMPONENT}|(?:complex)?mag_[eh]"
_HEADER = re.compile(
    rf".*(?:[\w)] \[\]|\bc?ang_(?:deg|rad)\(|\b(?:{_CALLS})\((?:{_POWERS}|{_FIELDS}))"
    rf"|(?=.*\b(?:phi|theta) ?\[(?:deg|rad)\]).*\b(?:{_POWERS}|{_FIELDS})\b"
    rf"|(?=.*\bfreq \[\w+\]).*\b(?:{_CALLS})\(.*\) \[",
    re.IGNORECASE,
)
_HEADING = re.compile(
    rf"(?:(?P<call>{_CALLS})\((?P<inner>.*)\)(?:_\d+)?|(?P<plain>(?:{_POWERS}|{_FIELDS})[^\[]*?))"
    r"\s*(?:\[(?P<unit>[^\]]*)\])?(?: - (?P<variation>.*))?",
    re.IGNORECASE,
)


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """The report's one table."""
    headers = (tidy(text[:2000]) for text in lines.texts[:20] if not starts_with_number(text))
    if not any(map(_HEADER.match, headers)):
        return {}
    table = find_table(lines, name)
    traces = [i for i, label in enumerate(table.labels) if _HEADING.fullmatch(label)]
    # The variables come first. One of them may be called "Phase", or have a unit such as volts.
    variables = [label for label in table.labels[: min(traces, default=0)] if "(" not in label]
    return {"": table.described(lambda label: _meaning(label, label in variables), "HFSS")}


def _meaning(label: str, is_variable: bool) -> Label:
    guessed = Label.read(label)
    if is_variable:
        is_distance = guessed.words & {"distance", "x", "y", "z"}
        if guessed.role == "position" and not is_distance:
            return Label.stated("setting")  # a dimension of the design
        return guessed if guessed.role == "frequency" else setting_label(label)
    heading = _HEADING.fullmatch(label.lower())
    if not heading:
        return guessed
    role, unit = _ROLES[heading["call"] or ""]
    expression = heading["inner"] or heading["plain"] or ""
    if "axialratio" in expression:
        return Label.stated("other")
    if role == "level" and not unit:
        is_decibels = "db" in (heading["unit"] or "") or expression.startswith("db")
        is_power = re.search(_POWERS, expression)
        unit = "dB" if is_decibels else "power" if is_power else guessed.unit(role) or "magnitude"
    is_rcs = "rcs" in expression and "normalize" not in heading[0]
    # All the words of a name such as "GainTotal" or "St(feed,load)" tell it from its neighbours.
    ports = re.sub(r"^st?\((\d),(\d)\)", r"s\1\2", expression)
    trace = f"{ports} {heading['variation'] or ''}".replace("'-", "'minus")
    stated = Label.stated(
        role, unit or guessed.unit(role), trace, quantity="rcs" if is_rcs else None
    )
    return replace(stated, frequency=guessed.frequency, factor=guessed.factor, rank=guessed.rank)
