"""Any figure against any one setting. It runs while the tab is open, and follows the case."""

import importlib
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import panel as pn
from bokeh.themes import Theme

from edgewave import InputError
from edgewave.model.fields import Count, read_number
from edgewave_app import sweeps
from edgewave_app.frame import Frame
from edgewave_app.jobs import Failure
from edgewave_app.pools import Workers
from edgewave_app.scheduler import Lane, Loop, Timer
from edgewave_app.settings import Setting, scan_unit, settings
from edgewave_app.state import State
from edgewave_app.sweeps import Plan, Progress, Sweeper
from edgewave_app.views.widgets import NumberInput, Picker, look, markup, side_column, text

STEPS = Count("Steps", "", (2, 401), low=2, high=401)
REST_SECONDS = 0.3
REDRAW_SECONDS = 0.25


class SweepTab:
    def __init__(self, state: State, workers: Workers, loop: Loop) -> None:
        self._state = state
        self._figure = Picker(lambda _: self._replan(), **look("wide", label="Plot"))
        self._setting = Picker(lambda _: self._replan(), **look("wide", label="Against"))
        self._boxes = {
            name: NumberInput(**look(label=name)) for name in ("At", "First", "Last", "Steps")
        }
        self._boxes["Steps"].value = 25
        for box in self._boxes.values():
            box.param.watch(lambda _: self._replan(), "value")
        self._status = markup()
        self._holder = pn.Column(sizing_mode="stretch_both")
        at, *span = self._boxes.values()
        controls = self._figure, at, self._setting, *span, self._status
        side = side_column(*controls, width=250)
        self.panel = pn.Row(self._holder, side, sizing_mode="stretch_both")

        self._sweeper = Sweeper(workers, loop, self._report)
        self._rest = Timer(loop, REST_SECONDS, self._start)
        self._redraw = Timer(loop, REDRAW_SECONDS, self._draw)
        self._plan: Plan | None = None
        self._progress: Progress | None = None
        self._plotting: Any = None
        self._plot: Any = None
        self._suggested: dict[str, object] = {}
        self._planning = False
        load = partial(importlib.import_module, "edgewave_app.views.sweep_plot")
        Lane[Any](loop, self._loaded).request(workers.local, load)

    def draw(self, frame: Frame) -> None:
        self._frame = frame
        self._replan()

    def leave(self) -> None:
        if (
            self._progress is None
            or self._progress.plan != self._plan
            or not self._progress.finished
        ):
            self._stop()

    def _stop(self) -> None:
        self._rest.stop()
        self._sweeper.cancel()
        self._plan = None

    def _replan(self) -> None:
        if self._planning:  # the controls are only being filled in
            return
        self._planning = True
        try:
            plan = self._read_controls()
        except InputError as error:
            self._stop()
            self._status.object = text(str(error), kind="message")
        else:
            if plan != self._plan:
                self._stop()
                self._plan = plan
                self._status.object = text("Computing…", kind="quiet")
                self._rest.restart()
        finally:
            self._planning = False
        self._draw_soon()

    def _read_controls(self) -> Plan:
        frame, case = self._frame, self._frame.case
        figures = {figure.label: figure for figure in sweeps.FIGURES if figure.offered(frame)}
        figure = figures.get(self._figure.picked, next(iter(figures.values())))
        if self._is_new("pin", bool(frame.pinned)) and frame.pinned:
            figure = sweeps.EXTRA_SHIELDING
        self._figure.follow({label: label for label in figures}, figure.label)
        setting = self._read_setting()
        at, *span, steps = self._boxes.values()
        at.param.update(visible=figure is sweeps.LEVEL, unit=scan_unit(case))
        if self._is_new("scan", (case.scan.kind, case.unit)):
            abscissa = case.scan.abscissa()
            at.value = float(abscissa[len(abscissa) // 2])
        if self._is_new("setting", (case.scene.kind, setting.key, setting.slider)):
            span[0].value, span[1].value = _suggested_span(setting, setting.read(case))
        for box in span:
            box.unit = setting.unit
        low, high = (read_number(box.label, box.value) for box in span)
        values = sweeps.swept_values(setting, low, high, STEPS.read("Steps", steps.value))
        methods = tuple(m for m in frame.methods if m in frame.ticked and figure.takes(m))
        if not methods:
            raise InputError("none of the ticked methods has this figure; tick another")
        position = read_number("At", at.value) if at.visible else 0.0
        abscissa = case.scan.abscissa()
        if at.visible and not abscissa.min() <= position <= abscissa.max():
            raise InputError(
                f"At = {position:g} is off the scan; use {abscissa.min():g} to {abscissa.max():g}"
            )
        self._present = setting.read(case)
        # The swept setting's own slider then moves the marker, and does not start the sweep again.
        with suppress(InputError):
            case = setting.write(case, values[-1])
        return Plan(
            case,
            setting,
            values,
            figure,
            methods,
            replace(frame.display, quantity="level"),
            frame.region,
            position,
            frame.pinned[0].case.scene if figure is sweeps.EXTRA_SHIELDING else None,
            frame.measurement if figure is sweeps.MISFIT else None,
        )

    def _read_setting(self) -> Setting:
        numeric = [each for each in settings(self._frame.case, self._state.ruler) if each.slider]
        by_key = {each.key: each for each in numeric}
        first = next((each for each in numeric if each.section == "scene"), numeric[0])
        setting = by_key.get(self._setting.picked, first)
        self._setting.follow({each.field.label: key for key, each in by_key.items()}, setting.key)
        return setting

    def _is_new(self, topic: str, value: object) -> bool:
        changed = self._suggested.get(topic) != value
        self._suggested[topic] = value
        return changed

    def _start(self) -> None:
        if self._plan:
            self._sweeper.start(self._plan)

    def _report(self, progress: Progress) -> None:
        self._progress = progress
        self._draw_soon()

    def _loaded(self, module: Any, latest: bool) -> None:
        if isinstance(module, Failure):
            self._holder.objects = [markup(text(module.message, kind="message"))]
        else:
            self._plotting = module
            self._draw_soon()

    def _draw_soon(self) -> None:
        if not self._redraw.running:
            self._redraw.restart()

    def _draw(self) -> None:
        progress = self._progress
        if progress is None or self._plotting is None:
            return
        is_new = self._plot is None or self._plot.axes != self._plotting.axes_of(progress.plan)
        if is_new:
            self._plot = self._plotting.SweepPlot(progress.plan)
        self._plot.show(progress, self._present, stale=progress.plan != self._plan)
        if is_new:
            pane = pn.pane.HoloViews(
                self._plot.view,
                sizing_mode="stretch_both",
                margin=0,
                linked_axes=False,
                theme=Theme(json={}),
            )
            self._holder.objects = [pane]
        if progress.plan == self._plan:
            self._status.object = "".join(text(line, kind="quiet") for line in _status(progress))


def _suggested_span(setting: Setting, present: float) -> tuple[float, float]:
    assert setting.slider
    if setting.logarithmic and present > 0:
        return float(f"{present / 2:.2g}"), float(f"{present * 2:.2g}")
    return setting.slider


def _status(progress: Progress) -> list[str]:
    plan, lines = progress.plan, []
    count = len(plan.values)
    lines.append(
        f"Done: {count} steps." if progress.finished else f"Step {len(progress.done)} of {count}…"
    )
    if plan.figure in (sweeps.SHIELDING, sweeps.EXTRA_SHIELDING):
        lines[0] += f" Mean in dB over {plan.region.title}"
        lines[0] += ", against the pinned body under the same wave." if plan.pinned_scene else "."
    if progress.refusals:
        lines.append(f"{len(progress.refusals)} left out: {progress.refusals[0]}")
    elif progress.finished and np.isnan(progress.figures).all():
        lines.append("This figure has no value at any step.")
    if progress.notes:
        lines.append(f"{len(progress.notes)} steps have a note, such as this. {progress.notes[0]}")
    return lines
