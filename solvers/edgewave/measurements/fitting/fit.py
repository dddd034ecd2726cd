"""From a case and measurements to the case that fits them best."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Unpack

import numpy as np

from edgewave.case.case import Case, check_is_case
from edgewave.errors import InputError, shown
from edgewave.measurements import limits
from edgewave.measurements.calibration import CalibrationKeywords
from edgewave.measurements.comparing.comparison import Misfit, compare_each, read_series
from edgewave.measurements.comparing.matching import Variation, variations
from edgewave.measurements.comparing.placing import Placed, place
from edgewave.measurements.comparing.pose import with_pose_in_the_case
from edgewave.measurements.comparing.prediction import predict
from edgewave.measurements.comparing.remarks import CONJUGATE_HINT
from edgewave.measurements.comparing.scaling import Paired
from edgewave.measurements.fitting import search, uncertainty
from edgewave.measurements.fitting.objective import Objective, Term
from edgewave.measurements.fitting.parameters import (
    case_with,
    chosen,
    parameters,
    with_stated_zeros,
)
from edgewave.measurements.fitting.result import Fit
from edgewave.measurements.measurement import Measurement
from edgewave.numerics.arrays import FloatArray


class FitProgress(NamedTuple):
    """The best values so far, and their misfit as a fraction; None before there is one."""

    solutions: int
    values: Mapping[str, float]
    misfit: float | None


class _Found(NamedTuple):
    """The best values, each interval's reach below and above them, and other minima's values."""

    values: list[float]
    reaches: FloatArray
    others: list[list[float]]
    warnings: list[str]


class _Cancelled(Exception):
    pass


class _Watch:
    """The best values so far, with the caller's functions for progress and cancelling."""

    def __init__(
        self,
        start: dict[str, float],
        progress: Callable[[FitProgress], object] | None,
        cancel: Callable[[], object] | None,
    ) -> None:
        self.state = FitProgress(0, start, None)
        self._progress, self._cancel = progress, cancel

    def before_solving(self) -> None:
        if self._progress:
            self._progress(self.state)
        if self._cancel and self._cancel():
            raise _Cancelled
        self.state = self.state._replace(solutions=self.state.solutions + 1)

    def on_value(self, values: list[float], norm: float) -> None:
        if self.state.misfit is None or norm < self.state.misfit:
            best = dict(zip(self.state.values, values, strict=True))
            self.state = self.state._replace(values=best, misfit=norm)


