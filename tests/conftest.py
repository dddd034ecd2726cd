"""Keeps every test away from the user's cache and from the publisher's server."""

import os
import socket
from pathlib import Path

import pytest


@pytest.fixture(scope="session", autouse=True)
def _private_cache_and_no_download(tmp_path_factory):
    """Set in the environment, so that servers and commands that a test starts inherit it."""
    # A port that is bound but not listening refuses every connection, as when offline.
    with socket.socket() as refusing, pytest.MonkeyPatch.context() as patch:
        refusing.bind(("127.0.0.1", 0))
        patch.setenv("EDGEWAVE_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv(
            "EDGEWAVE_PLATE_URL", f"http://127.0.0.1:{refusing.getsockname()[1]}/plate.zip"
        )
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        yield


@pytest.fixture(scope="session")
def measurements(pytestconfig) -> Path:
    """The folder of public measurements, which belong to their publishers and are not in Git."""
    folder = os.environ.get("EDGEWAVE_DATA")
    if not folder:
        pytest.skip("set EDGEWAVE_DATA to a folder with the public data; see docs/development.md")
    folder = pytestconfig.invocation_params.dir / folder  # a test may have left that folder
    if not folder.is_dir():
        pytest.skip(f"EDGEWAVE_DATA is {folder}, which is not a folder")
    return folder.resolve()
