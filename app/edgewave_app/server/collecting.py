"""Full garbage collections, put off until the server is quiet.

One walks every open page's models, which for a class holds everybody up for a third of a second.
Panel would make one for each visitor who leaves, and Python would make others in between.
"""

import asyncio
import gc
import time

from edgewave_app.server.patches import replace_collection

YOUNG_OBJECTS, NEVER = 10_000, 2**31 - 1
LOOK_SECONDS, QUIET_SHARE = 1.0, 0.03
# A server that is never quiet collects after this much work, so that its memory stays bounded.
# Visitors who stay leave little behind.
MOST_WORK_SECONDS, WHILE_ALL_STAY_SECONDS = 30.0, 180.0


async def collect_when_quiet() -> None:
    """To be started once all is imported. It runs until it is cancelled."""
    someone_left = asyncio.Event()
    replace_collection(someone_left.set)
    gc.freeze()  # no collection need walk the libraries
    gc.set_threshold(YOUNG_OBJECTS, NEVER)
    last = time.thread_time()
    while True:
        start = time.thread_time()
        await asyncio.sleep(LOOK_SECONDS)
        now = time.thread_time()
        is_quiet = now - start < QUIET_SHARE * LOOK_SECONDS
        most = MOST_WORK_SECONDS if someone_left.is_set() else WHILE_ALL_STAY_SECONDS
        if (is_quiet and someone_left.is_set()) or now - last > most:
            someone_left.clear()
            gc.collect()
            last = time.thread_time()
