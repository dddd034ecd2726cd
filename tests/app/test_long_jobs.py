"""Long work shows its progress on the page, and can be cancelled."""

import math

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


def test_a_server_that_lags_under_a_crowd_says_so():
    visit = Visit()
    for width, crowd, said in ((5, 3, False), (6, 200, True)):
        visit.loop.overloaded, visit.loop.others_at_work = True, crowd
        visit.use("Width", width)
        assert ("The server is busy" in visit.text()) == said
