"""The Spectrum tab."""

import csv
import io

import numpy as np
import pytest

import edgewave as ew
from edgewave.case import example_case
from edgewave.measurements import File
from edgewave.spectra import Sound, read_sound
from edgewave_app.features.map.panel import Map
from edgewave_app.ui.form import Form
from tests.app.visit import Visit

CORNER = ew.Case(
    scene=ew.Wedge(270, "hard", "hard"),
    source=ew.PointSource(2, 1, 0),
    scan=ew.Points([(-2, 1), (-1, -2, 0.5)]),
    unit="m",
    wave="sound",
    frequency=500,
)


@pytest.fixture
def visit():
    visit = Visit(CORNER)
    visit.use("Spectrum")
    return visit


def drawn(visit, plot):
    rows = visit.document.select_one({"name": f"{plot} curves"}).data
    return dict(zip(rows["key"], zip(rows["x"], rows["y"], strict=True), strict=True))


def test_it_draws_the_chosen_points_level_and_gives_its_loss(visit):
    visit.use("Source's sound", "road traffic")
    visit.use("To", "2 kHz")
    frequencies, levels = drawn(visit, "spectrum")["Exact"]
    assert (frequencies[0], frequencies[-1]) == pytest.approx((120, 2000))
    single = ew.solve(CORNER.replace({"frequency": float(frequencies[70])}))
    assert levels[70] == pytest.approx(single.level_db[1], abs=0.02)
    bands = ew.spectrum(CORNER, frequencies).bands(source="road-traffic", weighting="A")
    assert f"Exact: a loss of {bands.total_insertion_loss_db[1]:.1f} dB(A)" in visit.text()


def test_the_pulse_arrives_by_way_of_the_edge(visit):
    visit.use("Pulse")
    milliseconds, values = drawn(visit, "pulse")["UTD"]
    assert milliseconds[np.argmax(values)] == pytest.approx(4500 / 343, abs=0.4)


def test_a_band_that_is_upside_down_is_named_and_draws_nothing(visit):
    visit.use("From", 5000)
    assert "must end above its start" in visit.text()
    assert not drawn(visit, "spectrum")


def test_a_case_with_no_unit_is_not_offered_the_tab():
    with pytest.raises(LookupError):
        Visit(example_case("wedge")).use("Spectrum")


def saved(visit, label, monkeypatch):
    files = []
    monkeypatch.setattr(Form, "download", lambda _, file: files.append(file))
    visit.use(label)
    return dict(files)


def test_the_probe_is_the_receiver_and_its_spectrum_can_be_saved(visit, monkeypatch):
    visit.use("Pick on the map")
    visit.session.branch(Map).probe = (-3.0, -1.0)
    visit.settle()
    text = saved(visit, "Spectrum as CSV", monkeypatch)["spectrum.csv"].decode()
    row = list(csv.DictReader(io.StringIO(text)))[33]
    there = CORNER.replace({"frequency": float(row["frequency_hz"]), "scan": ew.Points([(-3, -1)])})
    truth = ew.solve(there, row["method"]).field[0]
    assert complex(float(row["re"]), float(row["im"])) == pytest.approx(truth, rel=1e-3)


def test_an_uploaded_tone_is_quieter_by_the_insertion_loss(visit, monkeypatch):
    visit.use("Listen")
    visit.upload("Your own WAV", **{"broken.wav": b"RIFF"})
    assert "'broken.wav' is not a WAV file" in visit.problem
    tone = Sound(np.sin(2 * np.pi * 500 * np.arange(44100) / 44100) / 2, 44100)
    visit.upload("Your own WAV", **{"tone.wav": tone.wav()})
    files = saved(visit, "Both sounds as WAV", monkeypatch)
    behind, free = (read_sound(File(*each)).samples.std() for each in files.items())
    loss = ew.solve(CORNER, "utd").insertion_loss_db[1]
    assert 20 * np.log10(free / behind) == pytest.approx(loss, abs=0.05)
    assert f"{loss:.1f} dB quieter" in visit.text()


def test_a_measured_sweep_lies_over_the_curves_of_its_own_receiver_only():
    visit = Visit(CORNER.replace({"scan": ew.Points([(-1, -2)])}))
    hertz = np.arange(200.0, 901, 50)
    truth = ew.spectrum(visit.session.case, hertz).level_db[:, 0]
    rows = "".join(f"{f},{level + 30}\n" for f, level in zip(hertz, truth, strict=True))
    visit.upload(**{"synthetic.csv": f"frequency (Hz),level (dB)\n{rows}"})
    visit.use("Spectrum")
    points = visit.document.select_one({"name": "spectrum measured"})
    np.testing.assert_allclose(points.data["y"], truth, atol=0.01)
    assert drawn(visit, "spectrum")["Exact"][0][[0, -1]] == pytest.approx([200, 900])
    visit.use("Pick on the map")
    assert not len(points.data["y"])
