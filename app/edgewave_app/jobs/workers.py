"""The pools of one server process, each for its kind of job."""

from dataclasses import dataclass
from typing import Self

import loky

from edgewave_app.jobs.cluster import Cluster
from edgewave_app.jobs.pools import Pool, Processes, Threads
from edgewave_app.jobs.process import LOWEST_PRIORITY
from edgewave_app.jobs.sharing import Sharing


def default_size(servers: int = 1) -> int:
    """A server process's share of the cores that a container's quota lets us use, from 2 to 8."""
    return min(max(int(loky.cpu_count()) // servers, 2), 8)


@dataclass(frozen=True)
class Workers:
    """Rays never queue behind a factorization, nor that behind a map, a sweep or a fit.

    `heavy` is a cluster if there is one, and otherwise the same as `background`.
    """

    quick: Pool
    slow: Pool
    background: Pool
    heavy: Pool
    local: Pool

    @classmethod
    def start(cls, count: int | None = None, scheduler: str | None = None) -> Self:
        """`scheduler` is the address of a Dask cluster, which also takes over all long solves."""
        count = count or default_size()
        cluster = Cluster(scheduler, Processes(count, LOWEST_PRIORITY)) if scheduler else None
        quick, slow, background = (
            Sharing(Processes(count, 1)),
            Sharing(Processes(count, 10, cluster)),
            Sharing(Processes(count, LOWEST_PRIORITY, cluster)),
        )
        return cls(quick, slow, background, cluster or background, Threads(2))

    def stop(self) -> None:
        for pool in (self.quick, self.slow, self.background, self.heavy, self.local):
            pool.stop()
