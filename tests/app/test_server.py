import json
import socket
import urllib.request

import pytest

from edgewave import InputError
from edgewave_app.catalogue import Catalogue
from edgewave_app.server import serve
from tests.browser.driver import running_server


def test_a_port_in_use_is_one_sentence():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="in use"):
        serve(port=taken.getsockname()[1])


def test_a_missing_data_folder_is_one_sentence(tmp_path):
    with pytest.raises(InputError, match="not a folder"):
        serve(port=0, data=tmp_path / "absent")


def test_the_server_is_healthy_and_quiet_when_the_download_fails(tmp_path):
    with (
        running_server(tmp_path / "log", "--fetch-data", EDGEWAVE_CACHE=str(tmp_path)) as address,
        urllib.request.urlopen(f"{address}health") as answer,
    ):
        assert json.load(answer) == {"status": "ok"}
    assert (tmp_path / "log").read_text() == ""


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
    assert entries["a.csv"].read() == b"0,1\n"

    (folder / "a.csv").unlink()
    (folder / "a.csv").symlink_to(outside / "b.csv")
    with pytest.raises(InputError, match="no longer"):
        entries["a.csv"].read()
