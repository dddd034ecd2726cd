"""A tab from outside the package, and the settings of those inside it."""

import numpy as np
import panel as pn
import param
import pytest

import edgewave as ew
import edgewave_app
from edgewave.case.case import example_case
from edgewave_app import page
from edgewave_app.session.links import write_link
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.ui.form import Form
from tests.app.visit import Visit


class Envelope(edgewave_app.Tab):
    title = "Envelope"

    gain = param.Number(1.0, bounds=(0, 10))
    band = param.Range((10, 20))
    smoothing = param.Selector(objects={"None": None, "Median": np.median})

    def __panel__(self):
        self.peak = pn.pane.HTML()
        return pn.Column(pn.Param(self), Form(self.session, self), self.peak)

    def draw(self, frame):
        if result := frame.current.get("utd"):
            self.peak.object = f"peak {self.gain * np.abs(result.field).max():.3f}"


@pytest.fixture
def visit(monkeypatch):
    monkeypatch.setattr(page, "TABS", list(page.TABS))
    edgewave_app.register(Envelope)
    return Visit()


def settings(visit):
    tab = visit.session.branch(Envelope)
    return tab.gain, tab.band, tab.smoothing


def test_a_tab_is_one_class_and_its_settings_survive_a_link_saving_and_undo(visit):
    visit.use("Envelope")
    visit.use("Band", ["30", "45"])
    visit.use("Smoothing", "Median")
    visit.session.branch(Envelope).gain = 2.5  # as Panel's own widget sets it
    visit.settle()
    peak = np.abs(ew.solve(visit.session.case, "utd").field).max()

    linked, reopened = Visit(), Visit()
    linked.tell_browser(address=visit.link, serial=1)
    reopened.upload("Open", work=visit.saved())
    for each in (visit, linked, reopened):
        assert settings(each) == (2.5, (30, 45), np.median)
        assert f"peak {2.5 * peak:.3f}" in each.text()

    visit.use("Undo")
    assert settings(visit) == (1.0, (30, 45), np.median)
    visit.use("Undo")
    assert settings(visit) == (1.0, (30, 45), None)
    visit.use("Redo")
    assert settings(visit) == (1.0, (30, 45), np.median)


def test_a_value_that_a_setting_cannot_take_is_refused_by_name(visit):
    visit.use("Envelope")
    visit.use("Gain", "11")
    assert visit.problem == "Gain is out of range; use 0 to 10"
    link = write_link(Snapshot(example_case("wedge"), {"envelope": {"gain": 11}}))
    visit.tell_browser(address=link, serial=1)
    assert "view.envelope.gain = 11" in visit.session.notice
    assert visit.session.case == example_case("strip")
    with pytest.raises(ew.InputError, match="already"):
        edgewave_app.register(Envelope)


def test_a_link_from_a_server_with_another_tab_still_opens():
    visit, view = Visit(), {"tab": "Envelope", "envelope": {"gain": 2}}
    visit.tell_browser(address=write_link(Snapshot(example_case("wedge"), view)), serial=1)
    assert (visit.session.case, visit.session.notice) == (example_case("wedge"), None)


def test_links_and_saved_work_carry_the_settings_of_every_tab():
    visit = Visit(example_case("strip").replace({"scene.thickness": 0, "scan.count": 37}))
    steps = {"Ray parts": None, "edge 1": False, "Loss": None, "Metal": "brass", "Series": None}
    steps |= {"Point of the scan": 50, "Theory": None, "Sweep": None, "Steps": 2, "Last": 3}
    for label, value in steps.items():
        visit.use(label, value)
    view = visit.session.saved_view()
    assert {"ray_parts", "loss", "series", "sweep"} < view.keys()
    linked, reopened = Visit(), Visit()
    linked.tell_browser(address=visit.link, serial=1)
    reopened.upload("Open", work=visit.saved())
    assert linked.session.saved_view() == reopened.session.saved_view() == view
    assert "Done: 2 steps" in linked.text()


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        *map(example_case, ["circle", "coated-strip", "layout", "buildings", "slit"]),
        example_case("wedge").replace({"source": ew.PointSource(2, 1, 1)}),
        example_case("strip").replace({"source": ew.PointSource(2, 2, 0), "scan.count": 30}),
    ],
    ids=lambda case: f"{case.scene.kind}-{case.source.kind}",
)
def test_every_tab_draws_arcs_fills_grounds_and_point_sources(case):
    visit = Visit(case)
    for tab in [each for each in visit.session.branches if isinstance(each, edgewave_app.Tab)]:
        if tab.applies(visit.session.frame):
            visit.session.view.tab = tab.title
            visit.settle()
            assert tab.is_open and "failed here" not in visit.text(), tab.title
