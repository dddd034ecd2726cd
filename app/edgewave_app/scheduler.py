"""Work off the event loop: bounded pools for the server, and lanes in which the latest wins."""

import logging
import os
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, Protocol, Self, TypeVar

from threadpoolctl import threadpool_limits

from edgewave import InputError

T = TypeVar("T")
log = logging.getLogger(__name__)


class Loop(Protocol):
    """The one thread on which a visitor's state and page may be touched."""

    def soon(self, callback: Callable[[], None]) -> None:
        """May be called from any thread."""

    def later(self, seconds: float, callback: Callable[[], None]) -> None: ...


@dataclass(frozen=True)
class Workers:
    """Pools shared by all visitors. Threads, so that they share the library's cache too.

    There are three, so that rays never queue behind a factorization, nor that behind a sweep.
    """

    quick: Executor
    slow: Executor
    background: Executor
    last_seconds: dict[Hashable, float] = field(default_factory=dict)

    @classmethod
    def start(cls) -> Self:
        cores = min(os.cpu_count() or 1, 8)
        # Some BLAS builds keep this limit for the process, and others for each thread.
        threadpool_limits(1)
        pool = partial(ThreadPoolExecutor, initializer=threadpool_limits, initargs=(1,))
        return cls(
            pool(max(cores // 2, 2), "quick"),
            pool(max(cores, 3), "slow"),
            pool(max(cores // 2, 1), "background"),
        )

    def timed(self, key: Hashable, job: Callable[[], T]) -> T:
        """Run a job, and remember what it cost. Processor time is blind to the server's load."""
        start = time.thread_time()
        try:
            return job()
        finally:
            self.last_seconds[key] = time.thread_time() - start

    def stop(self) -> None:
        for pool in (self.quick, self.slow, self.background):
            pool.shutdown(wait=False, cancel_futures=True)


@dataclass(frozen=True)
class Failure:
    """Why a job gave nothing, as a sentence for the page."""

    message: str


def attempt(job: Callable[[], T]) -> T | Failure:
    try:
        return job()
    except InputError as error:
        return Failure(str(error))
    except Exception as error:
        log.exception("A computation failed")
        return Failure(f"edgewave failed here ({type(error).__name__}); its log has the details")


class Lane(Generic[T]):
    """Runs one job at a time. A new request replaces the one that is waiting.

    `deliver(outcome, latest)` is called on the loop, and never with an outcome older than one
    already delivered. Superseded outcomes do arrive, marked so, or a long drag would show nothing.
    """

    def __init__(self, loop: Loop, deliver: Callable[[T | Failure, bool], None]) -> None:
        self._loop, self._deliver = loop, deliver
        self._lock = threading.Lock()
        self._waiting: tuple[int, Executor, Callable[[], T]] | None = None
        self._requested = self._delivered = self._running = 0
        self._queued = False

    def request(self, pool: Executor, job: Callable[[], T]) -> None:
        with self._lock:
            self._requested += 1
            self._waiting = self._requested, pool, job
        self._launch(most=1)

    def overtake(self) -> None:
        """Start the waiting job beside a superseded one, which as a thread cannot be stopped."""
        self._launch(most=2)

    def cancel(self) -> None:
        """Drop the waiting job, and the outcome of any that is under way."""
        with self._lock:
            self._waiting = None
            self._delivered = self._requested

    def _launch(self, most: int) -> None:
        with self._lock:
            if self._waiting is None or self._queued or self._running >= most:
                return
            self._queued = True
            pool = self._waiting[1]
        with suppress(RuntimeError):  # the server is stopping
            pool.submit(self._run)

    def _run(self) -> None:
        # The job is chosen only now, so that a newer request keeps the older one's place in line.
        with self._lock:
            waiting, self._waiting, self._queued = self._waiting, None, False
            if waiting is None:
                return
            self._running += 1
        serial, _, job = waiting
        outcome = attempt(job)
        with self._lock:
            self._running -= 1
        self._loop.soon(partial(self._arrive, serial, outcome))
        self._launch(most=1)

    def _arrive(self, serial: int, outcome: T | Failure) -> None:
        if serial > self._delivered:
            self._delivered = serial
            self._deliver(outcome, serial == self._requested)


class Timer:
    """Calls back once, a while after the last `restart`."""

    def __init__(self, loop: Loop, seconds: float, callback: Callable[[], None]) -> None:
        self._loop, self._seconds, self._callback = loop, seconds, callback
        self._serial = 0
        self.running = False

    def restart(self) -> None:
        self._serial += 1
        self.running = True
        self._loop.later(self._seconds, partial(self._ring, self._serial))

    def stop(self) -> None:
        self.running = False

    def _ring(self, serial: int) -> None:
        if self.running and serial == self._serial:
            self.running = False
            self._callback()
