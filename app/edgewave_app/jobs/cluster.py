"""A Dask cluster as a pool for heavy jobs. Whatever it cannot do is done on this machine."""

import logging
import pickle
import secrets
import threading
import time
from collections.abc import Hashable, MutableMapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from importlib.metadata import version
from typing import Any

from cachetools import LRUCache

import edgewave as ew
from edgewave.errors import shown
from edgewave_app.jobs import outcomes
from edgewave_app.jobs.pools import POLL_SECONDS, STOPPED, Pool, Task

log = logging.getLogger(__name__)

CONNECTING_SECONDS = 5
LOOK_SECONDS = 2.0
MOST_JOBS = 128


def connect(address: str) -> Any:
    """A Dask client of the scheduler at an address; or an InputError that says why not."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError as error:
        raise ew.InputError("--scheduler needs Dask; install edgewave[dask]") from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError) as error:
        raise ew.InputError(
            f"--scheduler {shown(address)} is not an address; give one such as tcp://127.0.0.1:8786"
        ) from error
    try:
        return Client(address, timeout=CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise ew.InputError(f"no Dask scheduler answers at {shown(address)}: {error}") from error


class Cluster:
    """Unless the scheduler answers and has workers, `local` takes the jobs.

    A job goes by preference to the worker that last served its key.
    """

    def __init__(self, address: str, local: Pool) -> None:
        self._address, self._local = address, local
        self._topic, self._lock = f"edgewave-{secrets.token_hex(8)}", threading.Lock()
        self._running: dict[str, Task] = {}
        self._prepared: MutableMapping[Hashable, str] = LRUCache(1024)
        self._connect()
        self._threads = 1  # as far as is known, so that the first look can warn of none
        self._look()
        self._stopping = threading.Event()
        self._watchers = ThreadPoolExecutor(MOST_JOBS, "cluster")
        threading.Thread(target=self._keep_looking, daemon=True).start()

    @property
    def has_room(self) -> bool:
        return len(self._running) < self._threads

    def submit(self, task: Task) -> None:
        if not self._threads:
            self._local.submit(task)
            return
        with suppress(RuntimeError):  # the server is stopping
            self._watchers.submit(self._watch, task)

    def replace(self, old: Task, new: Task | None) -> bool:
        return self._local.replace(old, new)

    def stop(self) -> None:
        self._stopping.set()
        self._watchers.shutdown(cancel_futures=True)
        self._local.stop()
        with suppress(OSError):
            self._client.close(timeout=1)

    def _connect(self) -> None:
        self._client = connect(self._address)
        self._client.subscribe_topic(self._topic, self._hear)

    def _keep_looking(self) -> None:
        while not self._stopping.wait(LOOK_SECONDS):
            self._look()

    def _look(self) -> None:
        try:
            if self._client.status == "closed":
                self._connect()
            is_up = self._client.status == "running"
            threads = sum(self._client.nthreads().values()) if is_up else 0
        except Exception:  # Dask has many ways to say that its scheduler is gone
            threads = 0
        if self._threads and not threads:
            log.warning("The Dask cluster has no workers in reach, so heavy jobs run here")
        self._threads = threads

    def _hear(self, event: tuple[float, dict[str, Any]]) -> None:
        if task := self._running.get(event[1].get("job", "")):
            task.report(pickle.loads(event[1]["progress"]))

    def _watch(self, task: Task) -> None:
        name = f"edgewave-{secrets.token_hex(8)}"
        self._running[name] = task
        try:
            then = partial(task.finish, *self._follow(task, name))
        except Exception as error:
            log.warning("A job runs here, as it failed on the Dask cluster: %r", error)
            then = partial(self._local.submit, task)
        del self._running[name]
        then()

    def _follow(self, task: Task, name: str) -> tuple[Any, float]:
        from distributed import Event

        client, start = self._client, time.monotonic()
        with self._lock:
            worker = self._prepared.get(task.key)
        place = {"workers": [worker], "allow_other_workers": True} if worker else {}
        job = pickle.dumps(task.job)
        future = client.submit(_run_there, job, name, self._topic, _release(), key=name, **place)
        done = threading.Event()
        future.add_done_callback(lambda _: done.set())
        while not done.wait(POLL_SECONDS):
            if (elapsed := time.monotonic() - start) >= task.allowance or self._stopping.is_set():
                if self._threads:
                    Event(name, client).set()
                return STOPPED, elapsed
            if not self._threads:
                raise ConnectionError("it has no workers in reach")
        reply, worker = future.result()
        if task.key is not None:
            with self._lock:
                self._prepared[task.key] = worker
        outcome, seconds = pickle.loads(reply)
        return outcome, seconds


@cache
def _release() -> str:
    return version("edgewave")


class _Abandoned(BaseException):
    """Ends a job on a Dask worker, whose threads cannot be killed. No solver catches it."""


def _run_there(job: bytes, name: str, topic: str, release: str) -> tuple[bytes, str]:
    """On a Dask worker: the job's outcome and cost, pickled, and the worker's address."""
    from distributed import Event, get_client, get_worker

    if release != _release():
        raise ImportError(f"the worker has edgewave {_release()}, and the server {release}")
    worker, abandoned = get_worker(), Event(name, get_client())

    def tell(progress: object) -> None:
        if abandoned.is_set():
            raise _Abandoned
        worker.log_event(topic, {"job": name, "progress": pickle.dumps(progress)})

    try:
        ending = outcomes.run(pickle.loads(job), tell)
    except _Abandoned:
        ending = STOPPED, 0.0
    abandoned.clear()  # or the scheduler would keep it for good
    return pickle.dumps(ending), worker.address
