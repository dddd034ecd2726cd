"""Numbers as a visitor types them: with a decimal comma, a true minus sign or a unit."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from edgewave import InputError
from edgewave.case import METRES
from edgewave.errors import listed, shown
from edgewave.measurements import HERTZ

# Units that convert into one another, with their sizes.
_FAMILIES: tuple[Mapping[str, float], ...] = (
    {**METRES, "km": 1e3, "um": 1e-6, "μm": 1e-6, "ft": 0.3048},
    HERTZ,
    {"°": 1.0, "deg": 1.0, "rad": 180 / math.pi},
    {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "us": 1e-6, "ns": 1e-9, "ps": 1e-12},
    {"m/s": 1.0, "km/s": 1e3},
    {"MS/m": 1e6, "S/m": 1.0},
)
_NUMBER = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(\D*)", re.IGNORECASE)
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class Typed(NamedTuple):
    """A number and the unit that was typed after it, if any."""

    number: float
    unit: str = ""

    def to(self, unit: str, label: str, wavelength: float | None = None) -> float:
        """The number in a box's own unit. With `wavelength` in that unit, "2 λ" is a length."""
        if self.unit.lower() in ("", unit.lower()) and self.unit != "mHz":
            return self.number
        if wavelength and self.unit.lower() in ("λ", "lambda", "wavelengths", "wavelength"):
            return float(f"{self.number * wavelength:.12g}")
        family = next((each for each in _FAMILIES if unit in each), {unit: 1.0})
        sizes = {name.lower(): size for name, size in family.items()}
        if self.unit.lower() not in sizes or self.unit == "mHz":
            advice = f"use {listed(list(family)[:6])}" if unit else "leave the unit out"
            raise InputError(f"{label} cannot be in {shown(self.unit)}; {advice}")
        return float(f"{self.number * sizes[self.unit.lower()] / family[unit]:.12g}")


def read_typed(label: str, entry: object) -> Typed:
    """Reads what a box or a slider sent, or raises an InputError that names `label`."""
    text = str(entry).strip().replace("−", "-")
    match = _NUMBER.fullmatch(text[:100])
    if not match or not math.isfinite(number := float(match[1].replace(",", "."))):
        raise InputError(f"{label} = {shown(entry)} is not a number; write one such as 1.5")
    if _MAY_BE_THOUSANDS.fullmatch(match[1]):
        meanings = match[1].replace(",", ""), match[1].replace(",", ".")
        raise InputError(f"{label} = {shown(entry)} is ambiguous; write {listed(meanings)}")
    return Typed(number, match[2].strip())
