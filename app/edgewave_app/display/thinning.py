"""The points of a curve that are drawn, and the breaks in its line."""

import math

import numpy as np

from edgewave.arrays import FloatArray, IntArray

MOST_DRAWN = 6000


def even_points(count: int, most: int) -> IntArray:
    """Evenly spread indices, with both ends."""
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))


def drawn_points(values: FloatArray) -> IntArray:
    """All indices of a curve, or of a very long one those that keep its peaks, nulls and gaps."""
    if len(values) <= MOST_DRAWN:
        return np.arange(len(values))
    size = math.ceil(2 * len(values) / MOST_DRAWN)
    blocks = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    starts = size * np.arange(len(blocks))
    extremes = [starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1)]
    kept = np.zeros(len(values), bool)
    kept[np.concatenate([[0, len(values) - 1], *extremes])] = True
    return np.flatnonzero(kept)


def line_columns(x: FloatArray, y: FloatArray, *, wraps: bool) -> dict[str, FloatArray]:
    """A line with gaps in place of infinities, and of the vertical joins where a phase wraps."""
    keep = drawn_points(y)
    x, y = x[keep], np.where(np.isfinite(y[keep]), y[keep], np.nan)
    if wraps:
        jumps = np.flatnonzero(np.abs(np.diff(y)) > 180) + 1
        x, y = np.insert(x, jumps, np.nan), np.insert(y, jumps, np.nan)
    return {"x": x, "y": y}
