"""Lets newcomers in one at a time, after the visitors who are already at work.

Building a page costs as much as ten updates. A crowd that was let in at once would freeze every
open page, and none of it would see a curve before the last page was built.
"""

import asyncio
import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

# Beyond so many in line a newcomer is told to come back, before a browser or a proxy gives up.
LONGEST_LINE = 40
# The event loop is idle if it comes round within this, twice in a row.
IDLE_SECONDS, NAP_SECONDS = 0.002, 0.001
# On a server that is never idle, a newcomer is let in for each such span of time.
PATIENCE_SECONDS = 0.3


class _Newcomer:
    def __init__(self) -> None:
        self.admitted, self.served = asyncio.Event(), asyncio.Event()


class Door:
    def __init__(self) -> None:
        self._line: deque[_Newcomer] = deque()
        self._keeper: asyncio.Task[None] | None = None

    @property
    def is_crowded(self) -> bool:
        return len(self._line) >= LONGEST_LINE

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        self._line.append(newcomer := _Newcomer())
        if self._keeper is None or self._keeper.done():
            self._keeper = asyncio.create_task(self._let_in())
        try:
            await newcomer.admitted.wait()
            yield
        finally:
            newcomer.served.set()

    async def _let_in(self) -> None:
        while self._line:
            start = time.monotonic()
            await _until_idle()
            # Where one round of the loop takes seconds, one newcomer a round would starve the line.
            due = max(int((time.monotonic() - start) / PATIENCE_SECONDS), 1)
            batch = [self._line.popleft() for _ in range(min(due, len(self._line)))]
            for newcomer in batch:
                newcomer.admitted.set()
            for newcomer in batch:
                await newcomer.served.wait()


async def _until_idle() -> None:
    deadline, idle_rounds = time.monotonic() + PATIENCE_SECONDS, 0
    while idle_rounds < 2 and time.monotonic() < deadline:
        # By processor time, which a coarse timer or another process does not stretch.
        start = time.thread_time()
        await asyncio.sleep(NAP_SECONDS)
        idle_rounds = idle_rounds + 1 if time.thread_time() - start < IDLE_SECONDS else 0
