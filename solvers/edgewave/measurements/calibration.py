"""The settings that bring a measurement into the scene, and onto the solver's scale."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Literal, TypedDict

import numpy as np

from edgewave.case.fields import (
    Angle,
    Choice,
    Field,
    Number,
    Pair,
    read_list,
    read_number,
    read_point,
)
from edgewave.errors import InputError, shown
from edgewave.measurements.limits import LARGEST_LEVEL_DB

if TYPE_CHECKING:
    from edgewave.measurements.measurement import Measurement

Gain = Literal["fixed", "level", "complex"]
Normalization = Literal["empty", "peak"] | float

GAINS: tuple[Gain, ...] = ("fixed", "level", "complex")

_LEVEL = Number("", "", (0, 0), low=-LARGEST_LEVEL_DB, high=LARGEST_LEVEL_DB)
_ANGLE = Angle("", "", (0, 0))
_PLACE = Number("", "", (0, 0), low=-1e15, high=1e15)
_FIELDS: dict[str, Field] = {
    "gain": Choice("", "", GAINS),
    "offset_db": _LEVEL,
    "floor_db": _LEVEL,
    "angle_offset": _ANGLE,
    "position_offset": _PLACE,
    "at": _PLACE,
    "height": Number("", "", (0, 0), low=1e-12, high=1e6),
    "body_x": _PLACE,
    "body_y": _PLACE,
    "body_turn": _ANGLE,
}


class CalibrationKeywords(TypedDict, total=False):
    """The fields of `Calibration`, as the functions that take them declare them."""

    empty: "Measurement | None"
    subtract: bool
    normalize: Normalization | None
    gain: Gain | None
    offset_db: float | None
    floor_db: float | None
    conjugate: bool
    ignore_phase: bool
    gate: Pair | None
    clockwise: bool
    angle_offset: float
    position_offset: float | None
    within: Pair | None
    at: float | None
    height: float | None
    body_x: float
    body_y: float
    body_turn: float
    body_origin: tuple[float, float, float] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Calibration:
    """How a measurement is corrected, placed and scaled before it is compared.

    Lengths are in the case's unit, except `height`.

    Attributes:
        empty: The same measurement without the body.
        subtract: Take `empty` away, which leaves the scattered field.
        normalize: Divide by "empty", by the "peak", or by the value at this abscissa.
        gain: Fit a "level" offset or a "complex" gain, or keep it "fixed". By default, a level
            offset is fitted only where nothing else gives the scale.
        offset_db: Added to the levels, in place of a fitted gain.
        floor_db: The noise floor, on the file's own scale. Weaker points do not count.
        conjugate: The file's time goes as exp(-iωt).
        gate: Keep only what arrives between these two times, in seconds.
        clockwise: The file's angles run against the scene's.
        angle_offset: The scene's angle where the file has 0.
        position_offset: The distance along the scan's line where the file has 0.
        within: The lowest and the highest abscissa to compare.
        at: For a frequency sweep, the receiver's place on the case's scan.
        height: In metres, the body's length along z, for a radar cross section.
        body_x, body_y, body_turn: How the body was shifted and turned from its place in the case.
        body_origin: The x, y and direction that a fit counts the body's shift and turn from.
            A fit sets it when it moves the body in the case.
    """

    empty: "Measurement | None" = None
    subtract: bool = False
    normalize: Normalization | None = None
    gain: Gain | None = None
    offset_db: float | None = None
    floor_db: float | None = None
    conjugate: bool = False
    ignore_phase: bool = False
    gate: Pair | None = None
    clockwise: bool = False
    angle_offset: float = 0.0
    position_offset: float | None = None
    within: Pair | None = None
    at: float | None = None
    height: float | None = None
    body_x: float = 0.0
    body_y: float = 0.0
    body_turn: float = 0.0
    body_origin: tuple[float, float, float] | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if name == "empty" or value is field.default:
                continue
            if isinstance(field.default, bool):
                if not isinstance(value, bool | np.bool_):
                    raise InputError(f"{name} = {shown(value)} is not True or False")
                value = bool(value)
            elif name in ("gate", "within"):
                value = read_range(name, value)
            elif name == "body_origin":
                value = read_point(name, value, 3)
            elif name == "normalize":
                words = Choice("", "", ("empty", "peak"))
                value = (words if isinstance(value, str) else _PLACE).read(name, value)
            else:
                value = _FIELDS[name].read(name, value)
            object.__setattr__(self, name, value)
        self._check_one_scale()

    def __repr__(self) -> str:
        return f"Calibration({', '.join(f'{k}={v!r}' for k, v in self.changes().items())})"

    def _check_one_scale(self) -> None:
        setters = {
            f"gain = {self.gain!r}": self.gain not in (None, "fixed"),
            "offset_db": self.offset_db is not None,
            f"normalize = {shown(self.normalize)}": self.matches_one_point,
        }
        if len(given := [name for name, sets in setters.items() if sets]) > 1:
            raise InputError(f"{given[0]} and {given[1]} both set the level; use one of them")

    @property
    def matches_one_point(self) -> bool:
        """Whether both curves are put at 0 dB at one point."""
        return self.normalize not in (None, "empty")

    @property
    def uses_empty(self) -> bool:
        """Whether the empty room is subtracted or divided by."""
        return self.subtract or self.normalize == "empty"

    @property
    def moves_body(self) -> bool:
        """Whether the body was elsewhere than the case has it."""
        return bool(self.body_x or self.body_y or self.body_turn)

    def changes(self) -> dict[str, Any]:
        """The settings that are not at their defaults."""
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}


def read_range(name: str, value: object) -> Pair:
    """A user's value as the lowest and the highest of a range, or an InputError."""
    ends = read_list(name, value, "numbers, the lowest and the highest", 2, 2)
    low, high = (read_number(name, end) for end in ends)
    if low > high:
        raise InputError(f"{name} = {shown(value)} runs backwards; give the lowest first")
    return low, high


def scaled_lengths(data: "Measurement", factor: float, *, on_a_line: bool) -> dict[str, Any]:
    """The settings of a calibration that are lengths, times `factor`, for a change of unit.

    `on_a_line` says that the case's scan is a line, along which `at` is a length too.
    """
    names = ["body_x", "body_y", "body_origin", "position_offset", *["at"] * on_a_line]
    names += ["within", "normalize"] * (data.axis == "position")
    return {
        name: np.multiply(value, [factor, factor, 1] if name == "body_origin" else factor).tolist()
        for name, value in data.calibration.changes().items()
        if name in names and not isinstance(value, str)
    }
