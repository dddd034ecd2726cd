"""No command loses a user's file, or crashes on a full disk or a narrow console."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import edgewave as ew
from edgewave_app.cli import main
from tests.cases import arc, case, plane, strip
from tests.library.measurements.files import HERTZ, LEVELS
from tests.library.measurements.synthetic import rows

MAIN = "import sys; from edgewave_app.cli import main; sys.exit(main())"


@pytest.fixture(autouse=True)
def _a_case_a_scan_and_its_empty_room(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ew.save_case(case(strip(1, 0, "soft"), plane(30), arc(2, count=721)), "case.toml")
    for folder in map(Path, ("scan", "room")):
        folder.mkdir()
        for angle in (10, 20, 30):
            text = "f (Hz),level (dB)\n" + rows(HERTZ, LEVELS - angle)
            (folder / f"az_{angle}.csv").write_text(text)
    os.link("scan/az_20.csv", "link.csv")
    Path("locked.csv").write_text("precious")
    Path("locked.csv").chmod(0o444)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("inspect scan -o scan/az_10.csv", "would destroy an input"),
        ("inspect scan -o link.csv", "would destroy an input"),
        ("compare case.toml scan --export scan/az_30.csv", "would destroy an input"),
        ("compare case.toml scan --empty room --normalize empty -o room/az_10.csv", "an input"),
        ("fit case.toml scan --vary scene.width -o scan/../scan/az_10.csv", "an input"),
        ("solve case.toml -o locked.csv", "read-only"),
        ("sweep case.toml --vary wavelength=1 -o locked.csv", "read-only"),
        ("compare case.toml scan -o fine.csv --export locked.csv", "read-only"),
        ("compare case.toml scan --export x.csv -o x.csv", "two outputs"),
        ("compare case.toml scan --export x.svg --export ./x.svg", "two outputs"),
        ("inspect scan --save-case x.toml -o x.toml", "two outputs"),
    ],
)
def test_an_output_that_would_lose_data_is_refused_and_nothing_is_written(line, cause, capsys):
    before = contents()
    assert main(line.split()) == 2
    assert cause in capsys.readouterr().err
    assert contents() == before


def test_the_library_leaves_a_read_only_file_alone():
    Path("case.toml").chmod(0o444)
    with pytest.raises(ew.InputError, match="read-only"):
        ew.save_case(ew.load_case("case.toml"), "case.toml")


@pytest.mark.parametrize("name", ["full.nc", "full.csv"])
def test_a_write_that_the_disk_refuses_is_one_line_and_leaves_no_draft(name):
    resource = pytest.importorskip("resource")
    # The checkpoint stays under the limit, and the output does not.
    done = subprocess.run(
        [sys.executable, "-Bc", MAIN, "sweep", "case.toml", "--vary", "wavelength=1", "-o", name],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_960, 40_960)),
    )
    assert (done.returncode, done.stderr) == (
        2,
        f"edgewave: cannot write '{name}': File too large\n",
    )
    assert not [path for path in Path().iterdir() if path.suffix == ".tmp" or path.name == name]


def test_help_prints_on_a_console_without_greek():
    done = subprocess.run(
        [sys.executable, "-c", MAIN, "compare", "--help"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        check=True,
    )
    assert b"exp(-i<omega>t)" in done.stdout
