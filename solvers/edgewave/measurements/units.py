"""The units that a file's columns may have."""

import math
from typing import Literal

from edgewave.case.case import METRES

Axis = Literal["angle", "position", "frequency"]

HERTZ = {"THz": 1e12, "GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1.0}
WAVELENGTHS = "wavelengths"
ANGLE_UNITS = ("deg", "rad")
POSITION_UNITS = (*METRES, WAVELENGTHS)
COMPLEX_PARTS = "real-imaginary"
LEVEL_UNITS = ("dB", "magnitude", "power", COMPLEX_PARTS)

# For each unit of an abscissa: the unit that a measurement keeps, and the factor into that.
ABSCISSA_UNITS: dict[str, tuple[str, float]] = {
    "deg": ("deg", 1.0),
    "rad": ("deg", 180 / math.pi),
    **{unit: ("m", size) for unit, size in METRES.items()},
    WAVELENGTHS: (WAVELENGTHS, 1.0),
    **{unit: ("Hz", size) for unit, size in HERTZ.items()},
}
AXES: dict[str, Axis] = {
    "deg": "angle",
    "m": "position",
    WAVELENGTHS: "position",
    "Hz": "frequency",
}

# Two frequencies this close, as a fraction, are the same one typed with fewer digits.
SAME_FREQUENCY = 1e-4


def axis_of(unit: str) -> Axis:
    """The axis that a unit belongs to: angle, position or frequency."""
    return AXES[ABSCISSA_UNITS[unit][0]]


def same_frequency(one: float, other: float) -> bool:
    """Whether two frequencies differ only by rounding."""
    return abs(one - other) <= SAME_FREQUENCY * other


def frequency_unit(hertz: float) -> str:
    """The largest unit, such as GHz, that keeps a frequency at 1 or more."""
    return next((unit for unit, size in HERTZ.items() if hertz >= size), "Hz")


def spell_frequency(hertz: float) -> str:
    """A frequency as text, such as "2.4 GHz"."""
    unit = frequency_unit(hertz)
    return f"{hertz / HERTZ[unit]:.6g} {unit}"


def spell(value: float, unit: str) -> str:
    """A value of an abscissa as text, with its unit."""
    if unit == "Hz":
        return spell_frequency(value)
    return f"{value:g}°" if unit == "deg" else f"{value:g} {unit}"
