"""The ends of a plot's axes."""

import math
from collections.abc import Sequence

import numpy as np

from edgewave.case import Pair
from edgewave.numerics import FloatArray
from edgewave_app.session.traces import Display, Trace

DEEPEST_DB = 80
FINE_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def round_up(value: float, steps: Sequence[float] = (1, 2, 5, 10)) -> float:
    """The next round number, for a value above 0."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-9))


def ranked(values: FloatArray, percent: float) -> float:
    """The value that so many per cent lie below. numpy's percentile takes ten times as long."""
    rank = int(percent / 100 * (len(values) - 1))
    return float(np.partition(values, rank)[rank])


def value_range(traces: Sequence[Trace], display: Display, highest: float = 0) -> Pair:
    """Round ends, so that the axis rests while a slider moves. Poles and deep nulls run off it.

    So does any magnitude past `highest`, unless that is 0.
    """
    if display.quantity == "phase":
        return -190.0, 190.0
    tops, bottoms = [], []
    for trace in [t for t in traces if not t.diverges] or traces:
        values = trace.values(display)
        if (values := values[np.isfinite(values)]).size:
            tops.append(ranked(values, 97 if trace.diverges else 100))
            bottoms.append(ranked(values, 2))
    if highest:
        tops = [min(top, float(display.values(np.array(highest)))) for top in tops]
    if display.quantity == "magnitude":
        top = 1.02 * max(tops, default=0.0)
        return 0.0, round_up(top or 1.0, FINE_STEPS)
    top = 5.0 * math.ceil((max(tops, default=0.0) + 0.5) / 5)
    depth = 10.0 * math.ceil((top - min(bottoms, default=-30.0) + 2) / 10)
    return top - min(max(depth, 20), DEEPEST_DB), top


def polar_sector(low: float, high: float) -> Pair:
    """The angles of a polar plot: a whole circle unless the scan covers half of one, or less."""
    first, last = 30 * float(np.floor(low / 30)), 30 * float(np.ceil(high / 30))
    return (first, last) if last - first <= 180 else (first, first + 360) if low < 0 else (0, 360)
