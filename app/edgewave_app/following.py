"""A tab's own computation, which follows the case."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import Any, Generic, TypeVar

from edgewave_app.scheduler import Failure, Lane, Loop

T = TypeVar("T")


class Following(Generic[T]):
    """`outcome` is the newest that has arrived. It is `stale` unless for the last arguments."""

    def __init__(
        self, compute: Callable[..., T], pool: Executor, loop: Loop, redraw: Callable[[], None]
    ) -> None:
        self.outcome: T | Failure | None = None
        self.stale = True
        self._compute, self._pool, self._redraw = compute, pool, redraw
        self._lane = Lane[T](loop, self._arrive)
        self._asked: tuple[Any, ...] | None = None

    def ask(self, *arguments: Any) -> None:
        if arguments != self._asked:
            self._asked, self.stale = arguments, True
            self._lane.request(self._pool, partial(self._compute, *arguments))

    def cancel(self) -> None:
        if self.stale:
            self._lane.cancel()
            self._asked = None

    def _arrive(self, outcome: T | Failure, latest: bool) -> None:
        self.outcome, self.stale = outcome, not latest
        self._redraw()