def fit(
    case: Case,
    data: Measurement | Sequence[Measurement],
    vary: Sequence[str],
    *,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    method: str = "exact",
    tolerance: float = 1e-4,
    progress: Callable[[FitProgress], object] | None = None,
    cancel: Callable[[], object] | None = None,
    **calibration: Unpack[CalibrationKeywords],
) -> Fit:
    """Vary some numbers of a case, by least squares, until it fits one or several measurements.

    A level offset is always free, and with phase a complex gain. Further keywords change each
    measurement's `calibration`. The start should be within about half a wavelength.

    Args:
        vary: Names such as "scene.width", "source.x", "scan.radius", "scene.vertices[0].x",
            "body.x", "body.y", "body.turn", "angle_offset" or "position_offset". Any number of
            `case.settings()` will do, such as "scene.bodies[0].fill.permittivity.re".
        bounds: By name, the lowest and the highest value; None leaves an end open.
        progress: Called before each solution.
        cancel: Asked before each solution. If it returns true, the fit ends.

    Examples:
        >>> data = ew.read_measurement(ew.synthetic_example())
        >>> found = ew.fit(data.case, data, ["scene.width", "angle_offset"], subtract=True)
        >>> round(found.case.scene.width), round(found.values["angle_offset"], 1)
        (96, 1.5)
    """
    check_is_case(case)
    for name, function in (("progress", progress), ("cancel", cancel)):
        if function is not None and not callable(function):
            raise InputError(f"{name} = {shown(function)} is not a function; give one, or None")
    case, series = with_stated_zeros(case, vary), read_series(data, calibration)
    each_own = variations(case, series)
    placed = [_placed(own.of(case), each) for own, each in zip(each_own, series, strict=True)]
    offered = parameters(case, series[0].calibration, placed[0].offset, series[0].case)
    varied = chosen(offered, vary, bounds)
    names = [parameter.name for parameter in varied]
    if "wavelength" in names and any(
        own.frequency or each.axis == "frequency"
        for own, each in zip(each_own, series, strict=True)
    ):
        raise InputError("wavelength cannot be fitted to data at several frequencies")
    series = [_with_free_gain(each.data, each.has_phase) for each in placed]
    before = compare_each([own.of(case) for own in each_own], series, method, tolerance)
    if any(name.startswith("scan.") or name == "wavelength" for name in names):
        series = [_with_offset_held(*pair) for pair in zip(series, placed, strict=True)]
    terms = [_term(case, *pair, method, tolerance) for pair in zip(placed, each_own, strict=True)]
    watch = _Watch({p.name: p.start for p in varied}, progress, cancel)
    objective = Objective(
        case, terms, varied, method, tolerance, watch.before_solving, watch.on_value
    )
    if (spare := objective.size - objective.free_gains - len(varied)) < 1:
        raise InputError(
            f"{objective.size} measured numbers are too few for {len(varied)} parameters and a "
            "gain; vary fewer, or compare more points"
        )
    cancelled = False
    try:
        values, reaches, others, warnings = _solve(objective, spare)
    except _Cancelled:
        values, reaches = list(watch.state.values.values()), np.full((len(varied), 2), np.nan)
        warnings = ["The fit was cancelled: these are the best values so far."]
        others, cancelled = [], True
    ends = np.array([[p.low, p.high] for p in varied])
    ends = np.clip(np.array(values)[:, None] + reaches * [-1, 1], ends[:, :1], ends[:, 1:])
    errors = (uncertainty.ERROR_PER_HALF_WIDTH * reaches.max(axis=1)).tolist()
    fitted, series = with_pose_in_the_case(
        case_with(case, varied, values),
        [
            objective.calibrated(d, own.offset, values)
            for d, own in zip(series, placed, strict=True)
        ],
    )
    after = compare_each([own.of(fitted) for own in each_own], series, method, tolerance)
    hints = (note for each in after for note in each.notes if note.startswith(CONJUGATE_HINT))
    return Fit(
        case=fitted,
        data=tuple(series),
        starts={parameter.name: parameter.start for parameter in varied},
        units={parameter.name: parameter.unit for parameter in varied},
        values=dict(zip(names, values, strict=True)),
        errors=dict(zip(names, errors, strict=True)),
        intervals={
            name: (low, high) for name, (low, high) in zip(names, ends.tolist(), strict=True)
        },
        alternatives=tuple(dict(zip(names, each, strict=True)) for each in others),
        comparisons=tuple(after),
        before=Misfit.of(before),
        after=Misfit.of(after),
        warnings=(*warnings, *list(hints)[:1]),
        cancelled=cancelled,
    )


def _placed(case: Case, data: Measurement) -> Placed:
    swept = data.axis == "frequency"
    most = limits.MOST_FITTED_FREQUENCIES if swept else limits.MOST_FITTED_PLACES
    return place(case, data, most, extremes=False)


def _with_offset_held(data: Measurement, placed: Placed) -> Measurement:
    """The data with its guessed position offset fixed, lest a moved scan change the guess."""
    return data.with_calibration(position_offset=placed.offset) if data.axis == "position" else data


def _term(case: Case, placed: Placed, own: Variation, method: str, tolerance: float) -> Term:
    case = own.of(case)
    return Term(placed, own, Paired(case, placed, predict(case, placed, method, tolerance)).usable)


def _solve(objective: Objective, spare: int) -> _Found:
    found = search.minima(objective)
    reaches, rivals, warnings = uncertainty.assess(objective, found, spare)
    # Of minima that fit equally well, the one nearest to the start is the likeliest to be real.
    nearest = min([found[0], *rivals], key=lambda each: float(np.linalg.norm(each.steps)))
    if nearest is not found[0]:
        found = [nearest, *(each for each in found if each is not nearest)]
        reaches, rivals, warnings = uncertainty.assess(objective, found, spare)
    scales = np.array([parameter.scale for parameter in objective.varied])
    others = [objective.values(rival.steps) for rival in rivals]
    return _Found(objective.values(found[0].steps), reaches * scales[:, None], others, warnings)


def _with_free_gain(data: Measurement, has_phase: bool) -> Measurement:
    """The data with the gain that a fit gives it, so that a comparison shows what the fit saw."""
    settings = data.calibration
    if settings.matches_one_point or settings.gain in ("level", "complex"):
        return data
    return data.with_calibration(gain="complex" if has_phase else "level", offset_db=None)
