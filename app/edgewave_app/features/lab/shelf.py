"""Keeps a visitor's measurements and fit over a reload or a restart, as no link carries them."""

import secrets
from collections.abc import MutableMapping
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

from cachetools import TTLCache

from edgewave_app.features.export.export import Opened, open_file
from edgewave_app.features.export.work import Work
from edgewave_app.features.lab.fetch import cache_folder
from edgewave_app.features.lab.storeroom import Storeroom
from edgewave_app.jobs.outcomes import succeeded
from edgewave_app.jobs.scheduler import Lane
from edgewave_app.session.bench import Bench
from edgewave_app.session.session import Session
from edgewave_app.session.snapshot import Snapshot

MOST_BYTES, KEPT_SECONDS = 300_000_000, 1800
_OVERHEAD_BYTES = 100_000


def _size(kept: tuple[Snapshot, Bench]) -> int:
    """Roughly, in bytes: the files, and as much again for what was read from them."""
    return _OVERHEAD_BYTES + 2 * kept[1].size


class Shelf:
    """Keeps visitors' uploads and fits, for a page that is reloaded.

    Shared by all visitors. A session's work is found only by its token, which its tab holds.
    """

    def __init__(self) -> None:
        self._stored = Storeroom(cache_folder() / "restart", KEPT_SECONDS)
        self._stored.clear_out()
        self.in_use: MutableMapping[str, Session] = WeakValueDictionary()
        self.left: MutableMapping[str, tuple[Snapshot, Bench]] = TTLCache(
            MOST_BYTES, KEPT_SECONDS, getsizeof=_size
        )

    def admit(self, session: Session) -> str:
        """Enters a session, and returns its token."""
        token = secrets.token_urlsafe()
        self.in_use[token] = session
        return token

    def keep(self, token: str) -> None:
        """Takes the work of a session that has ended, if a link could not bring it back."""
        if (session := self.in_use.pop(token, None)) is None:
            return
        files = (each.file for each in session.bench.loaded)
        if session.bench.fit or any(file.kept or file.calibration or file.empty for file in files):
            self.left[token] = session.snapshot(), session.bench

    def resume(self, token: str, session: Session) -> None:
        """Lets a session go on from an earlier page of the same tab."""
        self.keep(token)  # after a dropped connection, that page may still seem to be open
        if kept := self.left.pop(token, None):
            session.open(*kept)
        elif stored := self._stored.get(token):
            lane = Lane[Any](session.loop, partial(self._reopened, token, session))
            lane.request(session.workers.slow, partial(open_file, stored))

    def _reopened(self, token: str, session: Session, outcome: Any, latest: bool) -> None:
        with session.acting(), session.history.amending():
            opened: Opened = succeeded(outcome)
            session.open(opened.work.snapshot, opened.bench)
            self._stored.drop(token)

    def store(self) -> None:
        """Hands the work of the pages that are open to the next server."""
        for token in list(self.in_use):
            self.keep(token)
            if kept := self.left.pop(token, None):
                self._stored.put(token, Work.of(*kept))
