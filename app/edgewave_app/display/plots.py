"""What a figure holds, apart from how it is drawn: on the page, on paper or by a script."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from edgewave import Comparison, Measurement, Result
from edgewave.case.scans import FarField
from edgewave.measurements.comparing.corrections import sweeps_of
from edgewave.measurements.comparing.gating import time_response
from edgewave.measurements.units import HERTZ, frequency_unit, spell_frequency
from edgewave.numerics.arrays import FloatArray
from edgewave.results.metrics import free_field
from edgewave.results.result import decibels
from edgewave_app.display.compared import measured_style, named
from edgewave_app.display.frame import Frame
from edgewave_app.display.scales import DEEPEST_DB, ranked
from edgewave_app.display.style import MEASURED, Style, method_style
from edgewave_app.display.thinning import drawn_points
from edgewave_app.display.traces import Display, Trace, abscissa_label

_CODE = {"level": "db({})", "magnitude": "abs({})", "phase": "np.angle({}, deg=True)"}


@dataclass(frozen=True, eq=False)
class Series:
    """`code` gives x and y in a script that has `results` and `comparisons` by their keys."""

    key: str
    style: Style
    x: FloatArray
    y: FloatArray
    state: Literal["current", "stale", "pinned"] = "current"
    code: str = ""


@dataclass(frozen=True, eq=False)
class Plot:
    """`residuals` are in dB, and stand in a strip under the `series`."""

    title: str
    x_label: str
    y_label: str
    series: list[Series]
    residuals: list[Series] = field(default_factory=list)
    credits: tuple[str, ...] = ()

    @property
    def in_degrees(self) -> bool:
        return self.x_label.endswith("(°)")

    @property
    def is_phase(self) -> bool:
        return self.y_label.startswith("Phase")

    @property
    def x_ends(self) -> tuple[float, float]:
        x = np.concatenate([each.x for each in self.series] or [np.zeros(1)])
        low, high = float(x.min()), float(x.max())
        return (low, high) if low < high else (low - 0.5, high + 0.5)

    @property
    def y_ends(self) -> tuple[float, float]:
        """Poles and a model's deepest nulls run off."""
        if self.is_phase:
            return -190.0, 190.0
        finite = [(s, y) for s in self.series if (y := s.y[np.isfinite(s.y)]).size]
        top = max((np.percentile(y, 97 if "gtd" in s.key else 100) for s, y in finite), default=1)
        lows = (ranked(y, 0 if s.style.markers else 1) for s, y in finite)
        low = min(lows, default=0)
        if "dB" not in self.y_label:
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


def _main_plot(frame: Frame) -> Plot:
    """On the scale of the active measurement, which may be normalized."""
    display = frame.display
    active = frame.compared.comparison if frame.compared and frame.measured else None
    unit = active.level_unit if active else display.unit
    results = {**frame.results, **{f"pinned {each.method}": each for each in frame.pinned}}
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
    return Plot(title, abscissa_label(case), _y_label(display, unit), series, residuals, credited)


def _y_label(display: Display, level_unit: str) -> str:
    return f"Level ({level_unit})" if display.quantity == "level" else display.axis_label


def _curve(trace: Trace, result: Result, display: Display, active: Comparison | None) -> Series:
    name, far = f"results[{trace.key!r}]", isinstance(result.case.scan, FarField)
    code = f"{name}.scattered" if display.scattered else f"{name}.field"
    if far and not display.scattered and free_field(result).any():
        code = f"{name}.field + source_pattern({name})"
    code, y = (
        _CODE[display.quantity].format(code),
        replace(display, dbsm_offset=None).values(trace.field),
    )
    if display.quantity == "level" and active and active.level_unit.endswith("empty room"):
        y, code = y - decibels(free_field(result)), code if far else f"{code} - db({name}.incident)"
    elif display.quantity == "level" and active and active.level_unit != "dB":
        at = int(active.counted.argmax())
        y = y + active.model_db[at] - decibels(active.model_field[at])
        code += f" + shift(comparisons[{MEASURED!r}])"
    elif display.quantity == "level" and display.dbsm_offset and not active:
        y, code = y + display.dbsm_offset, f"{code} + {display.dbsm_offset!r}"
    style = trace.style
    if trace.state == "pinned":
        style = replace(style, label=f"{style.label}, pinned")
    return Series(trace.key, style, trace.x, y, trace.state, f"{name}.abscissa, {code}")


