"""What the views are built from: text, arrangements, and the base of our own components."""

import html
from functools import partial
from typing import Any

import panel as pn
from panel.custom import JSComponent
from panel.theme import Native

from edgewave_app.jobs.scheduler import Loop
from edgewave_app.resources import asset_url

STYLESHEET = asset_url("widgets.css")
FILL: dict[str, Any] = {"sizing_mode": "stretch_both", "margin": 0}
SCROLLING = {"overflow": "hidden auto", "scrollbar-width": "thin"}


def look(*classes: str, **options: Any) -> dict[str, Any]:
    """Keywords for any widget or pane. It fills its column, unless it is given a width."""
    sizing = {} if "width" in options else {"sizing_mode": "stretch_width"}
    common = {"stylesheets": [STYLESHEET], "css_classes": list(classes), "margin": (2, 0)}
    return common | sizing | options


def markup(content: str = "", **options: Any) -> pn.pane.HTML:
    """A pane of HTML. Whatever a user or a file supplied must have gone through `text`."""
    # With the page's design, or its first change would drop that, and make Bokeh walk the page.
    own = {"disable_math": True, "design": Native, "margin": 0}
    return pn.pane.HTML(content, **look(**own | options))


def text(words: str, tag: str = "p", kind: str = "") -> str:
    return f'<{tag} class="{kind}">{html.escape(words)}</{tag}>'


def side_column(*controls: Any, width: int) -> pn.Column:
    """A tab's controls, beside its plot. `width` is in pixels, and grows with the type."""
    styles = SCROLLING | {"min-width": f"{width / 16}rem"}
    return pn.Column(
        *controls, width=width, styles=styles, sizing_mode="stretch_height", margin=(4, 0, 0, 10)
    )


def beside(*parts: Any) -> pn.Row:
    """A tab's parts, side by side; on a phone, one over the other."""
    return pn.Row(*parts, **look("beside", **FILL))


class Script(JSComponent):
    """A component whose code is a module among the assets, which the browser fetches once."""

    def __init__(self, loop: Loop, **options: Any) -> None:
        super().__init__(**options)
        # Bokeh may deliver a message on any thread.
        self.on_msg(lambda event: loop.soon(partial(self.receive, event.data)))

    @staticmethod
    def module(name: str, folder: str = "ui") -> str:
        address = f'new URL("{asset_url(name, folder)}", document.baseURI).href'
        return f"export const {{ render }} = await import({address})"

    def receive(self, message: Any) -> None:
        """Acts on a message from the browser, on the visitor's loop."""
