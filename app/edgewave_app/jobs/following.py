"""A tab's own computation, which follows the case."""

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

from edgewave.case import Case
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.pools import Pool, work_key
from edgewave_app.jobs.scheduler import Lane, Loop

T = TypeVar("T")


class Following(Generic[T]):
    """`outcome` is the newest that has arrived. It is `stale` unless for the last arguments.

    `compute` must depend on its arguments alone, since visitors who give the same share an outcome.
    """

    def __init__(
        self,
        compute: Callable[..., T],
        pool: Pool,
        loop: Loop,
        redraw: Callable[[], None],
        title: str,
    ) -> None:
        self.outcome: T | Failure | None = None
        self.stale = True
        self._compute, self._pool, self._redraw = compute, pool, redraw
        self._lane = Lane[T](loop, self._arrive, title=title)
        self._asked: tuple[Any, ...] | None = None

    def ask(self, case: Case, *others: Any, title: str = "") -> None:
        """`title` names it among the visitor's long jobs, from now on."""
        self._lane.title = title or self._lane.title
        if (case, *others) != self._asked:
            self._asked, self.stale = (case, *others), True
            job = partial(self._compute, *self._asked)
            self._lane.request(self._pool, job, work_key(case), shared=True)

    def cancel(self) -> None:
        if self.stale:
            self._lane.cancel()
            self._asked = None

    def forget(self) -> None:
        self._lane.cancel()
        self.outcome = self._asked = None

    def _arrive(self, outcome: T | Failure, latest: bool) -> None:
        self.outcome, self.stale = outcome, not latest
        self._redraw()
