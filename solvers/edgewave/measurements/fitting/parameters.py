"""The numbers that a fit can vary, by name."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from edgewave.case.case import Case
from edgewave.case.component import Component, read_table
from edgewave.case.fields import (
    Angle,
    Coordinate,
    Count,
    Number,
    Point,
    PointList,
    read_list,
    read_number,
)
from edgewave.case.scans import Backscatter
from edgewave.errors import InputError, advice, shown
from edgewave.measurements.calibration import Calibration
from edgewave.measurements.limits import MOST_FITTED_PARAMETERS

# The parameters that belong to the calibration, and their fields there.
IN_CALIBRATION = {
    "body.x": "body_x",
    "body.y": "body_y",
    "body.turn": "body_turn",
    "angle_offset": "angle_offset",
    "position_offset": "position_offset",
}
_MOST_POINTS_OFFERED = 200


@dataclass(frozen=True)
class Parameter:
    """`scale` is a change that moves the field by about a turn of its phase.

    `path` leads from the case to the value, and is empty for one in the calibration.
    """

    name: str
    label: str
    unit: str
    start: float
    scale: float
    low: float = -math.inf
    high: float = math.inf
    path: tuple[Any, ...] = ()


def parameters(case: Case, settings: Calibration, offset: float = 0.0) -> dict[str, Parameter]:
    """All that could be varied. `offset` is the position offset in force."""
    length, unit = case.wavelength, case.unit or "λ"
    reach = max(case.scene.outline().extent, length)
    degrees = min(math.degrees(length / reach), 30.0)
    parts: list[Component] = [case.scene, case.source, case.scan]
    if isinstance(case.scan, Backscatter):
        parts.remove(case.source)
    found = [each for part in parts for each in _of_component(part, unit, length, degrees)]
    found += [
        Parameter("body.x", "Body x", unit, settings.body_x, length),
        Parameter("body.y", "Body y", unit, settings.body_y, length),
        Parameter("body.turn", "Body turn", "°", settings.body_turn, degrees),
    ]
    if case.scan.axis == "angle":
        found.append(Parameter("angle_offset", "Angle offset", "°", settings.angle_offset, degrees))
    if case.scan.axis == "distance":
        found.append(Parameter("position_offset", "Position offset", unit, offset, length))
    found.append(Parameter("wavelength", "Wavelength", unit, length, length**2 / reach / 4, 0.0))
    return {parameter.name: parameter for parameter in found}


def _of_component(part: Component, unit: str, length: float, degrees: float) -> Iterator[Parameter]:
    for key, value in part.values().items():
        field, name, path = part.fields()[key], f"{part.section}.{key}", (part.section, key)
        if isinstance(field, Point):
            for axis, letter in enumerate("xy"):
                label = f"{field.label} {letter}"
                yield Parameter(
                    f"{name}.{letter}", label, unit, value[axis], length, path=(*path, axis)
                )
        elif isinstance(field, PointList):
            for index, point in enumerate(value[:_MOST_POINTS_OFFERED]):
                for axis, letter in enumerate("xy"):
                    own, label = f"{name}[{index}].{letter}", f"{field.label} {index + 1}, {letter}"
                    yield Parameter(
                        own, label, unit, point[axis], length, path=(*path, index, axis)
                    )
        elif isinstance(field, Angle):
            # A scan's first and last angle only say which points are compared.
            if part.section != "scan":
                yield Parameter(name, field.label, "°", value, degrees, field.low, field.high, path)
        elif isinstance(field, Number) and not isinstance(field, Count):
            is_length = isinstance(field, Coordinate)
            own_unit, scale = (unit, length) if is_length else ("", 1.0)
            yield Parameter(name, field.label, own_unit, value, scale, field.low, field.high, path)


def chosen(offered: Mapping[str, Parameter], vary: object, bounds: object) -> list[Parameter]:
    words = [vary] if isinstance(vary, str) else vary
    names = read_list("vary", words, "names such as 'scene.width'", 1, MOST_FITTED_PARAMETERS)
    picked: dict[str, Parameter] = {}
    for name in names:
        if name in ("scan.start", "scan.stop") and "angle_offset" in offered:
            raise InputError(
                f"{name} only says which points are compared; vary angle_offset to turn the scan"
            )
        if not isinstance(name, str) or name not in offered:
            plain = [each for each in offered if "[" not in each or "[0]" in each]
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
    """All at once, since one change alone might pass through an impossible case."""
    table = case.to_dict()
    for parameter, value in zip(varied, values, strict=True):
        if parameter.name not in IN_CALIBRATION:
            *path, last = parameter.path or (parameter.name,)
            holder: Any = table
            for step in path:
                holder = holder[step]
            holder[last] = value
    return Case.from_dict(table)
