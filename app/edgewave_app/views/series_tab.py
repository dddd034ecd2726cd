"""The Mathieu series at one point: its partial sums and their Shanks transforms."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import panel as pn

from edgewave import InputError
from edgewave.convergence import Convergence, convergence
from edgewave.model.fields import read_number
from edgewave_app.following import Following
from edgewave_app.frame import Frame
from edgewave_app.jobs import Failure
from edgewave_app.pools import Workers
from edgewave_app.scheduler import Loop
from edgewave_app.settings import scan_unit
from edgewave_app.style import method_style
from edgewave_app.views.scales import round_up
from edgewave_app.views.simple_plot import SimplePlot
from edgewave_app.views.widgets import FILL, NumberInput, beside, look, markup, text

EXACT = replace(method_style("exact"), width=1.2)
SUMS = replace(method_style("series"), label="Partial sums", dash=())
SHANKS = replace(method_style("shanks"), label="Shanks transform")
ADVICE = "It is slow if both source and point are near the sheet."


class SeriesTab:
    def __init__(self, workers: Workers, loop: Loop, redraw: Callable[[], None]) -> None:
        self._steps = Following(convergence, workers.slow, loop, redraw)
        self._at = NumberInput(**look(label="Point of the scan", width=250))
        self._at.param.watch(lambda _: redraw(), "value")
        self._scan: object = None
        self._words = markup(margin=(4, 0, 0, 12))
        self._values, self._errors = SimplePlot("series", 3), SimplePlot("series error", 2)
        panes = (pn.pane.Bokeh(plot.figure, **FILL) for plot in (self._values, self._errors))
        self._plots = beside(*panes)
        top = pn.Row(self._at, self._words, sizing_mode="stretch_width")
        self.panel = pn.Column(top, self._plots, **FILL)

    def draw(self, frame: Frame) -> None:
        case, abscissa = frame.case, frame.case.scan.abscissa()
        span = [float(abscissa.min()), float(abscissa.max())]
        if (case.scan.kind, span) != self._scan:
            self._scan = case.scan.kind, span
            self._at.param.update(
                value=float(abscissa[len(abscissa) // 3]),
                span=span if span[0] < span[1] else [],
                unit=scan_unit(case),
                whole=case.scan.axis == "index",
            )
        found: Convergence | Failure | None
        try:
            point = int(np.abs(abscissa - read_number("The place", self._at.value)).argmin())
        except InputError as error:
            found = Failure(str(error))
        else:
            self._steps.ask(case, point)
            found = self._steps.outcome
        self._plots.visible = not isinstance(found, Failure)
        if isinstance(found, Convergence):
            self._words.object = text(
                f"The series at {abscissa[point]:.4g}{self._at.unit}. {ADVICE}", kind="quiet"
            )
            self._draw(found)
        else:
            self._words.object = text(found.message, kind="message") if found else ""

    def leave(self) -> None:
        self._steps.cancel()

    def _draw(self, steps: Convergence) -> None:
        terms, stale = steps.terms, self._steps.stale
        sequences = {SUMS: steps.partial_sums, SHANKS: steps.transformed}
        exact = {EXACT: {"x": terms[[0, -1]], "y": np.full(2, abs(steps.exact))}}
        lines = {style: {"x": terms, "y": np.abs(values)} for style, values in sequences.items()}
        self._values.draw(lines | exact, stale=stale)
        top = round_up(1.1 * np.abs(steps.partial_sums).max() or 1, (1, 1.5, 2, 3, 4, 5, 6, 8, 10))
        self._values.axes("Terms", (1, terms[-1]), "Magnitude", (0, top))
        errors = {
            style: {"x": terms, "y": np.log10(np.maximum(np.abs(values - steps.exact), 1e-16))}
            for style, values in sequences.items()
        }
        self._errors.draw(errors, stale=stale)
        self._errors.axes("Terms", (1, terms[-1]), "log₁₀ of the error", (-16.5, 1))
