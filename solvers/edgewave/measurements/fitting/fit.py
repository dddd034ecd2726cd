"""From a case and measurements to the case that fits them best."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Unpack

import numpy as np

from edgewave.case.case import Case, check_is_case
from edgewave.errors import InputError, shown
from edgewave.measurements import limits
from edgewave.measurements.calibration import CalibrationKeywords
from edgewave.measurements.comparing.comparison import Comparison, Misfit, compare_each, read_series
from edgewave.measurements.comparing.matching import Variation, variations
from edgewave.measurements.comparing.placing import Placed, place
from edgewave.measurements.comparing.prediction import Pose, predict
from edgewave.measurements.comparing.remarks import CONJUGATE_HINT
from edgewave.measurements.comparing.scaling import Paired
from edgewave.measurements.fitting import search, uncertainty
from edgewave.measurements.fitting.noise import noise_of
from edgewave.measurements.fitting.objective import Objective, Term
from edgewave.measurements.fitting.parameters import case_with, chosen, parameters
from edgewave.measurements.measurement import Measurement
from edgewave.scenes.polygon import Polygon

# Past this relative misfit, the model explains little of the data.
_POOR = 0.4


class FitProgress(NamedTuple):
    """The best values so far, and their misfit as a fraction; None before there is one."""

    solutions: int
    values: Mapping[str, float]
    misfit: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """What `fit` found.

    Attributes:
        case: The fitted case. A polygon's vertices include its fitted position and turn.
        data: The measurements, with the fitted offsets in their calibration; and there too the
            position and turn of any body but a polygon.
        starts, values, errors, units: By name. A standard error is infinite where the data
            say nothing.
        comparisons: Of `case` with each of `data`.
        before, after: The misfit over all the points: as given, and as fitted.
        warnings: Plain sentences, such as on parameters that the data cannot tell apart.
        cancelled: Whether it was stopped. It then holds the best values so far, with NaN errors.
    """

    case: Case
    data: tuple[Measurement, ...]
    starts: Mapping[str, float]
    values: Mapping[str, float]
    errors: Mapping[str, float]
    units: Mapping[str, str]
    comparisons: tuple[Comparison, ...]
    before: Misfit
    after: Misfit
    warnings: tuple[str, ...]
    cancelled: bool


class _Cancelled(Exception):
    pass


class _Watch:
    """Keeps the best values so far, and speaks to the caller."""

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
            "body.x", "body.y", "body.turn", "angle_offset" or "position_offset".
        bounds: By name, the lowest and the highest value; None leaves an end open.
        progress: Called before each solution.
        cancel: Asked before each solution. If it returns true, the fit ends.
    """
    check_is_case(case)
    for name, function in (("progress", progress), ("cancel", cancel)):
        if function is not None and not callable(function):
            raise InputError(f"{name} = {shown(function)} is not a function; give one, or None")
    series = read_series(data, calibration)
    each_own = variations(case, series)
    placed = [_placed(own.of(case), each) for own, each in zip(each_own, series, strict=True)]
    varied = chosen(parameters(case, series[0].calibration, placed[0].offset), vary, bounds)
    names = [parameter.name for parameter in varied]
    if "wavelength" in names and any(
        own.frequency or each.axis == "frequency"
        for own, each in zip(each_own, series, strict=True)
    ):
        raise InputError("wavelength cannot be fitted to data at several frequencies")
    before = compare_each([own.of(case) for own in each_own], series, method, tolerance)
    if any(name.startswith("scan.") or name == "wavelength" for name in names):
        series = [_with_offset_held(each) for each in placed]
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
    try:
        values, errors, warnings = _solve(objective, spare)
        cancelled = False
    except _Cancelled:
        values, errors = list(watch.state.values.values()), [np.nan] * len(varied)
        warnings, cancelled = ["The fit was cancelled: these are the best values so far."], True
    fitted, series = _with_pose_in_the_case(
        case_with(case, varied, values),
        [
            _with_free_gain(objective.calibrated(each, own.offset, values), own.has_phase)
            for each, own in zip(series, placed, strict=True)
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


def _with_offset_held(placed: Placed) -> Measurement:
    """An offset that was guessed from the scan's line would be guessed anew once that has moved."""
    if placed.data.axis != "position":
        return placed.data
    return placed.data.with_calibration(position_offset=placed.offset)


def _term(case: Case, placed: Placed, own: Variation, method: str, tolerance: float) -> Term:
    case = own.of(case)
    return Term(placed, own, Paired(case, placed, predict(case, placed, method, tolerance)).usable)


def _solve(objective: Objective, spare: int) -> tuple[list[float], list[float], list[str]]:
    steps, at_rest = search.minimize(objective)
    values, misfit = objective.values(steps), float(np.linalg.norm(objective(steps)))
    plain = objective.unwatched(robust=False)
    slopes, noise = search.jacobian(plain, steps), noise_of(plain, plain(steps), spare)
    errors, warnings = uncertainty.standard_errors(objective.varied, slopes, noise)
    warnings += uncertainty.at_bounds(objective.varied, values)
    if not at_rest:
        warnings.append("The fit had not come to rest; run it again from here.")
    if misfit > _POOR:
        warnings.append(
            "The fitted case still explains little of the data, so this may be a false minimum. "
            "Check the set-up and the calibration, or start closer."
        )
    elif noise.has_pattern and misfit > 10 * objective.tolerance:
        warnings.append(
            "The residuals follow a pattern, so the standard errors are too small: the model "
            "lacks something, or this is a false minimum."
        )
    return values, errors, warnings


def _with_free_gain(data: Measurement, has_phase: bool) -> Measurement:
    """So that a comparison shows what the fit saw."""
    settings = data.calibration
    if settings.matches_one_point or settings.gain in ("level", "complex"):
        return data
    return data.with_calibration(gain="complex" if has_phase else "level", offset_db=None)


def _with_pose_in_the_case(case: Case, series: list[Measurement]) -> tuple[Case, list[Measurement]]:
    poses = {Pose.of(case.scene, data.calibration) for data in series}
    if not isinstance(case.scene, Polygon) or len(poses) > 1 or poses == {Pose()}:
        return case, series
    moved = replace(case, scene=poses.pop().applied_to(case.scene, case.wavelength))
    return moved, [data.with_calibration(body_x=0.0, body_y=0.0, body_turn=0.0) for data in series]
