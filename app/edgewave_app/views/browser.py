"""The page's line to its browser: the address bar, the layout's classes, and a lesson's file."""

import base64
from collections.abc import Callable
from functools import partial
from typing import Any

import param

from edgewave_app.jobs import Failure
from edgewave_app.lessons.lesson import MOST_BYTES, Lesson, parse_lesson
from edgewave_app.navigator import Navigator, Place
from edgewave_app.pools import Workers
from edgewave_app.scheduler import Lane, Loop
from edgewave_app.state import Problem, State
from edgewave_app.views.widgets import Script


class Browser(Script):
    """`code` ends the link. It is out of date until `heard` counts all the addresses sent."""

    code = param.String()
    heard = param.Integer()
    layout = param.String()
    most_bytes = param.Integer(MOST_BYTES)

    _esm = Script.module("browser.js")

    def __init__(
        self,
        state: State,
        navigator: Navigator,
        workers: Workers,
        loop: Loop,
        present: Callable[[bool], None],
    ) -> None:
        super().__init__(code=navigator.link or "", width=0, height=0, margin=0)
        self._state, self._navigator, self._workers = state, navigator, workers
        self._loop, self._present = loop, present
        self._reader = Lane[Lesson](loop, self._was_read)
        navigator.param.watch(lambda event: setattr(self, "code", event.new or ""), "link")

    def _handle_msg(self, data: Any) -> None:
        match data:
            case {"address": str(address), "serial": int(serial)}:
                self._navigator.open_link(address)
                self._loop.soon(lambda: setattr(self, "heard", serial))
            case {"presenting": bool(presenting)}:
                self._present(presenting)
            case {"undo": True}:
                self._navigator.undo()
            case {"lesson": str(name), "base64": str(content)}:
                job = partial(parse_lesson, base64.b64decode(content), name)
                self._reader.request(self._workers.slow, job)

    def _was_read(self, outcome: Lesson | Failure, latest: bool) -> None:
        if isinstance(outcome, Failure):
            self._state.problem = Problem(outcome.message)
        else:
            self._navigator.go_to(Place(outcome, 0))
