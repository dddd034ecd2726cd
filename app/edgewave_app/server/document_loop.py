"""The scheduler's loop, for a visitor of the real server."""

import asyncio
import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from contextvars import Context
from functools import partial
from typing import Any
from weakref import WeakMethod

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from edgewave_app.jobs.long_jobs import LongJobs
from edgewave_app.server.strain import Strain

log = logging.getLogger(__name__)

BUILDING_SECONDS = 0.005


class DocumentLoop:
    """Runs a visitor's callbacks on the server's event loop, under the lock of the document.

    Bokeh builds pages and applies the browser's patches in threads, so all else that touches a
    session comes through here. It runs for as long as the visitor stays.
    """

    def __init__(
        self, document: Document, event_loop: asyncio.AbstractEventLoop, strain: Strain
    ) -> None:
        self._strain = strain
        self._document: Document | None = document
        self._event_loop, self.long_jobs = event_loop, LongJobs()
        self._on_close: list[WeakMethod[Callable[[], None]]] = []
        self._due: deque[Callable[[], None]] = deque()
        self._is_scheduled = self._is_drawn = False
        self._running_on: int | None = None
        document.on_session_destroyed(lambda _: self._close())
        pn.state.onload(self._resume)

    @property
    def busy(self) -> bool:
        return self._strain.busy

    @property
    def others_at_work(self) -> int:
        return self._strain.others_at_work(self)

    def soon(self, callback: Callable[[], None]) -> None:
        if self._running_on == threading.get_ident():
            self._due.append(callback)  # what follows from a callback goes out in the same message
        else:
            self._on_event_loop(self._queue, callback, time.monotonic())

    def later(self, seconds: float, callback: Callable[[], None]) -> None:
        due = time.monotonic() + seconds
        self._on_event_loop(self._event_loop.call_later, seconds, self._queue, callback, due)

    def on_close(self, callback: Callable[[], None]) -> None:
        self._on_close.append(WeakMethod(callback))  # or an upload's lane would keep its files

    def _on_event_loop(self, *call: Any) -> None:
        with suppress(RuntimeError):  # the server has stopped
            # In a context of its own, so that Panel does not take it for part of the caller's turn.
            self._event_loop.call_soon_threadsafe(*call, context=Context())

    def _close(self) -> None:
        self._document = None
        self.long_jobs.watchers.clear()
        while self._on_close:
            if callback := self._on_close.pop()():
                callback()

    def _resume(self) -> None:
        self._is_drawn = True
        self.soon(lambda: None)

    def _queue(self, callback: Callable[[], None], since: float) -> None:
        if self._document is not None:
            self._due.append(callback)
            if not self._is_scheduled:
                self._is_scheduled = True
                self._schedule(since)

    def _schedule(self, since: float) -> None:
        if (document := self._document) is None:
            return
        if document.session_context.session is None:  # another thread is still building the page
            self._event_loop.call_later(BUILDING_SECONDS, lambda: self._schedule(time.monotonic()))
        else:
            document.add_next_tick_callback(partial(self._run, since))

    async def _run(self, since: float) -> None:
        """A coroutine, since Bokeh would run a plain function in a thread."""
        self._strain.note_turn(self, time.monotonic() - since)
        self._is_scheduled = False
        if (document := self._document) is None:
            return
        # Panel drops a change made after the browser has fetched the page and before it is drawn.
        if document.session_context.session.connection_count and not self._is_drawn:
            return
        self._running_on = threading.get_ident()
        # One message for all the changes, so that the browser never paints half a frame.
        with set_curdoc(document), pn.io.hold(document):
            while self._due:
                try:
                    self._due.popleft()()
                except Exception:
                    log.exception("Drawing a page failed")
            self._running_on = None
