"""Any figure against one or two values of the case. It runs while the tab is open."""

import importlib
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import param
from bokeh.themes import Theme

from edgewave import InputError
from edgewave.case import Case, Count, Pair
from edgewave_app.features.sweep.plan import (
    EXTRA_SHIELDING,
    FIGURES,
    INSERTION_LOSS,
    LEVEL,
    MISFIT,
    Plan,
    SweptAxis,
    SweptFigure,
)
from edgewave_app.features.sweep.sweeper import Progress, Sweeper
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.scheduler import Lane, Timer
from edgewave_app.session.case_values import CaseValue, case_values, in_page_words, scan_unit
from edgewave_app.session.frame import Frame
from edgewave_app.session.settings import set_changed
from edgewave_app.style import method_style
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL, SCROLLING, markup, side_column, text
from edgewave_app.ui.parameters import action
from edgewave_app.ui.widgets import Widget, group, words
from edgewave_app.wording import counted_as

REST_SECONDS = 0.3
REDRAW_SECONDS = 0.25
MOST_STEPS, MOST_CELLS = 401, 10_000
# Where the controls do not fit beside the plot, they go under it.
_WRAPPING = {"flex-wrap": "wrap", **SCROLLING}
_BESIDE_OR_ABOVE = {"flex": "1 1 300px", "min-width": "300px", "min-height": "260px"}
# For each axis, the settings that name its value, its ends and its number of steps.
_AXES = (("against", "first", "last", "steps"), ("second", "lowest", "highest", "steps_up"))


