"""What a figure holds, apart from how it is drawn: on the page, on paper or by a script."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from edgewave import Comparison, InputError, Measurement, Result
from edgewave.measurements import HERTZ, frequency_unit, spell_frequency, sweeps_of, time_response
from edgewave.numerics import ComplexArray, FloatArray
from edgewave.results import decibels, free_field
from edgewave_app.session.compared import measured_style, named
from edgewave_app.session.frame import PINNED, Frame
from edgewave_app.session.traces import Display, Quantity, Trace, abscissa_axis, runs_from_z
from edgewave_app.style import MEASURED, Style, method_style
from edgewave_app.ui.plots.scales import DEEPEST_DB, ranked
from edgewave_app.ui.plots.thinning import drawn_points


@dataclass(frozen=True, eq=False)
class Series:
    key: str
    style: Style
    x: FloatArray
    y: FloatArray
    state: Literal["current", "stale", "pinned"] = "current"


class PlotAxis(NamedTuple):
    name: str
    unit: str = ""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True, eq=False)
class Plot:
    """A plot as plain data, for the Lab tab and the exports to draw.

    `residuals` are in dB, and stand in a strip under the `series`.
    """

    title: str
    x: PlotAxis
    y: PlotAxis
    series: list[Series]
    residuals: list[Series] = field(default_factory=list)
    credits: tuple[str, ...] = ()
    quantity: Quantity = "level"
    is_polar: bool = False
    from_the_top: bool = False

    @property
    def x_ends(self) -> tuple[float, float]:
        x = np.concatenate([each.x for each in self.series] or [np.zeros(1)])
        low, high = float(x.min()), float(x.max())
        return (low, high) if low < high else (low - 0.5, high + 0.5)

    @property
    def y_ends(self) -> tuple[float, float]:
        """The ends of the y axis. Poles and a model's deepest nulls run off it."""
        if self.quantity == "phase":
            return -190.0, 190.0
        finite = [(s, y) for s in self.series if (y := s.y[np.isfinite(s.y)]).size]
        top = max((np.percentile(y, 97 if "gtd" in s.key else 100) for s, y in finite), default=1)
        lows = (ranked(y, 0 if s.style.markers else 1) for s, y in finite)
        low = min(lows, default=0)
        if self.quantity == "magnitude":
            return 0.0, 1.05 * float(top) or 1.0
        top = 5.0 * np.ceil((top + 0.5) / 5)
        return float(max(5 * np.floor((low - 1) / 5), top - DEEPEST_DB)), float(top)

    @property
    def residual_end(self) -> float:
        gaps = np.abs(np.concatenate([each.y for each in self.residuals] or [np.zeros(1)]))
        gaps = gaps[np.isfinite(gaps)]
        if not gaps.size:
            return 1.0
        return max(1.1 * float(min(gaps.max(), 2.5 * np.percentile(gaps, 97))), 0.01)


def plots_of(frame: Frame) -> list[Plot]:
    """The case's curves, and each measurement that cannot stand beside them. The active one's
    plot comes first."""
    main = _main_plot(frame)
    on_main = {each.key for each in main.series}
    own = {
        key: _comparison_plot(frame, key, compared.comparison)
        for key, compared in frame.comparisons.items()
        if compared.comparison and key not in on_main
    }
    first = [own.pop(MEASURED)] if MEASURED in own else []
    return [*first, main, *own.values()]


def polar_plot(frame: Frame) -> Plot:
    """The main plot about a centre. A phase, which is no radius, gives way to the level."""
    if frame.case.scan.axis != "angle":
        raise InputError("only a scan over angles has a polar plot")
    if frame.display.quantity == "phase":
        frame = replace(frame, display=replace(frame.display, quantity="level"))
    return replace(
        _main_plot(frame), residuals=[], is_polar=True, from_the_top=runs_from_z(frame.case)
    )


def _main_plot(frame: Frame) -> Plot:
    """The plot of the case's curves, on the active measurement's scale, which may be normalized."""
    display = frame.display
    active = frame.compared.comparison if frame.compared and frame.measured else None
    unit = active.level_unit if active else display.unit
    results = {**frame.results, **{PINNED + each.method: each for each in frame.pinned}}
    series, residuals, credits = [], [], []
    for trace in frame.traces:
        if trace.key in results:
            series.append(_curve(trace, results[trace.key], display, active))
        elif (compared := frame.comparisons[trace.key]).comparison:
            if display.quantity == "level" and compared.comparison.level_unit != unit:
                continue
            points, residual = _points(frame, trace.key, compared.comparison, 1.0)
            series.append(points)
            residuals.append(residual)
            credits.append(compared.credit)
    case = frame.case
    title = f"{case.scene.title}: {display.subject(case)[0].lower()}{display.subject(case)[1:]}"
    title += f", {spell_frequency(case.frequency)}" if case.frequency else ""
    credited = tuple(dict.fromkeys(filter(None, credits)))
    x, y = PlotAxis(*abscissa_axis(case)), _y_axis(display, unit)
    return Plot(title, x, y, series, residuals, credited, display.quantity)


