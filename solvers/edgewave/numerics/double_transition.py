"""The transition functions of double diffraction: Albani, Capolino, Maci and Tiberio (1996).

`a` and `b` measure how far the two edges are from their shadow boundaries, and `w`, from 0 to 1,
how strongly their transition regions overlap. `s` is sqrt(1 - w²), which callers know to more
digits than this difference would keep.
"""

from typing import Any

import numpy as np

from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.generalized_fresnel import generalized_fresnel
from edgewave.numerics.quadrature import gauss
from edgewave.numerics.transition import ROOT_J, scaled_erfc, transition_over_root


def double_transitions(a: Any, b: Any, w: Any, s: Any) -> tuple[ComplexArray, ComplexArray]:
    """The paper's transition function over ab, and that of its slope term over (ab)².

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
    """The two transitions in the limit w = 1.

    They use the divided difference of W, since a = b is no singularity.
    """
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
