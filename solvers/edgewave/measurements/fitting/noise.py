"""What the residuals of a fit say of the noise: its size at each point, and whether it is noise."""

from typing import NamedTuple

import numpy as np
from scipy import special

from edgewave.measurements.fitting.objective import ROBUST_NEPERS, Objective
from edgewave.numerics.arrays import FloatArray

# Ratios to try between the two kinds of noise, at a point of the median strength.
_RATIOS = np.logspace(-4, 4, 33)
_NORMAL_DEVIATES = special.ndtri((np.arange(64) + 0.5) / 64)
# The correlation of neighbours past which residuals are a pattern, unless chance may give it.
_PATTERN = 0.4


class Noise(NamedTuple):
    """The fit moves with the noise as least squares would with these `weights` on its rows.

    `variances` are those of the weighted rows.
    """

    weights: FloatArray
    variances: FloatArray
    has_pattern: bool


def noise_of(objective: Objective, residuals: FloatArray, spare: int) -> Noise:
    """From residuals that are not `robust`, with `spare` degrees of freedom among them."""
    rest, weights, variances, standard = residuals * np.sqrt(objective.points), [], [], []
    for group in objective.groups:
        terms = [objective.terms[i] for i in group]
        power = np.concatenate([np.abs(term.placed.field[term.counted]) for term in terms])
        power = np.clip(power / np.median(power), 1e-6, 1e6) ** 2
        has_phase = terms[0].placed.has_phase
        # A floor of noise is even in the field, but in dB it is largest in the nulls.
        growth = np.repeat(power, 2) if has_phase else 1 / power
        gaps, rest = np.split(rest, [len(growth)])
        variance = _variances(gaps, growth) * len(residuals) / spare
        slope, pull = (np.ones(len(gaps)), variance) if has_phase else _under_robust_loss(variance)
        weights.append(np.sqrt(slope))
        variances.append(pull / slope / objective.points)
        deviates = gaps / np.sqrt(variance)
        standard.append(deviates.view(complex) if has_phase else deviates)
    return Noise(np.concatenate(weights), np.concatenate(variances), _has_pattern(standard))


def _variances(gaps: FloatArray, growth: FloatArray) -> FloatArray:
    """The likeliest sum of an even variance and one that goes as `growth`."""

    def fitted(ratio: float) -> FloatArray:
        shape = 1 + ratio * growth
        return np.asarray(shape * max(np.mean(gaps**2 / shape), 1e-100))

    return min(map(fitted, _RATIOS), key=lambda variance: np.log(variance).sum())


def _under_robust_loss(variance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The mean slope and the mean square of a point's pull on the fit, under normal noise."""
    slope, pull = np.zeros((2, len(variance)))
    for deviate in _NORMAL_DEVIATES:
        weight = 1 / np.sqrt(1 + variance * (deviate / ROBUST_NEPERS) ** 2)
        slope += weight * deviate**2  # by Stein's lemma, which spares a sharp peak
        pull += (weight * deviate) ** 2
    total = np.sum(_NORMAL_DEVIATES**2)
    return slope / total, variance * pull / total


def _has_pattern(curves: list[FloatArray]) -> bool:
    alike = np.abs(np.sum([np.vdot(curve[:-1], curve[1:]) for curve in curves]))
    power = sum(np.vdot(curve, curve).real for curve in curves)
    return bool(alike > power * max(_PATTERN, 3 / np.sqrt(sum(map(len, curves)))))
