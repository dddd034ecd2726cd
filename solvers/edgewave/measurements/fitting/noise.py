"""What a fit's residuals say of its noise, and how far that noise moves a fitted value.

A fitted value moves by a weighted sum of the noise. That sum's variance is estimated twice, and the
wider interval holds. One estimate takes the noise as independent: a floor and a share of the field.
The other comes from the sum's own slowest cosine components, and assumes nothing of the
correlation's shape (the equal-weighted cosine estimator of Lazarus, Lewis, Stock and Watson, 2018).
The components are scaled to be unbiased under a first-order autoregression, with the fit's own
effect allowed for, as Bell and McCaffrey (2002) do for clusters.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from edgewave.measurements.fitting.objective import ROBUST_NEPERS, Objective
from edgewave.numerics.arrays import ComplexArray, FloatArray

CONFIDENCE = 0.95
# Ratios to try between the two kinds of noise, at a point of the median strength.
_RATIOS = np.logspace(-4, 4, 33)
_NORMAL_DEVIATES = special.ndtri((np.arange(64) + 0.5) / 64)
# The correlation of neighbours past which residuals are a pattern, unless chance may give it.
_PATTERN = 0.4
_STRONGEST_CORRELATION = 0.97
# A component with less than this share of a value's variance has been taken up by the fit.
_FAINTEST = 1e-3
_FEWEST_COSINES, _MOST_COSINES, _POINTS_PER_COSINE = 3, 6, 3


class _Group(NamedTuple):
    """The residuals of the measurements that share a gain.

    Attributes:
        rows: Their place among all residuals. With phase, a point has two: real and imaginary.
        gain: Orthonormal columns along which the gain moves them, shape (rows, 1 or 2).
        phasors: With phase, unit numbers that turn as the noise does, shape (points,).
    """

    rows: slice
    gain: FloatArray
    phasors: ComplexArray | None


@dataclass(frozen=True)
class Noise:
    """The noise of a fit, which responds to it as least squares with `weights` on its rows would.

    Attributes:
        residuals, deviations: The weighted rows, and the standard deviation of each.
        correlation: Of neighbouring points' noise; 0 where chance explains what is seen.
        spare: The residuals' degrees of freedom.
    """

    weights: FloatArray
    residuals: FloatArray
    deviations: FloatArray
    groups: list[_Group]
    correlation: float
    has_pattern: bool
    spare: int

    def half_width(self, influence: FloatArray, fitted: FloatArray) -> float:
        """Half the confidence interval of a value that moves by `influence @ noise`.

        `fitted` has orthonormal columns, shape (rows, parameters), that span what the fit absorbs.
        """
        shares = (influence * self.deviations) ** 2
        independent = _student(self.spare) * np.sqrt(shares.sum())
        points = len(shares) * (1 - self.correlation) / (1 + self.correlation)
        count = int(np.clip(points / _POINTS_PER_COSINE, _FEWEST_COSINES, _MOST_COSINES))
        if not shares.any() or self.spare <= count:
            return float(independent)
        # Cosines over the share of the information so far, so that each part weighs the same.
        progress = (np.cumsum(shares) - shares / 2) / shares.sum()
        probes = influence[:, None] * np.cos(np.pi * np.outer(progress, np.arange(1, count + 1)))
        components = self.residuals @ probes
        probes = probes - fitted @ (fitted.T @ probes)
        for rows, gain, _ in self.groups:
            probes[rows] -= gain @ (gain.T @ probes[rows])
        vectors = np.column_stack([influence, probes]) * self.deviations[:, None]
        covariance = vectors.T @ self._correlated(vectors)
        # Combinations of the components that are independent, each with a variance of 1.
        variances, combinations = np.linalg.eigh(covariance[1:, 1:])
        kept = variances > _FAINTEST * covariance[0, 0]
        if not (freedom := int(kept.sum())):
            return float(independent)
        squares = np.sum((components @ combinations[:, kept]) ** 2 / variances[kept])
        correlated = _student(freedom) * np.sqrt(covariance[0, 0] * squares / freedom)
        return float(max(independent, correlated))

    def _correlated(self, vectors: FloatArray) -> FloatArray:
        """The autoregression's correlation matrix times columns of shape (rows, any)."""

        def spread(values: ComplexArray) -> ComplexArray:
            recursion = np.outer([1.0, -self.correlation], np.ones(len(values)))
            onward, back = (
                linalg.solve_banded((1, 0), recursion, v) for v in (values, values[::-1])
            )
            return np.asarray(onward + back[::-1] - values)

        result = vectors.copy()
        for rows, _, phasors in self.groups if self.correlation else ():
            own = vectors[rows]
            if phasors is None:
                result[rows] = spread(own)
            else:
                turned = spread((own[::2] + 1j * own[1::2]) / phasors[:, None]) * phasors[:, None]
                result[rows][::2], result[rows][1::2] = turned.real, turned.imag
        return result