def _side(
    display: Display, key: str, comparison: Comparison, side: str, size: float
) -> tuple[FloatArray, FloatArray, str]:
    """The measured or the model's side of a comparison."""
    name = f"comparisons[{key!r}]"
    x_code = f"{name}.abscissa" + (f" / {size:g}" if size != 1 else "")
    values = getattr(comparison, f"{side}_field")
    y, code = display.values(values), _CODE[display.quantity].format(f"{name}.{side}_field")
    if display.quantity == "level":
        y, code = getattr(comparison, f"{side}_db"), f"{name}.{side}_db"
    elif display.quantity == "phase" and not np.iscomplexobj(values):
        y, code = y * np.nan, f"np.nan * {name}.measured_db"
    return comparison.abscissa / size, y, f"{x_code}, {code}"


def _points(frame: Frame, key: str, comparison: Comparison, size: float) -> tuple[Series, Series]:
    compared = frame.comparisons[key]
    style = measured_style(key, compared.label, synthetic=compared.synthetic)
    x, y, code = _side(frame.display, key, comparison, "measured", size)
    points = Series(key, style, x, y, "stale" if frame.is_pending(key) else "current", code)
    code = f"{code.partition(', ')[0]}, comparisons[{key!r}].residual_db"
    return points, replace(points, y=comparison.residual_db, code=code)


def _comparison_plot(frame: Frame, key: str, comparison: Comparison) -> Plot:
    compared, x_label, size = frame.comparisons[key], abscissa_label(comparison.case), 1.0
    title = named(compared.label, synthetic=compared.synthetic)
    if comparison.unit == "Hz":
        unit = frequency_unit(comparison.abscissa[-1])
        x_label, size = f"Frequency ({unit})", HERTZ[unit]
    elif hertz := comparison.case.frequency:
        title += f", {spell_frequency(hertz)}"
    points, residual = _points(frame, key, comparison, size)
    x, y, code = _side(frame.display, key, comparison, "model", size)
    model = Series(comparison.method, method_style(comparison.method), x, y, points.state, code)
    y_label = _y_label(frame.display, comparison.level_unit)
    credits = (compared.credit,) if compared.credit else ()
    return Plot(title, x_label, y_label, [model, points], [residual], credits)


def plot_as_read(data: Measurement, display: Display) -> Plot:
    """The file's own numbers, which need no case."""
    kept = drawn_points(data.level_db)
    unit, size = {"deg": ("°", 1.0), "m": ("mm", 1e-3)}.get(data.unit, ("λ", 1.0))
    if data.axis == "frequency":
        unit = frequency_unit(data.abscissa[-1])
        size = HERTZ[unit]
    y, y_label = data.level_db[kept], "Level (dB)"
    if display.quantity == "phase" and data.phase_deg is not None:
        y, y_label = (data.phase_deg[kept] + 180) % 360 - 180, "Phase (°)"
    style = measured_style(MEASURED, data.name, synthetic=data.synthetic)
    title = f"As read: {len(data.abscissa):,} points" + ", synthetic" * data.synthetic
    points = Series(MEASURED, style, data.abscissa[kept] / size, y)
    return Plot(title, f"{data.axis.capitalize()} ({unit})", y_label, [points])


def plot_in_time(data: Measurement) -> Plot | None:
    """The strongest sweep's echoes, by which to set a gate."""
    if (sweeps := sweeps_of(data)) is None:
        return None
    sweep = sweeps.field[
        np.abs(sweeps.field[:, :: len(sweeps.frequencies) // 16 + 1]).sum(1).argmax()
    ]
    times, size = time_response(
        sweeps.frequencies, sweep.conj() if data.calibration.conjugate else sweep
    )
    kept = drawn_points(size)
    style = replace(measured_style(MEASURED, data.name, synthetic=data.synthetic), markers=False)
    series = Series("response", style, times[kept] * 1e9, decibels(size[kept]))
    return Plot("Echoes, before the gate", "Time (ns)", "Level (dB)", [series])
