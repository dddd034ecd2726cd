"""Gegenbauer polynomials with their weight, which builds in the behaviour at an edge."""

import numpy as np

from edgewave.numerics.arrays import FloatArray


def weighted_gegenbauer(count: int, order: float, t: FloatArray, rest: FloatArray) -> FloatArray:
    """(1 - η²)^(order - 1/2)·C_n(η)/C_n(1) for n < count, along a new first axis.

    η = t - rest, where rest = 1 - t is given apart to keep its digits. Order 0 is Chebyshev's T_n.
    """
    eta = t - rest
    values = np.empty((max(count, 2), *eta.shape))
    values[0] = (4 * t * rest) ** (order - 0.5)
    values[1] = eta * values[0]
    for n in range(1, count - 1):
        values[n + 1] = (2 * (n + order) * eta * values[n] - n * values[n - 1]) / (n + 2 * order)
    return values[:count]
