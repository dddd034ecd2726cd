"""The lower half of the page, and the bar above it. A tab is built when it is first opened."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

import panel as pn

from edgewave.sweep import has_total
from edgewave_app.frame import Frame
from edgewave_app.state import State
from edgewave_app.views.widgets import look


class Tab(Protocol):
    panel: Any

    def draw(self, frame: Frame) -> None:
        """Called only while the tab is open."""

    def leave(self) -> None:
        """Stop whatever runs on the tab's behalf."""


class Tabs:
    def __init__(
        self, state: State, builders: Mapping[str, Callable[[], Tab]], redraw: Callable[[], None]
    ) -> None:
        self._builders, self._built = builders, dict[str, Tab]()
        buttons = pn.widgets.RadioButtonGroup
        self._names = buttons(
            options=list(builders), **look("tabs", width=270, margin=(3, 0, 0, 0))
        )
        self._names.param.watch(lambda _: redraw(), "value")
        self._field = buttons.from_param(state.param.scattered, **look(width=150, margin=(5, 10)))
        quantity = buttons.from_param(state.param.quantity, **look(width=200, margin=(5, 0)))
        self.bar = pn.Row(
            self._names, pn.HSpacer(), self._field, quantity, sizing_mode="stretch_width"
        )
        self.panel = pn.Column(sizing_mode="stretch_both")

    def draw(self, frame: Frame) -> None:
        self._field.visible = has_total(frame.case)
        name = self._names.value
        is_new = name not in self._built
        if is_new:
            self._built[name] = self._builders[name]()
        self._built[name].draw(frame)
        for each, tab in self._built.items():
            if tab.panel.visible and each != name:
                tab.leave()
            tab.panel.visible = each == name
        if is_new:
            self.panel.append(self._built[name].panel)

    def close(self) -> None:
        for tab in self._built.values():
            tab.leave()
