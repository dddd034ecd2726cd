"""Ansys HFSS reports: columns for the swept variables, then one for each trace.

A trace is headed as in "dB(S(2,1)) []" or "mag(rETheta) [mV] - Freq='4GHz' Phi='0deg'".
"""

import re
from dataclasses import replace

from edgewave.measurements.formats.blocks import setting_label
from edgewave.measurements.formats.delimited import find_table
from edgewave.measurements.formats.labels import Label, Role
from edgewave.measurements.formats.lines import Lines
from edgewave.measurements.formats.splitting import starts_with_number
from edgewave.measurements.formats.table import Table

_ROLES: dict[str, tuple[Role, str | None]] = {
    **dict.fromkeys(("dB", "dB10", "dB20", "dBm", "dBW"), ("level", "dB")),
    **dict.fromkeys(("dB10normalize", "dB20normalize"), ("level", "dB")),
    **dict.fromkeys(("mag", "abs", "normalize", ""), ("level", None)),
    **dict.fromkeys(("ang_deg", "cang_deg", "ang_deg_val", "cang_deg_val"), ("phase", "deg")),
    **dict.fromkeys(("ang_rad", "cang_rad"), ("phase", "rad")),
    "arg": ("phase", None),
    "re": ("real", None),
    "im": ("imaginary", None),
}
_POWERS = r"(?:Realized|Peak|System)?(?:Gain|Dir)(?:Total|Theta|Phi|[XYZ]\b|[LR]HCP|L3[XY])|\w*RCS"
_FIELDS = r"rE(?:Total|Theta|Phi|[XYZ]\b|[LR]HCP|L3[XY])|Near[EH]\w*|(?:Complex)?Mag_[EH]"
_CALLS = "|".join(filter(None, _ROLES))
_HEADER = re.compile(
    rf".*(?:[\w)] \[\]|\bc?ang_(?:deg|rad)\("
    rf"|\b(?:{_CALLS})\((?:{_POWERS}(?:Total|Theta|Phi)|{_FIELDS})"
    rf'|\bFreq \[\w+\]"?[,\t;].*\b(?:{_CALLS})\(.*\) \[)'
)
_HEADING = re.compile(
    rf"(?:(?P<call>{_CALLS})\((?P<inner>.*)\)(?:_\d+)?|(?P<plain>[^\[]*?))"
    r"\s*(?:\[(?P<unit>[^\]]*)\])?(?: - (?P<variation>.*))?"
)


def tables(lines: Lines, name: str) -> dict[str, Table]:
    """The report's one table."""
    headers = (text for text in lines.texts[:20] if not starts_with_number(text))
    if not any(map(_HEADER.match, headers)):
        return {}
    table = find_table(lines, name)
    traces = [i for i, label in enumerate(table.labels) if _is_trace(label)]
    # The variables come first. One of them may be called "Phase", or have a unit such as volts.
    variables = table.labels[: min(traces, default=0)]
    return {"": table.described(lambda label: _meaning(label, label in variables), "HFSS")}


def _is_trace(label: str) -> bool:
    heading = _HEADING.fullmatch(label)
    return bool(heading and (heading["call"] or re.match(f"{_POWERS}|{_FIELDS}|\\w+\\(", label)))


def _meaning(label: str, is_variable: bool) -> Label:
    guessed = Label.read(label)
    if is_variable:
        is_distance = guessed.words & {"distance", "x", "y", "z"}
        if guessed.role == "position" and not is_distance:
            return Label.stated("setting")  # a dimension of the design
        return guessed if guessed.role == "frequency" else setting_label(label)
    heading = _HEADING.fullmatch(label)
    if not heading or not _is_trace(label):
        return guessed
    role, unit = _ROLES[heading["call"] or ""]
    expression = heading["inner"] or heading["plain"]
    is_power = bool(re.search(_POWERS, expression))
    if role == "level" and (inner := re.match(rf"({_CALLS})\(", expression)):
        unit = unit or _ROLES[inner[1]][1]
    if role == "level" and not unit:
        unit = guessed.unit("level") if "dB" in (heading["unit"] or "") else None
        unit = unit or ("power" if is_power else guessed.unit("level") or "magnitude")
    unit = unit or guessed.unit(role)
    is_rcs = "RCS" in expression and "normalize" not in label
    # The words of a name such as "GainTotal" or "St(feed,load)" all tell it from its neighbours.
    ports = re.sub(r"^St?\((\d),(\d)\)", r"S\1\2", expression)
    variation = (heading["variation"] or "").replace("'-", "'minus")
    stated = Label.stated(role, unit, f"{ports} {variation}", quantity="rcs" if is_rcs else None)
    if "AxialRatio" in expression:
        return Label.stated("other")
    return replace(stated, frequency=guessed.frequency, factor=guessed.factor, rank=guessed.rank)
