"""One figure against one setting or two: the cases, and the figures on offer."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

import edgewave as ew
from edgewave.case.fields import Count
from edgewave.case.scene import Scene
from edgewave.measurements.comparing.comparison import compare
from edgewave.measurements.measurement import Measurement
from edgewave.numerics.arrays import ComplexArray
from edgewave.results import metrics
from edgewave.results.solving import is_rigorous
from edgewave_app.bodies import TOLERANCE, is_finite
from edgewave_app.display.frame import Frame
from edgewave_app.display.region import Region
from edgewave_app.display.style import method_style
from edgewave_app.display.traces import Display
from edgewave_app.settings import Setting

LENGTH = "length"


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
    return case.replace(together)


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
