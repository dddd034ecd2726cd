"""Products of Bessel functions whose factors alone would leave the range of a double."""

from functools import cache

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from edgewave.numerics.arrays import ComplexArray, FloatArray


def bessel_times_hankel(orders: FloatArray, small: float, large: float) -> ComplexArray:
    """J_ν(small)·H_ν⁽²⁾(large), for 0 ≤ small ≤ large."""
    if small == 0:
        return np.where(orders == 0, special.hankel2(0, large), 0)
    hankel = special.hankel2(orders, large)
    overflows = ~(np.abs(hankel) < 1e100)
    products = special.jv(orders, small) * np.where(overflows, 0, hankel)
    high = orders[overflows]
    products[overflows] = 1j * np.exp(_debye(high, small, 1) + _debye(high, large, -1))
    return np.asarray(products)


def slope_products(orders: FloatArray, first: float, second: float) -> ComplexArray:
    """The products of J_ν at the smaller argument and H_ν⁽²⁾ at the larger, shape (2, 2, orders).

    Along the axis of each argument, the function Z is followed by Z' + Z/(2x).
    """
    if first > second:
        return slope_products(orders, second, first).swapaxes(0, 1)
    pairs = []
    for x, function, sign in ((first, special.jv, 1), (second, special.hankel2, -1)):
        value, lower = function(orders, x), function(orders - 1, x)
        pairs.append((x, sign, value, lower))
    huge = ~(np.abs(pairs[1][2]) < 1e100)
    factors = []
    for x, sign, value, lower in pairs:
        value, lower, high = np.where(huge, 1, value), np.where(huge, 0, lower), orders[huge]
        lower[huge] = np.exp(_debye(high - 1, x, sign) - _debye(high, x, sign))
        factors.append(np.array([value, lower - (orders - 0.5) / x * value]))
    products = factors[0][:, None] * factors[1]
    products[..., huge] *= bessel_times_hankel(orders[huge], first, second)
    return np.asarray(products)


@cache
def _debye_polynomials() -> list[Polynomial]:
    """The polynomials of Debye's expansion: DLMF 10.41.9."""
    t = Polynomial([0.0, 1.0])
    polynomials = [Polynomial([1.0])]
    for _ in range(8):
        last = polynomials[-1]
        polynomials.append(
            t**2 * (1 - t**2) * last.deriv() / 2 + ((1 - 5 * t**2) * last).integ() / 8
        )
    return polynomials


def _debye(orders: FloatArray, x: float, sign: int) -> FloatArray:
    """log J_ν(x) for sign +1 and log(-Y_ν(x)) for -1, where ν is far beyond x: DLMF 10.19.3."""
    root = np.sqrt(orders**2 - x * x)
    series = sum(
        u(orders / root) * (sign / orders) ** m for m, u in enumerate(_debye_polynomials())
    )
    exponent = sign * (root - orders * np.log((orders + root) / x))
    return np.asarray(exponent + np.log(series / np.sqrt(2.0**sign * np.pi * root)))
