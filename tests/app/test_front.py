"""Several server processes behind one port."""

import asyncio
import re
import socket
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psutil
import pytest

from benchmarks.client import Client
from edgewave_app.cli import main
from edgewave_app.server.front import Front
from tests.browser.driver import running_server


def members(*connections):
    return [SimpleNamespace(number=n, port=1, connections=c) for n, c in enumerate(connections)]


def head(cookie):
    return f"GET /ws HTTP/1.1\r\nHost: lab\r\nCookie: {cookie}\r\n\r\n".encode()


@pytest.mark.parametrize(
    ("cookie", "number"),
    [
        ("edgewave_process=2", 2),
        ("user=a; edgewave_process=0; theme=dark", 0),
        ("edgewave_process=7", 1),
        ("not_edgewave_process=2", 1),
        ("edgewave_process=x", 1),
    ],
)
def test_a_visitor_goes_to_its_own_process_and_a_stranger_to_the_least_busy(cookie, number):
    assert Front(members(5, 1, 3)).choose(head(cookie)).number == number


def test_equally_busy_processes_take_turns_and_a_dead_one_is_left_out():
    three = members(0, 0, 0)
    three[1].port = None
    front = Front(three)
    assert [front.choose(head("edgewave_process=1")).number for _ in range(4)] == [0, 2, 0, 2]


def test_a_port_in_use_is_one_sentence(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--processes", "2", "--port", str(taken.getsockname()[1])]) == 2
    assert "in use; choose another with --port" in capsys.readouterr().err


def test_a_scheduler_that_is_no_address_is_one_sentence(capsys):
    assert main(["serve", "--processes", "2", "--scheduler", "pigeon://127.0.0.1:1"]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert "not an address" in line


def process_that_serves(address):
    with urllib.request.urlopen(address) as page:
        return re.search(r"edgewave_process=(\d)", page.headers["Set-Cookie"])[1]


async def two_visitors_get_curves(address):
    clients = Client(address), Client(address)
    await asyncio.gather(*(client.join() for client in clients))
    for client, wavelength in zip(clients, (0.9, 1.1), strict=True):
        await client.slide("Wavelength", wavelength)
    for client in clients:
        client.leave()
    return [client.curves["exact"] for client in clients]


@pytest.mark.slow
def test_two_processes_share_the_visitors_and_one_that_dies_is_replaced(tmp_path):
    log, before = tmp_path / "log", set(psutil.Process().children())
    with running_server(log, "--processes", 2, EDGEWAVE_CACHE=str(tmp_path)) as address:
        [front] = set(psutil.Process().children()) - before
        with ThreadPoolExecutor(1) as thread:  # as Playwright may hold this one's event loop
            one, other = thread.submit(asyncio.run, two_visitors_get_curves(address)).result()
        assert (one != other).any()
        next(each for each in front.children() if "spawn_main" in str(each.cmdline())).kill()
        deadline = time.monotonic() + 60
        while "is replaced" not in log.read_text():
            assert time.monotonic() < deadline
            time.sleep(0.1)
        seen = set()
        while seen != {"0", "1"}:
            assert time.monotonic() < deadline
            seen.add(process_that_serves(address))
        family = front.children(recursive=True)
    assert not psutil.wait_procs(family, 30)[1]
