"""The Lab tab: read, calibrate and fit, beside a plot of the step in hand."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import panel as pn

from edgewave import InputError
from edgewave.measurements.comparing.matching import at_frequency
from edgewave.measurements.units import same_frequency, spell_frequency
from edgewave_app.display.figures import misfit_table
from edgewave_app.display.frame import Frame
from edgewave_app.display.plots import Plot, plot_as_read, plot_in_time, plots_of
from edgewave_app.display.style import MEASURED
from edgewave_app.lab.catalogue import EXAMPLE
from edgewave_app.lab.fitter import Fitter
from edgewave_app.lab.loader import Loader
from edgewave_app.lab.measurement_files import listed_file
from edgewave_app.state import State
from edgewave_app.views.calibration_rows import CalibrationRows
from edgewave_app.views.fit_rows import FitRows
from edgewave_app.views.form import STYLESHEET, Form
from edgewave_app.views.lab_plot import LabPlot
from edgewave_app.views.reading_rows import reading_rows
from edgewave_app.views.rows import Row, button, group, table, tick, words
from edgewave_app.views.widgets import FILL

STEPS = READ, CALIBRATE, FIT = "1 Read", "2 Calibrate", "3 Fit"
INVITATION = (
    "Upload a measurement to see here what was read, to calibrate it and to fit the case to it. "
    "It may be a table against angle, position or frequency, a workbook, a MATLAB file, or an "
    "analyser's sweeps with an angle in each name."
)


class LabTab:
    def __init__(
        self, state: State, loader: Loader, fitter: Fitter, redraw: Callable[[], None]
    ) -> None:
        self._state, self._loader, self._redraw = state, loader, redraw
        self._step, self._in_time = READ, False
        self._fit_rows = FitRows(loader, fitter, redraw)
        self._own_plots: dict[tuple[object, ...], Plot | None] = {}
        self._form = Form(state, "steps-form", **FILL)
        self._plot = LabPlot()
        grid = pn.Row(
            self._form, self._plot.panel, stylesheets=[STYLESHEET], css_classes=["lab"], **FILL
        )
        self.panel = pn.Column(grid, **FILL)  # the grid itself would stay on show when hidden
        for source in (loader, fitter):
            source.watchers.append(lambda: redraw() if self.panel.visible else None)

    def draw(self, frame: Frame) -> None:
        self._form.fill(self._rows(frame))
        self._plot.draw(frame.case, self._plot_of(frame))

    def leave(self) -> None:
        """A fit goes on, so that the visitor can look at other things meanwhile."""

    def _rows(self, frame: Frame) -> Iterator[Row]:
        loader, active = self._loader, self._loader.active
        if loader.in_hand is None:
            yield words("From a file to a fit", "heading")
            yield words(INVITATION)
            yield button("Try the synthetic example", partial(loader.load, listed_file(EXAMPLE)))
            return
        step = READ if loader.doubts else self._step
        steps = (
            button(
                each, partial(self._go_to, each), chosen=each == step, disabled=bool(loader.doubts)
            )
            for each in STEPS
        )
        yield group(*steps, look="steps")
        if step == READ or active is None:
            yield from reading_rows(loader, *loader.in_hand)
        elif step == FIT:
            yield from self._fit_rows.rows(frame, active)
        else:
            if frame.comparisons:
                yield table(misfit_table(frame), "figures-table")
            ours, theirs = frame.case.frequency, active.data.frequency
            if ours and theirs and not same_frequency(ours, theirs):
                tune = partial(self._state.change, partial(at_frequency, hertz=theirs))
                yield button(f"Set the case to {spell_frequency(theirs)}", tune, primary=True)
            yield from CalibrationRows(loader, active, frame.case)
            if active.data.sweeps or (
                active.data.axis == "frequency" and active.data.phase_deg is not None
            ):
                yield tick("Plot the echoes against time", self._in_time, self._show_time)

    def _go_to(self, step: str) -> None:
        self._step = step
        self._redraw()

    def _show_time(self, shown: bool) -> None:
        self._in_time = shown
        self._redraw()

    def _plot_of(self, frame: Frame) -> Plot:
        active = self._loader.active
        if self._loader.doubts:
            return Plot("Not read yet", "", "", [])
        if active is None:
            return plots_of(frame)[0]
        # These two owe nothing to the case, so they are not made again at each step of a slider.
        in_time = self._in_time and self._step == CALIBRATE
        if (key := (active, frame.display.quantity, in_time)) not in self._own_plots:
            self._own_plots = {key: None}
            with suppress(InputError):
                self._own_plots[key] = (
                    plot_in_time(active.data)
                    if in_time
                    else plot_as_read(active.data, frame.display)
                )
        own = self._own_plots[key]
        if own and (in_time or self._step == READ or MEASURED in frame.failures):
            return own
        return plots_of(frame)[0]
