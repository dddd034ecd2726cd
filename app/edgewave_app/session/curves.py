"""Keeps a session's frame up to date: cheap curves first, and the latest request wins."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from edgewave.method import is_rigorous
from edgewave_app.jobs.outcomes import Failure
from edgewave_app.jobs.pools import work_key
from edgewave_app.jobs.scheduler import CROWD, Lane, Soon, Timer
from edgewave_app.session.frame import PINNED, Request, blank_frame
from edgewave_app.session.scanning import curve_case, page_case, point_count
from edgewave_app.style import method_style

if TYPE_CHECKING:
    from edgewave_app.session.session import Session

# A frame waits this long at most for the rays, and for curves that cost under PROMPT_SECONDS.
# Without the wait, they would blink: dimmed at each step of a slider, and bright just after.
PATIENCE_SECONDS = 0.25
PROMPT_SECONDS = 0.035
# Curves that cost more than HEAVY_SECONDS start only once the case has rested.
HEAVY_SECONDS = 0.3
REST_SECONDS = 0.2
# A visitor whose curve has waited this long for others is told why.
HELD_UP_SECONDS = 1.0


class Curves:
    """Each curve has a lane of its own. `last_seconds` is its cost, by the scene's kind and key."""

    def __init__(self, session: "Session") -> None:
        self.last_seconds: dict[tuple[str, str], float] = {}
        self._session, self._loop = session, session.loop
        self._lanes: dict[str, Lane[Any]] = {}
        self._asked: dict[str, Request] = {}
        self._held: dict[str, Callable[[], None]] = {}
        self._outcomes: dict[str, Any] = {}
        self._pending: set[str] = set()
        self._next_frame = Soon(self._loop, self._publish)
        self._patience = Timer(self._loop, PATIENCE_SECONDS, self._publish)
        self._rest = Timer(self._loop, REST_SECONDS, self._on_rest)
        session.param.watch(self._compute, ["case", "pinned", "bench"])
        session.view.param.watch(
            self._compute, ["curves", "quantity", "field", "component", "mean_over"]
        )
        self._compute()
        self._publish()

    @property
    def are_held_up(self) -> bool:
        """Whether the last curves had to wait for those of a crowd."""
        waited = max((self._lanes[key].waited for key in self._asked), default=0.0)
        return waited > HELD_UP_SECONDS and self._loop.others_at_work >= CROWD

    def _compute(self, *_: object) -> None:
        session = self._session
        case, pinned = page_case(session.case), session.pinned and page_case(session.pinned)
        left_out = point_count(curve_case(session.case).scan) - point_count(case.scan)
        self._blank = blank_frame(case, pinned, session.view, session.bench, left_out)
        wanted = self._blank.requests()
        for key, old in list(self._asked.items()):
            # An old curve stands in for a new one only if it is of the same sort.
            if key not in wanted or not wanted[key].is_like(old):
                self._drop(key)
        for key in sorted(wanted, key=lambda key: (not self._is_quick(key), self._cost(key))):
            if wanted[key] != self._asked.get(key):
                self._ask(key, wanted[key])
        if self._held or any(isinstance(each, Failure) for each in self._outcomes.values()):
            self._rest.restart()
        self._advance()

    def _cost(self, key: str) -> float:
        return self.last_seconds.get((self._blank.case.scene.kind, key), 0.0)

    def _is_quick(self, key: str) -> bool:
        is_ray_curve = key in self._blank.methods and not is_rigorous(key)
        return is_ray_curve and self._cost(key) < HEAVY_SECONDS

    @property
    def _is_sparing(self) -> bool:
        """A frame costs the server as much as a curve does, so in a crowd it draws fewer."""
        return self._loop.busy or self._loop.others_at_work >= CROWD

    def _is_prompt(self, key: str) -> bool:
        return self._cost(key) < (HEAVY_SECONDS if self._is_sparing else PROMPT_SECONDS)

    def _ask(self, key: str, request: Request) -> None:
        if key not in self._lanes:
            title = method_style(key.removeprefix(PINNED)).label
            self._lanes[key] = Lane(self._loop, partial(self._arrive, key), title=title)
        self._asked[key] = request
        self._pending.add(key)
        lane, workers = self._lanes[key], self._session.workers
        pool = workers.quick if self._is_quick(key) else workers.slow
        start = partial(lane.request, pool, request.job(), work_key(request.case), shared=True)
        self._held.pop(key, None)
        if self._cost(key) < HEAVY_SECONDS:
            start()
        else:
            lane.cancel()
            self._held[key] = start

    def _drop(self, key: str) -> None:
        self._lanes[key].cancel()
        self._pending.discard(key)
        for table in (self._asked, self._held, self._outcomes):
            table.pop(key, None)

    def _on_rest(self) -> None:
        while self._held:
            self._held.popitem()[1]()
        # Kept until now, so that a refusal does not blink while a slider moves within it.
        for key in self._pending:
            if isinstance(self._outcomes.get(key), Failure):
                del self._outcomes[key]
                self._advance()

    def _arrive(self, key: str, outcome: object, latest: bool) -> None:
        self.last_seconds[self._blank.case.scene.kind, key] = self._lanes[key].seconds
        if latest or not isinstance(outcome, Failure):
            self._outcomes[key] = outcome
        if latest:
            self._pending.discard(key)
        self._advance()

    def _advance(self) -> None:
        if not any(self._is_prompt(key) or self._is_quick(key) for key in self._pending):
            self._next_frame.request()
        elif not self._patience.running:
            self._patience.restart(2 if self._is_sparing else 1)

    def _publish(self) -> None:
        self._patience.stop()
        self._session.frame = self._blank.filled(self._outcomes, self._pending)
