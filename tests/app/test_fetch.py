"""The download, against a server on loopback that serves synthetic stand-ins for the plate."""

import io
import os
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import edgewave as ew
from edgewave.measurements.formats.delimited import read_table
from edgewave.measurements.layouts import austin
from edgewave_app.cli import main
from edgewave_app.features.lab import fetch
from edgewave_app.features.lab.picker import Measurements
from tests.app.visit import Visit
from tests.library.measurements.synthetic import austin_text


class Publisher(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        self.send_response(self.server.status)
        self.send_header("Content-Length", str(len(self.server.body) + self.server.withheld))
        self.end_headers()
        self.wfile.write(self.server.body)
        time.sleep(self.server.stall)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Publisher) as server:
        server.status, server.body, server.requests, server.withheld, server.stall = (
            200,
            b"",
            0,
            0,
            0,
        )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("EDGEWAVE_PLATE_URL", f"http://127.0.0.1:{server.server_port}/plate.zip")
        monkeypatch.setenv("EDGEWAVE_CACHE", str(tmp_path / "cache"))
        yield server
        server.shutdown()


@pytest.fixture
def files(monkeypatch):
    """Synthetic files, whose checksums replace the plate's."""
    contents = {name: austin_text(shift=i).encode() for i, name in enumerate(austin.PLATE_FILES)}
    checksums = {name: read_table(content, name).checksum for name, content in contents.items()}
    monkeypatch.setattr(austin, "PLATE_FILES", checksums)
    return contents


def archive(members, folder=""):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in members.items():
            zipped.writestr(folder + name, content)
    return buffer.getvalue()


def assert_refused(cause):
    with pytest.raises(ew.InputError, match=cause) as raised:
        fetch.fetch_plate()
    assert "\n" not in str(raised.value)
    assert not fetch.plate_folder().exists()


@pytest.mark.parametrize("folder", ["", "Reference Data/measured/", "a\\b\\", "../../"])
def test_members_are_found_in_any_folder_and_land_in_the_cache(server, files, folder, tmp_path):
    server.body = archive(files | {"other.txt": b"1 2", "LICENSE.txt": b"terms"}, folder)
    assert fetch.plate_files() == []
    paths = fetch.fetch_plate()
    assert paths == fetch.plate_files()
    assert {path.name: path.read_bytes() for path in paths} == files
    written = {path for path in tmp_path.rglob("*") if path.is_file()}
    assert written == {
        fetch.plate_folder() / name for name in (*files, "CREDIT.txt", "LICENSE.txt")
    }
    assert austin.CREDIT in (fetch.plate_folder() / "CREDIT.txt").read_text()


def test_line_ends_and_a_stale_namesake_do_not_matter(server, files):
    stale = {f"old/{name}": b"1 2 3 4\n" for name in files}
    server.body = archive(stale | {n: text.replace(b"\n", b"\r\n") for n, text in files.items()})
    assert [path.read_bytes().replace(b"\r", b"") for path in fetch.fetch_plate()] == [
        *files.values()
    ]


def test_a_sound_cache_is_not_fetched_again_but_a_damaged_one_is(server, files):
    server.body = archive(files)
    first = fetch.fetch_plate()[0]
    fetch.fetch_plate()
    assert server.requests == 1
    first.write_bytes(files[first.name][:100])
    fetch.fetch_plate()
    assert (server.requests, first.read_bytes()) == (2, files[first.name])


def test_one_changed_digit_keeps_every_file_out(server, files):
    last = list(files)[-1]
    server.body = archive(files | {last: files[last].replace(b" 5.000000", b" 5.000001")})
    assert_refused(f"{last} does not match its checksum")


def test_a_missing_member_is_named(server, files):
    name, _ = files.popitem()
    server.body = archive(files)
    assert_refused(f"{name} is missing")


def test_a_login_page_in_place_of_the_archive_is_refused(server):
    server.body = b"<html>Welcome to the guest network</html>"
    assert_refused("damaged or is not its archive")


def test_a_download_that_breaks_off_is_refused(server, files):
    server.body, server.withheld = archive(files)[:-500], 500
    assert_refused("damaged")


def test_an_error_status_is_reported(server):
    server.status = 404
    assert_refused("status 404")


def test_a_stalled_server_times_out(server, monkeypatch):
    server.withheld, server.stall = 1, 1.0
    monkeypatch.setattr(fetch, "PATIENCE_SECONDS", 0.1)
    assert_refused("timed out")


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [
        ("MOST_ARCHIVE_BYTES", 1000, "larger than"),
        ("MOST_MEMBER_BYTES", 100, "checksum"),
        ("DEADLINE_SECONDS", 0, "took more than"),
    ],
)
def test_limits_hold(server, files, monkeypatch, limit, value, cause):
    server.body = archive(files)
    monkeypatch.setattr(fetch, limit, value)
    assert_refused(cause)


def test_offline_is_one_line_and_status_2(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("EDGEWAVE_CACHE", str(tmp_path))
    assert os.environ["EDGEWAVE_PLATE_URL"].startswith("http://127.0.0.1:")
    assert main(["fetch-data"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "cannot download the Austin plate" in line


def test_offline_the_page_says_why_it_has_no_measured_curve(monkeypatch, tmp_path):
    monkeypatch.setenv("EDGEWAVE_CACHE", str(tmp_path))
    visit = Visit()
    assert "no measured curve" not in visit.text()
    picker = visit.session.branch(Measurements)
    assert picker._catalogue.fetch_plate().result()
    picker.refresh()
    visit.settle()
    assert "could not download the Austin plate" in visit.text()


def test_a_cache_that_cannot_be_made_names_the_way_out(server, files, tmp_path):
    server.body = archive(files)
    (tmp_path / "cache").write_text("a file in the way")
    with pytest.raises(ew.InputError, match="set EDGEWAVE_CACHE"):
        fetch.fetch_plate()


def test_the_command_fetches_the_real_plate_from_a_copy(server, measurements, capsys):
    folder = measurements / "austin-plate"
    server.body = archive({path.name: path.read_bytes() for path in folder.glob("*.txt")}, "IIB/")
    assert main(["fetch-data"]) == 0
    printed = capsys.readouterr()
    assert len(paths := printed.out.splitlines()) == 8
    assert all(ew.read_measurement(path).credit in printed.err for path in paths)
