"""Keeps a visitor's measurements and fit over a reload, since no link can carry them."""

import secrets
from collections.abc import MutableMapping
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import param
from cachetools import TTLCache

from edgewave import Case
from edgewave_app.computing.scheduler import Loop
from edgewave_app.lab.fits import FitRecord
from edgewave_app.lab.fitter import Fitter
from edgewave_app.lab.loader import Loader
from edgewave_app.lab.measurement_files import Loaded
from edgewave_app.state import State

MOST_BYTES, KEPT_SECONDS = 300_000_000, 1800
_OVERHEAD_BYTES = 100_000


class Contents(NamedTuple):
    """`active` is an index into `loaded`."""

    case: Case
    loaded: list[Loaded]
    active: int | None
    fit: FitRecord | None

    @property
    def size(self) -> int:
        """Roughly, in bytes: the files, and as much again for what was read from them."""
        return _OVERHEAD_BYTES + 2 * sum(each.file.size for each in self.loaded)

    @property
    def is_worth_keeping(self) -> bool:
        files = (each.file for each in self.loaded)
        return bool(self.fit) or any(f.kept or f.calibration or f.empty for f in files)


class Shelf:
    """Shared by all visitors. A bench is found only by its token, which its own tab holds."""

    def __init__(self) -> None:
        self.in_use: MutableMapping[str, Bench] = WeakValueDictionary()
        self.left: MutableMapping[str, Contents] = TTLCache(
            MOST_BYTES, KEPT_SECONDS, getsizeof=lambda contents: contents.size
        )

    def take(self, token: str) -> Contents | None:
        """After a dropped connection, the server may still think that the old page is open."""
        bench = self.in_use.pop(token, None)
        return bench.contents() if bench else self.left.pop(token, None)


class Bench:
    """One visitor's case, measurements and fit, taken up and put back as a whole."""

    def __init__(
        self, state: State, loader: Loader, fitter: Fitter, shelf: Shelf, loop: Loop
    ) -> None:
        self.token = secrets.token_urlsafe()
        self._state, self._loader, self._fitter, self._shelf = state, loader, fitter, shelf
        shelf.in_use[self.token] = self
        loop.on_close(self._leave)

    def contents(self) -> Contents:
        loaded, active = list(self._loader.loaded.values()), self._loader.active
        index = loaded.index(active) if active else None
        return Contents(self._state.case, loaded, index, self._fitter.record)

    def put_back(self, contents: Contents, **shown: Any) -> None:
        """`shown` are further values for the state."""
        case, loaded, active, fit = contents
        with param.parameterized.batch_call_watchers(self._state):
            self._state.open(case, **self._loader.restore(loaded, active, case))
            self._state.param.update(**shown)
        self._fitter.restore(fit)

    def resume(self, token: str) -> None:
        """Goes on from an earlier page of the same tab."""
        if (contents := self._shelf.take(token)) and contents.is_worth_keeping:
            self.put_back(contents)

    def _leave(self) -> None:
        contents = self._shelf.take(self.token)
        if contents and contents.is_worth_keeping:
            self._shelf.left[self.token] = contents
