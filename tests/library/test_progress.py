"""The time left of long work."""

import time
from types import SimpleNamespace

import pytest

import edgewave as ew
from edgewave.case import example_case
from edgewave.numerics import progress, stage, steps, watching


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def present():
    return progress._progress_of(progress._loops.get(), 0.0)


def test_nested_loops_of_a_steady_pace_foretell_their_end(clock):
    foretold = []
    with watching(None), stage(share=0.5):
        for cost in steps([1, 3], "outer", costs=[1, 3]):
            for _ in steps(range(4), "inner"):
                foretold.append(present())
                clock.now += cost
    assert foretold[0].seconds_left is None
    assert {each.doing for each in foretold} == {"outer"}
    assert [each.seconds + each.seconds_left for each in foretold[1:]] == pytest.approx([32] * 7)
    assert str(foretold[1]) == "outer, about 30 s left"


def test_a_loop_that_is_left_early_is_forgotten(clock):
    with watching(None):
        for _ in steps(range(9), "searching"):
            break
        assert present().doing == "computing"


def test_one_long_call_is_not_silent_and_a_short_one_is(monkeypatch):
    heard = []
    with watching(heard.append):
        pass
    assert not heard
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    with watching(heard.append), stage("factorizing", seconds=1000):
        while not (heard and heard[-1].seconds_left):
            time.sleep(0.01)
    assert heard[-1].doing == "factorizing"
    assert 900 < heard[-1].seconds_left <= 1000


@pytest.mark.parametrize("wanted", [True, False, None])
def test_a_solve_draws_a_bar_if_asked_and_never_into_a_pipe(wanted, monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    ew.solve(example_case("strip").replace({"scene.width": 9.0}), "galerkin", progress=wanted)
    assert ("Ctrl+C cancels" in capsys.readouterr().err) == bool(wanted)


def test_what_a_listener_raises_ends_the_work_at_its_next_step(monkeypatch):
    def object_(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("edgewave.numerics.progress.QUIET_SECONDS", 0.0)
    with pytest.raises(KeyboardInterrupt), watching(object_):
        for _ in steps(range(6000)):
            time.sleep(0.01)
