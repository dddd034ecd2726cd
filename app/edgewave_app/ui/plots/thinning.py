"""The points of a curve that are drawn, and the breaks in its line."""

import math

import numpy as np

from edgewave.numerics import FloatArray, IntArray, block_extremes

MOST_DRAWN = 6000


def drawn_points(values: FloatArray) -> IntArray:
    """All indices of a curve, or of a very long one those that keep its peaks, nulls and gaps."""
    if len(values) <= MOST_DRAWN:
        return np.arange(len(values))
    size = math.ceil(2 * len(values) / MOST_DRAWN)
    kept = np.zeros(len(values), bool)
    kept[[0, -1]] = kept[block_extremes(values, size)] = True
    return np.flatnonzero(kept)


def line_columns(x: FloatArray, y: FloatArray, *, wraps: bool) -> dict[str, FloatArray]:
    """A line with gaps in place of infinities, and of the vertical joins where a phase wraps."""
    keep = drawn_points(y)
    x, y = x[keep], np.where(np.isfinite(y[keep]), y[keep], np.nan)
    if wraps:
        jumps = np.flatnonzero(np.abs(np.diff(y)) > 180) + 1
        x, y = np.insert(x, jumps, np.nan), np.insert(y, jumps, np.nan)
    return {"x": x, "y": y}
