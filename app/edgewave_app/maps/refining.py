"""Keeps a map up to date: a coarse image follows the case, and finer ones come once it rests."""

from collections.abc import Callable
from functools import partial

from edgewave.model.fields import Pair
from edgewave_app.jobs import Failure
from edgewave_app.maps.image import FEWEST_PER_WAVELENGTH, MapImage, MapPlan, map_image
from edgewave_app.pools import Pool, work_key
from edgewave_app.scheduler import Lane, Loop, Timer

COARSE, FINE, FINEST = 2500, 26_000, 130_000
PIXELS_PER_CELL = 2
REST_SECONDS = 0.3
# An image that took longer is not followed by a finer one.
PATIENCE_SECONDS = 4.0


def point_counts(plan: MapPlan, pixels: Pair) -> list[float]:
    """The coarse image shows true waves wherever that costs less than the fine one."""
    enough = min(pixels[0] * pixels[1] / PIXELS_PER_CELL**2, FINEST)
    waves = plan.window.points_for(plan.case.wavelength / (FEWEST_PER_WAVELENGTH + 0.3))
    coarse = max(COARSE, waves) if waves < FINE / 2 else COARSE
    return [coarse, *([FINE] if enough > 2 * FINE else []), max(enough, 2 * coarse)]


class Refining:
    """`outcome` is the newest image. It is `stale` if it belongs to an earlier plan."""

    def __init__(self, pool: Pool, loop: Loop, redraw: Callable[[], None]) -> None:
        self.outcome: MapImage | Failure | None = None
        self.stale = self.refining = False
        self._pool, self._redraw = pool, redraw
        self._lane = Lane[MapImage](loop, self._arrive)
        self._rest = Timer(loop, REST_SECONDS, self._refine)
        self._plan: MapPlan | None = None
        self._counts: list[float] = []

    def ask(self, plan: MapPlan | None, pixels: Pair) -> None:
        """None stops the work, and drops the image."""
        if plan == self._plan:
            return
        old, self._plan = self._plan, plan
        self.stale, self.refining = plan is not None, False
        if not (old and plan and _alike(old, plan)):
            self.outcome = None
            self._lane.cancel()
        if plan:
            self._counts = point_counts(plan, pixels)
            self._rest.restart()
            self._request(plan)

    def _request(self, plan: MapPlan) -> None:
        job = partial(map_image, plan, self._counts.pop(0))
        self._lane.request(self._pool, job, work_key(plan.case), shared=True)

    def _arrive(self, outcome: MapImage | Failure, latest: bool) -> None:
        failed = isinstance(outcome, Failure)
        # A finer image may be refused for its size, and the coarser one still holds.
        if not failed or (latest and self.stale):
            self.outcome = outcome
        if latest:
            self.stale = False
            self.refining = (
                bool(self._counts) and not failed and self._lane.seconds < PATIENCE_SECONDS
            )
            if not self._rest.running:
                self._refine()
        self._redraw()

    def _refine(self) -> None:
        if self._plan and self.refining:
            self._request(self._plan)


def _alike(one: MapPlan, other: MapPlan) -> bool:
    """Whether the image of one may stand in for that of the other."""
    return (one.case.scene.kind, one.case.unit) == (other.case.scene.kind, other.case.unit)
