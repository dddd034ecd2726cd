"""One figure against one or two values of a case: the plan, and the figures on offer."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

import edgewave as ew
from edgewave import InputError, Measurement, Result
from edgewave.case import Case, Scene
from edgewave.method import is_rigorous
from edgewave.numerics import ComplexArray
from edgewave.results import (
    extra_shielding_db,
    field_of,
    has_total,
    largest_difference,
    mean_difference_db,
    shielding_db,
)
from edgewave_app.features.current.bodies import TOLERANCE, is_finite
from edgewave_app.session.case_values import CaseValue
from edgewave_app.session.frame import Frame, solve_to_plot
from edgewave_app.session.region import Region
from edgewave_app.session.traces import Display
from edgewave_app.style import method_style

LENGTH = "length"


class SweptAxis(NamedTuple):
    value: CaseValue
    steps: tuple[float, ...]


@dataclass(frozen=True)
class Plan:
    """All that decides a sweep's numbers, so that an equal plan need not be run again.

    `position` is a place on the scan's axis, for the level at one point.
    """

    case: Case
    axes: tuple[SweptAxis, ...]
    figure: "SweptFigure"
    methods: tuple[str, ...]
    display: Display = field(default_factory=Display)
    region: Region = field(default_factory=Region)
    position: float = 0.0
    pinned_scene: Scene | None = None
    measurement: Measurement | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.steps) for axis in self.axes)


class Batch:
    """A block of a plan's steps, which the library sweeps once for each method that is needed."""

    def __init__(self, plan: Plan, block: tuple[slice, ...]) -> None:
        self.plan, self._sweeps = plan, dict[str, ew.Sweep]()
        pairs = zip(plan.axes, block, strict=True)
        self.parameters = {axis.value.path: axis.steps[part] for axis, part in pairs}

    def samples(self) -> list["Sample"]:
        return [Sample(self, index) for index in np.ndindex(*map(len, self.parameters.values()))]

    def swept(self, method: str) -> ew.Sweep:
        if method not in self._sweeps:
            case, options = self.plan.case, dict[str, Any](method=method, progress=False)
            sweep = ew.sweep(case, self.parameters, tolerance=case.scene.plot_tolerance, **options)
            self._sweeps[method] = sweep
        return self._sweeps[method]


class Sample:
    """One step of a sweep, and the figures of its curves. `notes` are what its solvers said."""

    def __init__(self, batch: Batch, index: tuple[int, ...]) -> None:
        self.notes: list[str] = []
        self._batch, self._plan, self._index = batch, batch.plan, index

    @cached_property
    def _case(self) -> Case:
        pairs = zip(self._batch.parameters.items(), self._index, strict=True)
        return self._plan.case.replace({path: steps[i] for (path, steps), i in pairs})

    def _result(self, method: str) -> Result:
        _ = self._case  # an impossible step gives its own reason
        result = self._plan.display.of(self._batch.swept(method).result(self._index))
        self.notes += [f"{method_style(method).label}: {note}" for note in result.notes]
        return result

    def _field(self, method: str) -> ComplexArray:
        return field_of(self._result(method), scattered=self._plan.display.scattered)

    def extra_shielding(self, method: str) -> float:
        """The shielding over that of the pinned body, under the same wave, source and scan."""
        reference = self._case.replace({"scene": self._plan.pinned_scene})
        mask = self._plan.region.mask(self._case, reference)
        return extra_shielding_db(self._result(method), solve_to_plot(reference, method), mask)

    def insertion_loss(self, method: str) -> float:
        return shielding_db(self._result(method), self._plan.region.mask(self._case))

    def level(self, method: str) -> float:
        nearest = np.abs(self._case.scan.abscissa() - self._plan.position).argmin()
        return float(self._plan.display.values(self._field(method))[nearest])

    def peak(self, method: str) -> float:
        return float(np.fmax.reduce(self._plan.display.values(self._field(method))))

    def largest_difference(self, method: str) -> float:
        return 100 * largest_difference(self._field(method), self._field("exact"))

    def mean_difference(self, method: str) -> float:
        mean = mean_difference_db(self._field(method), self._field("exact"))
        if math.isinf(mean):
            label = method_style(method).label
            raise InputError(f"{label} has no finite level at some points, and so no mean")
        return mean

    def misfit(self, method: str) -> float:
        data = self._plan.measurement
        options = dict[str, Any](method=method, tolerance=self._case.scene.plot_tolerance)
        return ew.compare(self._case, data, **options).mean_db if data else math.nan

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


def _has_exact(frame: Frame) -> bool:
    return "exact" in frame.methods


def _not_exact(method: str) -> bool:
    return method != "exact"


EXTRA_SHIELDING = SweptFigure(
    "Extra shielding", "dB", Sample.extra_shielding, lambda f: bool(f.pin) and has_total(f.case)
)
INSERTION_LOSS = SweptFigure(
    "Insertion loss", "dB", Sample.insertion_loss, lambda f: has_total(f.case)
)
LEVEL = SweptFigure("Level at one point", None, Sample.level)
MISFIT = SweptFigure("Mean Δ from the data", "dB", Sample.misfit, lambda f: bool(f.measurement))
LOSS = SweptFigure(
    "Loss integral", LENGTH, Sample.loss, lambda f: is_finite(f.case), "exact".__eq__
)
FIGURES = (
    EXTRA_SHIELDING,
    INSERTION_LOSS,
    SweptFigure("Peak level", None, Sample.peak),
    LEVEL,
    SweptFigure("Mean Δ from exact", "dB", Sample.mean_difference, _has_exact, _not_exact),
    SweptFigure(
        "Largest Δ from exact", "% of peak", Sample.largest_difference, _has_exact, _not_exact
    ),
    MISFIT,
    LOSS,
    replace(LOSS, label="Scattering width", compute=Sample.scattering_width),
    SweptFigure("Error estimate", "log₁₀", Sample.error, _has_exact, is_rigorous),
)
