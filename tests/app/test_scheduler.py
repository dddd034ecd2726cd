import pytest

from edgewave import InputError
from edgewave_app.jobs.outcomes import Failure, report
from edgewave_app.jobs.pools import STOPPED
from edgewave_app.jobs.scheduler import GRACE_SECONDS, Lane, Timer
from tests.app.by_hand import Loop, Pool


class Bench:
    def __init__(self):
        self.loop, self.pool, self.ran, self.delivered = Loop(), Pool(), [], []
        self.lane = Lane(self.loop, lambda *arrival: self.delivered.append(arrival))

    def request(self, name, meanwhile=lambda: None):
        def job():
            self.ran.append(name)
            meanwhile()
            return name

        self.lane.request(self.pool, job)

    def finish(self):
        while self.pool.jobs or self.loop.callbacks:
            self.pool.run()
            self.loop.run()
        return self.delivered


@pytest.fixture
def bench():
    return Bench()


def test_of_the_requests_that_wait_only_the_latest_runs_and_takes_one_place_in_the_pool(bench):
    for name in "abc":
        bench.request(name)
    assert len(bench.pool.jobs) == 1
    assert bench.finish() == [("c", True)]
    assert bench.ran == ["c"]


def test_a_job_superseded_while_it_runs_is_never_called_the_latest(bench):
    def drag():
        bench.request("b")
        bench.request("c")
        assert not bench.pool.jobs

    bench.request("a", meanwhile=drag)
    assert bench.finish() == [("a", False), ("c", True)]


def test_among_others_a_drag_pauses_between_its_jobs_and_still_ends_on_the_latest(bench):
    bench.loop.others_at_work = 1
    bench.request("a", meanwhile=lambda: bench.request("b"))
    assert bench.finish() == [("a", False)]
    bench.request("c")
    assert not bench.pool.jobs
    bench.loop.let_time_pass()
    assert bench.finish() == [("a", False), ("c", True)]
    bench.request("d")
    assert bench.pool.jobs


def test_an_outcome_superseded_on_its_way_to_the_loop_is_not_the_latest(bench):
    bench.request("a")
    bench.pool.run()
    bench.request("b")
    bench.loop.run()
    assert bench.delivered == [("a", False)]


def test_a_superseded_job_is_told_to_stop_and_its_end_starts_the_next(bench):
    bench.request("slow")
    running = bench.pool.jobs.pop()
    bench.request("next")
    assert running.allowed_seconds == GRACE_SECONDS
    running.finish(STOPPED, GRACE_SECONDS)
    assert bench.finish() == [("next", True)]


def test_a_visitor_who_leaves_takes_the_waiting_job_out_of_the_pool(bench):
    bench.request("a")
    for callback in bench.loop.closing:
        callback()
    assert not bench.pool.jobs


def test_progress_reaches_the_loop_before_the_outcome():
    loop, pool, heard = Loop(), Pool(), []
    Lane(loop, lambda *_: heard.append("done"), heard.append).request(pool, lambda: report(0.5))
    pool.run()
    loop.run()
    assert heard == [0.5, "done"]


def test_cancelling_drops_the_running_job_and_the_waiting_one(bench):
    bench.request("a", meanwhile=lambda: (bench.request("b"), bench.lane.cancel()))
    assert bench.finish() == []
    bench.request("c")
    assert bench.finish() == [("c", True)]
    assert bench.ran == ["a", "c"]


@pytest.mark.parametrize(
    ("error", "words"), [(InputError("too large"), "too large"), (KeyError("x"), "KeyError")]
)
def test_a_failure_is_delivered_and_the_lane_goes_on(bench, error, words):
    def fail():
        raise error

    bench.request("a", meanwhile=fail)
    [(outcome, _)] = bench.finish()
    assert isinstance(outcome, Failure)
    assert words in outcome.message
    bench.request("b")
    assert bench.finish()[-1] == ("b", True)


def test_a_timer_rings_once_for_its_last_start():
    loop, rings = Loop(), []
    timer = Timer(loop, 1.0, lambda: rings.append("ring"))
    timer.restart()
    timer.restart()
    loop.timers.pop(0)()
    assert not rings
    loop.let_time_pass()
    assert rings == ["ring"]
