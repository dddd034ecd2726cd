"""How far a fit can be trusted: confidence intervals, and what the data cannot tell.

An interval starts as that of the linearized fit. The misfit at its ends says how much worse a fit
the noise allows. Where the true misfit rises more slowly than that, the interval is widened along
its profile (Bates and Watts, Nonlinear Regression Analysis, 1988, section 6.1). It then takes in
any other minimum that is within the same allowance.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from edgewave.errors import listed
from edgewave.measurements.fitting import search
from edgewave.measurements.fitting.noise import CONFIDENCE, Noise, noise_of
from edgewave.measurements.fitting.objective import Objective
from edgewave.measurements.fitting.search import Minimum
from edgewave.numerics.arrays import FloatArray

# A standard error is this share of the wider side of its interval.
ERROR_PER_HALF_WIDTH = 1 / float(special.ndtri((1 + CONFIDENCE) / 2))
# A whole scale's change that moves the curves by less than this share of their size.
_NO_EFFECT = 1e-3
# Singular values of the Jacobian with columns of unit length. Two parameters with a correlation
# of 0.99 give 0.1, and finite differences cannot tell anything below the other from 0.
_ALIKE, _SAME = 0.1, 2e-3
# In units of a parameter's scale: where the search stops, how far the misfit is surely quadratic,
# and from where on an interval says nothing.
_RESOLUTION, _QUADRATIC, _OPEN = 1e-5, 0.01, 1.0
# The misfit counts as quadratic while it rises by between these shares of the prediction.
_SLOW, _FAST = 0.75, 1.5
_GROWTH, _MOST_GROWTHS, _PROFILE_STEPS = 1.6, 8, 6
# Past this relative misfit, the model explains little of the data.
_POOR = 0.4


class Uncertainty(NamedTuple):
    """What the data allow.

    Attributes:
        reaches: How far each interval goes below and above the best value, in units of the
            parameter's scale and heedless of bounds; shape (parameters, 2).
        rivals: Other minima that fit as well, within the noise.
    """

    reaches: FloatArray
    rivals: list[Minimum]
    warnings: list[str]


class _Linear(NamedTuple):
    """The linearized fit: half of each interval, and the inverse of the misfit's curvature."""

    half_widths: FloatArray
    inverse: FloatArray


def assess(objective: Objective, minima: Sequence[Minimum], spare: int) -> Uncertainty:
    """The uncertainty of the first of some minima, with `spare` degrees of freedom left."""
    best, *others = minima
    plain, quiet = objective.unwatched(robust=False), objective.unwatched()
    noise, warnings = noise_of(plain, plain(best.steps), spare), list[str]()
    names = [parameter.name for parameter in objective.varied]
    halves, inverse = _linearized(names, search.jacobian(plain, best.steps), noise, warnings)
    reaches, allowances = np.column_stack([halves, halves]), np.zeros(len(names))
    room = np.abs(search.bounds_of(objective) - best.steps).min(axis=0)
    for i in np.flatnonzero(np.isfinite(halves)).tolist():
        allowances[i] = halves[i] ** 2 / inverse[i, i]
        # On a bound, such as a thickness of 0, the misfit may have a cusp.
        if halves[i] > _QUADRATIC or room[i] < _QUADRATIC:
            for side, sign in enumerate((-1, 1)):
                valley, reach = sign * inverse[i] / inverse[i, i], max(halves[i], _QUADRATIC)
                reaches[i, side] = _profiled(quiet, best, i, valley, reach, allowances[i])
    rivals, sides = [], reaches.copy()
    for other in others:
        gaps = other.steps - best.steps
        rival = (other.cost - best.cost < allowances) & (
            (gaps < -sides[:, 0]) | (gaps > sides[:, 1])
        )
        rivals += [other] * bool(rival.any())
        for i in np.flatnonzero(rival).tolist():
            side = int(gaps[i] > 0)
            reaches[i, side] = max(reaches[i, side], abs(gaps[i]) + halves[i])
    reaches[sides > _OPEN] = np.inf
    if loose := [
        names[i] for i in np.flatnonzero(np.isfinite(halves) & np.isinf(reaches).any(axis=1))
    ]:
        warnings.append(
            f"The data do not fix {listed(loose, 'and')}: far other values fit as well, within the "
            "noise. Vary fewer, or add views or frequencies."
        )
    warnings += [_rival_warning(objective, rival) for rival in rivals]
    warnings += _at_bounds(objective, best)
    return Uncertainty(reaches, rivals, [*warnings, *_doubts(objective, best, noise)])


