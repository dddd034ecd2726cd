"""Long loops on as many cores as the linear algebra may use: one, in a server or a sweep."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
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
# One loop at a time has the cores, since the linear algebra's limit is the whole process's.
_in_use = threading.Lock()


@cache
def _linear_algebra() -> Any:
    return ThreadpoolController().select(user_api="blas")


def in_threads(work: Callable[[T], R], items: Iterable[T], doing: str = "") -> Iterator[R]:
    """`work` for each item in order, with progress as `steps` gives it."""
    items, count = list(items), 1
    if len(items) >= _FEWEST_ITEMS:
        allowed = (each["num_threads"] for each in _linear_algebra().info())
        count = min(min(allowed, default=1), _MOST_THREADS)
    if count == 1 or not _in_use.acquire(blocking=False):
        yield from map(work, steps(items, doing))
        return
    try:
        with _linear_algebra().limit(limits=1), ThreadPoolExecutor(count) as pool:
            submitted = (pool.submit(work, item) for item in items)
            under_way: deque[Future[R]] = deque(islice(submitted, 2 * count))
            for _ in steps(items, doing):
                yield under_way.popleft().result()
                under_way.extend(islice(submitted, 1))
    finally:
        _in_use.release()
