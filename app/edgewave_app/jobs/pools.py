"""Bounded pools, shared by all visitors, in which one visitor's long job holds up no other."""

import logging
import math
import pickle
import threading
from collections import deque
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

import psutil

from edgewave.case import Case
from edgewave_app.jobs import outcomes
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.process import Worker

log = logging.getLogger(__name__)

# A job that has computed this long gives up its place in the pool, and takes the lowest priority.
LONG_SECONDS = 1.0
MOST_JOBS_EACH = 2
POLL_SECONDS = 0.05
DIED = Failure(
    "its worker process died, perhaps for lack of memory, and has been replaced; "
    "change any setting to try again"
)
STOPPED = Failure("it was stopped")
_MOVED = Failure("it goes on elsewhere")


@dataclass(eq=False)
class Task:
    """A job on its way through a pool. `finish` and `report` are called from any thread.

    `key` names the prepared work that the job needs, and `owner` its visitor. The job is stopped
    once it has computed for `allowed_seconds`, which may be lowered meanwhile. The outcome of a
    `shared` job depends on its arguments alone: any machine may compute it, for any visitor.
    """

    job: Callable[[], Any]
    finish: Callable[[Any, float], None]
    report: Callable[[Any], None]
    owner: object
    key: Hashable = None
    shared: bool = False
    allowed_seconds: float = math.inf

    @property
    def allowance(self) -> float:
        """The seconds after which its pool stops it."""
        return self.allowed_seconds

    @property
    def is_superseded(self) -> bool:
        return self.allowance < math.inf


def work_key(case: Case) -> Hashable:
    """Cases with the same key share a factorization, or the like."""
    return case.scene, case.wavelength


class Pool(Protocol):
    def submit(self, task: Task) -> None: ...

    def replace(self, old: Task, new: Task | None) -> bool:
        """Give a waiting task's place in line to another, or to none. False if it has started."""

    def stop(self) -> None: ...


class Elsewhere(Pool, Protocol):
    """A pool on other machines."""

    @property
    def has_room(self) -> bool:
        """Whether a job would start there at once."""


class Threads:
    """For short work that needs the server's own objects. A thread cannot be stopped."""

    def __init__(self, size: int) -> None:
        self._executor = ThreadPoolExecutor(size, "local")

    def submit(self, task: Task) -> None:
        with suppress(RuntimeError):  # the server is stopping
            self._executor.submit(lambda: task.finish(*outcomes.run(task.job, task.report)))

    def replace(self, old: Task, new: Task | None) -> bool:
        return False

    def stop(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)


class Processes:
    """Runs `size` short jobs at a time, and as many long ones besides. Jobs must pickle.

    A job goes to an idle worker that has served its key, whose cache then spares most of the work.
    A `shared` job that turns out long starts again `elsewhere`, and later ones with its key follow.
    """

    def __init__(self, size: int, niceness: int, elsewhere: Elsewhere | None = None) -> None:
        self._size, self._niceness, self._elsewhere = size, niceness, elsewhere
        self._moved_keys: deque[Hashable] = deque(maxlen=64)
        self._lock = threading.Lock()
        self._queue: list[Task] = []
        self._idle: list[Worker] = []
        self._running: dict[Task, Worker | None] = {}
        self._long: set[Task] = set()
        self._watchers = ThreadPoolExecutor(2 * size, "watcher")

    def submit(self, task: Task) -> None:
        with self._lock:
            self._queue.append(task)
            self._dispatch()

    def replace(self, old: Task, new: Task | None) -> bool:
        with self._lock:
            if old not in self._queue:
                return False
            place = self._queue.index(old)
            self._queue[place : place + 1] = [new] if new else []
            return True

    def stop(self) -> None:
        with self._lock:
            self._size = 0
            for worker in self._idle:
                worker.kill()
        self._watchers.shutdown(wait=True)

    def _dispatch(self) -> None:
        for task in list(self._queue):
            if len(self._running) - len(self._long) >= self._size:
                return
            if sum(each.owner == task.owner for each in self._running) < MOST_JOBS_EACH:
                self._queue.remove(task)
                self._running[task] = self._take_idle(task.key)
                self._watchers.submit(self._watch, task)

    def _take_idle(self, key: Hashable) -> Worker | None:
        self._idle = [worker for worker in self._idle if worker.alive]
        prepared = [worker for worker in self._idle if key is not None and key in worker.keys]
        fitting = prepared or [worker for worker in self._idle if not worker.demoted]
        if not fitting:
            return None
        self._idle.remove(fitting[-1])
        return fitting[-1]

    def _watch(self, task: Task) -> None:
        worker, outcome, seconds = self._running[task], None, 0.0
        is_fit_for_more = True
        try:
            if self._can_move(task) and task.key in list(self._moved_keys):
                outcome = _MOVED
            elif isinstance(job := outcomes.attempt(partial(pickle.dumps, task.job)), Failure):
                outcome = job
            else:
                worker = worker or Worker(self._niceness)
                outcome, seconds = self._follow(task, worker, job)
                is_fit_for_more = outcome is not STOPPED and outcome is not _MOVED
        except (EOFError, OSError, psutil.Error):
            log.error("A worker process died, and is replaced")
            outcome, is_fit_for_more = DIED, False
        finally:
            self._release(task, worker, keep=is_fit_for_more)
            if outcome is _MOVED and self._elsewhere:
                self._elsewhere.submit(task)
            else:
                task.finish(outcome, seconds)

    def _follow(self, task: Task, worker: Worker, job: bytes) -> tuple[Any, float]:
        worker.pipe.send_bytes(job)
        start = worker.seconds
        while True:
            if worker.pipe.poll(POLL_SECONDS):
                value, seconds = worker.pipe.recv()
                if seconds is not None:
                    return value, seconds
                task.report(value)
            if (elapsed := worker.seconds - start) >= task.allowance or not self._size:
                return STOPPED, elapsed
            if elapsed >= LONG_SECONDS and task not in self._long:
                if self._can_move(task) and not task.is_superseded:
                    if task.key is not None:
                        self._moved_keys.append(task.key)
                    return _MOVED, elapsed
                self._mark_as_long(task, worker)

    def _can_move(self, task: Task) -> bool:
        return task.shared and self._elsewhere is not None and self._elsewhere.has_room

    def _mark_as_long(self, task: Task, worker: Worker) -> None:
        with self._lock:
            if len(self._long) < self._size:
                self._long.add(task)
                worker.demote()
                self._dispatch()

    def _release(self, task: Task, worker: Worker | None, *, keep: bool) -> None:
        with self._lock:
            del self._running[task]
            self._long.discard(task)
            if worker and keep and self._size:
                if task.key not in worker.keys:
                    worker.keys.append(task.key)
                self._idle.append(worker)
            elif worker:
                worker.kill()
            for demoted in (True, False):
                for spare in [w for w in self._idle if w.demoted == demoted][: -self._size]:
                    self._idle.remove(spare)
                    spare.kill()
            self._dispatch()
