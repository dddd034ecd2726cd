"""A method's formulas, its range of validity and its source."""

from collections.abc import Callable

import panel as pn

from edgewave_app.computing.following import Following
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Loop
from edgewave_app.display.frame import Frame
from edgewave_app.display.style import method_style
from edgewave_app.state import State
from edgewave_app.theory import theory_html
from edgewave_app.view import Viewing
from edgewave_app.views.form import Form
from edgewave_app.views.rows import choice
from edgewave_app.views.widgets import markup, text


class TheoryTab:
    def __init__(
        self,
        state: State,
        viewing: Viewing,
        workers: Workers,
        loop: Loop,
        redraw: Callable[[], None],
    ) -> None:
        self._viewing = viewing
        self._bar, self._page = Form(state, "bar", margin=(5, 0, 0, 0)), markup()
        self._typeset = Following(theory_html, workers.slow, loop, redraw)
        self._method = ""
        scrolling = {"overflow": "hidden auto", "scrollbar-width": "thin"}
        self.panel = pn.Column(self._bar, self._page, sizing_mode="stretch_both", styles=scrolling)

    def draw(self, frame: Frame) -> None:
        ticked = [method for method in frame.methods if method in frame.ticked]
        wanted = [self._viewing.view.theory, *ticked[::-1], *frame.methods]
        method = next(each for each in wanted if each in frame.methods)
        options = {method_style(each).label: each for each in frame.methods}
        self._bar.fill([choice(options, method, self._use_method)])
        if method != self._method:
            self._method = method
            self._typeset.forget()
        self._typeset.ask(frame.case, method)
        page = self._typeset.outcome or text("Typesetting…", kind="quiet")
        self._page.object = (
            text(page.message, kind="message") if isinstance(page, Failure) else page
        )

    def leave(self) -> None:
        self._typeset.cancel()

    def _use_method(self, method: str) -> None:
        self._viewing.change(theory=method)
