"""Descriptions of fields. Validation, scaling and the page's widgets all derive from them."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from edgewave.errors import InputError, advice, shown

Boundary = Literal["soft", "hard", "black"]
Pair = tuple[float, float]

REFLECTING = ("soft", "hard")
BOUNDARIES = (*REFLECTING, "black")


@dataclass(frozen=True)
class Field(ABC):
    label: str
    help: str

    @abstractmethod
    def read(self, name: str, value: object) -> Any:
        """The value in its stored, hashable form, or an InputError that mentions `name`."""

    def scaled(self, value: Any, factor: float) -> Any:
        """The value after every length is multiplied by `factor`."""
        return value


def read_number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} = {shown(value)} is not a number; write one such as 1.5")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{name} = {shown(value)} is not allowed; use a finite number")
    return number


def read_list(name: str, value: object, items: str, fewest: int, most: int) -> Sequence[object]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        raise InputError(f"{name} = {shown(value)} is not a list of {items}")
    if not fewest <= len(value) <= most:
        wanted = f"{fewest}" if fewest == most else f"{fewest} to {most:,}"
        raise InputError(f"{name} has {len(value):,} entries; give {wanted} {items}")
    return value


def read_point(name: str, value: object, dimensions: int = 2) -> tuple[float, ...]:
    form = f"coordinates, [{', '.join('xyz'[:dimensions])}]"
    items = read_list(name, value, form, dimensions, dimensions)
    return tuple(read_number(f"{name}[{i}]", item) for i, item in enumerate(items))


@dataclass(frozen=True)
class Number(Field):
    """A pure number. `slider` is the range worth exploring; `low` and `high` are what is valid."""

    slider: Pair
    low: float = -math.inf
    high: float = math.inf
    exclusive: bool = False

    def read(self, name: str, value: object) -> float:
        number = read_number(name, value)
        at_an_end = number in (self.low, self.high)
        if not self.low <= number <= self.high or (self.exclusive and at_an_end):
            raise InputError(f"{name} = {shown(number)} is out of range; use {self._allowed()}")
        return number

    def _allowed(self) -> str:
        low, high = f"{self.low:,g}", f"{self.high:,g}"
        if self.high == math.inf:
            return f"a value above {low}" if self.exclusive else f"{low} or more"
        return f"a value above {low} and below {high}" if self.exclusive else f"{low} to {high}"


@dataclass(frozen=True)
class Angle(Number):
    """In degrees."""

    low: float = -3600.0
    high: float = 3600.0


@dataclass(frozen=True)
class Coordinate(Number):
    """In the case's unit of length, but `slider` is in wavelengths."""

    def scaled(self, value: float, factor: float) -> float:
        return value * factor


@dataclass(frozen=True)
class Length(Coordinate):
    low: float = 0.0
    exclusive: bool = True


@dataclass(frozen=True)
class Count(Number):
    def read(self, name: str, value: object) -> int:
        number = super().read(name, value)
        if not number.is_integer():
            raise InputError(f"{name} = {shown(number)} is not a whole number")
        return int(number)


@dataclass(frozen=True)
class Choice(Field):
    options: tuple[str, ...]

    def read(self, name: str, value: object) -> Any:
        if not isinstance(value, str) or value not in self.options:
            raise InputError(f"{name} = {shown(value)} is unknown; {advice(value, self.options)}")
        return str(value)


@dataclass(frozen=True)
class ChoiceForEach(Choice):
    """One choice for all sides, or a list with one for each."""

    most: int

    def read(self, name: str, value: object) -> Any:
        if isinstance(value, str):
            return Choice.read(self, name, value)
        items = read_list(name, value, "boundaries", 1, self.most)
        return tuple(Choice.read(self, f"{name}[{i}]", item) for i, item in enumerate(items))


@dataclass(frozen=True)
class Point(Field):
    slider: Pair
    parts: ClassVar[tuple[str, str]] = ("x", "y")

    def read(self, name: str, value: object) -> tuple[float, ...]:
        return read_point(name, value)

    def scaled(self, value: Pair, factor: float) -> Pair:
        return value[0] * factor, value[1] * factor


@dataclass(frozen=True)
class Interval(Point):
    parts = ("from", "to")

    def read(self, name: str, value: object) -> tuple[float, ...]:
        items = read_list(name, value, "numbers, [low, high]", 2, 2)
        low, high = (read_number(f"{name}[{i}]", item) for i, item in enumerate(items))
        if low > high:
            raise InputError(f"{name} = {shown([low, high])} runs backwards; give [low, high]")
        return low, high


@dataclass(frozen=True)
class PointList(Field):
    fewest: int
    most: int
    dimensions: int = 2

    def read(self, name: str, value: object) -> tuple[tuple[float, ...], ...]:
        items = read_list(name, value, "points", self.fewest, self.most)
        return tuple(read_point(f"{name}[{i}]", p, self.dimensions) for i, p in enumerate(items))

    def scaled(self, value: Sequence[Sequence[float]], factor: float) -> Any:
        return tuple(tuple(x * factor for x in point) for point in value)


@dataclass(frozen=True)
class AngleList(Field):
    most: int

    def read(self, name: str, value: object) -> tuple[float, ...]:
        each = Angle(self.label, self.help, (0, 360))
        items = read_list(name, value, "angles in degrees", 1, self.most)
        return tuple(each.read(f"{name}[{i}]", item) for i, item in enumerate(items))
