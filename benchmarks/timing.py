"""Timing on one thread of a machine that may be busy."""

import time
from collections.abc import Callable

from edgewave.case.scene import outline_at
from edgewave.numerics import cache


def forget() -> None:
    """Drop every factorization, matrix and mode that an earlier solve prepared."""
    cache.set_capacity(cache.CAPACITY_BYTES)
    outline_at.cache_clear()


def best_times(*works: Callable[[], object], rounds: int, cold: bool = True) -> list[float]:
    """The least processor time of each. If `cold`, nothing prepared is left for the next run.

    They take turns, so that all meet the same conditions, and a quick one runs thrice in its turn.
    """

    def seconds(work: Callable[[], object]) -> float:
        if cold:
            forget()
        start = time.process_time()
        work()
        return time.process_time() - start

    def turn(work: Callable[[], object]) -> float:
        first = seconds(work)
        return first if first > 1 else min(first, seconds(work), seconds(work))

    laps = [[turn(work) for work in works] for _ in range(rounds)]
    return [min(times) for times in zip(*laps, strict=True)]


def duration(seconds: float) -> str:
    value, unit = (seconds, "s") if seconds >= 1 else (1000 * seconds, "ms")
    return f"{float(f'{value:.3g}'):g} {unit}"
