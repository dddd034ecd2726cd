"""Hankel functions of the second kind, which are outgoing under exp(+jωt)."""

from typing import Any

import numpy as np
from scipy import special

from edgewave.arrays import ComplexArray


def h0(z: Any) -> ComplexArray:
    return _hankel(0, special.j0, special.y0, np.asarray(z))


def h1(z: Any) -> ComplexArray:
    return _hankel(1, special.j1, special.y1, np.asarray(z))


def scaled_h0(z: Any) -> ComplexArray:
    """H0(z)·exp(jz). scipy gives up on huge arguments, where two terms are exact to rounding."""
    huge = np.abs(z) > 1e7
    leading = np.sqrt(2j / (np.pi * z)) * (1 + 0.125j / z)
    return np.asarray(np.where(huge, leading, special.hankel2e(0, np.where(huge, 1, z))))


def _hankel(order: int, bessel_j: Any, bessel_y: Any, z: ComplexArray) -> ComplexArray:
    # The real routines are four times quicker than hankel2.
    values = np.empty(z.shape, complex)
    values.real, values.imag = bessel_j(z.real), -bessel_y(z.real)
    if np.iscomplexobj(z):
        off_axis = z.imag != 0
        values[off_axis] = special.hankel2(order, z[off_axis])
    return values
