"""Work on as many cores as the linear algebra may use: one, in a server or in a sweep's worker.

Its own threads pay only in a large factorization. Over many small products those of numpy's and of
scipy's library spin against each other, and can take ten times as long as one. So a solver holds
them back, and shares out its long loops itself.
"""

import importlib
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from edgewave.numerics.progress import steps

T = TypeVar("T")
R = TypeVar("R")

# numpy holds the interpreter's lock between its calls, so more threads only wait for that.
_MOST_THREADS = 8
_FEWEST_ITEMS = 8

_lock = threading.Lock()
# For each that holds the libraries back, the threads that they had before the first did.
_held: list[list[int]] = []
# One loop at a time has the cores.
_sharing = threading.Lock()


@cache
def _libraries() -> list[Any]:
    importlib.import_module("scipy.linalg")  # whose library must be loaded to be found
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


def _set(counts: list[int]) -> None:
    for library, count in zip(_libraries(), counts, strict=True):
        if library.num_threads != count:
            library.set_num_threads(count)


@contextmanager
def held_back() -> Iterator[int]:
    """Keep the linear algebra on one thread. It yields how many that was allowed before."""
    with _lock:
        _held.append(before := _held[0] if _held else [each.num_threads for each in _libraries()])
        _set([1] * len(before))
    try:
        yield min(before, default=1)
    finally:
        with _lock:
            _held.pop()
            if not _held:
                _set(before)


@contextmanager
def released() -> Iterator[None]:
    """Give the linear algebra its threads again, for one large call."""
    with held_back():
        _set(_held[0])
        try:
            yield
        finally:
            _set([1] * len(_held[0]))


def in_threads(work: Callable[[T], R], items: Iterable[T], doing: str = "") -> Iterator[R]:
    """`work` for each item in order, with progress as `steps` gives it."""
    items = list(items)
    with held_back() as allowed:
        if allowed == 1 or len(items) < _FEWEST_ITEMS or not _sharing.acquire(blocking=False):
            yield from map(work, steps(items, doing))
            return
        try:
            with ThreadPoolExecutor(count := min(allowed, _MOST_THREADS)) as pool:
                submitted = (pool.submit(work, item) for item in items)
                under_way: deque[Future[R]] = deque(islice(submitted, 2 * count))
                for _ in steps(items, doing):
                    yield under_way.popleft().result()
                    under_way.extend(islice(submitted, 1))
        finally:
            _sharing.release()