def _linearized(
    names: list[str], jacobian: FloatArray, noise: Noise, warnings: list[str]
) -> _Linear:
    """Half-widths are infinite where the data say nothing, and `warnings` gets the reason."""
    felt = np.linalg.norm(jacobian, axis=0) > _NO_EFFECT
    halves, inverse = np.full(len(names), np.inf), np.zeros((len(names), len(names)))
    warnings += [
        f"The data cannot tell {name}: it has no effect on the curves, beyond the free gain."
        for name in np.array(names)[~felt]
    ]
    if not felt.any():
        return _Linear(halves, inverse)
    jacobian = jacobian[:, felt] * noise.weights[:, None]
    norms = np.linalg.norm(jacobian, axis=0)
    rows, singular, directions = np.linalg.svd(jacobian / norms, full_matrices=False)
    seen = singular >= _SAME
    influence = (directions[seen].T / singular[seen]) @ rows.T[seen] / norms[:, None]
    own = np.array([max(noise.half_width(each, rows[:, seen]), _RESOLUTION) for each in influence])
    own[np.linalg.norm(directions[~seen], axis=0) > 0.05] = np.inf
    halves[felt], inverse[np.ix_(felt, felt)] = own, influence @ influence.T
    alike = (
        listed(np.array(names)[felt][np.abs(d) > 0.1], "and") for d in directions[singular < _ALIKE]
    )
    warnings += [
        f"The data cannot tell {each} apart: a change in one is all but undone by the "
        "rest. Hold one fixed, or add views or frequencies."
        for each in dict.fromkeys(alike)
    ]
    return _Linear(halves, inverse)


def _profiled(
    objective: Objective,
    best: Minimum,
    index: int,
    valley: FloatArray,
    reach: float,
    allowance: float,
) -> float:
    """How far one parameter can go along a valley, with the rest refitted, within an allowance.

    `reach` is how far the linearized fit lets it go. The answer is never less.
    """
    low, high = search.bounds_of(objective)
    room = (high if valley[index] > 0 else low)[index] - best.steps[index]
    free = np.arange(len(valley)) != index
    steps, distance, rise = best.steps, 0.0, 0.0
    for growth in range(_MOST_GROWTHS):
        if distance >= min(abs(room), _OPEN):
            return max(distance * _GROWTH, reach) if abs(room) > _OPEN else max(distance, reach)
        before, lower, distance = distance, rise, min(reach * _GROWTH**growth, abs(room))
        steps = np.clip(steps + (distance - before) * valley, low, high)
        rise = float(np.sum(objective(steps) ** 2)) - best.cost
        if not growth and _SLOW < rise / allowance < _FAST:
            return reach
        if free.any() and rise > _SLOW * allowance:
            cost, steps, _ = search.descend(objective, steps, free, _PROFILE_STEPS)
            rise = cost - best.cost
        if rise >= allowance * (1 if growth else _SLOW):
            return max(float(np.interp(allowance, [lower, rise], [before, distance])), reach)
    return np.inf


def _rival_warning(objective: Objective, rival: Minimum) -> str:
    pairs = zip(objective.varied, objective.values(rival.steps), strict=True)
    values = ", ".join(f"{parameter.name} = {value:.4g}" for parameter, value in pairs)
    return f"Another minimum fits as well, within the noise, so the intervals take it in: {values}."


def _at_bounds(objective: Objective, best: Minimum) -> Iterator[str]:
    for parameter, value in zip(objective.varied, objective.values(best.steps), strict=True):
        for end in (parameter.low, parameter.high):
            if abs(value - end) < 1e-3 * parameter.scale:
                yield (
                    f"{parameter.name} ended on its bound, {end:g}, so the best value may lie "
                    "beyond and its interval means little."
                )


def _doubts(objective: Objective, best: Minimum, noise: Noise) -> Iterator[str]:
    misfit = np.sqrt(best.cost)
    if not best.at_rest:
        yield "The fit had not come to rest; run it again from here."
    if misfit > _POOR:
        yield (
            "The fitted case still explains little of the data, so this may be a false minimum, "
            "and the intervals cannot be trusted. Check the set-up and the calibration, or start "
            "closer."
        )
    elif noise.has_pattern and misfit > 10 * objective.tolerance:
        yield (
            "The residuals follow a pattern. The intervals allow for that as correlated noise, but "
            "if the model lacks something, or this is a false minimum, they cannot be trusted to "
            "cover the truth."
        )
