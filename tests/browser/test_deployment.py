"""The ways in which a lab reaches its server, and what happens when that goes away."""

import shutil
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil
import pytest
from playwright.sync_api import expect

from edgewave.case.case import example_case
from edgewave.case.case_files import format_case
from edgewave_app.session.links import write_link
from edgewave_app.session.snapshot import Snapshot
from tests.browser.driver import free_port, lacking, running_server, wait_for_port
from tests.cases import changed
from tests.documents import code_blocks

NGINX = """
daemon off; pid {folder}/pid; error_log {folder}/errors;
events {{}}
http {{
    access_log off;
    client_body_temp_path {folder}; proxy_temp_path {folder}; fastcgi_temp_path {folder};
    uwsgi_temp_path {folder}; scgi_temp_path {folder};
    proxy_max_temp_file_size 0;
    {upstream}
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""
WIDE = changed(example_case("strip"), "scene", width=6)
SCAN = "".join(["angle,dB\n", *(f"{a},{-a / 10}\n" for a in range(0, 360, 10))]).encode()


def sign_in(page):
    page.get_by_label("Name").fill("pupil")
    page.get_by_label("Password").fill("right")
    page.get_by_role("button").click()


@contextmanager
def nginx(folder, *servers):
    """With the very lines that the manual gives. Its port is not the server's, as with Docker."""
    program = (
        shutil.which("nginx")
        or shutil.which("/usr/sbin/nginx")
        or lacking("no nginx: apt install nginx")
    )
    lone, upstream, balanced = code_blocks("docs/deployment.md", "nginx")
    lines = (lone, "") if len(servers) == 1 else (balanced, upstream)
    port = free_port()
    settings = NGINX.format(folder=folder, port=port, location=lines[0], upstream=lines[1])
    for usual, server in zip(("127.0.0.1:5006;", "127.0.0.1:5007;"), servers, strict=False):
        settings = settings.replace(usual, f"{urlsplit(server).netloc};")
    (folder / "nginx.conf").write_text(settings)
    with subprocess.Popen([program, "-e", folder / "errors", "-c", folder / "nginx.conf"]) as proxy:
        try:
            wait_for_port(port, proxy)
            yield f"http://127.0.0.1:{port}/edgewave/"
        finally:
            proxy.terminate()


def test_a_link_opens_behind_nginx_under_a_prefix_after_signing_in(visit, tmp_path):
    def sign_in_at_the_second_try(page):
        for password in ("wrong", "right"):
            page.get_by_label("Name").fill("pupil")
            page.get_by_label("Password").fill(password)
            page.get_by_role("button").click()
            if password == "wrong":
                expect(page.get_by_role("alert")).to_contain_text("not known")

    settings = dict(EDGEWAVE_PREFIX="/edgewave", EDGEWAVE_PASSWORD="right")
    with running_server(tmp_path / "log", **settings) as direct, nginx(tmp_path, direct) as address:
        visitor = visit(f"{address}#{write_link(Snapshot(WIDE))}", sign_in_at_the_second_try)
        visitor.sees_case(WIDE)
        visitor.type("Width", 2)
        visitor.sees_case(changed(WIDE, "scene", width=2))
        visitor.page.close()


@pytest.mark.slow
def test_two_servers_behind_nginx_share_a_class_and_one_takes_over_the_others_work(visit, tmp_path):
    def visitors_of(name):
        return (tmp_path / name).read_text().count("A visitor came")

    settings = dict(
        EDGEWAVE_PREFIX="/edgewave",
        EDGEWAVE_PASSWORD="right",
        EDGEWAVE_COOKIE_SECRET="the same for both",
        EDGEWAVE_CACHE=str(tmp_path),
    )
    with ExitStack() as one, ExitStack() as two:
        stacks = {"one": one, "two": two}
        servers = [
            stack.enter_context(running_server(tmp_path / name, **settings))
            for name, stack in stacks.items()
        ]
        with nginx(tmp_path, *servers) as address:
            for _ in range(40):  # each request without a cookie is a new visitor's
                with pytest.raises(HTTPError, match="404"):
                    urlopen(f"{address}absent")
            assert all("404" in (tmp_path / name).read_text() for name in stacks)
            visitor = visit(f"{address}#{write_link(Snapshot(WIDE))}", sign_in)
            visitor.sees_case(WIDE)
            visitor.upload("Upload a measurement", "mine.csv", SCAN)
            expect(visitor.figure("measured")).to_contain_text("dB")
            misfit = visitor.number("measured")
            for _ in range(3):
                visitor.page.reload()
                expect(visitor.figure("measured")).to_contain_text("dB")
            other, own = sorted(stacks, key=visitors_of)
            assert (visitors_of(other), visitors_of(own)) == (0, 4)
            with visitor.page.expect_event("load"):
                stacks[own].close()
            visitor.sees_case(WIDE)
            expect(visitor.figure("measured")).to_contain_text("dB")
            assert (visitor.number("measured"), visitors_of(other)) == (misfit, 1)
            visitor.page.close()
    visitor.faults[:] = [fault for fault in visitor.faults if "websocket" not in fault.lower()]


