"""Builds the wheel, installs it outside the checkout, and uses it there.

By default the dependencies are borrowed from this environment, so that the check takes seconds.
`--newest PYTHON` installs their latest releases for that interpreter, with no constraints, and
`--oldest` installs each at its lower bound.
"""

import argparse
import asyncio
import os
import subprocess
import sys
import sysconfig
import tempfile
import urllib.request
from pathlib import Path

from benchmarks.client import Client
from edgewave_app.resources import ASSETS, asset_url
from tests.browser.driver import running_server
from tests.documents import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
PLATFORMS = ("linux", "windows", "macos")


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def uv(*words):
    return run(sys.executable, "-m", "uv", "--quiet", *words)


def install(folder, newest, oldest):
    """Returns the new environment's folder of packages."""
    uv("build", "--wheel", "--python", sys.executable, "--out-dir", folder, ROOT)
    uv("venv", "--python", newest or sys.executable, folder / "env")
    [packages], [wheel] = folder.glob("env/lib/*/site-packages"), folder.glob("*.whl")
    into = "pip", "install", "--python", folder / "env"
    if oldest:
        bounds = "--resolution", "lowest-direct", "--requirements", ROOT / "pyproject.toml"
        uv(*into, *bounds)
    uv(*into, *([] if newest else ["--no-deps"]), wheel)
    if not newest and not oldest:
        # A folder named here is searched, but not its .pth files, which lead to the checkout.
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return packages


def check_the_constraints_need_no_compiler(folder, newest):
    """On each Python from 3.11 to the newest, and on each operating system."""
    last = int(run(newest, "-c", "import sys; print(sys.version_info.minor)"))
    dry_run = "pip", "install", "--dry-run", "--only-binary", ":all:", "--target", folder / "unused"
    pinned = "--constraints", ROOT / "constraints.txt", "--requirements", ROOT / "pyproject.toml"
    for minor in range(11, last + 1):
        for platform in PLATFORMS:
            target = "--python-version", f"3.{minor}", "--python-platform", platform
            uv(*dry_run, "--python", sys.executable, *target, *pinned)


def use_the_commands(command):
    """Between them, these call on every library that the page does not need at once."""
    case = FIXTURES / "case-1.toml"
    assert "exact_db" in run(command, "solve", case)
    run(command, "sweep", case, "--method", "utd", "--vary", "wavelength=3,4", "-o", "sweep.nc")
    assert Path("sweep.nc").read_bytes().startswith(b"\x89HDF")
    assert "\n-20.0,-12." in run(command, "inspect", FIXTURES / "synthetic-7.3.mat")
    run(command, "export", FIXTURES / "format-1.edgewave", "report.html")


async def open_a_lesson(address):
    """The client returns only once it has received an exact and a UTD curve."""
    client = Client(address)
    await client.join()
    client.pick("Lesson", "Albani: the thick screen")
    await client.new_curves(client.curves)
    client.leave()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--newest", metavar="PYTHON")
    parser.add_argument("--oldest", action="store_true")
    options = parser.parse_args()
    os.environ.pop("PYTHONPATH", None)
    os.environ.setdefault("MACOSX_DEPLOYMENT_TARGET", "15.0")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        packages = install(folder, options.newest, options.oldest)
        if options.newest:
            check_the_constraints_need_no_compiler(folder, options.newest)
        for source in (ROOT / "app", ROOT / "solvers"):
            for path in source.rglob("*"):
                if path.is_file() and "__pycache__" not in path.parts:
                    assert (packages / path.relative_to(source)).exists(), f"the wheel lacks {path}"
        os.chdir(folder)
        use_the_commands(command := folder / "env/bin/edgewave")
        with running_server(folder / "log", command=[command], EDGEWAVE_CACHE=name) as address:
            with urllib.request.urlopen(address + asset_url("page.css")) as answer:
                assert answer.read() == (ASSETS / "page.css").read_bytes()
            asyncio.run(open_a_lesson(address))
        os.chdir(ROOT)
    versions = "newest" if options.newest else "oldest" if options.oldest else "pinned"
    print(f"The wheel works on {packages.parent.name} with the {versions} dependencies.")


if __name__ == "__main__":
    main()
