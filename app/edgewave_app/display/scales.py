"""From values to what is drawn: ranges, thinning and the breaks in a line."""

import math
from collections.abc import Sequence

import numpy as np

from edgewave.arrays import FloatArray, IntArray
from edgewave.model.fields import Pair
from edgewave_app.display.traces import Display, Trace

MOST_DRAWN = 6000
DEEPEST_DB = 80
FINE_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def round_up(value: float, steps: Sequence[float] = (1, 2, 5, 10)) -> float:
    """The next round number, for a value above 0."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-9))


def value_range(traces: Sequence[Trace], display: Display) -> Pair:
    """Round ends, so that the axis rests while a slider moves. Poles and deep nulls run off it."""
    if display.quantity == "phase":
        return -190.0, 190.0
    tops, bottoms = [], []
    for trace in [t for t in traces if not t.diverges] or traces:
        values = trace.values(display)
        if (values := values[np.isfinite(values)]).size:
            tops.append(float(np.percentile(values, 97 if trace.diverges else 100)))
            bottoms.append(float(np.percentile(values, 2, method="lower")))
    if display.quantity == "magnitude":
        top = 1.02 * max(tops, default=0.0)
        return 0.0, round_up(top or 1.0, FINE_STEPS)
    top = 5.0 * math.ceil((max(tops, default=0.0) + 0.5) / 5)
    depth = 10.0 * math.ceil((top - min(bottoms, default=-30.0) + 2) / 10)
    return top - min(max(depth, 20), DEEPEST_DB), top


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
    return np.unique(np.concatenate([[0, len(values) - 1], *extremes]))


def line_columns(x: FloatArray, y: FloatArray, *, wraps: bool) -> dict[str, FloatArray]:
    """A line with gaps in place of infinities, and of the vertical joins where a phase wraps."""
    keep = drawn_points(y)
    x, y = x[keep], np.where(np.isfinite(y[keep]), y[keep], np.nan)
    if wraps:
        jumps = np.flatnonzero(np.abs(np.diff(y)) > 180) + 1
        x, y = np.insert(x, jumps, np.nan), np.insert(y, jumps, np.nan)
    return {"x": x, "y": y}
