import numpy as np
import pytest
from cachetools import LRUCache

from edgewave import cache


@pytest.fixture(autouse=True)
def _small_cache(monkeypatch):
    monkeypatch.setattr(cache, "_kept", LRUCache(2000, getsizeof=lambda item: item.nbytes))


def test_work_is_kept_until_newer_work_needs_its_bytes():
    first = cache.prepared("a", lambda: np.zeros(200))
    assert cache.prepared("a", lambda: np.ones(200)) is first
    cache.prepared("b", lambda: np.zeros(200))
    assert cache.prepared("a", lambda: np.ones(200)).all()


def test_work_larger_than_the_cache_is_returned_but_not_kept():
    assert cache.prepared("a", lambda: np.zeros(999)).size == 999
    assert cache.prepared("a", lambda: np.zeros(1)).size == 1


def test_a_failure_is_not_kept():
    with pytest.raises(ZeroDivisionError):
        cache.prepared("a", lambda: 1 / 0)
    assert cache.prepared("a", lambda: np.zeros(1)).size == 1
