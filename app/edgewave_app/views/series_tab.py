"""The Mathieu series at one point: its partial sums and their Shanks transforms."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import panel as pn

from edgewave.case.fields import read_number
from edgewave.results.convergence import Convergence, convergence
from edgewave_app.computing.following import Following
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Loop
from edgewave_app.display.frame import Frame
from edgewave_app.display.scales import FINE_STEPS, round_up
from edgewave_app.display.style import method_style
from edgewave_app.display.words import with_unit
from edgewave_app.settings import scan_unit
from edgewave_app.state import State
from edgewave_app.views.form import Form
from edgewave_app.views.rows import slider
from edgewave_app.views.simple_plot import SimplePlot
from edgewave_app.views.widgets import FILL, beside, markup, text

EXACT = replace(method_style("exact"), width=1.2)
SUMS = replace(method_style("series"), label="Partial sums", dash=())
SHANKS = replace(method_style("shanks"), label="Shanks transform")
PLACE = "Point of the scan"
ADVICE = "It is slow if both source and point are near the sheet."


class SeriesTab:
    def __init__(
        self, state: State, workers: Workers, loop: Loop, redraw: Callable[[], None]
    ) -> None:
        self._steps = Following(convergence, workers.slow, loop, redraw)
        self._redraw, self._form, self._place = redraw, Form(state, width=250), 0.0
        self._scan: object = None
        self._words = markup(margin=(4, 0, 0, 12))
        self._values, self._errors = SimplePlot("series", 3), SimplePlot("series error", 2)
        panes = (pn.pane.Bokeh(plot.figure, **FILL) for plot in (self._values, self._errors))
        self._plots = beside(*panes)
        top = pn.Row(self._form, self._words, sizing_mode="stretch_width")
        self.panel = pn.Column(top, self._plots, **FILL)

    def draw(self, frame: Frame) -> None:
        case, abscissa = frame.case, frame.case.scan.abscissa()
        span = [float(abscissa.min()), float(abscissa.max())]
        if (case.scan.kind, span) != self._scan:
            self._scan, self._place = (case.scan.kind, span), float(abscissa[len(abscissa) // 3])
        unit, whole = scan_unit(case), case.scan.axis == "index"
        ends = span if span[0] < span[1] else []
        self._form.fill([slider(PLACE, self._place, self._move, ends, unit=unit, whole=whole)])
        point = int(np.abs(abscissa - self._place).argmin())
        self._steps.ask(case, point)
        found = self._steps.outcome
        self._plots.visible = not isinstance(found, Failure)
        if isinstance(found, Convergence):
            place = with_unit(f"{abscissa[point]:.4g}", unit)
            self._words.object = text(f"The series at {place}. {ADVICE}", kind="quiet")
            self._draw(found)
        else:
            self._words.object = text(found.message, kind="message") if found else ""

    def leave(self) -> None:
        self._steps.cancel()

    def _move(self, typed: object) -> None:
        self._place = read_number(PLACE, typed)
        self._redraw()

    def _draw(self, steps: Convergence) -> None:
        terms, stale = steps.terms, self._steps.stale
        sequences = {SUMS: steps.partial_sums, SHANKS: steps.transformed}
        exact = {EXACT: {"x": terms[[0, -1]], "y": np.full(2, abs(steps.exact))}}
        lines = {style: {"x": terms, "y": np.abs(values)} for style, values in sequences.items()}
        self._values.draw(lines | exact, stale=stale)
        top = round_up(1.1 * np.abs(steps.partial_sums).max() or 1, FINE_STEPS)
        self._values.axes("Terms", (1, terms[-1]), "Magnitude", (0, top))
        errors = {
            style: {"x": terms, "y": np.log10(np.maximum(np.abs(values - steps.exact), 1e-16))}
            for style, values in sequences.items()
        }
        self._errors.draw(errors, stale=stale)
        self._errors.axes("Terms", (1, terms[-1]), "log₁₀ of the error", (-16.5, 1))