class SweepTab(Tab):
    """The tab that plots a figure against one or two values of the case.

    Ends are in the case's own units. One that is not set is suggested by the value's slider.
    """

    title = "Sweep"

    figure = param.String(label="Plot")
    at = param.Number(None, allow_None=True)
    against = param.String(doc="The path of a value of the case")
    first = param.Number(None, allow_None=True)
    last = param.Number(None, allow_None=True)
    steps = param.Integer(25, bounds=(2, MOST_STEPS))
    second = param.String(label="And", doc="A second value makes the plot a map")
    lowest = param.Number(None, allow_None=True)
    highest = param.Number(None, allow_None=True)
    steps_up = param.Integer(15, bounds=(2, MOST_STEPS))
    method = param.String(label="By", doc="A map has room for one method only")

    def __panel__(self) -> pn.Row:
        session, loop = self.session, self.session.loop
        self._form, self._footer = Form(session, classes=["tight"]), Form(session, min_height=30)
        self._holder = pn.Column(sizing_mode="stretch_both")
        self._sweeper = Sweeper(session.workers, loop, self._report)
        self._rest = Timer(loop, REST_SECONDS, self._start)
        self._redraw = Timer(loop, REDRAW_SECONDS, self._draw_progress)
        self._plan: Plan | None = None
        self._progress: Progress | None = None
        self._plotting: Any = None
        self._plot: Any = None
        self._cancelled, self._refusal = False, ""
        load = partial(importlib.import_module, "edgewave_app.features.sweep.plot")
        Lane[Any](loop, self._loaded).request(session.workers.local, load)
        shown = pn.Column(self._holder, self._footer, styles=_BESIDE_OR_ABOVE, **FILL)
        return pn.Row(shown, side_column(self._form, width=250), styles=_WRAPPING, **FILL)

    def follow_edit(self, old: Case, new: Case) -> None:
        if (old.scene.kind, old.unit, old.is_light) != (new.scene.kind, new.unit, new.is_light):
            self.param.update(first=None, last=None, lowest=None, highest=None)
        if (old.scan.kind, old.unit) != (new.scan.kind, new.unit):
            self.at = None

    @action("Cancel")
    def toggle(self) -> None:
        self._adopt(self._plan, cancelled=not self._cancelled)

    def leave(self) -> None:
        if not (self._cancelled or self._finished):
            self._adopt(None)

    def draw(self, frame: Frame) -> None:
        figures = {each.label: each for each in FIGURES if each.offered(frame)}
        figure = figures.get(self.figure) or next(iter(figures.values()))
        methods = [m for m in frame.methods if m in frame.ticked and figure.takes(m)]
        offers = self._settle_axes(frame.case)
        swept = [
            offer[getattr(self, names[0])]
            for offer, names in zip(offers, _AXES, strict=True)
            if getattr(self, names[0])
        ]
        abscissa = frame.case.scan.abscissa()
        at = float(abscissa[len(abscissa) // 2]) if self.at is None else self.at
        items = [
            Widget(
                self.param.figure, options={n: n for n in figures}, value=figure.label, look="wide"
            )
        ]
        items += [Widget(self.param.at, value=at, unit=scan_unit(frame.case))] * (figure is LEVEL)
        for offer, names in zip(offers, _AXES, strict=True):
            items += self._axis_widgets(offer, names)
        if len(swept) == 2 and methods:
            labels = {method_style(method).label: method for method in methods}
            methods = [self.method if self.method in methods else methods[0]]
            items.append(Widget(self.param.method, options=labels, value=methods[0], look="wide"))
        self._form.fill(items)
        self._present = tuple(each.read(frame.case) for each in swept)
        try:
            plan, self._refusal = self._plan_of(frame, swept, figure, methods, at), ""
        except InputError as error:
            plan, self._refusal = None, str(error)
        if plan is None or plan != self._plan:
            self._adopt(plan)
        self._draw_soon()

    def _settle_axes(self, case: Case) -> list[dict[str, CaseValue]]:
        """The values on offer for each axis. It also fills in unset or unfit settings."""
        values = case_values(case, self.session.ruler)
        first = {each.path: each for each in values if each.slider and not _reshapes(each)}
        usual = next((path for path in first if path.startswith("scene.")), "wavelength")
        against = self.against if self.against in first else usual
        # Wavelength and frequency decide each other.
        clashing = ("wavelength", "frequency") if first[against].section == "wave" else (against,)
        second = {path: each for path, each in first.items() if path not in clashing}
        paths, changes = (against, self.second if self.second in second else ""), dict[str, Any]()
        for path, (name, low, high, _) in zip(paths, _AXES, strict=True):
            ends = _suggested(first[path], case) if path else (None, None)
            for key, end in zip((low, high), ends, strict=True):
                if path != getattr(self, name) or getattr(self, key) is None:
                    changes[key] = end
            changes[name] = path
        with self.session.history.amending():
            set_changed(self, **changes)
        return [first, second]

    def _axis_widgets(self, offer: Mapping[str, CaseValue], names: Sequence[str]) -> list[Widget]:
        name, low, high, steps = names
        paths = {"nothing else": ""} if name == "second" else {}
        paths |= {each.field.label: path for path, each in offer.items()}

        def read(label: str) -> str:
            self.param.update(**{low: None, high: None})
            return paths[label]

        widgets = [Widget(self.param[name], options=paths, read=read, look="wide")]
        if value := offer.get(getattr(self, name)):
            widgets += [
                Widget(self.param[n], unit=value.unit, size=value.size) for n in (low, high)
            ]
            widgets.append(Widget(self.param[steps], look="box"))
        return widgets

    def _plan_of(
        self,
        frame: Frame,
        swept: list[CaseValue],
        figure: SweptFigure,
        methods: list[str],
        at: float,
    ) -> Plan:
        case, abscissa, axes = frame.case, frame.case.scan.abscissa(), []
        for value, (_, *names) in zip(swept, _AXES, strict=False):
            steps = np.linspace(*(getattr(self, name) for name in names))
            steps = np.unique(steps.round() if isinstance(value.field, Count) else steps)
            if len(steps) < len(swept):
                raise InputError(
                    f"a map needs a range of {value.field.label}; give two different ends"
                )
            axes.append(SweptAxis(value, tuple(steps.tolist())))
        if (cells := math.prod(len(axis.steps) for axis in axes)) > MOST_CELLS:
            raise InputError(f"this map has {cells:,} cells; use at most {MOST_CELLS:,}")
        if not methods:
            raise InputError("none of the ticked methods has this figure; tick another")
        if figure is LEVEL and not abscissa.min() <= at <= abscissa.max():
            raise InputError(
                f"At = {at:g} is off the scan; use {abscissa.min():g} to {abscissa.max():g}"
            )
        # A swept value's own slider then moves the marker, and does not start the sweep again.
        for end in (0, -1):
            with suppress(InputError):
                case = case.replace({axis.value.path: axis.steps[end] for axis in axes})
        return Plan(
            case,
            tuple(axes),
            figure,
            tuple(methods),
            replace(frame.display, quantity="level"),
            frame.region,
            at if figure is LEVEL else 0.0,
            frame.pin.scene if frame.pin and figure is EXTRA_SHIELDING else None,
            frame.measurement if figure is MISFIT else None,
        )

    @property
    def _current(self) -> Progress | None:
        """The progress of the present plan, once there is any."""
        return self._progress if self._progress and self._progress.plan == self._plan else None

    @property
    def _finished(self) -> bool:
        return bool(self._current and self._current.finished)

    def _adopt(self, plan: Plan | None, *, cancelled: bool = False) -> None:
        self._rest.stop()
        self._sweeper.cancel()
        self._plan, self._cancelled = plan, cancelled
        if plan and not cancelled and not self._finished:
            self._rest.restart()
        self._show_status()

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

    def _show_status(self) -> None:
        lines = [words(self._refusal, "message")] if self._refusal else []
        if self._current:
            lines = [words(line, "quiet") for line in _status(self._current, self._cancelled)]
        elif self._plan:
            lines = [words("Cancelled." if self._cancelled else "Computing…", "quiet")]
        stop = Widget(self.param.toggle, label="Resume" if self._cancelled else "Cancel")
        unfinished = self._plan is not None and not self._finished
        self._footer.fill([group(group(*lines, look="rows"), *[stop] * unfinished, look="footer")])

    def _draw_progress(self) -> None:
        self._show_status()
        if (progress := self._progress) is None or self._plotting is None:
            return
        is_new = self._plot is None or self._plot.axes != self._plotting.axes_of(progress.plan)
        if is_new:
            self._plot = self._plotting.SweepPlot(progress.plan)
        self._plot.show(progress, self._present if self._current else None)
        if is_new:
            plain = {"linked_axes": False, "theme": Theme(json={})}
            self._holder.objects = [pn.pane.HoloViews(self._plot.view, **plain, **FILL)]


def _reshapes(value: CaseValue) -> bool:
    """Whether it changes the scan's number of points, which all the steps of a sweep share."""
    return value.section == "scan" and isinstance(value.field, Count)


def _suggested(value: CaseValue, case: Case) -> Pair:
    assert value.slider
    if value.logarithmic and (present := value.read(case)) > 0:
        return float(f"{present / 2:.2g}"), float(f"{present * 2:.2g}")
    return value.slider


def _status(progress: Progress, cancelled: bool) -> list[str]:
    plan, done, count = progress.plan, len(progress.done), math.prod(progress.plan.shape)
    line = (
        f"Cancelled at step {done:,} of {count:,}." if cancelled else f"Step {done:,} of {count:,}…"
    )
    line = f"Done: {counted_as(count, 'step')}." if progress.finished else line
    if plan.figure in (INSERTION_LOSS, EXTRA_SHIELDING):
        line += f" Mean in dB over {plan.region.title}"
        line += ", against the pinned body under the same wave." if plan.pinned_scene else "."
    lines = [line]
    if progress.refusals:
        lines.append(
            f"{len(progress.refusals)} left out: {in_page_words(progress.refusals[0], plan.case)}"
        )
    elif progress.finished and np.isnan(progress.figures).all():
        lines.append("This figure has no value at any step.")
    if progress.notes:
        lines.append(f"Notes on {counted_as(len(progress.notes), 'step')}. {progress.notes[0]}")
    return lines
