"""The numbers that a fit can vary, by name."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from edgewave.case.case import Case
from edgewave.case.component import read_table
from edgewave.case.fields import (
    Angle,
    Coordinate,
    Count,
    Number,
    read_list,
    read_number,
)
from edgewave.errors import InputError, advice, shown
from edgewave.measurements.calibration import Calibration
from edgewave.measurements.comparing.pose import displacement
from edgewave.measurements.limits import MOST_FITTED_PARAMETERS

# The parameters that belong to the calibration, and their fields there.
IN_CALIBRATION = {
    "body.x": "body_x",
    "body.y": "body_y",
    "body.turn": "body_turn",
    "angle_offset": "angle_offset",
    "position_offset": "position_offset",
}
# All the fields of a calibration that a fit may change.
FITTED_SETTINGS = (*IN_CALIBRATION.values(), "body_origin", "gain", "offset_db")


@dataclass(frozen=True)
class Parameter:
    """A number that a fit can vary.

    Attributes:
        name: Its path for `Case.replace`, or a key of `IN_CALIBRATION`.
        scale: A change that moves the field by about a turn of its phase.
        low, high: Its bounds.
    """

    name: str
    label: str
    unit: str
    start: float
    scale: float
    low: float = -math.inf
    high: float = math.inf


def parameters(
    case: Case, settings: Calibration, offset: float = 0.0, nominal: Case | None = None
) -> dict[str, Parameter]:
    """Every parameter that a fit of this case could vary, by name.

    `offset` is the position offset in force, and `nominal` the measurement's known set-up.
    """
    length, unit = case.wavelength, case.unit or "λ"
    reach = max(case.scene.extent, length)
    degrees = min(math.degrees(length / reach), 30.0)
    parts = ("scene.", "scan.") if case.scan.monostatic else ("scene.", "source.", "scan.")
    found = []
    for path, value, field in case.settings().values():
        counts = path.startswith(parts) or path == "source.polarization"
        if not counts or not isinstance(field, Number) or isinstance(field, Count):
            continue
        if isinstance(field, Angle):
            if path in ("scan.start", "scan.stop"):
                continue  # its first and last angle only say which points are compared
            own_unit, scale = "°", degrees
        elif isinstance(field, Coordinate):
            own_unit, scale = unit, length
        else:
            span = field.slider[1] - field.slider[0]
            own_unit, scale = "", abs(value) if field.low > 0 else max(abs(value), span / 4)
        label = _label(path, field.label)
        found.append(Parameter(path, label, own_unit, value, scale, field.low, field.high))
    if case.scene.dimensions == 2:
        moved = displacement(case, settings, nominal)
        found += [
            Parameter("body.x", "Body x", unit, moved.x, length),
            Parameter("body.y", "Body y", unit, moved.y, length),
            Parameter("body.turn", "Body turn", "°", moved.turn, degrees),
        ]
    if case.scan.axis == "angle":
        found.append(Parameter("angle_offset", "Angle offset", "°", settings.angle_offset, degrees))
    if case.scan.axis == "distance":
        found.append(Parameter("position_offset", "Position offset", unit, offset, length))
    found.append(Parameter("wavelength", "Wavelength", unit, length, length**2 / reach / 4, 0.0))
    return {parameter.name: parameter for parameter in found}


def _label(path: str, label: str) -> str:
    body = re.match(r"scene\.bodies\[(\d+)\]", path)
    return f"Body {int(body[1]) + 1}: {label}" if body else label


def with_stated_zeros(case: Case, vary: object) -> Case:
    """The case with a 0 for each number in `vary` that it may leave out, as a strip's x."""
    names = [vary] if isinstance(vary, str) else vary if isinstance(vary, list | tuple) else []
    absent = [
        f"scene.{key}"
        for key, field in case.scene.fields().items()
        if isinstance(field, Coordinate | Angle)
        and key not in case.scene.values()
        and field.low < 0
    ]
    return case.replace(zeros) if (zeros := {n: 0.0 for n in absent if n in names}) else case


def chosen(offered: Mapping[str, Parameter], vary: object, bounds: object) -> list[Parameter]:
    """The parameters that `vary` names, within the user's `bounds`."""
    words = [vary] if isinstance(vary, str) else vary
    names = read_list("vary", words, "names such as 'scene.width'", 1, MOST_FITTED_PARAMETERS)
    picked: dict[str, Parameter] = {}
    for name in names:
        if name in ("scan.start", "scan.stop") and "angle_offset" in offered:
            raise InputError(
                f"{name} only says which points are compared; vary angle_offset to turn the scan"
            )
        if not isinstance(name, str) or name not in offered:
            plain = [each for each in offered if not re.search(r"\[(?!0\])", each)]
            raise InputError(
                f"vary has {shown(name)}, which cannot be fitted; {advice(name, plain)}"
            )
        picked[name] = offered[name]
    for name, ends in read_table("bounds", {} if bounds is None else bounds).items():
        if name not in picked:
            raise InputError(f"bounds has {shown(name)}, which is not in vary")
        picked[name] = _bounded(picked[name], ends)
    return list(picked.values())


def _bounded(parameter: Parameter, ends: object) -> Parameter:
    title = f"the bounds of {parameter.name}"
    given = read_list(title, ends, "numbers, the lowest and the highest", 2, 2)
    low, high = (
        own
        if end is None or (isinstance(end, float) and math.isinf(end))
        else read_number(title, end)
        for end, own in zip(given, (parameter.low, parameter.high), strict=True)
    )
    low, high = max(low, parameter.low), min(high, parameter.high)
    if not low <= parameter.start <= high or high - low < 1e-6 * parameter.scale:
        raise InputError(
            f"{title}, {low:g} to {high:g}, must leave room round its start, {parameter.start:g}"
        )
    return replace(parameter, low=low, high=high)


def case_with(case: Case, varied: Sequence[Parameter], values: Sequence[float]) -> Case:
    """The case with those of the values that belong to it."""
    pairs = zip((parameter.name for parameter in varied), values, strict=True)
    changes = {name: value for name, value in pairs if name not in IN_CALIBRATION}
    return case.replace(changes) if changes else case
