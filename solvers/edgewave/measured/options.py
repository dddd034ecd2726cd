"""The keywords that settle what a file leaves open, and the record of what was left to a guess."""

import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

import numpy as np

from edgewave.arrays import BoolArray, FloatArray
from edgewave.measured.measurement import QUANTITIES, Quantity
from edgewave.model.errors import InputError, listed, shown
from edgewave.model.fields import Choice, Count, Number

ANGLE_UNITS = ("deg", "rad")
LEVEL_UNITS = ("dB", "magnitude", "power")

# Two frequencies this close, as a fraction, are the same one typed with fewer digits.
SAME_FREQUENCY = 1e-4

_FIELDS = {
    "frequency": Number("Frequency", "In hertz", (1e9, 2e10), low=0, exclusive=True),
    "view": Count("View", "The position of the source", (1, 36), low=1),
    "quantity": Choice("Quantity", "What was recorded", QUANTITIES),
    "angle_unit": Choice("Angle unit", "", ANGLE_UNITS),
    "level_unit": Choice("Level unit", "", LEVEL_UNITS),
    "phase_unit": Choice("Phase unit", "", ANGLE_UNITS),
}

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Options:
    frequency: float | None = None
    view: int | None = None
    quantity: Quantity | None = None
    angle_column: str | int | None = None
    level_column: str | int | None = None
    phase_column: str | int | None = None
    angle_unit: str | None = None
    level_unit: str | None = None
    phase_unit: str | None = None

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            if name in _FIELDS:
                object.__setattr__(self, name, _FIELDS[name].read(name, value))
            elif isinstance(value, bool) or not isinstance(value, str | numbers.Integral):
                raise InputError(f"{name} = {shown(value)} is not a column's name or number")

    def given(self) -> dict[str, Any]:
        values = {option.name: getattr(self, option.name) for option in fields(self)}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def names_columns(self) -> bool:
        return any(name.endswith("_column") for name in self.given())

    def refuse(self, file: str, *names: str) -> None:
        """A keyword that could change nothing is a misunderstanding, so it is not ignored."""
        for name, value in self.given().items():
            if name in names:
                raise InputError(
                    f"{name} = {shown(value)} does not apply to {shown(file)}; leave it out"
                )


@dataclass
class Decisions:
    """What a reader settled on its way through one file."""

    file: str
    guesses: list[str] = field(default_factory=list)
    choices: dict[str, tuple[Any, ...]] = field(default_factory=dict)
    chosen: dict[str, Any] = field(default_factory=dict)

    def offer(self, keyword: str, offered: Sequence[T], value: T) -> T:
        self.choices[keyword], self.chosen[keyword] = tuple(offered), value
        return value

    def pick(
        self,
        keyword: str,
        offered: Sequence[T],
        wanted: T | None,
        default: T,
        spell: Callable[[T], str] = shown,
    ) -> T:
        """One of the values that the file offers. A default among several is stated."""
        spelt = [spell(value) for value in offered[:8]]
        on_offer = listed(spelt, "and")
        if len(offered) > len(spelt):
            on_offer = f"{len(offered)} from {spelt[0]} to {spell(offered[-1])}"
        if wanted is not None and wanted not in offered:
            raise InputError(
                f"{keyword} = {spell(wanted)} is not in {shown(self.file)}, which has {on_offer}"
            )
        if wanted is None and len(offered) > 1:
            self.guesses.append(
                f"Took {keyword} {spell(default)}, as none was chosen; the file has {on_offer}."
            )
        return self.offer(keyword, offered, default if wanted is None else wanted)

    def rows_at_frequency(self, hertz: FloatArray, wanted: float | None) -> BoolArray:
        """The rows at the wanted frequency, or else at the middle one."""
        offered = np.unique(hertz)
        if wanted is not None:
            nearest = float(offered[np.abs(offered - wanted).argmin()])
            wanted = nearest if abs(nearest - wanted) <= SAME_FREQUENCY * wanted else wanted
        middle = float(offered[(len(offered) - 1) // 2])
        chosen = self.pick("frequency", offered.tolist(), wanted, middle, spell_frequency)
        return np.asarray(hertz == chosen)


HERTZ = {"THz": 1e12, "GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1.0}


def spell_frequency(hertz: float) -> str:
    unit = next((unit for unit, size in HERTZ.items() if hertz >= size), "Hz")
    return f"{hertz / HERTZ[unit]:.6g} {unit}"
