"""The page's line to its browser: the address bar, the layout's classes and the look."""

from collections.abc import Callable
from typing import Any

import param

from edgewave_app.computing.scheduler import Loop
from edgewave_app.lab.shelf import Bench
from edgewave_app.navigation.navigator import Navigator
from edgewave_app.views.widgets import Script


class Browser(Script):
    """`code` ends the link. It is out of date until `heard` counts all the addresses sent."""

    code = param.String()
    heard = param.Integer()
    layout = param.String()
    token = param.String(doc="With this the next page of the same tab gets the measurements back")

    _esm = Script.module("browser.js")

    def __init__(
        self, navigator: Navigator, bench: Bench, loop: Loop, present: Callable[[bool], None]
    ) -> None:
        super().__init__(code=navigator.link or "", token=bench.token, width=0, height=0, margin=0)
        self._navigator, self._loop, self._present = navigator, loop, present
        self._bench = bench
        navigator.param.watch(lambda event: setattr(self, "code", event.new or ""), "link")

    def _handle_msg(self, data: Any) -> None:
        match data:
            case {"address": str(address), "serial": int(serial)}:
                self._navigator.open_link(address)
                self._loop.soon(lambda: setattr(self, "heard", serial))
            case {"resume": str(token)}:
                self._bench.resume(token)
            case {"presenting": bool(presenting)}:
                self._present(presenting)
            case {"undo": True}:
                self._navigator.undo()
