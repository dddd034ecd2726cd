"""Any figure against one setting or two. It runs while the tab is open, and follows the case."""

import importlib
import math
from functools import partial
from typing import Any

import numpy as np
import panel as pn
from bokeh.themes import Theme

from edgewave import InputError
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Lane, Loop, Timer
from edgewave_app.display.frame import Frame
from edgewave_app.state import State
from edgewave_app.sweeping.plan import EXTRA_SHIELDING, SHIELDING, Plan
from edgewave_app.sweeping.sweeper import Progress, Sweeper
from edgewave_app.views.form import Form
from edgewave_app.views.rows import button, group, words
from edgewave_app.views.sweep_controls import SweepControls
from edgewave_app.views.widgets import markup, side_column, text

REST_SECONDS = 0.3
REDRAW_SECONDS = 0.25
# Where the controls do not fit beside the plot, they go under it.
_WRAPPING = {"flex-wrap": "wrap", "overflow": "hidden auto", "scrollbar-width": "thin"}
_BESIDE_OR_ABOVE = {"flex": "1 1 300px", "min-width": "300px", "min-height": "260px"}


class SweepTab:
    def __init__(self, state: State, workers: Workers, loop: Loop) -> None:
        self._state = state
        self._controls = SweepControls(self._replan)
        self._form, self._footer = Form(state, "tight"), Form(state, min_height=30)
        self._holder = pn.Column(sizing_mode="stretch_both")
        shown = pn.Column(
            self._holder, self._footer, sizing_mode="stretch_both", styles=_BESIDE_OR_ABOVE
        )
        side = side_column(self._form, width=250)
        self.panel = pn.Row(shown, side, sizing_mode="stretch_both", styles=_WRAPPING)

        self._sweeper = Sweeper(workers, loop, self._report)
        self._rest = Timer(loop, REST_SECONDS, self._start)
        self._redraw = Timer(loop, REDRAW_SECONDS, self._draw)
        self._plan: Plan | None = None
        self._progress: Progress | None = None
        self._plotting: Any = None
        self._plot: Any = None
        self._cancelled, self._refusal = False, ""
        load = partial(importlib.import_module, "edgewave_app.views.sweep_plot")
        Lane[Any](loop, self._loaded).request(workers.local, load)

    def draw(self, frame: Frame) -> None:
        self._frame = frame
        self._replan()

    def leave(self) -> None:
        if not (self._cancelled or self._finished):
            self._adopt(None)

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
        self._tell()

    def _toggle(self) -> None:
        self._adopt(self._plan, cancelled=not self._cancelled)

    def _replan(self) -> None:
        self._controls.follow(self._frame, self._state.ruler)
        self._form.fill(self._controls.rows())
        try:
            plan, self._refusal = self._controls.plan(), ""
        except InputError as error:
            plan, self._refusal = None, str(error)
        if plan is None or plan != self._plan:
            self._adopt(plan)
        self._draw_soon()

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

    def _tell(self) -> None:
        lines = [words(self._refusal, "message")] if self._refusal else []
        if self._current:
            lines = [words(line, "quiet") for line in _status(self._current, self._cancelled)]
        elif self._plan:
            lines = [words("Cancelled." if self._cancelled else "Computing…", "quiet")]
        stop = button("Resume" if self._cancelled else "Cancel", self._toggle)
        unfinished = self._plan is not None and not self._finished
        self._footer.fill([group(group(*lines, look="rows"), *[stop] * unfinished, look="footer")])

    def _draw(self) -> None:
        self._tell()
        progress = self._progress
        if progress is None or self._plotting is None:
            return
        plan = progress.plan
        is_new = self._plot is None or self._plot.axes != self._plotting.axes_of(plan)
        if is_new:
            self._plot = self._plotting.SweepPlot(plan)
        self._plot.show(progress, self._controls.present if self._current else None)
        if is_new:
            pane = pn.pane.HoloViews(
                self._plot.view,
                sizing_mode="stretch_both",
                margin=0,
                linked_axes=False,
                theme=Theme(json={}),
            )
            self._holder.objects = [pane]


def _status(progress: Progress, cancelled: bool) -> list[str]:
    plan, done = progress.plan, len(progress.done)
    count = math.prod(plan.shape)
    if progress.finished:
        lines = [f"Done: {count:,} steps."]
    else:
        lines = [
            f"Cancelled at step {done:,} of {count:,}."
            if cancelled
            else f"Step {done:,} of {count:,}…"
        ]
    if plan.figure in (SHIELDING, EXTRA_SHIELDING):
        lines[0] += f" Mean in dB over {plan.region.title}"
        lines[0] += ", against the pinned body under the same wave." if plan.pinned_scene else "."
    if progress.refusals:
        lines.append(f"{len(progress.refusals)} left out: {progress.refusals[0]}")
    elif progress.finished and np.isnan(progress.figures).all():
        lines.append("This figure has no value at any step.")
    if progress.notes:
        lines.append(f"{len(progress.notes)} steps have a note, such as this. {progress.notes[0]}")
    return lines
