"""The end of a sum over reflections that would go on for ever, as between two facades."""

import math

import numpy as np

from edgewave.method.rays.links import Link
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray

# Where the two sums end, as a share of the orders that there are.
_ENDS = np.array([1, 0.6])


def taper(orders: IntArray, deepest: float) -> FloatArray:
    """The weights of rays by their reflections, with a last axis for a fine and a cruder sum.

    A smooth end cancels most of what is left out, since the phase turns from order to order. A
    steeper one would bias the first orders less, but makes the linear system unstable. If
    nothing is left out there is no cruder sum.
    """
    if deepest == math.inf:
        return np.ones((len(orders), 1))
    left = np.clip(1.12 * (1 - orders[:, None] / (_ENDS * (deepest + 1))), 0, 1)
    return np.asarray(np.sin(np.pi / 2 * left) ** 2)


def coherence(links: Link, gains: ComplexArray, deepest: float) -> float:
    """How nearly the last links between any two edges are in phase, from 0 to 1.

    It is 1 in a gap of a whole number of half-wavelengths. The sum converges slowly there, and the
    difference between the two sums is only a part of what is left out.
    """
    weights = taper(links.order, deepest)
    last = weights[:, 0] - weights[:, -1]
    pair = np.unique(links.first + 1j * links.second, return_inverse=True)[1]
    sums = np.zeros(len(pair), complex)
    np.add.at(sums, pair, last * gains / np.maximum(np.abs(gains), 1e-300))
    counts = np.bincount(pair, last, len(pair))
    return float((np.abs(sums) / np.maximum(counts, 2)).max(initial=0))
