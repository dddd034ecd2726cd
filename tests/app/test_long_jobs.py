"""Long work shows its progress on the page, and can be cancelled."""

import itertools
import math
from functools import partial
from types import SimpleNamespace

from edgewave.numerics import Progress
from tests.app.visit import Visit


def test_a_long_curve_shows_its_time_left_and_stops_when_cancelled():
    visit = Visit()
    visit.send("Width", 7)
    running = visit.workers.slow.jobs.pop()
    running.report(Progress("assembling", 4, 12))
    visit.loop.run()
    assert "Exact: assembling, about 12 s left" in visit.text()
    visit.use("Cancel")
    assert running.allowed_seconds < math.inf
    assert "Exact not shown: it was cancelled" in visit.text()
    assert "s left" not in visit.text()
    visit.use("Width", 6)
    assert visit.session.frame.results["exact"].case.scene.width == 6


def test_a_visitor_whose_curves_wait_for_a_crowd_is_told_that_the_server_is_busy(monkeypatch):
    visit = Visit()
    for width, crowd, wait, said in ((5, 3, 9, False), (6, 200, 9, True), (7, 200, 0, False)):
        clock = partial(next, itertools.count(step=wait))
        monkeypatch.setattr("edgewave_app.jobs.scheduler.time", SimpleNamespace(monotonic=clock))
        visit.loop.others_at_work = crowd
        visit.use("Width", width)
        assert ("The server is busy" in visit.text()) == said
