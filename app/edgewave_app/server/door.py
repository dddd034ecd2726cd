"""Lets newcomers in one at a time, after the visitors who are already at work.

Building a page costs as much as ten updates. A crowd that was let in at once would freeze every
open page, and none of it would see a curve before the last page was built.
"""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

# Beyond so many in line a newcomer is told to come back, before a browser or a proxy gives up.
LONGEST_LINE = 40
# The event loop is idle if it comes round within this, twice in a row.
IDLE_SECONDS, NAP_SECONDS = 0.002, 0.001
# On a server that is never idle, newcomers wait this long each.
PATIENCE_SECONDS = 0.3


class Door:
    def __init__(self) -> None:
        self._lock, self._in_line = asyncio.Lock(), 0

    @property
    def is_crowded(self) -> bool:
        return self._in_line >= LONGEST_LINE

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        self._in_line += 1
        try:
            async with self._lock:
                await _until_idle()
                yield
        finally:
            self._in_line -= 1


async def _until_idle() -> None:
    deadline, idle_rounds = time.monotonic() + PATIENCE_SECONDS, 0
    while idle_rounds < 2 and time.monotonic() < deadline:
        # By processor time, which a coarse timer or another process does not stretch.
        start = time.thread_time()
        await asyncio.sleep(NAP_SECONDS)
        idle_rounds = idle_rounds + 1 if time.thread_time() - start < IDLE_SECONDS else 0
