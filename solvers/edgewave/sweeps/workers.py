"""Running a sweep's points on an executor, in such a way that one bad point costs no other."""

import signal
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from edgewave.errors import InputError
from edgewave.numerics.progress import steps
from edgewave.sweeps.job import Job, Outcome, reason
from edgewave.sweeps.parameters import Point

# Points that go to a worker together, by their numbers.
Chunk = list[int]

_MOST_IN_FLIGHT = 2000
_SILENT_SECONDS = 5
# An idle worker leaves after this many seconds, even if its parent was killed.
_IDLE_SECONDS = 30
_DIED = "its worker process died twice, perhaps for lack of memory"


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    """A pool of processes that never rerun the caller's script, and end at once on leaving."""
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        count,
        timeout=_IDLE_SECONDS,
        initializer=_leave_interrupts_alone,
        env={"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"},  # or it takes a large factorization for a leak
    )
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _leave_interrupts_alone() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


class Runner:
    """Solves chunks of points, and gives each outcome to `deliver` on the caller's thread."""

    def __init__(
        self, job: Job, point: Callable[[int], Point], deliver: Callable[[int, Outcome], None]
    ) -> None:
        self._job, self._point, self._deliver = job, point, deliver
        self._given_up: list[Chunk] = []

    def run_here(self, chunks: list[Chunk]) -> None:
        """Solve the points in this process."""
        for number in steps((number for chunk in chunks for number in chunk), "sweeping"):
            self._deliver(number, *self._job.solve_points([self._point(number)]))

    def run_on(self, executor: Executor, chunks: list[Chunk]) -> None:
        """Solve the points on an executor. If one of its processes dies, new ones take over."""
        size = getattr(executor, "_max_workers", 1)
        left = self._until_broken(executor, chunks)
        again, self._job = self._given_up, replace(self._job, is_retry=True)
        # One at a time, so that the point at fault takes no neighbour with it again.
        left += again if left else self._until_broken(executor, again, in_flight=1)
        while left:
            # A pool works in order, so the point that broke it is among the first unfinished.
            self._isolate([number for chunk in left[:size] for number in chunk])
            with local_processes(size) as pool:
                left = self._until_broken(pool, left[size:])

    def _isolate(self, suspects: list[int]) -> None:
        left = [[number] for number in suspects]
        while left:
            with local_processes(1) as pool:
                left = self._until_broken(pool, left, in_flight=1)
            if left:
                self._deliver(left.pop(0)[0], _DIED)

    def _until_broken(
        self, executor: Executor, chunks: list[Chunk], in_flight: int = _MOST_IN_FLIGHT
    ) -> list[Chunk]:
        """Run chunks until the executor breaks, and return those that are left, in order."""
        waiting, broken = deque(chunks), False
        sent: dict[Future[Any], Chunk] = {}
        lost: set[Future[Any]] = set()
        finished: SimpleQueue[Future[Any]] = SimpleQueue()
        try:
            while len(sent) > len(lost) or (waiting and not broken):
                if waiting and not broken and len(sent) < in_flight and finished.empty():
                    points = [self._point(number) for number in waiting[0]]
                    if future := _submit(executor, self._job.solve_points, points):
                        sent[future] = waiting.popleft()
                        future.add_done_callback(finished.put)
                    broken = future is None
                    continue
                try:
                    future = finished.get(timeout=_SILENT_SECONDS)
                except Empty:
                    # Dask's futures never end if its scheduler is lost, but it refuses new ones.
                    _submit(executor, int)
                    continue
                if not future.cancelled() and isinstance(future.exception(), BrokenExecutor):
                    broken = True
                    lost.add(future)
                else:
                    self._settle(sent.pop(future), future)
        except InputError:
            sent.clear()  # nobody is left to hear of their cancelling
            raise
        finally:
            # loky trips over cancelled futures when it kills its workers, which ends them anyway.
            for pending in () if type(executor).__module__.startswith("loky") else sent:
                pending.cancel()
        return [*sent.values(), *waiting]

    def _settle(self, chunk: Chunk, future: Future[list[Outcome]]) -> None:
        error = CancelledError("by the executor") if future.cancelled() else future.exception()
        if error and not self._job.is_retry:
            self._given_up += [[number] for number in chunk]
            return
        outcomes = [reason(error)] * len(chunk) if error else future.result()
        for number, outcome in zip(chunk, outcomes, strict=True):
            self._deliver(number, outcome)


def _submit(executor: Executor, *call: Any) -> Future[Any] | None:
    """The future of a call, or None if one of the pool's processes has died."""
    try:
        return executor.submit(*call)
    except BrokenExecutor:
        return None
    except Exception as error:
        why = str(error).partition("\n")[0]
        raise InputError(
            f"the sweep's executor has shut down or lost its scheduler ({why}); "
            "with a checkpoint, the same sweep goes on from where it was"
        ) from error
