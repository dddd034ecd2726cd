"""A 2-D echo width, and the radar cross section of a body of finite height seen from its side."""

import math
from typing import Any

import numpy as np

from edgewave.case.fields import Length

_LENGTH = Length("", "", (0, 0))


def rcs_from_echo_width(echo_width: Any, height: float, wavelength: float) -> Any:
    """σ = (2h²/λ)·σ_2D, with all lengths in one unit and none in dB.

    It holds in the far field of the whole body, and leaves out its top and bottom edges.
    """
    return np.multiply(echo_width, _factor(height, wavelength))


def echo_width_from_rcs(rcs: Any, height: float, wavelength: float) -> Any:
    """The inverse of `rcs_from_echo_width`."""
    return np.divide(rcs, _factor(height, wavelength))


def _factor(height: float, wavelength: float) -> float:
    return 2 * _LENGTH.read("height", height) ** 2 / _LENGTH.read("wavelength", wavelength)


def echo_width_db(wavelength: Any) -> Any:
    """From 20·log10|F| to the echo width (2/π)·λ·|F|², in dB against the wavelength's unit."""
    return 10 * np.log10(2 / math.pi * wavelength)


def rcs_conversion_db(height: float) -> float:
    """From 20·log10|F| to dBsm, for a body `height` metres long. The wavelength cancels."""
    return float(echo_width_db(1.0)) + 10 * math.log10(_factor(height, 1.0))
