"""Shanks's (1955) transform of partial sums, by Wynn's epsilon algorithm."""

import numpy as np

from edgewave.numerics.arrays import EPSILON, ComplexArray


def shanks(partial_sums: ComplexArray, order: int) -> ComplexArray:
    """The Shanks transform along the first axis, exact for a sum of `order` geometric series.

    Entry n uses the sums up to n. It has a lower order where there are too few of those, or where
    a lower order has already converged and the next would divide rounding by rounding.
    """
    best = partial_sums.copy()
    before, column = np.zeros_like(partial_sums), partial_sums
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for step in range(1, min(2 * order, len(partial_sums) - 1) + 1):
            change = np.diff(column, axis=0)
            change[np.abs(change) <= 16 * EPSILON * np.abs(column[1:])] = np.nan
            before, column = column, before[1 : len(column)] + 1 / change
            if step % 2 == 0:
                best[step:] = np.where(np.isfinite(column), column, best[step:])
    return best
