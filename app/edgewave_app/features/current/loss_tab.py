"""Ohmic loss and scattered power: the thin model beside the thick body, and against thickness."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import panel as pn
import param

from edgewave import InputError
from edgewave.case import Case
from edgewave.physics import CONDUCTIVITIES
from edgewave.results import relative_surface_resistance
from edgewave.scenes import Strip
from edgewave_app.features.current.bodies import BODY, THIN, bodies, is_finite, without_scan
from edgewave_app.features.current.loss_table import loss_table, measure_of
from edgewave_app.features.sweep.plan import LOSS, Plan, SweptAxis
from edgewave_app.features.sweep.sweeper import Progress, Sweeper
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.session.case_values import case_values, length_unit
from edgewave_app.session.frame import Frame
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL, beside, markup, side_column, text
from edgewave_app.ui.plots.scales import FINE_STEPS, round_up
from edgewave_app.ui.plots.simple import SimplePlot
from edgewave_app.ui.widgets import Widget

OTHER = "another"
THICK = replace(BODY, label="Thick strip")
STEPS = 16


class LossTab(Tab):
    title = "Loss"

    metal = param.Selector[Any](default="copper", objects=[*CONDUCTIVITIES, OTHER])
    conductivity = param.Number(1e7, doc="In S/m")
    frequency = param.Number(
        1e10, label="At a frequency of", doc="In Hz, for a case without a unit"
    )

    def applies(self, frame: Frame) -> bool:
        return is_finite(frame.case)

    def __panel__(self) -> pn.Row:
        self._bodies = self.following(bodies)
        self._sweeper = Sweeper(self.session.workers, self.session.loop, self._report)
        self._plan: Plan | None = None
        self._progress: Progress | None = None
        self._form, self._table = Form(self.session), markup()
        self._plot = SimplePlot("loss", most_lines=2)
        self._plot_pane = pn.Column(pn.pane.Bokeh(self._plot.figure, **FILL), **FILL)
        return beside(self._plot_pane, side_column(self._form, self._table, width=330))

    def draw(self, frame: Frame) -> None:
        case = without_scan(frame.case)
        self._bodies.ask(case, True)
        found = self._bodies.outcome
        is_metal = case.is_light and isinstance(found, list) and found[0].is_perfect
        self._form.fill(self._items(case) if is_metal else [])
        try:
            resistance, refusal = self._resistance(case) if is_metal else None, ""
        except InputError as error:
            resistance, refusal = None, text(str(error), kind="message")
        if isinstance(found, list):
            self._table.object = refusal + loss_table(found, resistance, stale=self._bodies.stale)
        elif found and not self._bodies.stale:
            self._table.object = text(found.message, kind="message")
        else:
            self._table.object = text("Computing…", kind="quiet")
        self._plot_pane.visible = isinstance(case.scene, Strip) and not isinstance(found, Failure)
        if self._plot_pane.visible:
            self._draw_against_thickness(case, resistance)

    def leave(self) -> None:
        super().leave()
        self._sweeper.cancel()
        if not (self._progress and self._progress.plan == self._plan and self._progress.finished):
            self._plan = None

    def _items(self, case: Case) -> Iterator[Any]:
        yield self.param.metal
        if self.metal == OTHER:
            yield Widget(self.param.conductivity, unit="MS/m", size=1e6)
        if case.frequency is None:
            yield Widget(self.param.frequency, unit="GHz", size=1e9)

    def _resistance(self, case: Case) -> float:
        """The metal's surface resistance, relative to free space."""
        metal = self.conductivity if self.metal == OTHER else self.metal
        return relative_surface_resistance(metal, case.frequency or self.frequency)

    def _draw_against_thickness(self, case: Case, resistance: float | None) -> None:
        [thickness] = (each for each in case_values(case) if each.path == "scene.thickness")
        present = thickness.read(case)
        top = round_up(max(present, case.wavelength / 2))
        # Crowded towards 0, where a soft strip's loss rises steeply.
        values = tuple((top * np.linspace(0, 1, STEPS + 1) ** 2).tolist())
        thin = thickness.write(case, 0)
        plan = Plan(thin, (SweptAxis(thickness, values),), LOSS, ("exact",))
        if plan != self._plan:
            self._plan = plan
            self._sweeper.start(plan)
        self._plot.rules([present])
        if self._progress is None:
            return
        done = sorted(step for (step,) in self._progress.done)
        x = np.array(self._progress.plan.axes[0].steps)[done]
        measure, unit = measure_of(case), length_unit(case)
        y = self._progress.figures[0, done] * (resistance * measure.of_width if resistance else 1)
        lines = {THICK: {"x": x, "y": y}}
        if x[0] == 0 and np.isfinite(y[0]):
            lines[THIN] = {"x": np.array([0, top]), "y": y[[0, 0]]}
        self._plot.draw(lines, stale=self._progress.plan != plan)
        name = measure.absorbed if resistance else f"Loss integral ({unit})"
        highest = round_up(1.05 * np.nanmax(y, initial=0) or 1, FINE_STEPS)
        self._plot.axes(f"Thickness ({unit})", (0, top), name, (0, highest))

    def _report(self, progress: Progress) -> None:
        self._progress = progress
        self.refresh()