def _y_axis(display: Display, level_unit: str) -> PlotAxis:
    unit = level_unit if display.quantity == "level" else display.unit
    return PlotAxis(display.quantity.capitalize(), unit)


def _curve(trace: Trace, result: Result, display: Display, active: Comparison | None) -> Series:
    y = replace(display, dbsm_offset=None).values(trace.field)
    if display.quantity == "level" and active and active.level_unit.endswith("empty room"):
        y = y - decibels(free_field(result))
    elif display.quantity == "level" and active and active.level_unit != "dB":
        at = int(active.counted.argmax())
        y = y + active.model_db[at] - decibels(active.model_field[at])
    elif display.quantity == "level" and display.dbsm_offset and not active:
        y = y + display.dbsm_offset
    label = trace.style.label + ", pinned" * (trace.state == "pinned")
    return Series(trace.key, replace(trace.style, label=label), trace.x, y, trace.state)


def _shown(display: Display, field: ComplexArray, level_db: FloatArray) -> FloatArray:
    """The measured or the model's side of a comparison, in the quantity on show."""
    if display.quantity == "level":
        return level_db
    lacks_phase = display.quantity == "phase" and not np.iscomplexobj(field)
    return display.values(field) * (np.nan if lacks_phase else 1)


def _points(frame: Frame, key: str, comparison: Comparison, size: float) -> tuple[Series, Series]:
    style = measured_style(key, frame.comparisons[key].label, frame.comparisons[key].origin)
    y = _shown(frame.display, comparison.measured_field, comparison.measured_db)
    state: Any = "stale" if frame.is_pending(key) else "current"
    points = Series(key, style, comparison.abscissa / size, y, state)
    return points, replace(points, y=comparison.residual_db)


def _comparison_plot(frame: Frame, key: str, comparison: Comparison) -> Plot:
    compared, display = frame.comparisons[key], frame.display
    title, x, size = (
        named(compared.label, compared.origin),
        PlotAxis(*abscissa_axis(comparison.case)),
        1.0,
    )
    if comparison.unit == "Hz":
        unit = frequency_unit(comparison.abscissa[-1])
        x, size = PlotAxis("Frequency", unit), HERTZ[unit]
    elif hertz := comparison.case.frequency:
        title += f", {spell_frequency(hertz)}"
    points, residual = _points(frame, key, comparison, size)
    y = _shown(display, comparison.model_field, comparison.model_db)
    model = replace(points, key=comparison.method, style=method_style(comparison.method), y=y)
    credits, y_axis = (
        tuple(filter(None, [compared.credit])),
        _y_axis(display, comparison.level_unit),
    )
    return Plot(title, x, y_axis, [model, points], [residual], credits, display.quantity)


def plot_as_read(data: Measurement, display: Display) -> Plot:
    """The file's own numbers, which need no case."""
    kept = drawn_points(data.level_db)
    unit, size = {"deg": ("°", 1.0), "m": ("mm", 1e-3)}.get(data.unit, ("λ", 1.0))
    if data.axis == "frequency":
        unit = frequency_unit(data.abscissa[-1])
        size = HERTZ[unit]
    y, shown = data.level_db[kept], Display()
    if display.quantity == "phase" and data.phase_deg is not None:
        y, shown = (data.phase_deg[kept] + 180) % 360 - 180, display
    points = Series(
        MEASURED, measured_style(MEASURED, data.name, data.origin), data.abscissa[kept] / size, y
    )
    title = f"As read: {len(data.abscissa):,} points" + f", {data.origin}" * data.synthetic
    x = PlotAxis(data.axis.capitalize(), unit)
    return Plot(title, x, _y_axis(shown, "dB"), [points], quantity=shown.quantity)


def has_echoes(data: Measurement) -> bool:
    """Whether it has a response against time, and so can be gated."""
    return bool(data.sweeps or (data.axis == "frequency" and data.phase_deg is not None))


def time_unit(data: Measurement) -> tuple[str, float]:
    """The unit of its echoes' times, and that unit's size in seconds."""
    return ("ms", 1e-3) if data.sample_rate else ("ns", 1e-9)


def plot_in_time(data: Measurement) -> Plot | None:
    """The strongest sweep's echoes, by which to set a gate. None if they cannot be found."""
    if (sweeps := sweeps_of(data)) is None:
        return None
    sweep = sweeps.field[
        np.abs(sweeps.field[:, :: len(sweeps.frequencies) // 16 + 1]).sum(1).argmax()
    ]
    try:
        times, response = time_response(
            sweeps.frequencies, sweep.conj() if data.calibration.conjugate else sweep
        )
    except InputError:
        return None
    kept, (unit, size) = drawn_points(response), time_unit(data)
    style = replace(measured_style(MEASURED, data.name, data.origin), markers=False)
    series = Series("response", style, times[kept] / size, decibels(response[kept]))
    credits = tuple(filter(None, [data.credit]))
    return Plot(
        "Echoes, before the gate",
        PlotAxis("Time", unit),
        PlotAxis("Level", "dB"),
        [series],
        credits=credits,
    )