def _student(freedom: float) -> float:
    return float(special.stdtrit(freedom, (1 + CONFIDENCE) / 2))


def noise_of(objective: Objective, residuals: FloatArray, spare: int) -> Noise:
    """The noise behind residuals that are not `robust`, and have `spare` degrees of freedom."""
    weights, pulls, variances, groups, curves, start = [], [], [], [], [], 0
    for indices in objective.groups:
        terms = [objective.terms[i] for i in indices]
        field = np.concatenate([term.placed.field[term.counted] for term in terms])
        power = np.clip(np.abs(field) / np.median(np.abs(field)), 1e-6, 1e6) ** 2
        has_phase = terms[0].placed.has_phase
        # A floor of noise is even in the field, but in dB it is largest in the nulls.
        growth = np.repeat(power, 2) if has_phase else 1 / power
        rows = slice(start, start := start + len(growth))
        gaps = residuals[rows] * np.sqrt(objective.points)
        variance = _variances(gaps, growth) * len(residuals) / spare
        deviates = gaps / np.sqrt(variance)
        if has_phase:
            slope, phasors = np.ones(len(gaps)), _phasors(deviates.view(complex), field)
            gain = np.column_stack([field.view(float), (1j * field).view(float)])
            curves.append(deviates.view(complex) / phasors)
        else:
            slope, variance = _under_robust_loss(variance)
            gaps, gain = gaps / np.hypot(1, gaps / ROBUST_NEPERS), np.sqrt(slope)[:, None]
            curves.append(np.clip(deviates, -3, 3))
        groups.append(
            _Group(rows, gain / np.linalg.norm(gain, axis=0), phasors if has_phase else None)
        )
        weights.append(np.sqrt(slope))
        pulls.append(gaps / np.sqrt(slope * objective.points))
        variances.append(variance / slope / objective.points)
    alike, chance = _likeness(curves), 1 / np.sqrt(objective.points)
    # Residuals are less alike than their noise, since the fit has taken some of it up.
    corrected = alike + (1 + 3 * alike + len(objective.varied)) / objective.points
    return Noise(
        weights=np.concatenate(weights),
        residuals=np.concatenate(pulls),
        deviations=np.sqrt(np.concatenate(variances)),
        groups=groups,
        correlation=min(corrected, _STRONGEST_CORRELATION) if alike > 1.65 * chance else 0.0,
        has_pattern=bool(alike > max(_PATTERN, 3 * chance)),
        spare=spare,
    )


def _likeness(curves: list[ComplexArray]) -> float:
    """The correlation of neighbouring points."""
    products = sum(np.vdot(curve[:-1], curve[1:]).real for curve in curves)
    return float(products / (sum(np.vdot(curve, curve).real for curve in curves) or 1.0))


def _phasors(deviates: ComplexArray, field: ComplexArray) -> ComplexArray:
    """The frame in which the noise changes least: a drift turns with the field, an echo evenly."""
    step = np.angle(np.vdot(deviates[:-1], deviates[1:]))
    is_turning = (
        abs(np.vdot(deviates[:-1], deviates[1:])) > _PATTERN * np.vdot(deviates, deviates).real
    )
    frames = np.exp(1j * np.angle(field)), np.exp(1j * step * is_turning * np.arange(len(field)))
    return np.asarray(max(frames, key=lambda frame: _likeness([deviates / frame])))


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
