"""The transition functions of double diffraction: Albani, Capolino, Maci and Tiberio (1996).

`a` and `b` measure how far the two edges are from their shadow boundaries, and `w`, from 0 to 1,
how strongly their transition regions overlap. `s` is sqrt(1 - w²), which callers know to more
digits than this difference would keep.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.laguerre import laggauss

from edgewave.arrays import ComplexArray, FloatArray
from edgewave.special.quadrature import gauss
from edgewave.special.transition import ROOT_J, scaled_erfc, transition_over_root


def generalized_fresnel(x: Any, y: Any) -> ComplexArray:
    """G(x, y) = y/(2π)·exp(jx²)·∫ exp(-jt²)/(t² + y²) dt, from x ≥ 0 to infinity."""
    x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
    values = np.empty(x.shape, complex)
    large = x >= 3
    values[large] = _by_steepest_descent(x[large], y[large])
    values[~large] = np.sign(y[~large]) * _by_head_integral(x[~large], np.abs(y[~large]))
    return values


@cache
def _laguerre() -> tuple[FloatArray, FloatArray]:
    return laggauss(20)


def _by_steepest_descent(x: FloatArray, y: FloatArray) -> ComplexArray:
    nodes, weights = _laguerre()
    z = x[:, None] ** 2 - 1j * nodes
    return np.asarray(y / (4j * np.pi) * ((1 / (np.sqrt(z) * (z + y[:, None] ** 2))) @ weights))


def _by_head_integral(x: FloatArray, y: FloatArray) -> ComplexArray:
    """The integral from 0, less its head. G(x, y) + G(y, x) = W(x)·W(y)/4 keeps the pole away."""
    low, high = np.minimum(x, y), np.maximum(np.maximum(x, y), 1e-300)
    nodes, weights = gauss(20)
    ratio = low / high
    phase = (low[:, None] * nodes) ** 2
    bell = weights / (1 + (ratio[:, None] * nodes) ** 2)
    head = (np.cos(phase) * bell).sum(axis=1) - 1j * (np.sin(phase) * bell).sum(axis=1)
    far = scaled_erfc(high) / 4
    ordered = np.exp(1j * low**2) * (far - head * ratio / (2 * np.pi))
    return np.where(x <= y, ordered, far * scaled_erfc(low) - ordered)


def double_transitions(a: Any, b: Any, w: Any, s: Any) -> tuple[ComplexArray, ComplexArray]:
    """The paper's first function over ab, and its second, for the slope term, over (ab)².

    Both of the paper's functions tend to 1 far from the boundaries. The quotients stay finite on
    them. Needs a, b ≥ 0 and not both 0; `s` is 0 everywhere or nowhere.
    """
    if not np.any(s):
        return _between_plane_waves(np.asarray(a, float), np.asarray(b, float))
    plus = generalized_fresnel(a, (b + w * a) / s) + generalized_fresnel(b, (a + w * b) / s)
    # b - wa, written so that it keeps its digits as w tends to 1.
    lack = s * s / (1 + w)
    minus = generalized_fresnel(a, (b - a + lack * a) / s)
    minus += generalized_fresnel(b, (a - b + lack * b) / s)
    return 2j * np.pi / s * (plus + minus), -4 * np.pi / (w * s) * (plus - minus)


def _between_plane_waves(a: FloatArray, b: FloatArray) -> tuple[ComplexArray, ComplexArray]:
    """The limit w = 1, in the divided difference of W, since a = b is no singularity."""
    a, b = np.broadcast_arrays(a, b)
    at_a, at_b = scaled_erfc(a), scaled_erfc(b)
    close = np.abs(b - a) < 0.02 * (1 + a)
    slope = (at_b - at_a) / np.where(close, 1, b - a)
    nodes, weights = gauss(4)
    x = a[close, None] + (b - a)[close, None] * nodes
    slope[close] = (2j * x * scaled_erfc(x) - 2 * ROOT_J / np.pi**0.5) @ weights
    scale = ROOT_J * np.pi**0.5 / (a + b)
    return scale * (at_a - a * slope), 2j * scale * (at_b + a * slope)


def cascaded_transitions(a: Any, b: Any, w: Any, s: Any) -> tuple[ComplexArray, ComplexArray]:
    """The textbook product of two single transitions, in the same form: the limit w = 0."""
    first, second = transition_over_root(a), transition_over_root(b)
    return first * second, -4 * (1 - a * first) * (1 - b * second)
