import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from edgewave.numerics import cache


@pytest.fixture(autouse=True)
def _small_cache():
    cache.set_capacity(2000)
    yield
    cache.set_capacity(cache.CAPACITY_BYTES)


def test_work_is_kept_until_newer_work_needs_its_bytes():
    first = cache.prepared("a", lambda: np.zeros(200))
    assert cache.prepared("a", lambda: np.ones(200)) is first
    cache.prepared("b", lambda: np.zeros(200))
    assert cache.prepared("a", lambda: np.ones(200)).all()


def test_work_larger_than_the_cache_is_kept_until_the_next_such():
    cache.prepared("a", lambda: np.zeros(999))
    assert cache.prepared("a", lambda: np.zeros(1)).size == 999
    cache.prepared("b", lambda: np.zeros(999))
    assert cache.prepared("a", lambda: np.zeros(1)).size == 1


def test_a_failure_is_not_kept():
    with pytest.raises(ZeroDivisionError):
        cache.prepared("a", lambda: 1 / 0)
    assert cache.prepared("a", lambda: np.zeros(1)).size == 1


def test_cancelling_one_thread_spares_another_that_waits_for_the_same_work():
    waiting = []

    def cancelled():
        waiting.append(pool.submit(cache.prepared, "a", lambda: np.zeros(3)))
        time.sleep(0.1)
        raise InterruptedError

    with ThreadPoolExecutor(1) as pool, pytest.raises(InterruptedError):
        cache.prepared("a", cancelled)
    assert waiting[0].result().size == 3
