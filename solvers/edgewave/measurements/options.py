"""The keywords that settle what a file leaves open, and the record of what was left to a guess."""

import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypedDict, TypeVar

import numpy as np

from edgewave.case.component import check_keys
from edgewave.case.fields import Angle, Choice, Count, Pair, read_number
from edgewave.errors import InputError, listed, shown
from edgewave.measurements.calibration import read_range
from edgewave.measurements.measurement import FREQUENCY, QUANTITIES, Quantity
from edgewave.measurements.units import (
    ABSCISSA_UNITS,
    ANGLE_UNITS,
    LEVEL_UNITS,
    same_frequency,
    spell_frequency,
)
from edgewave.numerics.arrays import BoolArray, FloatArray

NO_COLUMN = "none"
COLUMN_KEYWORDS = ("abscissa_column", "level_column", "phase_column")
UNIT_KEYWORDS = {
    "abscissa_unit": tuple(ABSCISSA_UNITS),
    "level_unit": LEVEL_UNITS,
    "phase_unit": ANGLE_UNITS,
}

_FIELDS = {
    "frequency": FREQUENCY,
    "angle": Angle("", "", (0, 0)),
    "view": Count("", "", (0, 0), low=1),
    "name_field": Count("", "", (0, 0), low=1),
    "quantity": Choice("", "", QUANTITIES),
    **{keyword: Choice("", "", units) for keyword, units in UNIT_KEYWORDS.items()},
}

T = TypeVar("T")


class Question(InputError):
    """A refusal that one of the `offered` values of a `keyword` would settle."""

    def __init__(self, message: str, keyword: str = "", offered: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.keyword, self.offered = keyword, tuple(offered)


class ReadingKeywords(TypedDict, total=False):
    """The fields of `Options`, as the functions that take them declare them."""

    data_set: str | int | None
    frequency: float | None
    angle: float | None
    view: int | None
    cut: float | str | None
    window: Pair | None
    name_field: int | None
    model: str | None
    quantity: Quantity | None
    abscissa_column: str | int | None
    level_column: str | int | None
    phase_column: str | int | None
    abscissa_unit: str | None
    level_unit: str | None
    phase_unit: str | None


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `read_measurement`, checked. None leaves one to the reader."""

    data_set: str | int | None = None
    frequency: float | None = None
    angle: float | None = None
    view: int | None = None
    cut: float | str | None = None
    window: Pair | None = None
    name_field: int | None = None
    model: str | None = None
    quantity: Quantity | None = None
    abscissa_column: str | int | None = None
    level_column: str | int | None = None
    phase_column: str | int | None = None
    abscissa_unit: str | None = None
    level_unit: str | None = None
    phase_unit: str | None = None

    @classmethod
    def of(cls, keywords: Any) -> "Options":
        """The options for a mapping of keywords. An unknown one is refused."""
        check_keys("the reader", keywords, [option.name for option in fields(cls)], [])
        return cls(**keywords)

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            if name in _FIELDS:
                spelt = "µm" if isinstance(value, str) and value in ("um", "μm") else value
                object.__setattr__(self, name, _FIELDS[name].read(name, spelt))
            elif name == "window":
                object.__setattr__(self, name, read_range(name, value))
            elif name == "cut":
                object.__setattr__(
                    self, name, value if isinstance(value, str) else read_number(name, value)
                )
            elif isinstance(value, bool) or not isinstance(value, str | numbers.Integral):
                raise InputError(f"{name} = {shown(value)} is not a name or a whole number")

    def given(self) -> dict[str, Any]:
        """The keywords that are not None."""
        values = {option.name: getattr(self, option.name) for option in fields(self)}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def names_columns(self) -> bool:
        """Whether any column was chosen by a keyword."""
        return any(name in COLUMN_KEYWORDS for name in self.given())

    def refuse(self, file: str, *names: str) -> None:
        """Raise InputError if one of these keywords was given, as it could change nothing."""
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
        """Record a keyword's choices and its value, and return the value."""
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
        """The wanted value if the file offers it, or else the default, stated as a guess."""
        spelt = [spell(value) for value in offered[:8]]
        on_offer = listed(spelt, "and")
        if len(offered) > len(spelt):
            on_offer = f"{len(offered)} from {spelt[0]} to {spell(offered[-1])}"
        if wanted is not None and wanted not in offered:
            raise Question(
                f"{keyword} = {spell(wanted)} is not in {shown(self.file)}, which has {on_offer}",
                keyword,
                offered,
            )
        if wanted is None and len(offered) > 1:
            self.guesses.append(
                f"Took {keyword} {spell(default)}, as none was chosen; the file has {on_offer}."
            )
        return self.offer(keyword, offered, default if wanted is None else wanted)

    def pick_data_set(self, names: Sequence[str], wanted: str | int | None) -> str:
        """The data set with this name, in any letter case, or with this number from 1."""
        known = {str(number): name for number, name in enumerate(names, 1)}
        known |= {name.lower(): name for name in names} | {name: name for name in names}
        text = str(wanted).strip()
        name = None if wanted is None else known.get(text, known.get(text.lower(), text))
        return self.pick("data_set", names, name, names[0])

    def rows_at_frequency(self, hertz: FloatArray, wanted: float | None) -> BoolArray:
        """The rows at the wanted frequency, or else at the middle one. 0 Hz is not offered."""
        offered = np.unique(hertz[hertz != 0])
        if wanted is not None:
            nearest = float(offered[np.abs(offered - wanted).argmin()])
            if same_frequency(nearest, wanted):
                wanted = nearest
            elif offered[0] < wanted < offered[-1] and abs(nearest - wanted) <= 0.01 * wanted:
                # Nobody knows an analyser's steps by heart.
                self.guesses.append(
                    f"Took the sweep's nearest frequency, {spell_frequency(nearest)}, "
                    f"for {spell_frequency(wanted)}."
                )
                wanted = nearest
        middle = float(offered[(len(offered) - 1) // 2])
        chosen = self.pick("frequency", offered.tolist(), wanted, middle, spell_frequency)
        return np.asarray(hertz == chosen)

    def rows_at_angle(self, angles: FloatArray, wanted: float | None) -> BoolArray:
        """The rows at the wanted angle, or else at the lowest."""
        offered = np.unique(angles)
        if wanted is not None:
            nearest = float(offered[np.abs(offered - wanted).argmin()])
            wanted = nearest if abs(nearest - wanted) < 1e-3 else wanted
        chosen = self.pick("angle", offered.tolist(), wanted, float(offered[0]), "{:g}°".format)
        return np.asarray(angles == chosen)
