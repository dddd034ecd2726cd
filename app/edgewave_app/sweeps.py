"""One figure against one setting or two, computed point by point in the background."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import edgewave as ew
from edgewave import metrics
from edgewave.arrays import ComplexArray, FloatArray
from edgewave.measured.comparing.comparison import compare
from edgewave.measured.measurement import Measurement
from edgewave.model.fields import Count
from edgewave.model.scene import Scene
from edgewave.solve import is_rigorous
from edgewave.sweep.parameters import case_at
from edgewave_app.bodies import TOLERANCE, is_finite
from edgewave_app.frame import Frame
from edgewave_app.jobs import Failure, attempt
from edgewave_app.pools import Workers, work_key
from edgewave_app.region import Region
from edgewave_app.scheduler import Lane, Loop
from edgewave_app.settings import Setting
from edgewave_app.style import method_style
from edgewave_app.traces import Display

LENGTH = "length"
# A map's points are so many that they go in batches, which end after this time.
_BATCH, _BATCH_SECONDS = 50, 0.15


class Axis(NamedTuple):
    setting: Setting
    values: tuple[float, ...]


@dataclass(frozen=True)
class Plan:
    """All that decides a sweep's numbers, so that an equal plan need not be run again."""

    case: ew.Case
    setting: Setting
    values: tuple[float, ...]
    figure: "SweptFigure"
    methods: tuple[str, ...]
    display: Display
    region: Region
    position: float
    pinned_scene: Scene | None
    measurement: Measurement | None
    second: Axis | None = None

    @property
    def shape(self) -> tuple[int, int]:
        """The steps of the second setting, and of the first. Points are numbered row by row."""
        return len(self.second.values) if self.second else 1, len(self.values)

    def case_at(self, point: int) -> ew.Case:
        row, column = divmod(point, len(self.values))
        changes = [(self.setting, self.values[column])]
        if self.second:
            changes.append((self.second.setting, self.second.values[row]))
        return with_settings(self.case, changes)


def with_settings(case: ew.Case, changes: list[tuple[Setting, float]]) -> ew.Case:
    """The body and the source change at once, since either change alone might be impossible."""
    together = {}
    for setting, value in changes:
        if setting.section in ("scene", "source"):
            together[f"{setting.section}.{setting.name}"] = value
        else:
            case = setting.write(case, value)
    return case_at(case, together)


class Sample:
    """One case of a sweep, and the figures of its curves."""

    def __init__(self, plan: Plan, point: int) -> None:
        self._plan, self._case = plan, plan.case_at(point)
        self._results: dict[str, ew.Result] = {}

    def _result(self, method: str) -> ew.Result:
        if method not in self._results:
            self._results[method] = ew.solve(self._case, method)
        return self._results[method]

    def note(self) -> str | None:
        """The first thing that a solver said, such as that it is out of its range."""
        said = (f"{method_style(m).label}: {n}" for m, r in self._results.items() for n in r.notes)
        return next(said, None)

    def _field(self, method: str) -> ComplexArray:
        return metrics.field_of(self._result(method), scattered=self._plan.display.scattered)

    def extra_shielding(self, method: str) -> float:
        """Over the pinned body, under the same wave, source and scan as the swept one."""
        reference = replace(self._case, scene=self._plan.pinned_scene or self._case.scene)
        mask = self._plan.region.mask(self._case, reference)
        return metrics.extra_shielding_db(self._result(method), ew.solve(reference, method), mask)

    def shielding(self, method: str) -> float:
        return metrics.shielding_db(self._result(method), self._plan.region.mask(self._case))

    def level(self, method: str) -> float:
        nearest = np.abs(self._case.scan.abscissa() - self._plan.position).argmin()
        return float(self._plan.display.values(self._field(method))[nearest])

    def peak(self, method: str) -> float:
        return float(np.fmax.reduce(self._plan.display.values(self._field(method))))

    def largest_difference(self, method: str) -> float:
        return 100 * metrics.largest_difference(self._field(method), self._field("exact"))

    def mean_difference(self, method: str) -> float:
        return metrics.mean_difference_db(self._field(method), self._field("exact"))

    def misfit(self, method: str) -> float:
        data = self._plan.measurement
        return compare(self._case, data, method=method).mean_db if data else math.nan

    def loss(self, method: str) -> float:
        return ew.surface_current(self._case, tolerance=TOLERANCE).loss_integral

    def scattering_width(self, method: str) -> float:
        return ew.scattering_width(self._case, tolerance=TOLERANCE)

    def error(self, method: str) -> float:
        error = self._result(method).error
        return math.log10(error) if error else math.nan


