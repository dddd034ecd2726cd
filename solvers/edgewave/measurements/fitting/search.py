"""Finding the least misfit, among the many local ones that a wave's ripple makes."""

import numpy as np

from edgewave.measurements.fitting.objective import Objective
from edgewave.numerics.arrays import FloatArray

# In units of a parameter's scale.
_STEP = 1e-3
_PROBES = np.array([1, -1, 2, -2, 3, -3, 4, -4]) / 8
# So slight a pull to the start only holds what the data leave free.
_ANCHOR = 1e-4
_SCOUTED_MEASUREMENTS = 4
_MOST_STEPS = 40


def bounds_of(objective: Objective) -> tuple[FloatArray, FloatArray]:
    low, high = np.array(
        [[(end - p.start) / p.scale for end in (p.low, p.high)] for p in objective.varied]
    ).T
    return low, high


def minimize(objective: Objective) -> tuple[FloatArray, bool]:
    """The best steps, and whether the search came to rest there."""
    count = len(objective.terms)
    picks = np.unique(np.arange(_SCOUTED_MEASUREMENTS) * count // _SCOUTED_MEASUREMENTS)
    scout = objective
    if len(picks) < count:
        terms = [objective.terms[i] for i in picks]
        scout = objective.unwatched(terms=terms)
    start = np.zeros(len(objective.varied))
    trials = [_descend(scout, start)]
    for origin in (start, None):
        origin = min(trials, key=lambda trial: trial[0])[1] if origin is None else origin
        if (better := _probe(scout, origin)) is not origin:
            trials.append(_descend(scout, better))
    # A later trial must be clearly better, or noise would choose among equal minima.
    best = min(enumerate(trials), key=lambda pair: pair[1][0] * (1 + 1e-3 * pair[0]))[1]
    return (best if scout is objective else _descend(objective, best[1]))[1:]


def _probe(objective: Objective, origin: FloatArray) -> FloatArray:
    """Along each parameter in turn, the best of a few places within half its scale."""
    low, high = bounds_of(objective)
    best, least = origin, np.linalg.norm(objective(origin))
    for axis in np.eye(len(origin)):
        for trial in best + _PROBES[:, None] * axis:
            inside = ((trial > low) & (trial < high))[axis > 0].all()
            if inside and (norm := np.linalg.norm(objective(trial))) < 0.99 * least:
                best, least = trial, norm
    return best


def _descend(objective: Objective, start: FloatArray) -> tuple[float, FloatArray, bool]:
    from scipy.optimize import least_squares

    last: dict[bytes, FloatArray] = {}

    # scipy sizes its first step by the norm of the start, so the start is put at a norm of 0.2.
    home = np.full(len(start), 0.2 / np.sqrt(len(start)))
    shift = start - home

    def residuals(moved: FloatArray) -> FloatArray:
        if (key := moved.tobytes()) not in last:
            last.clear()
            last[key] = objective(moved + shift)
        return np.concatenate([last[key], _ANCHOR * (moved - home)])

    def slopes(moved: FloatArray) -> FloatArray:
        centre = residuals(moved)[: -len(start)]
        return np.vstack([jacobian(objective, moved + shift, centre), _ANCHOR * np.eye(len(start))])

    low, high = (end - shift for end in bounds_of(objective))
    found = least_squares(
        residuals,
        np.clip(home, low, high),
        slopes,
        bounds=(low, high),
        ftol=1e-6,
        xtol=1e-5,
        gtol=1e-10,
        max_nfev=_MOST_STEPS,
    )
    return float(found.cost), found.x + shift, found.status > 0


def jacobian(
    objective: Objective, steps: FloatArray, centre: FloatArray | None = None
) -> FloatArray:
    """One-sided from the residuals at the `centre` if they are given, and otherwise central."""
    low, high = bounds_of(objective)
    columns = []
    for i, axis in enumerate(np.eye(len(steps))):
        up, down = min(_STEP, high[i] - steps[i]), max(-_STEP, low[i] - steps[i])
        if centre is None:
            change = objective(steps + up * axis) - objective(steps + down * axis)
            columns.append(change / (up - down))
        else:
            step = up if up >= -down else down
            columns.append((objective(steps + step * axis) - centre) / step)
    return np.column_stack(columns)
