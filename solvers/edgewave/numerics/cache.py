"""The one cache of prepared work, bounded in bytes and shared by all threads."""

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar, cast

from cachetools import LRUCache

CAPACITY_BYTES = 1 << 30


class Prepared(Protocol):
    """Anything that the cache can keep."""

    @property
    def nbytes(self) -> int: ...


T = TypeVar("T", bound=Prepared)

_kept: LRUCache[Hashable, Any]
_under_way: dict[Hashable, Future[Any]] = {}
_lock = threading.Lock()


def set_capacity(size: int) -> None:
    """Empty the cache, and give it room for this many bytes.

    One item that is larger still is kept too, since the largest are the dearest to prepare again.
    """
    global _kept
    with _lock:
        _kept = LRUCache(size, getsizeof=lambda item: min(item.nbytes, size * 3 // 4))


def prepared(key: Hashable, prepare: Callable[[], T]) -> T:
    """The kept result of `prepare`. Threads that ask for the same key share one computation."""
    with _lock:
        try:
            return cast(T, _kept[key])
        except KeyError:
            mine: Future[T] = Future()
        first = _under_way.setdefault(key, mine)
    if first is not mine:
        # The other thread's failure may be its own alone, as when its work is cancelled.
        return cast(T, first.result()) if first.exception() is None else prepared(key, prepare)
    try:
        try:
            item = prepare()
            with _lock:
                _kept[key] = item
        finally:
            # Before any thread wakes, lest one that tries again find this attempt.
            with _lock:
                del _under_way[key]
    except BaseException as error:
        mine.set_exception(error)
        raise
    mine.set_result(item)
    return item


set_capacity(CAPACITY_BYTES)
