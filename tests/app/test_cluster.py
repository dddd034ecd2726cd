"""The page's heavy jobs on a real Dask cluster, on loopback only."""

import asyncio
import itertools
import logging
import os
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from distributed import Client, LocalCluster

import edgewave as ew
from benchmarks.client import Client as Visitor
from edgewave.case import example_case
from edgewave.numerics import steps
from edgewave_app.jobs import cluster, pools
from edgewave_app.jobs.outcomes import Failure, report
from edgewave_app.jobs.pools import STOPPED
from edgewave_app.jobs.workers import Workers
from edgewave_app.session.links import write_link
from edgewave_app.session.snapshot import Snapshot
from tests.app.test_pools import send, wait_for
from tests.browser.driver import running_server

pytestmark = pytest.mark.slow


def start_dask(**options):
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(
        n_workers=1, threads_per_worker=1, silence_logs=logging.CRITICAL, **loopback, **options
    )


def process_of(dask):
    with Client(dask, set_as_default=False) as client:
        [pid] = client.run(os.getpid).values()
    return pid


@pytest.fixture(scope="module")
def dask():
    with start_dask() as started:
        yield started


@pytest.fixture
def workers(dask):
    started = Workers.start(2, dask.scheduler_address)
    yield started
    started.stop()


def until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def endless_solve():
    report("started")
    for _ in steps(itertools.count(), costs=[1.0]):
        time.sleep(0.01)


def test_a_heavy_job_runs_on_the_cluster_and_gives_the_same_curve(workers, dask):
    assert send(workers.heavy, os.getpid)[1]() == process_of(dask)
    job = partial(ew.solve, example_case("strip"), "exact")
    np.testing.assert_allclose(send(workers.heavy, job)[1]().field, job().field, atol=1e-12)


def test_a_refusal_on_the_cluster_keeps_its_words(workers):
    outcome = send(workers.heavy, partial(ew.Strip, width=-1, thickness=1, boundary="hard"))[1]()
    assert isinstance(outcome, Failure)
    assert "width" in outcome.message


def test_a_long_solve_moves_to_the_cluster_and_later_ones_of_its_body_follow(
    workers, dask, tmp_path, monkeypatch
):
    there = process_of(dask)
    assert send(workers.slow, os.getpid, key="large", shared=True)[1]() != there
    monkeypatch.setattr(pools, "LONG_SECONDS", 0.0)
    _, news = send(workers.slow, partial(wait_for, tmp_path / "go"), key="large", shared=True)
    until(lambda: news() == there)
    (tmp_path / "go").touch()
    assert news() == there
    monkeypatch.undo()
    assert send(workers.slow, partial(os.getpid), key="large", shared=True)[1]() == there
    assert send(workers.slow, os.getpid, key="large")[1]() != there, "it may need our own files"


def test_a_long_solve_stays_here_rather_than_wait_for_a_full_cluster(
    workers, dask, tmp_path, monkeypatch
):
    monkeypatch.setattr(pools, "LONG_SECONDS", 0.0)
    _, filling = send(workers.heavy, partial(wait_for, tmp_path / "done"))
    assert filling() == process_of(dask)
    _, news = send(workers.slow, partial(wait_for, tmp_path / "go"), shared=True)
    here = news()
    (tmp_path / "go").touch()
    assert news() == here != process_of(dask)
    (tmp_path / "done").touch()


def test_a_cancelled_job_frees_the_clusters_only_thread(workers, dask):
    task, news = send(workers.heavy, endless_solve)
    assert news() == "started"
    task.allowed_seconds = 0
    assert news() is STOPPED
    assert send(workers.heavy, os.getpid)[1]() == process_of(dask)


def test_a_cluster_with_another_release_is_not_used(workers, dask, monkeypatch, caplog):
    monkeypatch.setattr(cluster, "version", lambda _: "0.0.1")
    cluster._release.cache_clear()
    assert send(workers.heavy, os.getpid)[1]() != process_of(dask)
    cluster._release.cache_clear()
    assert "the server 0.0.1" in caplog.text


def test_jobs_run_here_while_the_cluster_is_gone_and_there_once_it_is_back(tmp_path):
    with start_dask() as dask:
        there, port = process_of(dask), dask.scheduler.port
        workers = Workers.start(2, dask.scheduler_address)
        _, news = send(workers.heavy, partial(wait_for, tmp_path / "go"))
        assert news() == there
    try:
        here = news()
        (tmp_path / "go").touch()
        assert news() == here != there
        with start_dask(scheduler_port=port) as dask:
            there = process_of(dask)
            until(lambda: send(workers.heavy, os.getpid)[1]() == there)
    finally:
        workers.stop()


def test_a_sweep_on_the_page_of_a_real_server_runs_on_its_cluster(dask, tmp_path):
    async def sweep(address, client):
        visitor = Visitor(address)
        await visitor.join()
        visitor.open_link(write_link(Snapshot(example_case("strip"), {"tab": "Sweep"})))
        async with asyncio.timeout(60):
            while len(client.get_task_stream()) < 3:
                await asyncio.sleep(0.1)
        visitor.leave()

    log = tmp_path / "log"
    with (
        Client(dask, set_as_default=False) as client,
        running_server(log, "--scheduler", dask.scheduler_address) as address,
        ThreadPoolExecutor(1) as thread,  # as Playwright may hold this one's event loop
    ):
        assert not client.get_task_stream()
        thread.submit(asyncio.run, sweep(address, client)).result()
        assert {each["status"] for each in client.get_task_stream()} == {"OK"}
    assert "runs here" not in log.read_text()
