"""How the server lets a crowd in, and knows that it is hard pressed."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from benchmarks.client import Client
from edgewave_app.server import door, strain
from edgewave_app.server.door import Door
from edgewave_app.server.strain import Strain
from tests.browser.driver import running_server


def run(coroutine):
    with ThreadPoolExecutor(1) as thread:  # as Playwright may hold this one's event loop
        return thread.submit(asyncio.run, coroutine).result(timeout=120)


def test_newcomers_pass_in_order_and_one_who_fails_or_leaves_holds_nobody_up(monkeypatch):
    monkeypatch.setattr(door, "PATIENCE_SECONDS", 1000.0)
    monkeypatch.setattr(door, "LONGEST_LINE", 5)
    entrance, events = Door(), []

    async def come(number):
        async with entrance.turn():
            events.append(number)
            await asyncio.sleep(0.01)
            events.append(number)
            if number == 1:
                raise RuntimeError

    async def crowd():
        newcomers = [asyncio.create_task(come(number)) for number in range(5)]
        await asyncio.sleep(0)
        assert entrance.is_crowded
        newcomers[2].cancel()
        await asyncio.gather(*newcomers, return_exceptions=True)
        assert not entrance.is_crowded

    run(crowd())
    assert events == [0, 0, 1, 1, 3, 3, 4, 4]


@pytest.mark.slow
def test_a_newcomer_beyond_the_line_is_told_that_the_server_is_busy_and_gets_in_later(tmp_path):
    async def crowd(address):
        clients = [Client(address) for _ in range(door.LONGEST_LINE + 10)]
        await asyncio.gather(*(client.join() for client in clients))
        for client in clients:
            client.leave()
        return clients

    with running_server(tmp_path / "log") as address:
        clients = run(crowd(address))
    assert any(client.was_told_to_wait for client in clients)
    assert all(client.curves for client in clients)


class Visitor:
    pass


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0, worked=0.0)
    time = SimpleNamespace(monotonic=lambda: clock.now, thread_time=lambda: clock.worked)
    monkeypatch.setattr(strain, "time", time)
    return clock


@pytest.mark.parametrize(
    ("count", "share", "busy"), [(20, 0.6, True), (20, 0.2, False), (1, 0.9, False)]
)
def test_a_server_that_fills_up_is_busy_before_anyone_waits_but_not_for_a_lone_visitor(
    clock, count, share, busy
):
    server, visitors = Strain(), [Visitor() for _ in range(count)]
    for turn in range(200):
        clock.now, clock.worked = clock.now + 0.01, clock.worked + 0.01 * share
        server.note_turn(visitors[turn % count], 0.0)
    assert server.busy == busy
    assert server.others_at_work(visitors[0]) == count - 1
    clock.now += 2 * strain.AT_WORK_SECONDS
    server.note_turn(visitors[0], 0.0)
    assert not server.busy
    assert server.others_at_work(visitors[0]) == 0