@pytest.mark.slow
def test_an_upload_outlives_a_reload_and_a_restart_of_several_processes(visit, tmp_path):
    options = "--port", free_port(), "--processes", 2
    with running_server(tmp_path / "log", *options, EDGEWAVE_CACHE=str(tmp_path)) as address:
        visitor = visit(address)
        visitor.upload("Upload a measurement", "mine.csv", SCAN)
        for _ in range(3):
            expect(visitor.figure("measured")).to_contain_text("dB")
            visitor.page.reload()
        expect(visitor.figure("measured")).to_contain_text("dB")
    lost = visitor.page.get_by_text("connection to edgewave is lost")
    expect(lost).to_be_visible()
    with running_server(tmp_path / "log", *options, EDGEWAVE_CACHE=str(tmp_path)):
        expect(lost).to_be_hidden()
        expect(visitor.figure("measured")).to_contain_text("dB")
        visitor.page.close()
    visitor.faults[:] = [fault for fault in visitor.faults if "websocket" not in fault.lower()]


def kill_workers(port):
    """Of the server that this test started on that port. They are its grandchildren."""
    [server] = (each for each in psutil.Process().children() if str(port) in each.cmdline())
    for worker in set(server.children(recursive=True)) - set(server.children()):
        with suppress(psutil.NoSuchProcess):
            worker.kill()


@pytest.mark.slow
def test_the_page_tells_of_a_dead_worker_and_of_a_restart_and_goes_on(visit, tmp_path):
    port = free_port()
    with running_server(tmp_path / "log", "--port", port) as address:
        visitor = visit(address)
        slow = changed(changed(WIDE, "scan", radius=5000), "scene", width=4000, thickness=1000)
        visitor.upload("Open", "case.toml", format_case(slow, ".toml").encode())
        expect(visitor.control("Width")).to_have_value("4000")

        def kill_until_told():
            kill_workers(port)
            assert "worker process died" in "".join(visitor.message.all_inner_texts())

        visitor.until(kill_until_told)
        visitor.open_case(WIDE)
        visitor.upload("Upload a measurement", "mine.csv", SCAN)
        expect(visitor.figure("measured")).to_contain_text("dB")
        misfit = visitor.number("measured")
    lost = visitor.page.get_by_text("connection to edgewave is lost")
    expect(lost).to_be_visible()
    with running_server(tmp_path / "log", "--port", port):
        expect(lost).to_be_hidden()
        visitor.sees_case(WIDE)
        expect(visitor.figure("measured")).to_contain_text("dB")
        assert visitor.number("measured") == misfit
        visitor.type("Width", 3)
        visitor.sees_case(changed(WIDE, "scene", width=3))
        visitor.page.close()
    visitor.faults[:] = [fault for fault in visitor.faults if "websocket" not in fault.lower()]


@pytest.mark.slow
def test_one_visitors_upload_is_not_offered_to_another(visit, visitor):
    visitor.upload("Upload a measurement", "private.csv", SCAN)
    expect(visitor.figure("measured")).to_be_visible()

    def link_knows_of_it():
        assert visitor.linked().measurement

    visitor.until(link_knows_of_it)
    other = visit(visitor.page.url)
    expect(other.message).to_contain_text("does not carry an uploaded measurement")
    expect(other.page.get_by_text("private")).to_have_count(0)
    assert not other.drawn("linear", "measured").size


@pytest.mark.slow
def test_a_page_under_an_unknown_name_says_what_to_set_unless_visitors_sign_in(
    browser, server, visit, tmp_path
):
    with browser.new_page() as page:
        page.goto(server.replace("127.0.0.1", "school.example"))
        expect(page.locator("#refused")).to_contain_text("--allow-origin school.example:")

    with running_server(tmp_path / "log", EDGEWAVE_PASSWORD="right") as address:
        visit(address.replace("127.0.0.1", "school.example"), sign_in).page.close()
