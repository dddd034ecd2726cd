"""Keeps a map up to date: a coarse image follows the case, and finer ones come once it rests."""

from collections.abc import Callable
from functools import partial

from edgewave.case import Pair
from edgewave_app.features.map.image import FEWEST_PER_WAVELENGTH, MapImage, MapPlan, map_image
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.pools import Pool, work_key
from edgewave_app.jobs.scheduler import CROWD, Lane, Loop, Timer

COARSE, FINE, FINEST = 2500, 26_000, 130_000
# Each picture of a pulse, which takes some eighty maps.
PULSE = 9000
PIXELS_PER_CELL = 2
# Time for the browser to paint the curves, which on one machine it does with the same processor.
AFTER_CURVES_SECONDS = 0.07
REST_SECONDS = 0.3
# A busy server puts curves first, and a map off: for these numbers of rests in turn, at most.
# In a crowd the same goes for all but the coarse image.
PUT_OFF = 1, 3, 6
# An image that took longer is not followed by a finer one.
PATIENCE_SECONDS = 4.0


def point_counts(plan: MapPlan, pixels: Pair) -> list[float]:
    """How many points the coarse and the fine image get.

    The coarse image shows true waves wherever that costs less than the fine one.
    """
    if plan.shows == "pulse":
        return [PULSE]
    enough = min(pixels[0] * pixels[1] / PIXELS_PER_CELL**2, FINEST)
    waves = plan.window.points_for(plan.case.wavelength / (FEWEST_PER_WAVELENGTH + 0.3))
    coarse = max(COARSE, waves) if waves < FINE / 2 else COARSE
    return [coarse, *([FINE] if enough > 2 * FINE else []), max(enough, 2 * coarse)]


class Refining:
    """Computes a map coarsely, and then finely once the case rests.

    `outcome` is the newest image. It is `stale` if it belongs to an earlier plan.
    """

    def __init__(self, pool: Pool, loop: Loop, redraw: Callable[[], None]) -> None:
        self.outcome: MapImage | Failure | None = None
        self.stale = self.refining = False
        self._pool, self._loop, self._redraw = pool, loop, redraw
        self._lane = Lane[MapImage](loop, self._arrive, title="Map")
        self._turn = Timer(loop, AFTER_CURVES_SECONDS, self._next)
        self._rest = Timer(loop, REST_SECONDS, self._next)
        self._plan: MapPlan | None = None
        self._counts: list[float] = []
        self._is_due, self._put_off = False, 0

    def ask(self, plan: MapPlan | None, pixels: Pair, *, curves_pending: bool = False) -> None:
        """Starts on a plan. None stops the work, and drops the image."""
        if plan == self._plan:
            return
        old, self._plan = self._plan, plan
        self.stale = self._is_due = plan is not None
        self.refining, self._put_off = False, 0
        if not (old and plan and _alike(old, plan)):
            self.outcome = None
            self._lane.cancel()
        if plan:
            self._counts = point_counts(plan, pixels)
            self._rest.restart()
            if not self._turn.running:
                self._turn.restart(3 if curves_pending else 1)

    def _next(self) -> None:
        if self._plan is None or not self._is_due or (self.refining and self._rest.running):
            return
        must_wait = self._loop.busy or (self.refining and self._loop.others_at_work >= CROWD)
        if must_wait and self._put_off < len(PUT_OFF):
            self._rest.restart(PUT_OFF[self._put_off])
            self._put_off += 1
            return
        self._is_due = False
        job = partial(map_image, self._plan, self._counts.pop(0))
        self._lane.request(self._pool, job, work_key(self._plan.case), shared=True)

    def _arrive(self, outcome: MapImage | Failure, latest: bool) -> None:
        failed, latest = isinstance(outcome, Failure), latest and not self._is_due
        # A finer image may be refused for its size, and the coarser one still holds.
        if not failed or (latest and self.stale):
            self.outcome = outcome
        if latest:
            is_quick = self._lane.seconds < PATIENCE_SECONDS
            self.stale = False
            self.refining = self._is_due = bool(self._counts) and is_quick and not failed
            self._next()
        self._redraw()


def _alike(one: MapPlan, other: MapPlan) -> bool:
    """Whether the image of one may stand in for that of the other."""
    return (one.case.scene.kind, one.case.unit) == (other.case.scene.kind, other.case.unit)
