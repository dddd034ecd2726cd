"""The lower half of the page, and the bar above it. A tab is built when it is first opened."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol

import panel as pn

from edgewave.metrics import has_total
from edgewave_app.frame import Frame
from edgewave_app.state import State
from edgewave_app.views.widgets import look, update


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
    def __init__(
        self, state: State, kinds: Mapping[str, TabKind], redraw: Callable[[], None]
    ) -> None:
        self._kinds, self._built = kinds, dict[str, Tab]()
        buttons = pn.widgets.RadioButtonGroup
        self._names = buttons(options=list(kinds), **look("tabs", width=270, margin=(3, 0, 0, 0)))
        self._names.param.watch(lambda _: redraw(), "value")
        self._field = buttons.from_param(state.param.scattered, **look(width=144, margin=(5, 8)))
        quantity = buttons.from_param(state.param.quantity, **look(width=200, margin=(5, 0)))
        self.bar = pn.Row(
            self._names, pn.HSpacer(), self._field, quantity, sizing_mode="stretch_width"
        )
        self.panel = pn.Column(sizing_mode="stretch_both")

    def draw(self, frame: Frame) -> None:
        self._field.visible = has_total(frame.case)
        offered = [name for name, kind in self._kinds.items() if kind.offered(frame)]
        name = self._names.value if self._names.value in offered else offered[0]
        width = sum(20 + 8 * len(each) for each in offered)
        update(self._names, options=offered, value=name, width=width)
        is_new = name not in self._built
        if is_new:
            self._built[name] = self._kinds[name].build()
        self._built[name].draw(frame)
        for each, tab in self._built.items():
            if tab.panel.visible and each != name:
                tab.leave()
            tab.panel.visible = each == name
        if is_new:
            self.panel.append(self._built[name].panel)
