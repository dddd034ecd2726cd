"""The lower half of the page, and the bar above it."""

from collections.abc import Mapping
from typing import Any

import panel as pn
import param

from edgewave.results import component_names, has_total
from edgewave_app.session.frame import Frame
from edgewave_app.session.view import View
from edgewave_app.ui.feature import Feature, Tab
from edgewave_app.ui.form import Form
from edgewave_app.ui.layout import FILL
from edgewave_app.ui.widgets import Widget, group


class Tabs(Feature):
    """Shows one of the session's tabs. It must be made before them, so that it is drawn first."""

    def panels(self) -> Mapping[str, Any]:
        self._bar = Form(self.session, classes=["bar"], margin=0)
        self._stack = pn.Column(sizing_mode="stretch_both")
        self._holders: dict[Tab, pn.Column] = {}
        return {"tabbar": self._bar, "tab": self._stack}

    @param.depends("session.frame", "session.view.tab", "session.view.enlarged", watch=True)
    def refresh(self, *_: object) -> None:
        super().refresh()

    def draw(self, frame: Frame) -> None:
        view = self.session.view
        tabs = (each for each in self.session.branches if isinstance(each, Tab))
        offered = {tab.title: tab for tab in tabs if tab.applies(frame)}
        shown = offered.get(view.tab) or next(iter(offered.values()))
        titles = {title: title for title in offered}
        switches = group(
            *([Widget(view.param.field, look="choice")] if has_total(frame.case) else []),
            *self._components(frame),
            Widget(view.param.quantity, look="choice"),
            enlarging(view, "tab"),
            look="switches",
        )
        self._bar.fill(
            [Widget(view.param.tab, options=titles, value=shown.title, look="tabs"), switches]
        )
        if not shown.is_open:
            self._open(shown, frame)

    def _components(self, frame: Frame) -> list[Widget]:
        parameter, names = self.session.view.param.component, component_names(frame.case)
        options = {label: name for label, name in parameter.get_range().items() if name in names}
        shown = frame.display.component_of(frame.case)
        return [Widget(parameter, options=options, value=shown)] if names else []

    def _open(self, shown: Tab, frame: Frame) -> None:
        for tab, holder in self._holders.items():
            if tab.is_open:
                tab.is_open = holder.visible = False
                tab.leave()
        is_new = shown not in self._holders
        if is_new:  # Bokeh would not hide every kind of view by itself
            self._holders[shown] = pn.Column(shown.__panel__(), **FILL)
        shown.is_open = self._holders[shown].visible = True
        shown.draw(frame)
        if is_new:
            self._stack.append(self._holders[shown])


def enlarging(view: View, what: str) -> Widget:
    """The button that gives the map, or the tab, the whole middle of the page."""
    label = f"Enlarge {what}"
    meaning = f"{label} to the whole middle of the page"
    return Widget(view.param.enlarged, label=label, on=what, off="nothing", help=meaning, icon=True)
