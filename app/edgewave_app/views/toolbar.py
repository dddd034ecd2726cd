"""A row of buttons and lists as one widget, which costs a visitor far less than one for each."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import param

from edgewave_app.views.widgets import Script


@dataclass(frozen=True)
class Control:
    """`act` gets the option that was picked, a toggle's new value, or for a button None.

    A "choice" is a row of buttons, "tabs" the same in another look, and a "gap" takes up the slack.
    """

    kind: Literal["button", "toggle", "list", "choice", "tabs", "gap"]
    label: str = ""
    act: Callable[[Any], None] = lambda _: None
    value: Any = None
    options: Mapping[str, Any] = field(default_factory=dict)
    help: str = ""
    enabled: bool = True


GAP = Control("gap")


class Toolbar(Script):
    items = param.String("[]")

    _esm = Script.module("toolbar.js")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._controls: dict[str, Control] = {}

    def offer(self, controls: Iterable[Control]) -> None:
        self._controls = {control.label: control for control in controls}
        self.items = json.dumps([_item(control) for control in self._controls.values()])

    def _handle_msg(self, data: Any) -> None:
        # The page may have changed while the message was on its way.
        control = self._controls.get(data["label"])
        if control is None or not control.enabled:
            return
        if control.kind in ("button", "toggle"):
            control.act(None if control.kind == "button" else not control.value)
        elif data["option"] in control.options:
            control.act(control.options[data["option"]])


def _item(control: Control) -> dict[str, Any]:
    picked = (label for label, value in control.options.items() if value == control.value)
    return {
        "kind": control.kind,
        "label": control.label,
        "value": next(picked, None) if control.options else control.value,
        "options": list(control.options),
        "help": control.help,
        "enabled": control.enabled,
    }
