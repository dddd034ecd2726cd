"""The page's line to its browser: the address bar, the keyboard, the layout and the look."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param
from bokeh.document import Document

from edgewave import InputError
from edgewave_app.features.lab.shelf import Shelf
from edgewave_app.features.lessons.panel import Lessons
from edgewave_app.features.map.panel import Map
from edgewave_app.jobs.scheduler import Loop, Timer
from edgewave_app.session.frame import Frame
from edgewave_app.session.links import read_link, write_link
from edgewave_app.session.session import Session
from edgewave_app.session.settings import set_changed
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.layout import Script
from edgewave_app.ui.plots.projector import Projector

# The link is written once the curves have had their turn.
AFTER_CURVES_SECONDS = 0.15


class BrowserLine(Script):
    """The component that keeps the browser's address and layout in step with the session.

    `code` ends the link. It is out of date until `heard` counts all the addresses sent.
    """

    code = param.String()
    heard = param.Integer()
    layout = param.String(doc="The classes by which page.css lays the page out")
    token = param.String(doc="With this the next page of the same tab gets the measurements back")

    _esm = Script.module("browser.js", "features/navigation")

    def __init__(self, loop: Loop, receive: Callable[[Any], None], **values: Any) -> None:
        super().__init__(loop, width=0, height=0, margin=0, **values)
        self._receive = receive

    def receive(self, message: Any) -> None:
        self._receive(message)


class Browser(Feature):
    place = "browser"

    def __init__(self, session: Session, document: Document, shelf: Shelf) -> None:
        super().__init__(session)
        self._shelf, self._projector = shelf, Projector(document)
        self._line = BrowserLine(session.loop, self._receive, token=shelf.admit(session))
        self._link_timer = Timer(session.loop, AFTER_CURVES_SECONDS, self._write_link)
        session.loop.on_close(self._leave)

    def __panel__(self) -> BrowserLine:
        self._write_link()
        return self._line

    @param.depends("session.revision", watch=True)
    def _follow_the_session(self) -> None:
        self.refresh()
        if self.session.loop.busy:  # a message of its own would cost more than the curves gain
            self._write_link()
        elif not self._link_timer.running:
            self._link_timer.restart()

    def draw(self, frame: Frame) -> None:
        view, lessons = self.session.view, self.session.branch(Lessons)
        classes = {
            f"{view.enlarged}-enlarged": True,
            "no-polar": frame.case.scan.axis != "angle",
            "curves-tab": view.tab == "Curves",
            "spectrum-tab": view.tab == "Spectrum",
            "probing": self.session.branch(Map).probe is not None,
            "in-lesson": lessons.current,
            "no-sidebar": lessons.current and not lessons.all_controls,
        }
        set_changed(self._line, layout=" ".join(name for name, holds in classes.items() if holds))
        if self._projector.presenting:  # later, when this frame's new plots are in the document
            self.session.loop.soon(self._projector.follow)

    def _write_link(self) -> None:
        set_changed(self._line, code=write_link(self.session.snapshot()) or "")

    def _receive(self, message: Any) -> None:
        session = self.session
        with session.acting():
            match message:
                case {"address": str(address), "serial": int(serial)}:
                    self._open_link(address)
                    session.loop.soon(partial(setattr, self._line, "heard", serial))
                case {"resume": str(token)}:
                    with session.history.amending():
                        self._shelf.resume(token, session)
                case {"presenting": bool(presenting)}:
                    self._projector.presenting = presenting
                    self._projector.follow()
                case {"undo": True}:
                    session.history.undo()
                case {"redo": True}:
                    session.history.redo()

    def _open_link(self, address: str) -> None:
        session = self.session
        try:
            session.open(Snapshot.from_dict(read_link(address)))
        except InputError as error:
            session.history.restore(session.history.first)
            session.notice = f"This is the first page, as the link did not open: {error}"
        self._write_link()

    def _leave(self) -> None:
        self._shelf.keep(self._line.token)
