"""The Mathieu series at one point: its partial sums and their Shanks transforms."""

from dataclasses import replace

import numpy as np
import panel as pn

from edgewave.results import Convergence, convergence_of
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.session.case_values import scan_unit
from edgewave_app.session.frame import Frame
from edgewave_app.style import method_style
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL, beside, markup, text
from edgewave_app.ui.plots.scales import FINE_STEPS, round_up
from edgewave_app.ui.plots.simple import SimplePlot
from edgewave_app.ui.point_tab import PointTab
from edgewave_app.wording import with_unit

EXACT = replace(method_style("exact"), width=1.2)
SUMS = replace(method_style("series"), label="Partial sums", dash=())
SHANKS = replace(method_style("shanks"), label="Shanks")
ADVICE = "It is slow if both source and point are near the sheet."


class SeriesTab(PointTab):
    title = "Series"

    def applies(self, frame: Frame) -> bool:
        return "shanks" in frame.methods

    def __panel__(self) -> pn.Column:
        self._steps = self.following(convergence_of)
        self._form, self._words = Form(self.session, width=250), markup(margin=(4, 0, 0, 12))
        self._values, self._errors = SimplePlot("series", 3), SimplePlot("series error", 2)
        self._plots = beside(
            *(pn.pane.Bokeh(p.figure, **FILL) for p in (self._values, self._errors))
        )
        self._words.styles = {"flex": "1 1 15rem"}  # on a phone, under the slider
        top = pn.Row(
            self._form, self._words, sizing_mode="stretch_width", styles={"flex-wrap": "wrap"}
        )
        return pn.Column(top, self._plots, **FILL)

    def draw(self, frame: Frame) -> None:
        case, abscissa, unit = frame.case, frame.case.scan.abscissa(), scan_unit(frame.case)
        slider = self.point_slider(case, float(abscissa[len(abscissa) // 3]))
        self._form.fill([slider])
        point = int(np.abs(abscissa - slider.value).argmin())
        self._steps.ask(case, point)
        found = self._steps.outcome
        self._plots.visible = not isinstance(found, Failure)
        if isinstance(found, Convergence):
            at = with_unit(f"{abscissa[point]:.4g}", unit)
            self._words.object = text(f"The series at {at}. {ADVICE}", kind="quiet")
            self._draw(found)
        else:
            self._words.object = text(found.message, kind="message") if found else ""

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
