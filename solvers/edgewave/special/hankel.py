"""Hankel functions of the second kind, which are outgoing under exp(+jωt)."""

from functools import cache
from typing import Any

import numpy as np
from scipy import special

from edgewave.arrays import ComplexArray

# From this magnitude on, this many terms of Hankel's expansion are good to 1e-14.
_LARGE, _TERMS = 20.0, 17


def h0(z: Any) -> ComplexArray:
    return _hankel(0, special.j0, special.y0, np.asarray(z))


def h1(z: Any) -> ComplexArray:
    return _hankel(1, special.j1, special.y1, np.asarray(z))


def scaled_h0(z: Any) -> ComplexArray:
    """H0(z)·exp(jz), in the lower half-plane."""
    return _scaled(0, np.asarray(z, complex))


def _hankel(order: int, bessel_j: Any, bessel_y: Any, z: ComplexArray) -> ComplexArray:
    values = np.empty(z.shape, complex)
    if np.iscomplexobj(z):
        real = z.imag == 0
        values[real] = _hankel(order, bessel_j, bessel_y, z.real[real])
        values[~real] = _scaled(order, z[~real]) * np.exp(-1j * z[~real])
    else:
        # The real routines are four times quicker than hankel2.
        values.real, values.imag = bessel_j(z), -bessel_y(z)
    return values


def _scaled(order: int, z: ComplexArray) -> ComplexArray:
    """DLMF 10.17.6 where it holds: it is quicker than scipy, which also gives up on huge z."""
    values, large = np.empty(z.shape, complex), np.abs(z) >= _LARGE
    values[~large] = special.hankel2e(order, z[~large])
    inverse = 1 / z[large]
    values[large] = np.sqrt(inverse) * np.polyval(_expansion(order), inverse)
    return values


@cache
def _expansion(order: int) -> ComplexArray:
    """The coefficients of the powers of 1/z, highest first."""
    m = np.arange(1, _TERMS)
    ratios = -1j * (4 * order**2 - (2 * m - 1) ** 2) / (8 * m)
    leading = np.sqrt(2 / np.pi) * np.exp(0.25j * np.pi * (2 * order + 1))
    return np.asarray(np.cumprod([leading, *ratios])[::-1])
