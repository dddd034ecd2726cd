"""A visitor's side of the pools: lanes in which the latest request wins, and timers."""

import time
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from edgewave.numerics import Progress
from edgewave_app.jobs.long_jobs import LongJob, LongJobs
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.pools import STOPPED, Pool, Task

T = TypeVar("T")

# How long a superseded job may run. Stopping it costs its worker's cache, and so it gets longer
# if the next job needs the very work that it is preparing.
GRACE_SECONDS = 0.5
SHARED_GRACE_SECONDS = 3.0
# While others are at work, a lane that is never idle pauses for this multiple of its last job.
PAUSE_SHARE, LONGEST_PAUSE_SECONDS = 2, 0.3
# Among so many others at work a page does less, before the server has fallen behind.
CROWD = 8
CANCELLED = Failure("it was cancelled; change a setting to compute it again")


class Loop(Protocol):
    """The one thread on which a visitor's state and page may be touched."""

    long_jobs: LongJobs

    @property
    def busy(self) -> bool:
        """Whether visitors are waiting for one another, or soon will be."""

    @property
    def others_at_work(self) -> int:
        """How many other visitors are at work."""

    def soon(self, callback: Callable[[], None]) -> None:
        """May be called from any thread."""

    def later(self, seconds: float, callback: Callable[[], None]) -> None: ...

    def on_close(self, callback: Callable[[], None]) -> None:
        """A method to call when the visitor has left, if its object still exists."""


class Submission(NamedTuple):
    pool: Pool
    task: Task
    ticket: object
    since: float


class Lane(Generic[T]):
    """Runs one job at a time. A new request replaces one that waits, and soon stops one that runs.

    `deliver(outcome, latest)` is called on the loop. Superseded outcomes that come in time do
    arrive, marked so, or a long drag would show nothing. `seconds` is what the last job cost,
    and `waited` how much longer it took. The long jobs of a lane with a `title` are shown to the
    visitor, who may cancel them.
    """

    def __init__(
        self,
        loop: Loop,
        deliver: Callable[[T | Failure, bool], None],
        on_progress: Callable[[Any], None] = lambda progress: None,
        *,
        title: str = "",
    ) -> None:
        self.seconds, self.waited, self.title = 0.0, 0.0, title
        self._loop, self._deliver, self._on_progress = loop, deliver, on_progress
        self._sent: Submission | None = None
        self._waiting: Submission | None = None
        self._is_pausing = False
        loop.on_close(self.cancel)

    def request(
        self, pool: Pool, job: Callable[[], T], key: Hashable = None, *, shared: bool = False
    ) -> None:
        """`key` and `shared` are as for a Task."""
        # The callbacks know their task by a ticket, as a cycle would keep its files in memory.
        ticket = object()
        task = Task(
            job,
            lambda *ending: self._loop.soon(partial(self._arrive, ticket, *ending)),
            lambda progress: self._loop.soon(partial(self._advance, ticket, progress)),
            self._loop,
            key,
            shared,
        )
        new = Submission(pool, task, ticket, time.monotonic())
        if self._sent is None:
            self._waiting = new
            self._go_on()
            return
        old_pool, old, *_ = self._sent
        if old_pool is pool and pool.replace(old, task):
            self._sent = new._replace(since=self._sent.since)
        elif old_pool.replace(old, None):
            self._send(new)
        else:
            self._waiting = new
            shares = key is not None and key == old.key
            old.allowed_seconds = SHARED_GRACE_SECONDS if shares else GRACE_SECONDS

    def cancel(self) -> None:
        if self._sent:
            pool, task, *_ = self._sent
            pool.replace(task, None)
            task.allowed_seconds = GRACE_SECONDS
        self._sent = self._waiting = None
        self._loop.long_jobs.drop(self)

    def _give_up(self) -> None:
        self.cancel()
        self._deliver(CANCELLED, True)

    def _send(self, request: Submission) -> None:
        self._sent, self._waiting = request, None
        request.pool.submit(request.task)

    def _go_on(self) -> None:
        if self._waiting and not (self._sent or self._is_pausing):
            self._send(self._waiting)

    def _end_pause(self) -> None:
        self._is_pausing = False
        self._go_on()

    def _advance(self, ticket: object, progress: object) -> None:
        if not self._sent or self._sent.ticket is not ticket or self._waiting:
            return
        if not isinstance(progress, Progress):
            self._on_progress(progress)
        elif self.title:
            self._loop.long_jobs.show(self, LongJob(self.title, progress, self._give_up))

    def _arrive(self, ticket: object, outcome: T | Failure, seconds: float) -> None:
        if self._sent is None or self._sent.ticket is not ticket:
            return
        self.waited = time.monotonic() - self._sent.since - seconds
        self.seconds, self._sent, latest = seconds, None, self._waiting is None
        self._loop.long_jobs.drop(self)
        if self._waiting and self._loop.others_at_work:
            self._is_pausing = True
            self._loop.later(min(PAUSE_SHARE * seconds, LONGEST_PAUSE_SECONDS), self._end_pause)
        self._go_on()
        if outcome is not STOPPED:
            self._deliver(outcome, latest)


class Timer:
    """Calls back once, a while after the last `restart`."""

    def __init__(self, loop: Loop, seconds: float, callback: Callable[[], None]) -> None:
        self._loop, self._seconds, self._callback = loop, seconds, callback
        self._serial = 0
        self.running = False

    def restart(self, times: float = 1) -> None:
        self._serial += 1
        self.running = True
        self._loop.later(times * self._seconds, partial(self._ring, self._serial))

    def stop(self) -> None:
        self.running = False

    def _ring(self, serial: int) -> None:
        if self.running and serial == self._serial:
            self.running = False
            self._callback()


class Soon:
    """Calls back once on the loop, however many requests come before that."""

    def __init__(self, loop: Loop, callback: Callable[[], None]) -> None:
        self._loop, self._callback, self._is_due = loop, callback, False

    def request(self, *_: object) -> None:
        if not self._is_due:
            self._is_due = True
            self._loop.soon(self._run)

    def _run(self) -> None:
        self._is_due = False
        self._callback()
