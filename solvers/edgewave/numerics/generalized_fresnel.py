"""The generalized Fresnel integral, of which the double transition functions are sums."""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.laguerre import laggauss
from scipy import special

from edgewave.numerics.arrays import ComplexArray, FloatArray, batches
from edgewave.numerics.phase import cis
from edgewave.numerics.quadrature import gauss
from edgewave.numerics.tables import SurfaceTable
from edgewave.numerics.transition import ROOT_J, scaled_erfc


def generalized_fresnel(x: Any, y: Any) -> ComplexArray:
    """G(x, y) = y/(2π)·exp(jx²)·∫ exp(-jt²)/(t² + y²) dt, from x ≥ 0 to infinity.

    It is tabulated for |y| ≤ x, and G(x, y) + G(y, x) = W(x)·W(y)/4 gives the rest.
    """
    x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
    values, xs, ys = np.empty(x.size, complex), x.ravel(), y.ravel()
    # Small batches keep the temporaries in the processor's cache.
    for batch in batches(x.size, 6000):
        values[batch] = _from_table(xs[batch], ys[batch])
    return values.reshape(x.shape)


def _from_table(x: FloatArray, y: FloatArray) -> ComplexArray:
    height = np.abs(y)
    high = np.maximum(x, height)
    nearness, angle = 1 / (2 + high), np.arctan2(np.minimum(x, height), high)
    values = _table()(nearness, angle * angle)
    values *= angle * nearness * nearness
    swapped = np.flatnonzero(height > x)
    values[swapped] = 0.25 * scaled_erfc(x[swapped]) * scaled_erfc(high[swapped]) - values[swapped]
    values *= np.sign(y)
    return values


@cache
def _table() -> SurfaceTable:
    """The table of (2 + x)²·G/θ, which is smooth in 1/(2 + x) and θ², where tan θ = y/x."""

    def smooth(nearness: FloatArray, square: FloatArray) -> ComplexArray:
        x, angle = np.broadcast_arrays(1 / nearness - 2, np.sqrt(square))
        values, slope, far = np.empty(x.shape, complex), np.tan(angle), x > 3
        values[far] = _by_steepest_descent(x[far], slope[far])
        values[~far] = _by_head_integral(x[~far], slope[~far])
        return np.asarray(values / (angle * nearness**2))

    return SurfaceTable(smooth, (0.505, 0.62), (101, 14))


def _by_steepest_descent(x: FloatArray, slope: FloatArray) -> ComplexArray:
    """G(x, slope·x) for x > 3."""
    distinct, index = np.unique(x, return_inverse=True)
    total, y = np.zeros(len(x), complex), slope * x
    for node, weight in zip(*laggauss(18), strict=True):
        z = distinct**2 - 1j * node
        total += (weight / np.sqrt(z))[index] / (z[index] + y * y)
    return np.asarray(y / (4j * np.pi) * total)


def _by_head_integral(x: FloatArray, slope: FloatArray) -> ComplexArray:
    """G(x, slope·x) for x ≤ 3 and slope ≤ 1, by way of G(y, x), whose pole is far away.

    G(y, x) is its integral from 0, less the head of that.
    """
    y, head = slope * x, np.zeros(len(x), complex)
    nodes, weights = gauss(24)
    # The integrand is even, so half of the rule on [-1, 1] serves.
    for t, weight in zip(2 * nodes[12:] - 1, 2 * weights[12:], strict=True):
        head += cis(-((y * t) ** 2)) * (weight / (1 + (slope * t) ** 2))
    return np.asarray(
        cis(y * y) * (head * slope / (2 * np.pi) - scaled_erfc(x) * special.erf(ROOT_J * y) / 4)
    )
