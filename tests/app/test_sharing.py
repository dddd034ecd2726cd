"""Equal jobs of several visitors are computed once, and nobody's changes of mind harm another."""

import json
import random
import time
from contextlib import suppress
from dataclasses import replace
from functools import partial

import pytest

import edgewave as ew
from edgewave.case import Case, example_case
from edgewave.scenes import SCENES
from edgewave_app.jobs import outcomes, sharing
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.pools import STOPPED, Task
from edgewave_app.jobs.scheduler import Lane
from edgewave_app.jobs.sharing import Sharing
from tests.app.by_hand import Loop, Pool


def stamped(value):
    outcomes.report("under way")
    return value, time.perf_counter_ns()


def task(news, value="same", *, shared=True, job=stamped):
    finish = lambda outcome, _: news.append(outcome)  # noqa: E731
    return Task(partial(job, value), finish, news.append, object(), shared=shared)


@pytest.fixture
def inner():
    return Pool(pickles=True)


@pytest.fixture
def pool(inner):
    return Sharing(inner)


def test_equal_jobs_wait_for_one_computation_and_a_later_one_gets_its_outcome(pool, inner):
    first, second, late = [], [], []
    pool.submit(task(first))
    pool.submit(task(second))
    assert len(inner.jobs) == 1
    inner.run()
    pool.submit(task(late))
    assert not inner.jobs
    assert first == second == ["under way", *late]


@pytest.mark.parametrize(
    "options",
    [{"shared": False}, {"value": bytes(2 * sharing.LARGEST_JOB_BYTES)}, {"value": lambda: 0}],
)
def test_a_job_that_is_private_or_large_or_cannot_travel_is_not_shared(pool, inner, options):
    for _ in range(2):
        pool.submit(task([], **options))
    assert len(inner.jobs) == 2


@pytest.mark.parametrize("kind", SCENES)
def test_a_case_is_known_by_its_values_and_not_by_its_past(pool, inner, kind):
    used, fresh = (Case.from_dict(example_case(kind).to_dict()) for _ in range(2))
    for value in vars(used.scene).values():
        with suppress(ew.InputError):
            getattr(value, "is_mirror", None)  # which a boundary then remembers
    for case in (used, fresh, Case.from_dict(json.loads(json.dumps(used.to_dict())))):
        pool.submit(task([], case))
    assert len(inner.jobs) == 1
    pool.submit(task([], replace(used, wavelength=used.wavelength * (1 + 1e-15))))
    assert len(inner.jobs) == 2


def test_a_failure_is_not_remembered(pool, inner):
    pool.submit(task(news := [], "no number", job=int))
    inner.run()
    assert isinstance(news[0], Failure)
    pool.submit(task([], "no number", job=int))
    assert len(inner.jobs) == 1


def test_a_new_request_keeps_the_place_in_line_of_the_one_that_it_replaces(pool, inner):
    pool.submit(old := task([], "old"))
    pool.submit(task([], "another's"))
    assert pool.replace(old, task([], "new"))
    assert [each.job.args for each in inner.jobs] == [("new",), ("another's",)]


def test_a_visitor_who_gives_up_does_not_stop_the_job_for_the_others(pool, inner):
    pool.submit(leaving := task(left := []))
    pool.submit(task(stayed := []))
    assert pool.replace(leaving, None)
    leaving.allowed_seconds = 0
    assert not inner.jobs[0].is_superseded
    inner.run()
    assert not left
    assert stayed[-1][0] == "same"


def test_a_job_that_is_stopped_just_as_another_visitor_asks_for_it_runs_again(pool, inner):
    pool.submit(leaving := task(left := []))
    started = inner.jobs.pop()
    leaving.allowed_seconds = 0
    assert started.is_superseded
    pool.submit(task(came := []))
    assert left == [STOPPED]
    started.finish(STOPPED, 0.5)
    inner.run()
    assert came[-1][0] == "same"


@pytest.mark.parametrize("seed", range(20))
def test_whatever_the_order_each_lane_ends_with_the_outcome_that_it_last_asked_for(
    pool, inner, seed
):
    dice, loop, started = random.Random(seed), Loop(), []
    wanted, got = {}, {}

    def deliver(number, outcome, latest):
        if latest:
            got[number] = outcome[0]

    def finish(each):
        is_stopped = each.is_superseded and dice.random() < 0.5
        each.finish(*((STOPPED, 0.5) if is_stopped else outcomes.run(each.job, each.report)))

    lanes = [Lane(loop, partial(deliver, number)) for number in range(4)]
    for step in range(200):
        number, move = dice.randrange(4), dice.choice("aaacsfl")
        if move == "a":
            wanted[number] = step // 25, dice.randrange(3)
            lanes[number].request(pool, partial(stamped, wanted[number]), shared=True)
        elif move == "c":
            lanes[number].cancel()
            wanted.pop(number, None)
        elif move == "s" and inner.jobs:
            started.append(inner.jobs.pop(0))
        elif move == "f" and started:
            finish(started.pop(dice.randrange(len(started))))
        elif move == "l":
            loop.run()
    while started or inner.jobs or loop.callbacks:
        for each in [started.pop() for _ in list(started)]:
            finish(each)
        inner.run()
        loop.run()
    assert {number: got[number] for number in wanted} == wanted
