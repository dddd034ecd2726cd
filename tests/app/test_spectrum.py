"""The Spectrum tab."""

import numpy as np
import pytest

import edgewave as ew
from edgewave.case import example_case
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
