"""The ticked curves as an engineer's quantities, to read off or to save."""

import csv
import io
from typing import NamedTuple

import numpy as np
import panel as pn
import param

from edgewave.case import Case, Pair
from edgewave.measurements import File
from edgewave.method import METHODS
from edgewave.numerics import FloatArray
from edgewave.results import QUANTITIES, quantities_for
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.session.case_values import length_unit
from edgewave_app.session.frame import Frame, solve_to_plot
from edgewave_app.session.traces import abscissa_label
from edgewave_app.style import method_style
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL, beside, side_column
from edgewave_app.ui.parameters import action
from edgewave_app.ui.plots.linear import AxisTicks, scan_range
from edgewave_app.ui.plots.simple import SimplePlot
from edgewave_app.ui.plots.thinning import line_columns
from edgewave_app.ui.widgets import Widget, table, words
from edgewave_app.wording import true_minus


class Computed(NamedTuple):
    """Every quantity of a case, by its name and then by the method."""

    case: Case
    values: dict[str, dict[str, FloatArray]]


def computed(case: Case, methods: tuple[str, ...], height: float) -> Computed:
    results = [solve_to_plot(case, method) for method in methods]
    return Computed(
        case,
        {
            name: {each.method: QUANTITIES[name].of(each, height).ravel() for each in results}
            for name in quantities_for(case)
        },
    )


class QuantitiesTab(Tab):
    title = "Quantities"

    quantity = param.String(label="Show")
    height = param.Number(
        1.0, bounds=(1e-9, 1e9), label="Height", doc="The body's length along z, seen square on"
    )

    def applies(self, frame: Frame) -> bool:
        return bool(quantities_for(frame.case))

    def __panel__(self) -> pn.Row:
        self._computed, self._form = self.following(computed), Form(self.session)
        self._plot = SimplePlot("quantities", most_lines=len(METHODS))
        self._ticks = AxisTicks(self._plot.figure, 0)
        return beside(pn.pane.Bokeh(self._plot.figure, **FILL), side_column(self._form, width=250))

    @action("Save CSV", "Every quantity of this case, for each ticked method")
    def save(self) -> None:
        if isinstance(found := self._computed.outcome, Computed):
            self._form.download(File("quantities.csv", _as_csv(found).encode()))

    def draw(self, frame: Frame) -> None:
        case, offered = frame.case, quantities_for(frame.case)
        name = self.quantity if self.quantity in offered else offered[0]
        self._computed.ask(case, tuple(frame.results), self.height)
        found, stale = self._computed.outcome, self._computed.stale
        curves = found.values.get(name, {}) if isinstance(found, Computed) else {}
        quantity, options = QUANTITIES[name], {QUANTITIES[each].label: each for each in offered}
        unit = quantity.unit.format(length_unit(case))
        items = [
            Widget(self.param.quantity, options=options, value=name, look="wide"),
            *[Widget(self.param.height, unit=length_unit(case), look="box")] * ("rcs" in offered),
        ]
        if not (isinstance(found, Computed) and curves):
            waiting = "Computing…" if frame.pending or stale else "Tick a method."
            self._form.fill(
                [*items, words(found.message if isinstance(found, Failure) else waiting)]
            )
            self._plot.draw({}, stale=stale)
            return
        save = Widget(self.param.save, disabled=stale)
        self._form.fill([*items, table(_summary(curves, unit), "stale" * stale), save])
        x, wraps = found.case.scan.abscissa(), unit == "°"
        lines = {method_style(key): line_columns(x, y, wraps=wraps) for key, y in curves.items()}
        self._plot.draw(lines, stale=stale)
        self._ticks.use(degrees=found.case.scan.axis == "angle")
        label = f"{quantity.label.partition(',')[0]} ({unit})"
        self._plot.axes(abscissa_label(found.case), scan_range(found.case), label, _ends(curves))


def _ends(curves: dict[str, FloatArray]) -> Pair:
    """A range that holds all but the few values at nulls and poles."""
    values = np.concatenate(list(curves.values()))
    if not len(values := values[np.isfinite(values)]):
        return 0.0, 1.0
    low, high = np.percentile(values, [1, 99])
    room = 0.25 * (high - low) or 1.0
    return max(values.min(), low - room) - room / 5, min(values.max(), high + room) + room / 5


def _summary(curves: dict[str, FloatArray], unit: str) -> list[list[str]]:
    rows = [[f"in {unit}", "Least", "Median", "Most"]]
    # On a soft face one method's field is 0 and another's is rounding, a loss of 300 dB.
    is_known = np.isfinite(next(iter(curves.values())))
    for method, values in curves.items():
        finite = values[is_known & np.isfinite(values)]
        ranks = np.percentile(finite, [0, 50, 100]) if len(finite) else ()
        figures = [f"{each:.3g}" for each in ranks] or ["–"] * 3
        rows.append([method_style(method).label, *map(true_minus, figures)])
    return rows


def _as_csv(found: Computed) -> str:
    scan = found.case.scan
    columns: dict[str, FloatArray] = {
        "angle_deg" if scan.axis == "angle" else scan.axis: scan.abscissa()
    }
    for name, curves in found.values.items():
        for method, values in curves.items():
            columns[f"{method.replace('-', '_')}_{QUANTITIES[name].column}"] = values
    text = io.StringIO()
    rows = zip(*(each.tolist() for each in columns.values()), strict=True)
    csv.writer(text, lineterminator="\n").writerows([list(columns), *rows])
    return text.getvalue()
