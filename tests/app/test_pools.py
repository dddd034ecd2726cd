"""Real worker processes. Jobs wait on files, so that no outcome depends on timing."""

import os
import queue
import signal
import time
from functools import partial

import psutil
import pytest
from threadpoolctl import threadpool_info

from edgewave.numerics import Progress
from edgewave_app.jobs import pools
from edgewave_app.jobs.outcomes import Failure, report
from edgewave_app.jobs.pools import DIED, STOPPED, Processes, Task


@pytest.fixture
def pool():
    processes = Processes(1, niceness=0)
    yield processes
    processes.stop()


def wait_for(path):
    report(os.getpid())
    while not path.exists():
        time.sleep(0.01)
    return os.getpid()


def send(pool, job, owner="one", key=None, shared=False):
    """Returns the task, and a function that waits for its next report or its outcome."""
    news = queue.Queue()

    def hear(value):
        # On a busy machine any job may last long enough to report its progress.
        if not isinstance(value, Progress):
            news.put(value)

    task = Task(job, lambda outcome, _: news.put(outcome), hear, owner, key, shared)
    pool.submit(task)
    return task, partial(news.get, timeout=60)


def test_a_worker_has_one_blas_thread(pool):
    libraries = send(pool, threadpool_info)[1]()
    assert {library["num_threads"] for library in libraries} == {1}


def test_a_worker_that_dies_is_reported_and_replaced(pool, tmp_path):
    _, news = send(pool, partial(wait_for, tmp_path / "never"))
    os.kill(first := news(), signal.SIGKILL)
    assert news() is DIED
    assert send(pool, os.getpid)[1]() not in (first, DIED)


def test_a_job_past_its_allowance_is_ended_with_its_process(pool, tmp_path):
    task, news = send(pool, partial(wait_for, tmp_path / "never"))
    process = psutil.Process(news())
    task.allowed_seconds = 0
    assert news() is STOPPED
    assert not psutil.wait_procs([process], 60)[1]


def test_a_long_job_steps_aside_and_its_worker_is_kept_for_the_same_work(
    pool, tmp_path, monkeypatch
):
    monkeypatch.setattr(pools, "LONG_SECONDS", 0.0)
    _, heavy = send(pool, partial(wait_for, tmp_path / "go"), key="large body")
    heavy_worker = heavy()
    assert send(pool, os.getpid, owner="other")[1]() != heavy_worker
    assert psutil.Process(heavy_worker).nice() == 19
    (tmp_path / "go").touch()
    assert heavy() == heavy_worker
    assert send(pool, os.getpid, key="large body")[1]() == heavy_worker


def test_a_job_that_cannot_travel_is_a_failure(pool):
    assert isinstance(send(pool, lambda: 1)[1](), Failure)
