"""Builds the wheel, installs it outside the checkout, and uses it there: `make check-wheel`.

The dependencies are borrowed from this environment, so that the check takes seconds.
"""

import asyncio
import os
import subprocess
import sys
import sysconfig
import tempfile
import urllib.request
import venv
from pathlib import Path

from benchmarks.client import Client
from edgewave_app.resources import ASSETS, asset_url
from tests.browser.driver import running_server
from tests.documents import ROOT


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def install(folder):
    """Returns the new environment's folder of packages."""
    pip = sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"
    run(*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    venv.create(folder / "env")
    run(*pip, "--python", folder / "env/bin/python", "install", "--no-deps", *folder.glob("*.whl"))
    [packages] = folder.glob("env/lib/*/site-packages")
    # A folder named here is searched, but its own .pth files, which lead to the checkout, are not.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return packages


async def open_a_lesson(address):
    client = Client(address)
    await client.join()
    client.pick("Lesson", "Albani: the thick screen")
    await client.new_curves(client.curves)
    client.leave()


def main():
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        packages, command = install(folder), folder / "env/bin/edgewave"
        for source in (ROOT / "app", ROOT / "solvers"):
            for path in source.rglob("*"):
                if path.is_file() and "__pycache__" not in path.parts:
                    assert (packages / path.relative_to(source)).exists(), f"the wheel lacks {path}"
        os.chdir(folder)
        assert "exact_db" in run(command, "solve", ROOT / "tests/fixtures/case-1.toml")
        with running_server(folder / "log", command=[command], EDGEWAVE_CACHE=name) as address:
            with urllib.request.urlopen(address + asset_url("page.css")) as answer:
                assert answer.read() == (ASSETS / "page.css").read_bytes()
            asyncio.run(open_a_lesson(address))
        os.chdir(ROOT)
    print("The wheel works outside the checkout.")


if __name__ == "__main__":
    main()
