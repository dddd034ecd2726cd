"""Ohmic loss and scattered power: the thin model beside the thick body, and against thickness."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import panel as pn

from edgewave import Case, InputError
from edgewave.results.current import CONDUCTIVITIES, relative_surface_resistance
from edgewave.scenes.strip import Strip
from edgewave_app.bodies import BODY, THIN, Body, bodies, without_scan
from edgewave_app.computing.following import Following
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Loop
from edgewave_app.display.frame import Frame
from edgewave_app.display.region import Region
from edgewave_app.display.scales import FINE_STEPS, round_up
from edgewave_app.display.traces import Display
from edgewave_app.settings import length_unit, settings
from edgewave_app.state import State
from edgewave_app.sweeping.plan import LOSS, Plan
from edgewave_app.sweeping.sweeper import Progress, Sweeper
from edgewave_app.views.form import Form
from edgewave_app.views.rows import Row, number, select
from edgewave_app.views.simple_plot import SimplePlot
from edgewave_app.views.widgets import beside, markup, side_column, text

OTHER = "another"
CONDUCTIVITY, FREQUENCY = "Conductivity", "At a frequency of"
THICK = replace(BODY, label="Thick strip")
STEPS = 16


class LossTab:
    def __init__(
        self, state: State, workers: Workers, loop: Loop, redraw: Callable[[], None]
    ) -> None:
        self._redraw = redraw
        self._bodies = Following(bodies, workers.slow, loop, redraw)
        self._sweeper = Sweeper(workers, loop, self._report)
        self._plan: Plan | None = None
        self._progress: Progress | None = None
        self._metal, self._numbers = "copper", {CONDUCTIVITY: 10.0, FREQUENCY: 10.0}
        self._form = Form(state)
        self._table, self._plot = markup(), SimplePlot("loss", most_lines=2)
        self._plot_pane = pn.pane.Bokeh(self._plot.figure, sizing_mode="stretch_both", margin=0)
        side = side_column(self._form, self._table, width=310)
        self.panel = beside(self._plot_pane, side)

    def draw(self, frame: Frame) -> None:
        case = without_scan(frame.case)
        self._form.fill(self._rows(case) if case.is_light else [])
        self._bodies.ask(case, True)
        found = self._bodies.outcome
        try:
            resistance, refusal = self._resistance(case), ""
        except InputError as error:
            resistance, refusal = None, text(str(error), kind="message")
        if isinstance(found, list):
            self._table.object = refusal + _table(found, resistance, stale=self._bodies.stale)
        elif found and not self._bodies.stale:
            self._table.object = text(found.message, kind="message")
        else:
            self._table.object = text("Computing…", kind="quiet")
        self._plot_pane.visible = isinstance(case.scene, Strip) and not isinstance(found, Failure)
        if self._plot_pane.visible:
            self._draw_against_thickness(case, resistance)

    def leave(self) -> None:
        self._bodies.cancel()
        self._sweeper.cancel()
        if not (self._progress and self._progress.plan == self._plan and self._progress.finished):
            self._plan = None

    def _rows(self, case: Case) -> Iterator[Row]:
        metals = {name: name for name in (*CONDUCTIVITIES, OTHER)}
        yield select("Metal", metals, self._metal, self._use_metal)
        if self._metal == OTHER:
            yield self._number(CONDUCTIVITY, "MS/m")
        if case.frequency is None:
            yield self._number(FREQUENCY, "GHz")

    def _use_metal(self, metal: str) -> None:
        self._metal = metal
        self._redraw()

    def _number(self, label: str, unit: str) -> Row:
        return number(label, self._numbers[label], partial(self._use_number, label), unit)

    def _use_number(self, label: str, value: float) -> None:
        self._numbers[label] = value
        self._redraw()

    def _resistance(self, case: Case) -> float | None:
        """Relative to free space. Sound has none."""
        if not case.is_light:
            return None
        metal = 1e6 * self._numbers[CONDUCTIVITY] if self._metal == OTHER else self._metal
        return relative_surface_resistance(metal, case.frequency or 1e9 * self._numbers[FREQUENCY])

    def _draw_against_thickness(self, case: Case, resistance: float | None) -> None:
        thickness = next(s for s in settings(case, case.wavelength) if s.key == "scene_thickness")
        present = thickness.read(case)
        top = round_up(max(present, case.wavelength / 2))
        # Crowded towards 0, where a soft strip's loss rises steeply.
        values = tuple((top * np.linspace(0, 1, STEPS + 1) ** 2).tolist())
        thin = thickness.write(case, 0)
        plan = Plan(thin, thickness, values, LOSS, ("exact",), Display(), Region(), 0, None, None)
        if plan != self._plan:
            self._plan = plan
            self._sweeper.start(plan)
        self._plot.rules([present])
        if self._progress is None:
            return
        done = sorted(self._progress.done)
        x = np.array(self._progress.plan.values)[done]
        y = self._progress.figures[0, done] * (resistance or 1)
        lines = {THICK: {"x": x, "y": y}}
        if x[0] == 0 and np.isfinite(y[0]):
            lines[THIN] = {"x": np.array([0, top]), "y": y[[0, 0]]}
        self._plot.draw(lines, stale=self._progress.plan != plan)
        unit, name = length_unit(case), "Absorption width" if resistance else "Loss integral"
        highest = round_up(1.05 * np.nanmax(y, initial=0) or 1, FINE_STEPS)
        self._plot.axes(f"Thickness ({unit})", (0, top), f"{name} ({unit})", (0, highest))

    def _report(self, progress: Progress) -> None:
        self._progress = progress
        self._redraw()


def _table(found: list[Body], resistance: float | None, *, stale: bool) -> str:
    losses = [body.current.loss_integral for body in found]
    rows = {"∮|current|² ds": losses}
    if resistance:
        rows["Absorption width"] = [resistance * loss for loss in losses]
    if widths := [b.scattering_width for b in found if b.scattering_width is not None]:
        rows["Scattering width"] = widths
    unit = length_unit(found[0].current.case)
    head = text(f"in {unit}", "th") + "".join(text(body.style.label, "th") for body in found)
    cells = [text(name, "th") + "".join(map(_cell, row)) for name, row in rows.items()]
    table = "".join(f"<tr>{row}</tr>" for row in (head, *cells))
    notes = dict.fromkeys(note for body in found for note in body.current.notes)
    meaning = (
        "A width is a power per unit height, over the intensity of a unit plane wave. "
        "The Sweep tab plots the integral against any setting."
    )
    remarks = text(meaning, kind="quiet") + "".join(text(note, kind="note") for note in notes)
    return f'<table class="numbers{" stale" * stale}">{table}</table>{remarks}'


def _cell(value: float) -> str:
    return text(f"{value:#.4g}" if math.isfinite(value) else "diverges", "td", "value")
