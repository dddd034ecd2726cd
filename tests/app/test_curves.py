"""What reaches the page while curves are being computed."""

from dataclasses import replace

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.case.scans import Arc, FarField, Grid
from edgewave_app.features.case import editing
from edgewave_app.features.curves.figures import figures
from edgewave_app.features.curves.notes import Notes
from edgewave_app.features.export.curves_csv import curves_csv
from edgewave_app.features.export.export import Opened
from edgewave_app.features.export.work import Work
from edgewave_app.session.scanning import curve_case
from edgewave_app.session.session import Session
from edgewave_app.session.snapshot import Snapshot
from tests.app import by_hand


class Visit:
    def __init__(self):
        self.loop, self.workers = by_hand.Loop(), by_hand.workers()
        self.session = Session(example_case("wedge"), self.loop, self.workers)
        self.frames = []
        self.session.param.watch(lambda event: self.frames.append(event.new), "frame")
        self.settle()

    def settle(self):
        by_hand.settle(self.loop, self.workers)

    def use_wavelength(self, wavelength):
        self.session.change(lambda case: replace(case, wavelength=wavelength))

    def exact_costs(self, seconds):
        self.session.curves.last_seconds.update(
            {("wedge", "exact"): seconds, ("wedge", "utd"): 0.0}
        )

    def states(self):
        return {trace.key: trace.state for trace in self.session.frame.traces}


@pytest.fixture
def visit():
    return Visit()


def test_rays_come_first_while_the_old_exact_curve_is_stale_and_yields_no_figure(visit):
    visit.exact_costs(0.1)
    visit.use_wavelength(2.0)
    visit.workers.quick.run()
    visit.loop.run()
    assert visit.states() == {"exact": "stale", "utd": "current"}
    assert dict(figures(visit.session.frame))["utd"] is None
    assert "\nexact," not in curves_csv(visit.session.frame)
    assert visit.workers.slow.jobs

    visit.settle()
    assert visit.states() == {"exact": "current", "utd": "current"}
    assert "\nexact," in curves_csv(visit.session.frame)


def test_heavy_work_waits_until_the_case_rests(visit):
    visit.exact_costs(5.0)
    for wavelength in (1.1, 1.2, 1.3):
        visit.use_wavelength(wavelength)
        visit.workers.quick.run()
        visit.loop.run()
        assert not visit.workers.slow.jobs
    visit.settle()
    assert visit.session.frame.current["exact"].case.wavelength == 1.3


def test_no_frame_calls_a_curve_of_another_case_current(visit):
    random = np.random.default_rng(5)
    moves = [
        lambda: visit.use_wavelength(float(random.choice([1.0, 1.5, 2.0]))),
        lambda: visit.exact_costs(float(random.choice([0.0, 0.1, 5.0]))),
        lambda: setattr(
            visit.session.view, "curves", ["exact", "utd", "go"][: random.integers(2, 4)]
        ),
        visit.workers.quick.run,
        visit.workers.slow.run,
        visit.loop.run,
        visit.loop.let_time_pass,
    ]
    for move in random.choice(moves, 300):
        move()
    visit.settle()
    traces = [(frame, trace) for frame in visit.frames for trace in frame.traces]
    assert any(trace.state == "stale" for _, trace in traces)
    assert all(trace.case == frame.case for frame, trace in traces if trace.state == "current")
    assert set(visit.states().values()) == {"current"}
    np.testing.assert_array_equal(
        visit.session.frame.current["utd"].field, ew.solve(visit.session.case, "utd").field
    )


def test_curves_of_another_scene_vanish_and_are_not_merely_dimmed(visit):
    editing.use_scene(visit.session, "strip")
    visit.loop.let_time_pass()
    assert visit.session.frame.case.scene.kind == "strip"
    assert visit.states() == {}


def test_another_way_of_showing_computes_nothing(visit):
    visit.session.view.param.update(quantity="phase", field="scattered")
    assert not visit.workers.quick.jobs + visit.workers.slow.jobs
    visit.loop.run()
    assert visit.session.frame.display.quantity == "phase"


@pytest.mark.parametrize(
    "scan",
    [
        Arc(3, 10, 200, 50_000),
        FarField(10, 200, 50_000),
        FarField(angles=tuple(np.linspace(10, 200, 50_000).tolist())),
        Grid((-3, 3), (1, 2), 50_000, 2),
    ],
    ids=["arc", "far field", "list", "grid"],
)
def test_the_page_computes_a_bounded_part_of_a_long_scan_and_says_so(visit, scan):
    case = replace(visit.session.case, scan=scan)
    visit.session.open(snapshot := Snapshot(case, {"curves": ["go"]}))
    visit.settle()
    frame, notes = visit.session.frame, Notes(visit.session)
    pane = notes.__panel__()
    notes.draw(frame)
    assert "10,000 of the scan&#x27;s 50,000 points" in pane.object
    drawn, whole = frame.results["go"].abscissa, curve_case(case).scan.abscissa()
    is_list = "angles" in scan.values()
    np.testing.assert_allclose(drawn, np.linspace(whole[0], whole[9999 if is_list else -1], 10_000))
    exported = Opened(Work(snapshot)).frame
    np.testing.assert_array_equal(exported.results["go"].abscissa, whole)
