"""Finding the least misfit, and its rivals, among the many local minima of a wave's ripple."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from edgewave.measurements.fitting.objective import Objective
from edgewave.numerics.arrays import BoolArray, FloatArray

# These are in units of a parameter's scale.
_STEP = 1e-3
_PROBES = np.array([1, -1, 2, -2, 3, -3, 4, -4]) / 8
_FAR_PROBES = np.array([-8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8]) / 8
_SAME_MINIMUM = 0.02
# So slight a pull to the start only holds what the data leave free.
_ANCHOR = 1e-4
_SCOUTED_MEASUREMENTS = 4
_MOST_STEPS = 40
_MOST_RIVALS = 3
# A probe lies a little off its valley's floor, which adds up to this much to its misfit.
_OFF_THE_FLOOR = 0.25
# Under this misfit, only an exact alias could rival the best, and the axes' probes find those.
_CLOSE_FIT = 0.1


class Minimum(NamedTuple):
    """A local minimum: its squared misfit, its steps, and whether the search came to rest."""

    cost: float
    steps: FloatArray
    at_rest: bool


def bounds_of(objective: Objective) -> tuple[FloatArray, FloatArray]:
    """The lowest and the highest step of each parameter."""
    low, high = np.array(
        [[(end - p.start) / p.scale for end in (p.low, p.high)] for p in objective.varied]
    ).T
    return low, high


def minima(objective: Objective) -> list[Minimum]:
    """The best minimum that was found, and then the others."""
    count = len(objective.terms)
    picks = np.unique(np.arange(_SCOUTED_MEASUREMENTS) * count // _SCOUTED_MEASUREMENTS)
    scout = objective
    if len(picks) < count:
        scout = objective.unwatched(terms=[objective.terms[i] for i in picks])
    start = np.zeros(len(objective.varied))
    found = [descend(scout, start)]
    if (better := _probe(scout, start)) is not start:
        found.append(descend(scout, better))
    found += [descend(scout, origin) for origin in _other_valleys(scout, _ranked(found)[0])]
    found = _ranked(found)
    if scout is objective:
        return found
    return _ranked([descend(objective, m.steps) for m in found if m.cost <= 1.5 * found[0].cost])


def _ranked(found: list[Minimum]) -> list[Minimum]:
    """Each minimum once, the best first. Among equal ones, the first found comes first."""
    handicaps = [each.cost * (1 + 1e-3 * place) + 1e-10 * place for place, each in enumerate(found)]
    distinct: list[Minimum] = []
    for each in (found[i] for i in np.argsort(handicaps)):
        if all(np.abs(each.steps - other.steps).max() > _SAME_MINIMUM for other in distinct):
            distinct.append(each)
    return distinct


def _probe(objective: Objective, origin: FloatArray) -> FloatArray:
    """The best of a few places within half a scale, along each parameter in turn."""
    low, high = bounds_of(objective)
    best, least = origin, np.linalg.norm(objective(origin))
    for axis in np.eye(len(origin)):
        for trial in best + _PROBES[:, None] * axis:
            inside = ((trial > low) & (trial < high))[axis > 0].all()
            if inside and (norm := np.linalg.norm(objective(trial))) < 0.99 * least:
                best, least = trial, norm
    return best


def _other_valleys(objective: Objective, best: Minimum) -> Iterator[FloatArray]:
    """The most promising places, within a scale of the best, that lie beyond a ridge."""
    low, high = bounds_of(objective)
    least, size = np.sqrt(best.cost), len(best.steps)

    def misfit(steps: FloatArray) -> float:
        inside = ((steps >= low) & (steps <= high)).all()
        return float(np.linalg.norm(objective(steps))) if inside else np.inf

    candidates: list[tuple[float, FloatArray]] = []
    for axis in np.eye(size):
        line = best.steps + _FAR_PROBES[:, None] * axis
        norms = [
            misfit(each) if step else least for each, step in zip(line, _FAR_PROBES, strict=True)
        ]
        padded = np.pad(norms, 1, constant_values=np.inf)
        dips = (norms < 0.999 * np.minimum(padded[:-2], padded[2:])) & (_FAR_PROBES != 0)
        candidates += [(norms[i], line[i]) for i in np.flatnonzero(dips)]
    if size > 1 and least > _CLOSE_FIT:
        scattered = best.steps + np.random.default_rng(0).uniform(-0.5, 0.5, (6 * size, size))
        candidates += [(misfit(each), each) for each in scattered]
    candidates.sort(key=lambda each: each[0])
    worst = np.hypot(1.2 * least, _OFF_THE_FLOOR)
    return (steps for norm, steps in candidates[:_MOST_RIVALS] if norm < worst)


def descend(
    objective: Objective,
    start: FloatArray,
    free: BoolArray | None = None,
    most_steps: int = _MOST_STEPS,
) -> Minimum:
    """The minimum downhill from `start`, by changing only the `free` parameters if given."""
    from scipy.optimize import least_squares

    moving = np.ones(len(start), bool) if free is None else free
    count, last = int(moving.sum()), dict[bytes, FloatArray]()
    # scipy sizes its first step by the norm of the start, so the start is put at a norm of 0.2.
    home = np.full(count, 0.2 / np.sqrt(count))
    shift = start[moving] - home

    def steps(moved: FloatArray) -> FloatArray:
        whole = start.copy()
        whole[moving] = moved + shift
        return whole

    def residuals(moved: FloatArray) -> FloatArray:
        if (key := moved.tobytes()) not in last:
            last.clear()
            last[key] = objective(steps(moved))
        return np.concatenate([last[key], _ANCHOR * (moved - home)])

    def slopes(moved: FloatArray) -> FloatArray:
        own = jacobian(objective, steps(moved), residuals(moved)[:-count], moving)
        return np.vstack([own, _ANCHOR * np.eye(count)])

    low, high = (end[moving] - shift for end in bounds_of(objective))
    found = least_squares(
        residuals,
        np.clip(home, low, high),
        slopes,
        bounds=(low, high),
        ftol=1e-6 if free is None else 1e-3,
        xtol=1e-5,
        gtol=1e-10,
        max_nfev=most_steps,
    )
    return Minimum(float(np.sum(found.fun[:-count] ** 2)), steps(found.x), found.status > 0)


def jacobian(
    objective: Objective,
    steps: FloatArray,
    centre: FloatArray | None = None,
    free: BoolArray | None = None,
) -> FloatArray:
    """The residuals' slopes by finite differences, shape (residuals, free parameters).

    They are one-sided if the residuals at the `centre` are given, and otherwise central.
    """
    low, high = bounds_of(objective)
    columns = []
    for i, axis in enumerate(np.eye(len(steps))):
        if free is not None and not free[i]:
            continue
        up, down = min(_STEP, high[i] - steps[i]), max(-_STEP, low[i] - steps[i])
        if centre is None:
            change = objective(steps + up * axis) - objective(steps + down * axis)
            columns.append(change / (up - down))
        else:
            step = up if up >= -down else down
            columns.append((objective(steps + step * axis) - centre) / step)
    return np.column_stack(columns)