@dataclass(frozen=True)
class SweptFigure:
    """A `unit` of None is that of the page's levels, and LENGTH that of the case's lengths."""

    label: str
    unit: str | None
    compute: Callable[[Sample, str], float]
    offered: Callable[[Frame], bool] = lambda frame: True
    takes: Callable[[str], bool] = lambda method: True

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker finds it by its label, since its functions do not pickle."""
        return _figure_labelled, (self.label,)


def _figure_labelled(label: str) -> SweptFigure:
    return next(figure for figure in FIGURES if figure.label == label)


def _is_exact(method: str) -> bool:
    return method == "exact"


def _not_exact(method: str) -> bool:
    return method != "exact"


EXTRA_SHIELDING = SweptFigure(
    "Extra shielding",
    "dB",
    Sample.extra_shielding,
    lambda f: bool(f.pinned) and metrics.has_total(f.case),
)
SHIELDING = SweptFigure("Shielding", "dB", Sample.shielding, lambda f: metrics.has_total(f.case))
LEVEL = SweptFigure("Level at one point", None, Sample.level)
MISFIT = SweptFigure("Mean Δ from the data", "dB", Sample.misfit, lambda f: bool(f.measurement))
LOSS = SweptFigure("Loss integral", LENGTH, Sample.loss, lambda f: is_finite(f.case), _is_exact)
FIGURES = (
    EXTRA_SHIELDING,
    SHIELDING,
    SweptFigure("Peak level", None, Sample.peak),
    LEVEL,
    SweptFigure("Mean Δ from exact", "dB", Sample.mean_difference, takes=_not_exact),
    SweptFigure("Largest Δ from exact", "% of peak", Sample.largest_difference, takes=_not_exact),
    MISFIT,
    LOSS,
    replace(LOSS, label="Scattering width", compute=Sample.scattering_width),
    SweptFigure("Error estimate", "log₁₀", Sample.error, takes=is_rigorous),
)


def swept_values(setting: Setting, low: float, high: float, count: int) -> tuple[float, ...]:
    values = np.linspace(low, high, count)
    return tuple(np.unique(values.round() if isinstance(setting.field, Count) else values).tolist())


@dataclass
class Progress:
    """`figures` has a row for each method, and NaN where a point is missing or still to come."""

    plan: Plan
    figures: FloatArray
    done: list[int] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def finished(self) -> bool:
        return len(self.done) == math.prod(self.plan.shape)


class Step(NamedTuple):
    figures: list[float | Failure]
    note: str | None


class Sweeper:
    """Each job is short, so a sweep stops promptly and visitors take turns."""

    def __init__(self, workers: Workers, loop: Loop, report: Callable[[Progress], None]) -> None:
        self._pool, self._report = workers.background, report
        self._lane: Lane[list[Step]] = Lane(loop, self._arrive)
        self._order: list[int] = []
        self._progress: Progress

    def start(self, plan: Plan) -> None:
        """The plan that was last cancelled goes on from where it was."""
        self.cancel()
        if not self._order or self._progress.plan != plan:
            self._order = _coarse_to_fine(plan)
            self._progress = Progress(plan, np.full((len(plan.methods), len(self._order)), np.nan))
        self._next()

    def cancel(self) -> None:
        self._lane.cancel()

    def _next(self) -> None:
        plan = self._progress.plan
        points = self._order[: _BATCH if plan.second else 1]
        # With one key, the jobs go to the worker that holds their factorizations.
        self._lane.request(self._pool, partial(_steps, plan, points), work_key(plan.case))

    def _arrive(self, outcome: list[Step] | Failure, latest: bool) -> None:
        progress = self._progress
        for values, note in [Step([outcome], None)] if isinstance(outcome, Failure) else outcome:
            point = self._order.pop(0)
            progress.notes += filter(None, [note])
            for row, value in enumerate(values):
                if not isinstance(value, Failure) and math.isfinite(value):
                    progress.figures[row, point] = value
            progress.refusals += [v.message for v in values if isinstance(v, Failure)][:1]
            progress.done.append(point)
        if self._order:
            self._next()
        self._report(progress)


def _coarse_to_fine(plan: Plan) -> list[int]:
    """The outline comes first. A map goes line by line, along a setting that keeps the body."""
    lines = np.arange(math.prod(plan.shape)).reshape(plan.shape)
    if not plan.second or plan.second.setting.section in ("source", "scan"):
        lines = lines.T
    last = len(lines) - 1
    order = sorted(range(len(lines)), key=lambda i: -(i & -i if 0 < i < last else last + 1))
    return list(lines[order].ravel().tolist())


def _steps(plan: Plan, points: list[int]) -> list[Step]:
    steps, deadline = [], time.monotonic() + _BATCH_SECONDS
    for point in points:
        step = attempt(partial(_step, plan, point))
        steps.append(Step([step], None) if isinstance(step, Failure) else step)
        if time.monotonic() > deadline:
            break
    return steps


def _step(plan: Plan, point: int) -> Step:
    sample = Sample(plan, point)
    figures = [attempt(partial(plan.figure.compute, sample, method)) for method in plan.methods]
    return Step(figures, sample.note())
