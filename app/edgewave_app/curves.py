"""Keeps a visitor's curves up to date with the state: cheap first, latest wins."""

from collections.abc import Callable
from functools import partial
from typing import Any

import edgewave as ew
from edgewave.results.solving import is_rigorous
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers, work_key
from edgewave_app.computing.scheduler import Lane, Loop, Timer
from edgewave_app.display.compared import OTHERS, compare_active, compare_others, dbsm_offset
from edgewave_app.display.frame import Frame
from edgewave_app.display.scanning import curve_case, page_case, point_count
from edgewave_app.display.style import MEASURED
from edgewave_app.display.traces import Display, same_axes
from edgewave_app.state import State

# A frame waits this long at most for the rays, and for curves that cost under PROMPT_SECONDS.
# Without the wait, they would blink: dimmed at each step of a slider, and bright just after.
PATIENCE_SECONDS = 0.25
PROMPT_SECONDS = 0.035
# Curves that cost more than HEAVY_SECONDS start only once the case has rested.
HEAVY_SECONDS = 0.3
REST_SECONDS = 0.2


class Curves:
    """Calls each of its `viewers` with every new frame."""

    def __init__(self, state: State, workers: Workers, loop: Loop) -> None:
        self.viewers: list[Callable[[Frame], None]] = []
        self.last_seconds: dict[tuple[str, str], float] = {}
        self._state, self._workers, self._loop = state, workers, loop
        self._lanes: dict[str, Lane[Any]] = {}
        self._asked: dict[str, tuple[Any, ...]] = {}
        self._held: dict[str, Callable[[], None]] = {}
        self._outcomes: dict[str, Any] = {}
        self._failures: dict[str, str] = {}
        self._pending: set[str] = set()
        self._due = False
        self._patience = Timer(loop, PATIENCE_SECONDS, self._publish)
        self._rest = Timer(loop, REST_SECONDS, self._on_rest)
        shown = [
            "case",
            "ticked",
            "measurement",
            "others",
            "quantity",
            "scattered",
            "pinned",
            "region",
        ]
        state.param.watch(lambda *_: self._compute(), shown)
        self._compute()
        self._publish()

    def redraw(self) -> None:
        """Ask for a new frame. Several requests in a row give one."""
        if not self._due:
            self._due = True
            self._loop.soon(self._publish)

    def _compute(self) -> None:
        state, whole = self._state, curve_case(self._state.case)
        self._case = case = page_case(whole)
        self._left_out = point_count(whole.scan) - point_count(case.scan)
        self._methods = ew.methods(case)
        wanted: dict[str, tuple[Any, ...]] = {
            method: (ew.solve, case, method) for method in self._methods if method in state.ticked
        }
        if state.measurement and MEASURED in state.ticked:
            with_exact = "exact" in state.ticked
            wanted[MEASURED] = compare_active, case, state.measurement, with_exact
            if state.others:
                wanted[OTHERS] = compare_others, case, (state.measurement, state.others), with_exact
        for key, old in list(self._asked.items()):
            # An old curve stands in for a new one only if it is of the same sort.
            new = wanted.get(key)
            if not new or new[2] != old[2] or not _alike(old[1], case):
                self._drop(key)
        for key in sorted(wanted, key=lambda key: (not self._is_quick(key), self._cost(key))):
            if wanted[key] != self._asked.get(key):
                self._ask(key, wanted[key])
        self._rest.restart()
        self._advance()

    def _cost(self, key: str) -> float:
        return self.last_seconds.get((self._state.case.scene.kind, key), 0.0)

    def _ask(self, key: str, call: tuple[Any, ...]) -> None:
        if key not in self._lanes:
            self._lanes[key] = Lane(self._loop, partial(self._arrive, key))
        self._asked[key] = call
        self._pending.add(key)
        pool = self._workers.quick if self._is_quick(key) else self._workers.slow
        job = partial(call[0], *call[1:])
        start = partial(
            self._lanes[key].request, pool, job, work_key(call[1]), shared=call[0] is ew.solve
        )
        if self._cost(key) < HEAVY_SECONDS:
            self._held.pop(key, None)
            start()
        else:
            self._lanes[key].cancel()
            self._held[key] = start

    def _is_prompt(self, key: str) -> bool:
        """A frame costs the server as much as a curve does, so a busy one draws fewer."""
        return self._cost(key) < (HEAVY_SECONDS if self._loop.busy else PROMPT_SECONDS)

    def _is_quick(self, key: str) -> bool:
        return (
            key not in (MEASURED, OTHERS)
            and not is_rigorous(key)
            and self._cost(key) < HEAVY_SECONDS
        )

    def _drop(self, key: str) -> None:
        self._lanes[key].cancel()
        self._pending.discard(key)
        for table in (self._asked, self._held, self._outcomes, self._failures):
            table.pop(key, None)

    def _on_rest(self) -> None:
        while self._held:
            self._held.popitem()[1]()
        # Kept until now, so that a refusal does not blink while a slider moves within it.
        if outdated := self._pending & self._failures.keys():
            for key in outdated:
                del self._failures[key]
            self._advance()

    def _arrive(self, key: str, outcome: object, latest: bool) -> None:
        self.last_seconds[self._state.case.scene.kind, key] = self._lanes[key].seconds
        if not isinstance(outcome, Failure):
            self._outcomes[key] = outcome
            self._failures.pop(key, None)
        elif latest:
            self._failures[key] = outcome.message
            self._outcomes.pop(key, None)
        if latest:
            self._pending.discard(key)
        self._advance()

    def _advance(self) -> None:
        if not any(self._is_prompt(key) or self._is_quick(key) for key in self._pending):
            self.redraw()
        elif not self._patience.running:
            self._patience.restart(2 if self._loop.busy else 1)

    def _publish(self) -> None:
        self._patience.stop()
        self._due = False
        state, data = self._state, self._state.measurement
        self.frame = Frame(
            case=self._case,
            display=Display(state.quantity, state.scattered, dbsm_offset(self._case, data)),
            methods=self._methods,
            ticked=state.ticked,
            results={
                name: self._outcomes[name] for name in self._methods if name in self._outcomes
            },
            measurement=data,
            compared=self._outcomes.get(MEASURED),
            others=self._outcomes.get(OTHERS, ()),
            pending=frozenset(self._pending),
            failures=dict(self._failures),
            pinned=state.pinned,
            region=state.region,
            left_out=self._left_out,
        )
        for viewer in self.viewers:
            viewer(self.frame)


def _alike(one: ew.Case, other: ew.Case) -> bool:
    return one.scene.kind == other.scene.kind and same_axes(one, other)
