"""Hankel functions of the second kind, which are outgoing under exp(+jωt).

Without their phase they are smooth in the logarithm of the argument, and are tabulated so. With
it they are smooth in x + ln x, and for a moderate real x that table saves the exponential.
"""

from functools import cache
from typing import Any

import numpy as np
from scipy import special

from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.phase import cis, polar_angle
from edgewave.numerics.tables import PlaneTable, Table

# From this magnitude on, this many terms of Hankel's expansion are good to 1e-14.
_LARGE, _TERMS = 20.0, 17
# For fewer real values than this, scipy is quicker than the table.
_FEW = 300
_MODERATE = (1e-12, 48.0)


def h0(z: Any) -> ComplexArray:
    """The Hankel function H0⁽²⁾(z), for real or complex z."""
    return hankels(z, (0,))[0]


def h1(z: Any) -> ComplexArray:
    """The Hankel function H1⁽²⁾(z), for real or complex z."""
    return hankels(z, (1,))[0]


def hankels(z: Any, orders: tuple[int, ...] = (0, 1)) -> list[ComplexArray]:
    """The Hankel functions of orders 0 and 1 together, for less than the cost of each alone."""
    z = np.asarray(z)
    if not np.iscomplexobj(z):
        if z.size < _FEW:
            return [_by_bessel(order, z) for order in orders]
        if _MODERATE[0] < z.min() and z.max() < _MODERATE[1]:
            return _moderate_table()(z + np.log(z), orders)
    phase = cis(-z)
    return [values * phase for values in _scaled(z, orders)]


def scaled_h0(z: Any) -> ComplexArray:
    """H0(z)·exp(jz), in the lower half-plane."""
    return _scaled(np.asarray(z, complex), (0,))[0]


def _by_bessel(order: int, x: Any) -> ComplexArray:
    first, second = (special.j1, special.y1) if order else (special.j0, special.y0)
    values = np.empty(x.shape, complex)
    values.real, values.imag = first(x), -second(x)
    return values


def _scaled(z: ComplexArray, orders: tuple[int, ...]) -> list[ComplexArray]:
    table: Table | PlaneTable
    with np.errstate(divide="ignore", invalid="ignore"):
        if np.iscomplexobj(z):
            table, logarithm = _complex_table(), np.empty(z.shape, complex)
            logarithm.real, logarithm.imag = np.log(np.abs(z)), polar_angle(z.imag, z.real)
        else:
            table, logarithm = _real_table(), np.log(z)
    covered = table.covers(logarithm)
    if covered.all():
        return table(logarithm, orders)
    found = table(np.where(covered, logarithm, 0), orders)
    for order, values in zip(orders, found, strict=True):
        values[~covered] = _untabulated(order, z[~covered])
    return found


@cache
def _real_table() -> Table:
    return Table(_of_logarithm, -48, 24, cells=72 * 32)


@cache
def _moderate_table() -> Table:
    def whole(u: FloatArray) -> ComplexArray:
        x = special.wrightomega(u)
        return np.asarray(np.stack(_scaled(x, (0, 1))) * np.exp(-1j * x))

    return Table(whole, -28, 52, cells=80 * 96, terms=5)


@cache
def _complex_table() -> PlaneTable:
    return PlaneTable(_of_logarithm, -12 - 1.625j, 12 + 0.37j)


def _of_logarithm(logarithm: ComplexArray) -> ComplexArray:
    return np.stack([_untabulated(order, np.exp(logarithm)) for order in (0, 1)])


def _untabulated(order: int, z: ComplexArray) -> ComplexArray:
    """H(z)·exp(jz), by DLMF 10.17.6 where that holds.

    It is quicker than scipy, which also gives up on huge z.
    """
    values, large = np.empty(z.shape, complex), np.abs(z) >= _LARGE
    values[~large] = special.hankel2e(order, z[~large])
    if large.any():
        inverse = 1 / z[large]
        values[large] = np.sqrt(inverse) * np.polyval(_expansion(order), inverse)
    return values


@cache
def _expansion(order: int) -> ComplexArray:
    """The coefficients of Hankel's expansion in powers of 1/z, highest first."""
    m = np.arange(1, _TERMS)
    ratios = -1j * (4 * order**2 - (2 * m - 1) ** 2) / (8 * m)
    leading = np.sqrt(2 / np.pi) * np.exp(0.25j * np.pi * (2 * order + 1))
    return np.asarray(np.cumprod([leading, *ratios])[::-1])
