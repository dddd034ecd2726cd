"""Descriptions of fields. Validation, scaling and the page's widgets all derive from them."""

import itertools
import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from edgewave.errors import InputError, advice, shown
from edgewave.physics.boundaries import plain_number

Pair = tuple[float, float]


class Setting(NamedTuple):
    """One number or choice of a case: its path for `Case.replace`, its value, and what is valid."""

    path: str
    value: Any
    field: "Field"


@dataclass(frozen=True)
class Field(ABC):
    """The description of one value of a case, with the words that the page shows for it."""

    label: str
    help: str

    @abstractmethod
    def read(self, name: str, value: object) -> Any:
        """The value in its stored, hashable form, or an InputError that mentions `name`."""

    def scaled(self, value: Any, factor: float) -> Any:
        """The value after every length is multiplied by `factor`."""
        return value

    def reach(self, value: Any) -> float:
        """The largest length in the value, or 0."""
        return 0.0

    def plain(self, value: Any) -> Any:
        """The value as a case file holds it."""
        return [self.plain(item) for item in value] if isinstance(value, tuple) else value

    def settings(self, path: str, value: Any) -> Iterator[Setting]:
        """The single numbers and choices that the value is made of."""
        yield Setting(path, value, self)


def read_number(name: str, value: object) -> float:
    """A finite real number, or an InputError that mentions `name`."""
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
    """A list of `fewest` to `most` entries, or an InputError that calls them `items`."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        raise InputError(f"{name} = {shown(value)} is not a list of {items}")
    if not fewest <= len(value) <= most:
        wanted = f"{fewest}" if fewest == most else f"{fewest} to {most:,}"
        raise InputError(f"{name} has {len(value):,} entries; give {wanted} {items}")
    return value


def read_point(name: str, value: object, dimensions: int = 2) -> tuple[float, ...]:
    """The coordinates of a point, or an InputError that mentions `name`."""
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
    """An angle in degrees."""

    low: float = -3600.0
    high: float = 3600.0


@dataclass(frozen=True)
class Coordinate(Number):
    """A position in the case's unit of length. Its `slider` is in wavelengths."""

    def scaled(self, value: float, factor: float) -> float:
        return value * factor

    def reach(self, value: float) -> float:
        return abs(value)


@dataclass(frozen=True)
class Length(Coordinate):
    """A positive distance in the case's unit of length."""

    low: float = 0.0
    exclusive: bool = True


@dataclass(frozen=True)
class Count(Number):
    """A whole number."""

    def read(self, name: str, value: object) -> int:
        number = super().read(name, value)
        if not number.is_integer():
            raise InputError(f"{name} = {shown(number)} is not a whole number")
        return int(number)


@dataclass(frozen=True)
class ComplexNumber(Field):
    """A complex number, written [re, im] or as a plain number. Each part has its own range."""

    re: Number
    im: Number

    def read(self, name: str, value: object) -> complex:
        if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
            value = [value.real, value.imag]
        if isinstance(value, list | tuple | np.ndarray):
            re, im = read_list(name, value, "numbers, [re, im]", 2, 2)
            return complex(self.re.read(f"{name}.re", re), self.im.read(f"{name}.im", im))
        return complex(self.re.read(name, value))

    def plain(self, value: complex) -> Any:
        return plain_number(value)

    def settings(self, path: str, value: complex) -> Iterator[Setting]:
        yield Setting(f"{path}.re", value.real, self.re)
        yield Setting(f"{path}.im", value.imag, self.im)


@dataclass(frozen=True)
class Choice(Field):
    """One of a few words."""

    options: tuple[str, ...]

    def read(self, name: str, value: object) -> Any:
        return self.read_one(name, value)

    def read_one(self, name: str, value: object) -> Any:
        """One choice, or an InputError that lists the options."""
        if not isinstance(value, str) or value not in self.options:
            raise InputError(f"{name} = {shown(value)} is unknown; {advice(value, self.options)}")
        return str(value)


@dataclass(frozen=True)
class ChoiceForEach(Choice):
    """One choice for all sides, or a list with one for each."""

    most: int

    def read(self, name: str, value: object) -> Any:
        if not isinstance(value, list | tuple | np.ndarray):
            return self.read_one(name, value)
        items = read_list(name, value, "boundaries", 1, self.most)
        return tuple(self.read_one(f"{name}[{i}]", item) for i, item in enumerate(items))


@dataclass(frozen=True)
class Point(Field):
    """A position [x, y]."""

    slider: Pair
    parts: ClassVar[tuple[str, str]] = ("x", "y")

    def read(self, name: str, value: object) -> tuple[float, ...]:
        return read_point(name, value)

    def scaled(self, value: Pair, factor: float) -> Pair:
        return value[0] * factor, value[1] * factor

    def reach(self, value: Pair) -> float:
        return max(map(abs, value))

    def settings(self, path: str, value: Pair) -> Iterator[Setting]:
        for part, number in zip(self.parts, value, strict=True):
            field = Coordinate(f"{self.label} {part}", self.help, self.slider)
            yield Setting(f"{path}.{part}", number, field)


