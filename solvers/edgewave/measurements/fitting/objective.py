"""The misfit that a fit minimizes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from edgewave.case.case import Case
from edgewave.errors import InputError
from edgewave.measurements.comparing.matching import Variation
from edgewave.measurements.comparing.placing import Placed, length_factor
from edgewave.measurements.comparing.prediction import predict
from edgewave.measurements.comparing.scaling import Paired, best_gain, sharing_a_gain
from edgewave.measurements.fitting.parameters import IN_CALIBRATION, Parameter, case_with
from edgewave.measurements.measurement import Measurement
from edgewave.numerics.arrays import BoolArray, FloatArray
from edgewave.results.result import decibels

# So that a small error in dB weighs as much as the same error in a complex field.
_DB_PER_NEPER = 20 / np.log(10)
# Larger differences count in proportion, not as squares: a null is too deep to be trusted.
_ROBUST_DB = 1.0
ROBUST_NEPERS = _ROBUST_DB / _DB_PER_NEPER
_WORST_DB = 60.0


@dataclass(frozen=True, eq=False)
class Term:
    """One measurement, with the points that count throughout the fit."""

    placed: Placed
    variation: Variation
    counted: BoolArray


@dataclass(frozen=True, eq=False)
class Objective:
    """The residuals of a fit, as a function of the parameters' steps.

    A step is a parameter's change from its start, in units of its scale.
    `on_value` gets each evaluation's parameters and norm. Unless it is `robust`, large
    differences in dB are left as they are.
    """

    case: Case
    terms: Sequence[Term]
    varied: Sequence[Parameter]
    method: str
    tolerance: float
    checkpoint: Callable[[], None]
    on_value: Callable[[list[float], float], None]
    robust: bool = True

    @property
    def size(self) -> int:
        """The number of residuals: one for each point, or two with phase."""
        return sum(int(t.counted.sum()) * (1 + t.placed.has_phase) for t in self.terms)

    @property
    def groups(self) -> list[list[int]]:
        """The indices of the terms that share each gain."""
        return sharing_a_gain([term.placed.data for term in self.terms])

    @property
    def free_gains(self) -> int:
        """The number of real values that the gains add to those fitted."""
        return sum(1 + self.terms[group[0]].placed.has_phase for group in self.groups)

    @property
    def points(self) -> int:
        """The number of measured points that count."""
        return sum(int(term.counted.sum()) for term in self.terms)

    def unwatched(self, **changes: Any) -> "Objective":
        """A copy with some changes, whose norms are not reported as the fit's progress."""
        return replace(self, on_value=lambda values, norm: None, **changes)

    def values(self, steps: FloatArray) -> list[float]:
        """The parameters' values at some steps, within their bounds."""
        pairs = zip(self.varied, steps.tolist(), strict=True)
        return [min(max(p.start + p.scale * step, p.low), p.high) for p, step in pairs]

    def calibrated(self, data: Measurement, offset: float, values: Sequence[float]) -> Measurement:
        """The data with the fitted offsets and pose. Each moves by as much as the first one's."""
        changes: dict[str, Any] = {}
        for parameter, value in zip(self.varied, values, strict=True):
            if field := IN_CALIBRATION.get(parameter.name):
                own = offset if field.endswith("_offset") else getattr(data.calibration, field)
                changes[field] = own + value - parameter.start
        return data.with_calibration(**changes)

    def __call__(self, steps: FloatArray) -> FloatArray:
        """Residuals whose norm is the relative misfit. They are huge for an impossible case."""
        values = self.values(steps)
        try:
            case = case_with(self.case, self.varied, values)
            pairs = [self._paired(case, term, values) for term in self.terms]
        except InputError:
            return np.full(self.size, 100.0)
        parts = [
            _residuals([(pairs[i], self.terms[i].counted) for i in group], robust=self.robust)
            for group in self.groups
        ]
        residuals = np.concatenate(parts) / np.sqrt(self.points)
        self.on_value(values, float(np.linalg.norm(residuals)))
        return np.asarray(residuals)

    def _paired(self, case: Case, term: Term, values: Sequence[float]) -> Paired:
        placed, case = term.placed, term.variation.of(case)
        pairs = zip(self.varied, values, strict=True)
        shift = sum(value - p.start for p, value in pairs if p.name.endswith("_offset"))
        data = self.calibrated(placed.data, placed.offset, values)
        places = placed.places + shift
        if data.axis == "position":
            # Positions that are counted in wavelengths stretch with a fitted wavelength.
            stretch = length_factor(case, data) / length_factor(term.variation.of(self.case), data)
            places = places + (stretch - 1) * (placed.places - placed.offset)
        placed = replace(placed, data=data, places=places)
        return Paired(
            case, placed, predict(case, placed, self.method, self.tolerance, self.checkpoint)
        )


def _residuals(group: Sequence[tuple[Paired, BoolArray]], *, robust: bool) -> FloatArray:
    """The residuals of one group under its best gain, which thus needs no search."""
    measured = np.nan_to_num(np.concatenate([pair.measured[counted] for pair, counted in group]))
    model = np.concatenate([pair.model.field[counted] for pair, counted in group])
    model = np.where(np.isfinite(model), model, 0)  # such as a point that the body now covers
    if group[0][0].placed.has_phase:
        gaps = measured - best_gain(measured, model) * model
        return np.asarray(gaps.view(float) / np.sqrt(np.mean(np.abs(measured) ** 2)))
    gaps = decibels(np.abs(measured) + 1e-300) - decibels(np.abs(model) + 1e-300)
    gaps = np.clip(gaps - np.median(gaps), -_WORST_DB, _WORST_DB)
    for _ in range(20):
        gaps = gaps - np.average(gaps, weights=1 / np.hypot(1, gaps / _ROBUST_DB))
    softening = np.sqrt(2 / (1 + np.hypot(1, gaps / _ROBUST_DB))) if robust else 1.0
    return np.asarray(gaps * softening / _DB_PER_NEPER)
