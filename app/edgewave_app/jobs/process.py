"""One worker process, and the server's handle on it."""

import importlib
import mmap
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Hashable
from contextlib import suppress
from functools import cache, partial
from multiprocessing.connection import wait
from typing import Any

import numpy as np
import psutil

from edgewave_app.jobs import outcomes

_WARM = "edgewave_app.jobs.warm"
LOWEST_PRIORITY = 19
# After a job of LARGE_JOB_SECONDS, a worker that stays idle maps fresh memory for the next one.
LARGE_JOB_SECONDS, IDLE_SECONDS, SPARE_BYTES = 0.03, 0.3, 30 << 20


class Worker:
    """`keys` name the prepared work that its cache is likely to hold."""

    def __init__(self, niceness: int) -> None:
        self.keys: deque[Hashable] = deque(maxlen=64)
        self.demoted = False
        self.pipe, theirs = _context().Pipe()
        self._process = _context().Process(target=_serve, args=[theirs], daemon=True)
        self._process.start()
        theirs.close()
        self._usage = psutil.Process(self._process.pid)
        self._renice(niceness)

    @property
    def alive(self) -> bool:
        return bool(self._process.is_alive())

    @property
    def seconds(self) -> float:
        """Of processor time so far. By the clock, a crowded server's short jobs would seem long."""
        return float(sum(self._usage.cpu_times()[:2]))

    def demote(self) -> None:
        """For good, since only root may raise a priority."""
        self.demoted = True
        self._renice(LOWEST_PRIORITY)

    def kill(self) -> None:
        self._process.kill()

    def _renice(self, niceness: int) -> None:
        with suppress(AttributeError, OSError):  # on Windows, or in a server that is nicer still
            os.setpriority(os.PRIO_PROCESS, self._process.pid, niceness)
            if niceness == LOWEST_PRIORITY and sys.platform == "linux":
                # A core that runs only such work counts as free, so no curve waits for another.
                os.sched_setscheduler(self._process.pid, os.SCHED_IDLE, os.sched_param(0))


def start_early() -> None:
    """Lets the process that workers are forked from get ready while the server does."""
    if _context().get_start_method() == "forkserver":
        importlib.import_module("multiprocessing.forkserver").ensure_running()


@cache
def _context() -> Any:
    """Forks of one clean process start at once, and share the memory of numpy and scipy."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    # Or glibc would hand each solve's arrays back to the system, and fault them in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 << 20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 << 20))
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__, _WARM])
    return context


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which ends us
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    importlib.import_module(_WARM)

    telling = threading.Lock()

    def tell(progress: object) -> None:
        with telling:
            pipe.send((progress, None))

    def work(job: bytes) -> Any:
        return pickle.loads(job)()

    with suppress(EOFError, OSError):
        while True:
            outcome, seconds = outcomes.run(partial(work, pipe.recv_bytes()), tell)
            if failure := outcomes.attempt(partial(pipe.send, (outcome, seconds))):  # no pickle
                pipe.send((failure, seconds))
            del outcome
            if seconds > LARGE_JOB_SECONDS and not pipe.poll(IDLE_SECONDS):
                _touch_spare_memory()


def _touch_spare_memory() -> None:
    """While the cache grows, each solve needs fresh pages, which can cost a third of its time."""
    np.empty(SPARE_BYTES, np.uint8)[:: mmap.PAGESIZE] = 0


def _end_with_the_server() -> None:
    """Or a server that was killed would leave its long jobs running."""
    if server := multiprocessing.parent_process():
        wait([server.sentinel])
        os._exit(0)
