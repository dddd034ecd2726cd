"""The ways in which a lab reaches its server, and what happens when that goes away."""

import shutil
import subprocess
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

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
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""
WIDE = changed(example_case("strip"), "scene", width=6)


@contextmanager
def nginx(folder, upstream):
    """With the very lines that the manual gives. Its port is not the server's, as with Docker."""
    program = (
        shutil.which("nginx")
        or shutil.which("/usr/sbin/nginx")
        or lacking("no nginx: apt install nginx")
    )
    [location], port = code_blocks("docs/deployment.md", "nginx"), free_port()
    location = location.replace("127.0.0.1:5006", urlsplit(upstream).netloc)
    (folder / "nginx.conf").write_text(NGINX.format(folder=folder, port=port, location=location))
    with subprocess.Popen([program, "-e", folder / "errors", "-c", folder / "nginx.conf"]) as proxy:
        try:
            wait_for_port(port, proxy)
            yield f"http://127.0.0.1:{port}/edgewave/"
        finally:
            proxy.terminate()


def test_a_link_opens_behind_nginx_under_a_prefix_after_signing_in(visit, tmp_path):
    def sign_in(page):
        for password in ("wrong", "right"):
            page.get_by_label("Name").fill("pupil")
            page.get_by_label("Password").fill(password)
            page.get_by_role("button").click()
            if password == "wrong":
                expect(page.get_by_role("alert")).to_contain_text("not known")

    settings = dict(EDGEWAVE_PREFIX="/edgewave", EDGEWAVE_PASSWORD="right")
    with running_server(tmp_path / "log", **settings) as direct, nginx(tmp_path, direct) as address:
        visitor = visit(f"{address}#{write_link(Snapshot(WIDE))}", sign_in)
        visitor.sees_case(WIDE)
        visitor.type("Width", 2)
        visitor.sees_case(changed(WIDE, "scene", width=2))
        visitor.page.close()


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
        rows = "".join(f"{angle},{-angle / 10}\n" for angle in range(0, 360, 10))
        visitor.upload("Upload a measurement", "mine.csv", f"angle,dB\n{rows}".encode())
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
    rows = "".join(f"{angle},{-angle / 10}\n" for angle in range(0, 360, 10))
    visitor.upload("Upload a measurement", "private.csv", f"angle,dB\n{rows}".encode())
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

    def sign_in(page):
        page.get_by_label("Name").fill("pupil")
        page.get_by_label("Password").fill("right")
        page.get_by_role("button").click()

    with running_server(tmp_path / "log", EDGEWAVE_PASSWORD="right") as address:
        visit(address.replace("127.0.0.1", "school.example"), sign_in).page.close()