@dataclass(frozen=True)
class Interval(Point):
    """A range [low, high] of one coordinate."""

    parts = ("from", "to")

    def read(self, name: str, value: object) -> tuple[float, ...]:
        items = read_list(name, value, "numbers, [low, high]", 2, 2)
        low, high = (read_number(f"{name}[{i}]", item) for i, item in enumerate(items))
        if low > high:
            raise InputError(f"{name} = {shown([low, high])} runs backwards; give [low, high]")
        return low, high


@dataclass(frozen=True)
class PointList(Field):
    """A list of positions, each [x, y] or [x, y, z]."""

    fewest: int
    most: int
    dimensions: int = 2
    # Whether a point in the plane may have a z too.
    lifted: bool = False
    # What a row holds, if that is not a position.
    columns: ClassVar[str] = ""

    def read(self, name: str, value: object) -> tuple[tuple[float, ...], ...]:
        items = read_list(name, value, "points", self.fewest, self.most)
        return tuple(read_point(f"{name}[{i}]", p, self._size(p)) for i, p in enumerate(items))

    def _size(self, point: object) -> int:
        has_z = self.lifted and isinstance(point, list | tuple | np.ndarray) and len(point) == 3
        return 3 if has_z else self.dimensions

    def scaled(self, value: Sequence[Sequence[float]], factor: float) -> Any:
        return tuple(tuple(x * factor for x in point) for point in value)

    def reach(self, value: Sequence[Sequence[float]]) -> float:
        return max(map(abs, itertools.chain.from_iterable(value)))

    def settings(self, path: str, value: Sequence[Pair]) -> Iterator[Setting]:
        yield from ()


@dataclass(frozen=True)
class Vertices(PointList):
    """The corners of a shape. Unlike the points of a scan, each is a setting of its own."""

    def settings(self, path: str, value: Sequence[Pair]) -> Iterator[Setting]:
        for i, point in enumerate(value):
            yield from Point(f"Vertex {i + 1}", self.help, (-10, 10)).settings(
                f"{path}[{i}]", point
            )


@dataclass(frozen=True)
class DirectionList(PointList):
    """A list of directions, each [θ, φ] in degrees."""

    columns: ClassVar[str] = "θ, φ in °"

    def read(self, name: str, value: object) -> tuple[tuple[float, ...], ...]:
        each = Angle(self.label, self.help, (0, 360))

        def direction(path: str, pair: object) -> tuple[float, ...]:
            angles = read_list(path, pair, "angles in degrees, [θ, φ]", 2, 2)
            return tuple(each.read(f"{path}[{i}]", angle) for i, angle in enumerate(angles))

        items = read_list(name, value, "directions", self.fewest, self.most)
        return tuple(direction(f"{name}[{i}]", pair) for i, pair in enumerate(items))

    def scaled(self, value: Sequence[Sequence[float]], factor: float) -> Any:
        return value

    def reach(self, value: Sequence[Sequence[float]]) -> float:
        return 0.0


@dataclass(frozen=True)
class ListOf(Field):
    """A list of values that one field describes."""

    each: Field
    fewest: int
    most: int

    def read(self, name: str, value: object) -> tuple[Any, ...]:
        items = read_list(name, value, self.label.lower(), self.fewest, self.most)
        return tuple(self.each.read(f"{name}[{i}]", item) for i, item in enumerate(items))

    def scaled(self, value: Sequence[Any], factor: float) -> tuple[Any, ...]:
        return tuple(self.each.scaled(item, factor) for item in value)

    def reach(self, value: Sequence[Any]) -> float:
        return max(map(self.each.reach, value), default=0.0)

    def plain(self, value: Sequence[Any]) -> list[Any]:
        return [self.each.plain(item) for item in value]

    def settings(self, path: str, value: Sequence[Any]) -> Iterator[Setting]:
        for i, item in enumerate(value):
            yield from self.each.settings(f"{path}[{i}]", item)


@dataclass(frozen=True)
class AngleList(Field):
    """A list of angles in degrees."""

    most: int

    def read(self, name: str, value: object) -> tuple[float, ...]:
        each = Angle(self.label, self.help, (0, 360))
        items = read_list(name, value, "angles in degrees", 1, self.most)
        return tuple(each.read(f"{name}[{i}]", item) for i, item in enumerate(items))

    def settings(self, path: str, value: Sequence[float]) -> Iterator[Setting]:
        yield from ()
