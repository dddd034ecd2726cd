"""What the views are built from: text, layouts, the legend, and components of our own."""

import html
import json
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import panel as pn
import param
from panel.custom import JSComponent

from edgewave_app.display.style import Style
from edgewave_app.resources import asset_url

STYLESHEET = asset_url("widgets.css")
FILL: dict[str, Any] = {"sizing_mode": "stretch_both", "margin": 0}


def look(*classes: str, **options: Any) -> dict[str, Any]:
    """Keywords for any widget or pane. It fills its column, unless it is given a width."""
    sizing = {} if "width" in options else {"sizing_mode": "stretch_width"}
    common = {"stylesheets": [STYLESHEET], "css_classes": list(classes), "margin": (2, 0)}
    return common | sizing | options


def markup(content: str = "", **options: Any) -> pn.pane.HTML:
    """Whatever a user or a file supplied must have gone through `text`."""
    return pn.pane.HTML(content, **look(disable_math=True, **({"margin": 0} | options)))


def side_column(*controls: Any, width: int) -> pn.Column:
    """A tab's controls, beside its plot."""
    styles = {"overflow": "hidden auto", "scrollbar-width": "thin"}
    return pn.Column(
        *controls, width=width, styles=styles, sizing_mode="stretch_height", margin=(4, 0, 0, 10)
    )


def beside(*parts: Any) -> pn.Row:
    """A tab's parts, side by side; on a phone, one over the other."""
    return pn.Row(*parts, **look("beside", **FILL))


def text(words: str, tag: str = "p", kind: str = "") -> str:
    return f'<{tag} class="{kind}">{html.escape(words)}</{tag}>'


def update(widget: param.Parameterized, **values: Any) -> None:
    """Set only what differs. `param` takes as long to set a value again as to change it."""
    if changes := {name: new for name, new in values.items() if getattr(widget, name) != new}:
        widget.param.update(**changes)


class Script(JSComponent):
    """A component whose code is a module among the assets, which the browser fetches once."""

    @staticmethod
    def module(name: str) -> str:
        address = f'new URL("{asset_url(name)}", document.baseURI).href'
        return f"export const {{ render }} = await import({address})"


class Entry(NamedTuple):
    key: str
    style: Style
    ticked: bool
    status: str = ""


class Legend(Script):
    """A key to curves, with a tick box for each."""

    entries = param.String("[]", doc="JSON, which Bokeh sends many times quicker than nested lists")

    _esm = Script.module("legend.js")

    def __init__(self, on_tick: Callable[[str, bool], None], **options: Any) -> None:
        super().__init__(**options)
        self._on_tick = on_tick

    def fill(self, entries: Iterable[Entry]) -> None:
        rows = [vars(style) | {"key": k, "ticked": on, "status": s} for k, style, on, s in entries]
        update(self, entries=json.dumps(rows))

    def _handle_msg(self, data: Any) -> None:
        self._on_tick(str(data["key"]), bool(data["ticked"]))
