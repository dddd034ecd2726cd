"""A 2-D echo width, and the radar cross section of a body of finite height seen from its side."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from edgewave.case.fields import Length
from edgewave.errors import InputError, shown

_LENGTH = Length("", "", (0, 0))


def rcs_from_echo_width(echo_width: Any, height: float, wavelength: float) -> Any:
    """The radar cross section σ = (2h²/λ)·σ₂ of a body of height h and echo width σ₂.

    All lengths are in one unit, and nothing is in dB. The formula holds in the far field of the
    whole body, and leaves out its top and bottom edges (Balanis, Advanced Engineering
    Electromagnetics, chapter 11).

    Examples:
        >>> ew.rcs_from_echo_width([1.0, 2.0], height=0.5, wavelength=0.1).tolist()
        [5.0, 10.0]
    """
    return np.multiply(_numbers("echo_width", echo_width), _factor(height, wavelength))


def echo_width_from_rcs(rcs: Any, height: float, wavelength: float) -> Any:
    """The echo width σ₂ = σ·λ/(2h²) of a body of height h and radar cross section σ.

    Examples:
        >>> float(ew.echo_width_from_rcs(5.0, height=0.5, wavelength=0.1))
        1.0
    """
    return np.divide(_numbers("rcs", rcs), _factor(height, wavelength))


def _numbers(name: str, values: Any) -> Any:
    """The values as they are, so that a Series or a DataArray keeps its labels."""
    with suppress(TypeError, ValueError):
        if np.asarray(values).dtype.kind in "iufc":
            return values
    raise InputError(f"{name} = {shown(values)} is not a number or an array of numbers")


def _factor(height: float, wavelength: float) -> float:
    return 2 * _LENGTH.read("height", height) ** 2 / _LENGTH.read("wavelength", wavelength)


def echo_width_db(wavelength: Any) -> Any:
    """The dB to add to 20·log10|F| for the echo width (2/π)·λ·|F|², in the wavelength's unit."""
    return 10 * np.log10(2 / math.pi * wavelength)


def rcs_conversion_db(height: float) -> float:
    """The dB to add to 20·log10|F| for dBsm, for a body `height` metres long."""
    return float(echo_width_db(1.0)) + 10 * math.log10(_factor(height, 1.0))
