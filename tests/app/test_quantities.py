"""The Quantities tab, and the rays' band of error on the plots."""

import io

import numpy as np

import edgewave as ew
from edgewave.case.case import example_case
from edgewave_app.features.quantities.tab import QuantitiesTab, _as_csv, computed
from edgewave_app.session.traces import Display, result_trace
from edgewave_app.ui.plots.linear import LinearPlot
from tests.app.visit import Visit
from tests.cases import arc, case, line


def test_the_tab_offers_what_the_case_has_and_saves_all_of_it():
    radar = example_case("strip").replace({"unit": "m", "scan": ew.Backscatter(angles=[80, 90])})
    visit = Visit(radar)
    visit.use("Quantities")
    visit.use("Show", "Radar cross section")
    visit.use("Height", ["3"])
    expected = ew.solve(radar).rcs_dbsm(3)
    assert f"{expected.max():.3g}" in visit.text()
    assert visit.session.branch(QuantitiesTab).quantity == "rcs"
    table = np.genfromtxt(
        io.StringIO(_as_csv(computed(radar, ("exact",), 3))), delimiter=",", names=True
    )
    np.testing.assert_allclose(table["exact_rcs_dbsm"], expected)
    assert not any("loss" in name for name in table.dtype.names)


def test_a_band_is_drawn_about_rough_rays_only():
    plot, display = LinearPlot("linear"), Display("magnitude")
    source = plot.figure.select_one({"name": "linear error bands"})
    grooves = case(
        ew.CorrugatedScreen(0.5, 3, 0.28, 0.25, "hard"), line(-2 - 1j), arc(3, -60, 0, 7)
    )
    rays = ew.solve(grooves, "utd")
    plot.draw(grooves, display, [result_trace(rays, display, "current")])
    upper = np.minimum(np.abs(rays.field) + rays.error_band, source.data["y"][0].max())
    np.testing.assert_allclose(source.data["y"][0][:6:-1], upper, rtol=1e-6)
    strip = example_case("strip")
    plot.draw(strip, display, [result_trace(ew.solve(strip, "utd"), display, "current")])
    assert not len(source.data["y"])


def test_a_rule_of_thumb_gets_one_figure_beside_the_truth():
    barrier = example_case("thick-screen").replace({"scan": ew.Arc(3, -60, 0, 7)})
    visit = Visit(barrier)
    visit.session.view.curves = ["exact", "maekawa"]
    visit.settle()
    exact, rule = (ew.solve(barrier, each).level_db for each in ("exact", "maekawa"))
    assert "Maekawa against exact" in visit.text()
    assert f"{np.abs(exact - rule).mean():.2f}" in visit.text()


def test_the_page_says_why_a_clear_body_has_no_rays():
    assert "UTD has no curve here, as rays cannot follow" in Visit(example_case("layout")).text()
