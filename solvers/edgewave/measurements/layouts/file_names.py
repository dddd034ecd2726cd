"""The angle or the position that each file of a scan has in its name."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from edgewave.case.fields import Angle
from edgewave.errors import InputError, shown
from edgewave.measurements.options import Decisions, Options, Question
from edgewave.measurements.units import ABSCISSA_UNITS, axis_of
from edgewave.numerics.arrays import FloatArray

_EXTENSION = re.compile(r"\.[a-z]\w{0,4}$")
_NUMBER = re.compile(r"(\d{1,20}(?:[.,p]\d{1,20})?)", re.ASCII)
_SIGN = re.compile(r"(?:minus|neg|plus|pos|[-+_ mnp]){0,8}#")
_MINUS = re.compile(r"(-|m|n|minus|neg)[_ ]?")
_ANGLE = "(angle|ang|az|azimuth|phi|theta|deg|winkel)"
_ANGLE_BEFORE = re.compile(rf"{_ANGLE}[-_ =+mp]*$")
# These are a minus even if every name has them.
_SURE_MINUS = re.compile(rf"((^|[-_ =(/])(-|(minus|neg)[_ ]?)|{_ANGLE}[_ =]?m)$")
# The "rad" of "radome" and the "mm" of "_mmwave" are no units, but "10mmV" has one.
_UNIT_AFTER = re.compile(
    r"[-_ ]?(deg|°|[kmg]?hz)|([cm]m)|[-_ ]?(rad|[cmuµ]m)(?:ians?)?(?![a-z])|(m|in)(?![a-z])"
)
_SPELLINGS = str.maketrans("−–μ", "--µ")


def _pieces(name: str) -> list[str]:
    """A name split into text and numbers by turns, starting and ending with text."""
    return _NUMBER.split(_EXTENSION.sub("", name.lower().translate(_SPELLINGS)))


def families(names: Sequence[str]) -> dict[str, list[int]]:
    """The indices of names that differ only in their numbers, by the first; the largest first."""
    found: dict[str, list[int]] = defaultdict(list)
    for index, name in enumerate(names):
        found[_SIGN.sub("#", "#".join(_pieces(name)[::2]))].append(index)
    ordered = sorted(found.values(), key=len, reverse=True)
    return {names[indices[0]]: indices for indices in ordered}


def places(names: Sequence[str], options: Options, decisions: Decisions) -> tuple[FloatArray, str]:
    """The angle or position in each of a family's names, and the unit that it is kept in."""
    pieces = [_pieces(name) for name in names]
    count = min(map(len, pieces)) // 2
    fields = {field: _signed(pieces, field) for field in range(1, count + 1)}
    changing = [field for field, values in fields.items() if values.min() < values.max()]
    marked = [
        field
        for field in changing
        if _unit_after(pieces[0], field) or _ANGLE_BEFORE.search(pieces[0][2 * field - 2])
    ]
    if not changing:
        raise InputError(
            f"no number changes among the names of {shown(names[0])} and the other files; "
            "put each one's angle in its name, as in 'scan_030deg.s2p'"
        )
    candidates = marked if len(marked) == 1 else changing
    if options.name_field is None and len(candidates) > 1:
        raise Question(
            f"several numbers change among names such as {shown(names[-1])}, so any may be the "
            "angle; write 'deg' after it, or set name_field to its place among the numbers, from 1",
            "name_field",
            changing,
        )
    field = decisions.pick("name_field", changing, options.name_field or candidates[0], 0)
    stated = _unit_after(pieces[0], field)
    unit = options.abscissa_unit or stated or "deg"
    if unit not in ABSCISSA_UNITS or axis_of(unit) == "frequency":
        raise InputError(
            f"the number that changes among names such as {shown(names[0])} is a frequency; "
            "a scan needs an angle or a position in each name"
        )
    kept, factor = ABSCISSA_UNITS[unit]
    values = fields[field]
    if kept == "deg" and np.abs(values * factor).max() > Angle.high:
        largest = names[int(np.abs(values).argmax())]
        raise InputError(f"the number in {shown(largest)} is too large for an angle")
    low, high = int(values.argmin()), int(values.argmax())
    decisions.chosen["abscissa_unit"] = unit
    decisions.guesses.append(
        f"Took the {axis_of(unit)} from each of {len(names)} names, from {values[low]:g} {unit} "
        f"for {shown(names[low])} to {values[high]:g} {unit} for {shown(names[high])}."
    )
    return values * factor, kept


def _unit_after(pieces: list[str], field: int) -> str | None:
    match = _UNIT_AFTER.match(pieces[2 * field])
    if match is None:
        return None
    unit = next(filter(None, match.groups()))
    return {"°": "deg", "um": "µm"}.get(unit, unit)


def _signed(pieces: list[list[str]], field: int) -> FloatArray:
    """One number from each name. A hyphen that all have, as in scan-30, is no minus."""
    before = [each[2 * field - 2] for each in pieces]
    shared = "".join(signs[0] for signs in takewhile(_all_alike, zip(*before, strict=False)))
    all_negative = set(before) == {shared} and _SURE_MINUS.search(shared)
    values = []
    for each, text in zip(pieces, before, strict=True):
        own = text[len(shared) :]
        negative = all_negative or _MINUS.fullmatch(own)
        number = float(re.sub("[,p]", ".", each[2 * field - 1]))
        values.append(-number if negative else number)
    return np.asarray(np.array(values) + 0.0)


def _all_alike(signs: tuple[str, ...]) -> bool:
    return len(set(signs)) == 1
