"""The real server on loopback, without a browser."""

import asyncio
import json
import secrets
import socket
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest
from bokeh.util.token import get_session_id
from tornado.httpclient import HTTPClientError

from benchmarks.client import Client
from edgewave import InputError
from edgewave_app.cli import main
from edgewave_app.features.lab.catalogue import Catalogue
from edgewave_app.jobs.workers import default_size
from edgewave_app.server.options import ServerOptions
from tests.browser.driver import running_server
from tests.documents import ROOT


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log"


@pytest.fixture(scope="module")
def address(log):
    arguments = "--fetch-data", "--allow-origin", "https://lab.example/edgewave/"
    with running_server(log, *arguments, EDGEWAVE_CACHE=str(log.parent)) as address:
        yield address
    assert "download" not in log.read_text()


def test_a_flag_beats_its_variable_and_an_empty_variable_is_unset(monkeypatch):
    variables = dict(
        PORT="80", PREFIX="lab/waves/", FETCH_DATA="yes", DATA="", ALLOW_ORIGIN="a, B:8"
    )
    for name, value in variables.items():
        monkeypatch.setenv(f"EDGEWAVE_{name}", value)
    assert ServerOptions.read({"port": "81"}) == ServerOptions(
        port=81, prefix="/lab/waves", fetch_data=True, allow_origin=("a", "b:8")
    )


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("PORT", "tcp://10.0.0.1:5006", "not a whole number"),
        ("DATA", "absent", "not a folder"),
        ("PREFIX", "/a b", "not a path"),
        ("USERS", __file__, "must be JSON"),
        ("ALLOW_ORIGIN", "lab:http", "not a host"),
    ],
)
def test_a_wrong_variable_is_named(monkeypatch, name, value, words):
    monkeypatch.setenv(f"EDGEWAVE_{name}", value)
    with pytest.raises(InputError, match=f"EDGEWAVE_{name}: .*{words}"):
        ServerOptions.read({})


def test_a_port_in_use_is_one_sentence(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert "in use; choose another with --port" in capsys.readouterr().err


def test_the_server_is_healthy(address):
    with urllib.request.urlopen(f"{address}health") as answer:
        assert json.load(answer) == {"status": "ok"}


def visit(address, origin, host=None):
    async def come_and_go():
        client = Client(address)
        await client.join(origin, host)
        client.leave()

    with ThreadPoolExecutor(1) as thread:  # as Playwright may hold this one's event loop
        thread.submit(asyncio.run, come_and_go()).result()


def test_a_foreign_origin_is_refused_and_the_log_names_the_option(address, log):
    visit(address, "https://lab.example")
    for origin in ("http://elsewhere.example", "http://127.0.0.1:1", "http://teacher-pc"):
        with pytest.raises(HTTPClientError, match="403"):
            visit(address, origin)
    assert "--allow-origin elsewhere.example" in log.read_text()


def test_pupils_may_come_by_the_local_name_of_a_containers_host_but_not_by_a_public_one(address):
    for host in ("teacher-pc:5006", "teacher-pc.local:8080"):
        visit(address, f"http://{host}", host)
    with pytest.raises(HTTPClientError, match="403"):
        visit(address, "http://elsewhere.example:5006", "elsewhere.example:5006")


def test_the_token_does_not_grow_with_the_cookies_of_other_programs(address):
    def token(**headers):
        with urllib.request.urlopen(urllib.request.Request(address, headers=headers)) as answer:
            return answer.read().decode().partition('"token":"')[2].partition('"')[0]

    cookies = "; ".join(f"other{i}={secrets.token_hex(480)}" for i in range(6))
    assert len(token(Cookie=cookies, Authorization=cookies)) < len(token()) + 100


def test_the_pools_keep_to_a_containers_quota_and_compose_passes_their_size_on(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 64)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(64)), raising=False)
    monkeypatch.setattr("loky.backend.context._cpu_count_cgroup", lambda _: 3)
    assert default_size() == 3
    assert "EDGEWAVE_WORKERS: ${EDGEWAVE_WORKERS:-}" in (ROOT / "compose.yaml").read_text()


def test_an_address_cannot_choose_whose_page_it_opens(address):
    with urllib.request.urlopen(f"{address}?bokeh-session-id=chosen") as answer:
        token = answer.read().decode().partition('"token":"')[2].partition('"')[0]
    assert "chosen" not in get_session_id(token)


def test_the_data_folder_is_searched_in_depth_and_offers_nothing_outside_it(tmp_path):
    folder, outside = tmp_path / "data", tmp_path / "outside"
    for path in (
        folder / "a.csv",
        folder / "day 2/a.csv",
        folder / ".hidden.csv",
        outside / "b.csv",
    ):
        path.parent.mkdir(exist_ok=True)
        path.write_text("0,1\n")
    (folder / "link.csv").symlink_to(outside / "b.csv")
    (folder / "linked folder").symlink_to(outside)
    entries = Catalogue(folder).entries
    assert list(entries) == ["a.csv", "a.csv (in day 2)"]
    assert entries["a.csv"].files() == (("a.csv", b"0,1\n"),)

    (folder / "a.csv").unlink()
    (folder / "a.csv").symlink_to(outside / "b.csv")
    with pytest.raises(InputError, match="no longer"):
        entries["a.csv"].files()
