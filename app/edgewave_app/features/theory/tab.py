"""A method's formulas, its range of validity and its source."""

import panel as pn
import param

from edgewave_app.features.theory.pages import theory_html
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.session.frame import Frame
from edgewave_app.style import method_style
from edgewave_app.ui.feature import Tab
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import SCROLLING, markup, text
from edgewave_app.ui.widgets import Widget

# More methods would take a second line, and get a list instead.
MOST_BUTTONS = 11


class TheoryTab(Tab):
    title = "Theory"
    section = ""

    theory = param.String(label="Theory of", doc="A method; by default, the last one ticked")

    def __panel__(self) -> pn.Column:
        self._bar = Form(self.session, classes=["bar"], margin=(5, 0, 0, 0))
        self._page, self._typeset, self._method = markup(), self.following(theory_html), ""
        return pn.Column(self._bar, self._page, sizing_mode="stretch_both", styles=SCROLLING)

    def draw(self, frame: Frame) -> None:
        ticked = [method for method in frame.methods if method in frame.ticked]
        wanted = [self.theory, *ticked[::-1], *frame.methods]
        method = next(each for each in wanted if each in frame.methods)
        options = {method_style(each).label: each for each in frame.methods}
        look = "choice" if len(options) <= MOST_BUTTONS else ""
        self._bar.fill([Widget(self.param.theory, options=options, value=method, look=look)])
        if method != self._method:
            self._method = method
            self._typeset.forget()
        self._typeset.ask(frame.case, method)
        page = self._typeset.outcome or text("Typesetting…", kind="quiet")
        self._page.object = (
            text(page.message, kind="message") if isinstance(page, Failure) else page
        )
