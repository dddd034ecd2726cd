"""The transition functions of double diffraction: Albani, Capolino, Maci and Tiberio (1996).

`a` and `b` measure how far the two edges are from their shadow boundaries, and `w`, from 0 to 1,
how strongly their transition regions overlap. `s` is sqrt(1 - w²), which callers know to more
digits than this difference would keep.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.laguerre import laggauss

from edgewave.arrays import ComplexArray, FloatArray, batches
from edgewave.special.quadrature import gauss
from edgewave.special.transition import ROOT_J, scaled_erfc, transition_over_root

# From which x on, how many Gauss-Laguerre nodes give 1e-12.
_LAGUERRE_ORDERS = ((3.0, 14), (4.5, 8), (7.0, 5))


def generalized_fresnel(x: Any, y: Any) -> ComplexArray:
    """G(x, y) = y/(2π)·exp(jx²)·∫ exp(-jt²)/(t² + y²) dt, from x ≥ 0 to infinity.

    Leading axes that only y has share the work that depends on x.
    """
    x, y = np.asarray(x, float), np.asarray(y, float)
    shape = np.broadcast_shapes(x.shape, y.shape)
    x = np.broadcast_to(x, shape[len(shape) - x.ndim :]).ravel()
    y = np.broadcast_to(y, shape).reshape(-1 if x.size else 1, x.size)
    values = np.empty(y.shape, complex)
    tiers = np.searchsorted([start for start, _ in _LAGUERRE_ORDERS], x, side="right")
    for tier in np.unique(tiers):
        members = np.flatnonzero(tiers == tier)
        # Small batches keep the quadrature's temporaries in the processor's cache.
        for some in (members[batch] for batch in batches(len(members), 1000)):
            if tier:
                values[:, some] = _by_steepest_descent(
                    x[some], y[:, some], _LAGUERRE_ORDERS[tier - 1][1]
                )
            else:
                values[:, some] = np.sign(y[:, some]) * _by_head_integral(
                    x[some], np.abs(y[:, some])
                )
    return values.reshape(shape)


@cache
def _laguerre(order: int) -> tuple[FloatArray, FloatArray]:
    return laggauss(order)


def _by_steepest_descent(x: FloatArray, y: FloatArray, order: int) -> ComplexArray:
    nodes, weights = _laguerre(order)
    z = x * x - 1j * nodes[:, None]
    terms = weights[:, None] / np.sqrt(z) / (z + (y * y)[:, None])
    return np.asarray(y / (4j * np.pi) * terms.sum(axis=1))


def _by_head_integral(x: FloatArray, y: FloatArray) -> ComplexArray:
    """The integral from 0, less its head. G(x, y) + G(y, x) = W(x)·W(y)/4 keeps the pole away."""
    low, high = np.minimum(x, y), np.maximum(np.maximum(x, y), 1e-300)
    nodes, weights = _even_gauss()
    ratio = low / high
    phase = (low * low)[..., None] * nodes**2
    bell = weights / (1 + (ratio * ratio)[..., None] * nodes**2)
    head = np.einsum("...i,...i", np.cos(phase), bell) - 1j * np.einsum(
        "...i,...i", np.sin(phase), bell
    )
    at_x, at_y = scaled_erfc(x), scaled_erfc(y)
    in_order = x <= y
    ordered = np.exp(1j * low**2) * (
        np.where(in_order, at_y, at_x) / 4 - head * ratio / (2 * np.pi)
    )
    return np.asarray(np.where(in_order, ordered, at_x * at_y / 4 - ordered))


@cache
def _even_gauss() -> tuple[FloatArray, FloatArray]:
    """A rule on [0, 1] for even functions: one half of the rule on [-1, 1]."""
    nodes, weights = gauss(24)
    return 2 * nodes[12:] - 1, 2 * weights[12:]


def double_transitions(a: Any, b: Any, w: Any, s: Any) -> tuple[ComplexArray, ComplexArray]:
    """The paper's first function over ab, and its second, for the slope term, over (ab)².

    Both of the paper's functions tend to 1 far from the boundaries. The quotients stay finite on
    them. Needs a, b ≥ 0 and not both 0; `s` is 0 everywhere or nowhere.
    """
    if not np.any(s):
        return _between_plane_waves(np.asarray(a, float), np.asarray(b, float))
    a, b, w, s = np.broadcast_arrays(a, b, w, s)
    x, other = np.stack([a, b]), np.stack([b, a])
    # other - wx, written so that it keeps its digits as w tends to 1.
    y = np.stack([other + w * x, other - x + s * s / (1 + w) * x]) / s
    plus, minus = generalized_fresnel(x, y).sum(axis=1)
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
