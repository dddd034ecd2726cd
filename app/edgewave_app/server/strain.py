"""How hard pressed the server's one event loop is, over all its visitors."""

import time
from weakref import WeakKeyDictionary

from edgewave_app.jobs.scheduler import CROWD

# Callbacks that wait this long for their turn make the server busy.
BUSY_SECONDS = 0.02
# So does working for this share of the time in a crowd, after which waits soon grow.
BUSY_SHARE = 0.4
# A visitor counts as at work for this long after a turn on the loop.
AT_WORK_SECONDS = 5.0
LOOK_SECONDS = 0.5


class Strain:
    def __init__(self) -> None:
        self._lag_seconds = self._share = 0.0
        self._last_turns: WeakKeyDictionary[object, float] = WeakKeyDictionary()
        self._at_work, self._looked_at, self._worked = 0, time.monotonic(), time.thread_time()

    @property
    def busy(self) -> bool:
        is_filling_up = self._share > BUSY_SHARE and self._at_work >= CROWD
        return is_filling_up or self._lag_seconds > BUSY_SECONDS

    def others_at_work(self, visitor: object) -> int:
        counted = self._last_turns.get(visitor, 0.0) > self._looked_at - AT_WORK_SECONDS
        return max(self._at_work - counted, 0)

    def note_turn(self, visitor: object, waited: float) -> None:
        """To be called on the event loop's thread."""
        # One long wait, as behind a newcomer's page, says little.
        self._lag_seconds += 0.05 * (min(waited, 5 * BUSY_SECONDS) - self._lag_seconds)
        now, last = time.monotonic(), self._last_turns.get(visitor, 0.0)
        self._last_turns[visitor] = now
        if now - self._looked_at > LOOK_SECONDS:
            worked = time.thread_time()
            self._share = (worked - self._worked) / (now - self._looked_at)
            self._at_work = sum(now - turn < AT_WORK_SECONDS for turn in self._last_turns.values())
            self._looked_at, self._worked = now, worked
        elif last <= self._looked_at - AT_WORK_SECONDS:
            self._at_work += 1
