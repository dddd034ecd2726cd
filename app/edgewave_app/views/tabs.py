"""The lower half of the page, and the bar above it. A tab is built when it is first opened."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple, Protocol

import panel as pn

from edgewave.results.metrics import has_total
from edgewave_app.display.frame import Frame
from edgewave_app.state import State
from edgewave_app.view import Viewing
from edgewave_app.views.form import Form
from edgewave_app.views.map_controls import enlarging
from edgewave_app.views.rows import GAP, Row, choice


class Tab(Protocol):
    panel: Any

    def draw(self, frame: Frame) -> None:
        """Called only while the tab is open."""

    def leave(self) -> None:
        """Stop whatever runs on the tab's behalf."""


class TabKind(NamedTuple):
    build: Callable[[], Tab]
    offered: Callable[[Frame], bool] = lambda frame: True


class Tabs:
    def __init__(self, state: State, viewing: Viewing, kinds: Mapping[str, TabKind]) -> None:
        self._state, self._viewing, self._kinds = state, viewing, kinds
        self._built: dict[str, Tab] = {}
        self.bar = Form(state, "bar", margin=0)
        self.panel = pn.Column(sizing_mode="stretch_both")

    def draw(self, frame: Frame) -> None:
        offered = [name for name, kind in self._kinds.items() if kind.offered(frame)]
        name = self._viewing.view.tab if self._viewing.view.tab in offered else offered[0]
        self._show_bar(frame, offered, name)
        is_new = name not in self._built
        if is_new:
            self._built[name] = self._kinds[name].build()
        self._built[name].draw(frame)
        for each, tab in self._built.items():
            if tab.panel.visible and each != name:
                tab.leave()
            if tab.panel.visible != (each == name):
                tab.panel.visible = each == name
        if is_new:
            self.panel.append(self._built[name].panel)

    def _show_bar(self, frame: Frame, offered: list[str], name: str) -> None:
        state, viewing = self._state, self._viewing

        def of_state(parameter: str) -> Row:
            names, pick = state.param[parameter].names, partial(setattr, state, parameter)
            return choice(names, getattr(state, parameter), pick)

        tabs = {each: each for each in offered}
        self.bar.fill(
            [
                choice(tabs, name, lambda tab: viewing.change(tab=tab), "tabs"),
                GAP,
                *([of_state("scattered")] if has_total(frame.case) else []),
                of_state("quantity"),
                enlarging("Enlarge tab", "tab", viewing),
            ]
        )
