"""The scheduler's loop, for a visitor of the real server."""

import asyncio
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import ClassVar
from weakref import WeakKeyDictionary, WeakMethod

import panel as pn
from bokeh.document import Document

log = logging.getLogger(__name__)

BUSY_SECONDS = 0.02
COMPANY_SECONDS = 5.0


class DocumentLoop:
    """Runs callbacks under the lock of a visitor's document, for as long as the visitor stays.

    A widget's own callback lacks that lock, so it must leave all drawing to a callback here.
    """

    # How long callbacks have lately waited for their turn, over all visitors.
    _lag_seconds = 0.0
    # When each visitor last had a turn.
    _turns: ClassVar[WeakKeyDictionary["DocumentLoop", float]] = WeakKeyDictionary()

    def __init__(self, document: Document) -> None:
        self._document: Document | None = document
        self._loop = asyncio.get_running_loop()
        self._farewells: list[WeakMethod[Callable[[], None]]] = []
        self._due: list[Callable[[], None]] = []
        document.on_session_destroyed(lambda _: self._close())

    @property
    def busy(self) -> bool:
        return self._lag_seconds > BUSY_SECONDS

    @property
    def company(self) -> int:
        since = time.monotonic() - COMPANY_SECONDS
        return sum(loop is not self and turn > since for loop, turn in self._turns.items())

    def soon(self, callback: Callable[[], None]) -> None:
        with suppress(RuntimeError):  # the server has stopped
            self._loop.call_soon_threadsafe(self._queue, callback, time.monotonic())

    def later(self, seconds: float, callback: Callable[[], None]) -> None:
        self._loop.call_later(seconds, self._queue, callback, time.monotonic() + seconds)

    def on_close(self, callback: Callable[[], None]) -> None:
        self._farewells.append(WeakMethod(callback))  # or an upload's lane would keep its files

    def _close(self) -> None:
        self._document = None
        while self._farewells:
            if farewell := self._farewells.pop()():
                farewell()

    def _queue(self, callback: Callable[[], None], since: float) -> None:
        if self._document is not None:
            self._due.append(callback)
            if len(self._due) == 1:
                self._document.add_next_tick_callback(partial(self._run, since))

    def _run(self, since: float) -> None:
        waited = min(time.monotonic() - since, 5 * BUSY_SECONDS)
        DocumentLoop._lag_seconds += 0.05 * (waited - self._lag_seconds)
        self._turns[self] = time.monotonic()
        due, self._due = self._due, []
        if self._document is not None:
            # One message for all the changes, so that the browser never paints half a frame.
            with pn.io.hold(self._document):
                for callback in due:
                    try:
                        callback()
                    except Exception:
                        log.exception("Drawing a page failed")
