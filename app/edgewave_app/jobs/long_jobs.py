"""The jobs of one visitor that have run for long enough to be shown, and to be cancelled."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from edgewave.numerics import Progress


class LongJob(NamedTuple):
    title: str
    progress: Progress
    give_up: Callable[[], None]


class LongJobs:
    """`running` has them by their lanes. Each of `watchers` is called when that changes."""

    def __init__(self) -> None:
        self.running: dict[Hashable, LongJob] = {}
        self.watchers: list[Callable[[], None]] = []

    def show(self, lane: Hashable, job: LongJob) -> None:
        self.running[lane] = job
        self._tell()

    def drop(self, lane: Hashable) -> None:
        if self.running.pop(lane, None):
            self._tell()

    def give_up(self) -> None:
        """Stops them all at once."""
        for job in list(self.running.values()):
            job.give_up()

    def _tell(self) -> None:
        for watcher in self.watchers:
            watcher()
