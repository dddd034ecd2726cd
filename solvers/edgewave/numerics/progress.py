"""How far a long computation has got, and how long it still needs.

A solver says how its work divides, with `steps` and `stage`. These nest, and cost next to nothing.
A thread reads them for whoever is `watching`, so that even one long call of LAPACK is not silent.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")

QUIET_SECONDS, TICK_SECONDS = 1.5, 0.4


@dataclass(frozen=True)
class Progress:
    """The state of a computation. `seconds_left` is None until a part of it has been timed."""

    doing: str
    seconds: float
    seconds_left: float | None

    @property
    def fraction(self) -> float | None:
        """The share of the whole time that has passed, as far as that is known."""
        left = self.seconds_left
        return None if left is None else self.seconds / (self.seconds + left)

    def __str__(self) -> str:
        if (left := self.seconds_left) is None:
            return f"{self.doing}, {_spelt(self.seconds)} so far"
        return f"{self.doing}, about {_spelt(left)} left"


def _spelt(seconds: float) -> str:
    if seconds >= 100:
        return f"{seconds / 60:.0f} min"
    return f"{5 * round(seconds / 5) if seconds > 20 else max(round(seconds), 1)} s"


@dataclass(eq=False)
class _Loop:
    """A loop under way: the costs that are done, in hand and to come, and when it got there."""

    doing: str
    began: float
    step_began: float
    in_hand: float = 0.0
    to_come: float = 0.0
    done: float = 0.0
    # How long the step in hand should take, if the solver knows.
    expected: float | None = None

    def seconds_left(self, now: float, in_step: float | None) -> float | None:
        """Until the loop ends, given what its inner loops say of the step in hand."""
        if in_step is None:
            if self.done:
                expected = (self.step_began - self.began) * self.in_hand / self.done
            elif (expected := self.expected or 0.0) == 0:
                return None
            in_step = max(expected - (now - self.step_began), expected / 20)
        rate = (now - self.began + in_step) / ((self.done + self.in_hand) or 1)
        return in_step + rate * self.to_come


class _Loops(list[_Loop]):
    """The loops under way, outermost first. `objection` is what their listener has raised."""

    objection: BaseException | None = None

    def heed(self) -> None:
        if self.objection:
            raise self.objection


_loops: ContextVar[_Loops | None] = ContextVar("loops", default=None)


def steps(items: Iterable[T], doing: str = "", costs: Sequence[float] | None = None) -> Iterator[T]:
    """The items of a long loop, whose pace then tells the time left.

    Args:
        doing: What the loop does, in a word or two for the user: "assembling". The outermost
            loop that says so is shown.
        costs: Of each item, in any unit. By default they are equal. If they are given the items
            may be lazy, and more than these: each further one is taken to cost as the last.
    """
    if _loops.get() is None:
        return iter(items)
    if costs is None:
        items = list(items)
        costs = [1.0] * len(items)
    return _timed(items, doing, list(costs) or [1.0])


def _timed(items: Iterable[T], doing: str, costs: list[float]) -> Iterator[T]:
    with _entered(doing, costs[0], sum(costs[1:])) as loop:
        for index, item in enumerate(items, 1):
            yield item
            if (loops := _loops.get()) is not None:
                loops.heed()
            loop.step_began, loop.done = time.monotonic(), loop.done + loop.in_hand
            loop.in_hand = costs[min(index, len(costs) - 1)]
            loop.to_come = max(loop.to_come - loop.in_hand, 0.0)


def stage(
    doing: str = "", share: float = 1.0, seconds: float | None = None
) -> AbstractContextManager[Any]:
    """A block that is about `share` of the work that is left in the step around it.

    `seconds` is how long it should take, for a block with no `steps` of its own.
    """
    return nullcontext() if _loops.get() is None else _entered(doing, share, 1 - share, seconds)


@contextmanager
def _entered(
    doing: str, in_hand: float, to_come: float, expected: float | None = None
) -> Iterator[_Loop]:
    loops, now = _loops.get(), time.monotonic()
    loops = _Loops() if loops is None else loops
    loops.heed()
    loops.append(loop := _Loop(doing, now, now, in_hand, to_come, expected=expected))
    try:
        yield loop
    finally:
        loops.remove(loop)


def _progress_of(loops: Sequence[_Loop], began: float) -> Progress:
    now, left = time.monotonic(), None
    for loop in reversed(loops):
        left = loop.seconds_left(now, left)
    doing = next((loop.doing for loop in loops if loop.doing), "computing")
    return Progress(doing, now - began, left)


@contextmanager
def watching(listener: Callable[[Progress], object] | None) -> Iterator[None]:
    """Tell a listener of the work within, from another thread, once it has taken a while.

    With None the work stays quiet, even on a terminal. What the listener raises ends the work,
    at its next step.
    """
    loops, began, ended = _Loops(), time.monotonic(), threading.Event()

    def tick() -> None:
        pause = QUIET_SECONDS
        while listener and not ended.wait(pause):
            try:
                listener(_progress_of(loops.copy(), began))
            except BaseException as objection:
                loops.objection = objection
                return
            pause = TICK_SECONDS

    thread, token = threading.Thread(target=tick, daemon=True), _loops.set(loops)
    if listener:
        thread.start()
    try:
        yield
    finally:
        _loops.reset(token)
        ended.set()
        if listener:
            thread.join()


def on_terminal(wanted: bool | None) -> AbstractContextManager[None]:
    """Draw a bar on standard error for long work, unless it is watched already.

    None asks for one only if that is a terminal.
    """
    if _loops.get() is not None:
        return nullcontext()
    if wanted is None and not (sys.stderr and sys.stderr.isatty()):
        return nullcontext()
    return watching(None) if wanted is False else _with_a_bar()


@contextmanager
def _with_a_bar() -> Iterator[None]:
    bars: list[Any] = []

    def draw(progress: Progress) -> None:
        if not bars:
            from tqdm import tqdm

            look = "{percentage:3.0f}% |{bar:20}| {desc}"
            bars.append(tqdm(total=1.0, leave=False, bar_format=look))
        bars[0].n = progress.fraction or bars[0].n
        bars[0].set_description_str(f"{progress}; Ctrl+C cancels")

    try:
        with watching(draw):
            yield
    finally:
        for bar in bars:
            bar.close()
