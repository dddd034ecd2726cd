"""edgewave sweep, as a user runs it."""

import io
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import numpy as np
import pandas as pd
import psutil
import pytest
import xarray

import edgewave as ew
from edgewave_app.cli import main
from tests.cases import arc, case, plane, strip

CASE = case(strip(1, 0.5, "hard"), plane(30), arc(2, count=7))


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ew.save_case(CASE, "case.toml")
    return ["sweep", "case.toml"]


def saved_field(name):
    with xarray.open_dataset(name) as saved:
        return (saved.re + 1j * saved.im).values


def test_csv_goes_to_standard_output_and_a_failure_to_standard_error(command, capsys):
    assert (
        main([*command, "--vary", "scene.width=0:2:3", "--vary", "scene.boundary=soft,hard"]) == 0
    )
    out, err = capsys.readouterr()
    table = pd.read_csv(io.StringIO(out))
    expected = ew.sweep(CASE, {"scene.width": [0, 1, 2], "scene.boundary": ["soft", "hard"]})
    np.testing.assert_allclose(table.re + 1j * table.im, expected.field.ravel(), rtol=1e-14)
    assert "2 of 6 points failed" in err
    assert "At scene.width = 0, scene.boundary = 'soft': scene.width = 0 is out of range" in err


def test_a_frequency_may_have_a_unit(command, capsys):
    ew.save_case(CASE.replace({"unit": "cm"}), "case.toml")
    for values in ("3.5GHz,28 GHz", "3500MHz:28e9:2"):
        assert main([*command, "--vary", f"frequency={values}", "--method", "go"]) == 0
        assert pd.read_csv(io.StringIO(capsys.readouterr().out)).frequency.unique().tolist() == [
            3.5e9,
            28e9,
        ]


def test_a_dask_cluster_gives_the_same_numbers(command, cluster):
    options = ["--scheduler", cluster.scheduler_address, "-o", "s.nc"]
    assert main([*command, "--vary", "wavelength=1,2,3", *options]) == 0
    expected = ew.sweep(CASE, {"wavelength": [1, 2, 3]}).field
    np.testing.assert_allclose(saved_field("s.nc"), expected, atol=1e-12)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def kept_points(name):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{name}?mode=ro", uri=True)) as kept,
    ):
        return kept.execute("SELECT count(*) FROM points").fetchone()[0]
    return 0


@pytest.mark.parametrize(
    "sign", [pytest.param(signal.SIGINT, marks=pytest.mark.slow), signal.SIGTERM]
)
def test_a_signal_ends_the_workers_and_the_sweep_can_go_on(command, tmp_path, capsys, sign):
    command += ["--vary", "wavelength=1:2:120", "-o", "s.nc"]
    code = "import sys; from edgewave_app.cli import main; sys.exit(main())"
    process = subprocess.Popen(
        [sys.executable, "-c", code, *command, "--jobs", "2"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and not kept_points("s.nc.partial"):
        time.sleep(0.005)
    workers = psutil.Process(process.pid).children()
    process.send_signal(sign)
    assert process.wait(timeout=60) == 128 + sign
    assert len(workers) >= 2
    assert not [each for each in psutil.wait_procs(workers, timeout=1)[1] if is_alive(each)]
    assert process.communicate(timeout=60)[1].startswith("Interrupted.")
    done = kept_points("s.nc.partial")

    assert main([*command, "--progress"]) == 0
    assert f" {done}/120" in capsys.readouterr().err.split("\r")[1]
    expected = ew.sweep(CASE, {"wavelength": np.linspace(1, 2, 120)}).field
    np.testing.assert_allclose(saved_field("s.nc"), expected, atol=1e-12)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case.toml", "s.nc"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--vary wavelength", "NAME=FIRST:LAST:COUNT"),
        ("--vary wavelength=1:2", "NAME=FIRST:LAST:COUNT"),
        ("--vary wavelength=1:2:0.5", "the count of wavelength"),
        ("--vary wavelength=1,x", "not a number"),
        ("--vary wavelength=1 --vary wavelength=2", "twice"),
        ("--vary width=1 -o s.nc", "scene.width"),
        ("--vary wavelength=-1 -o s.nc", "every point"),
        ("--vary wavelength=1 -o s.txt", "use .nc or .csv"),
        ("--vary wavelength=1 -o nowhere/s.nc", "folder does not exist"),
        ("--vary wavelength=1 --jobs 0", "--jobs = 0"),
        ("--vary wavelength=1 --checkpoint case.toml", "would destroy an input"),
        ("--vary wavelength=1 --checkpoint s.nc -o ./s.nc", "two outputs"),
        ("--vary wavelength=1 --scheduler=", "not an address"),
        ("--vary wavelength=1 --scheduler pigeon://127.0.0.1:1", "not an address"),
        ("--vary wavelength=1 --scheduler {closed}", "no Dask scheduler answers"),
    ],
)
def test_a_mistake_ends_with_one_line(command, options, words, capsys, tmp_path, monkeypatch):
    monkeypatch.setattr("edgewave_app.jobs.cluster.CONNECTING_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert main([*command, *options.format(closed=address).split()]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert words in line
    assert [path.name for path in tmp_path.iterdir()] == ["case.toml"]
