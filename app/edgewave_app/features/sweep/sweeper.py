"""Feeds a sweep to the shared pool in short jobs, coarse to fine, and reports as it goes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from edgewave.numerics import FloatArray
from edgewave_app.features.sweep.plan import Batch, Plan
from edgewave_app.jobs.outcomes import Failure, attempt
from edgewave_app.jobs.pools import work_key
from edgewave_app.jobs.scheduler import Lane, Loop
from edgewave_app.jobs.workers import Workers

# A job takes as many steps as the last one's pace allows in this time.
_JOB_SECONDS, _MOST_STEPS = 0.15, 50

Index = tuple[int, ...]


@dataclass
class Progress:
    """What a sweep has found so far.

    `figures` has an axis of methods, and then the plan's. NaN marks a step without a value.
    """

    plan: Plan
    figures: FloatArray
    done: list[Index] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def finished(self) -> bool:
        return len(self.done) == math.prod(self.plan.shape)


class Step(NamedTuple):
    figures: list[float | Failure]
    notes: list[str]


class Sweeper:
    """Runs a sweep's plan on the workers.

    Each job is short, so a sweep stops promptly and visitors take turns.
    """

    def __init__(self, workers: Workers, loop: Loop, report: Callable[[Progress], None]) -> None:
        self._pool, self._report = workers.heavy, report
        self._lane: Lane[list[Step]] = Lane(loop, self._arrive)
        self._lines: list[list[Index]] = []
        self._progress: Progress
        self._size = 1

    def start(self, plan: Plan) -> None:
        """Starts a plan.

        The plan that was last cancelled goes on from where it was.
        """
        self.cancel()
        if not self._lines or self._progress.plan != plan:
            self._lines, self._size = _coarse_to_fine(plan), 1
            self._progress = Progress(plan, np.full((len(plan.methods), *plan.shape), np.nan))
        self._next()

    def cancel(self) -> None:
        self._lane.cancel()

    def _next(self) -> None:
        plan, steps = self._progress.plan, self._lines[0][: self._size]
        block = tuple(slice(a, b + 1) for a, b in zip(steps[0], steps[-1], strict=True))
        # With one key, the jobs go to the worker that holds their factorizations.
        self._lane.request(self._pool, partial(_steps, plan, block), work_key(plan.case))

    def _arrive(self, outcome: list[Step] | Failure, latest: bool) -> None:
        progress = self._progress
        steps = [Step([outcome], [])] if isinstance(outcome, Failure) else outcome
        for values, notes in steps:
            index = self._lines[0].pop(0)
            for row, value in enumerate(values):
                if not isinstance(value, Failure) and math.isfinite(value):
                    progress.figures[row, *index] = value
            progress.refusals += [v.message for v in values if isinstance(v, Failure)][:1]
            progress.notes += notes[:1]
            progress.done.append(index)
        pace = len(steps) / max(self._lane.seconds, 1e-6)
        self._size = int(np.clip(pace * _JOB_SECONDS, 1, min(2 * self._size, _MOST_STEPS)))
        self._lines = list(filter(None, self._lines))
        if self._lines:
            self._next()
        self._report(progress)


def _coarse_to_fine(plan: Plan) -> list[list[Index]]:
    """Lines of steps, the outline first. A map's lines run along a value that keeps the body."""
    across = int(len(plan.axes) == 2 and plan.axes[1].value.section not in ("source", "scan"))
    lines: list[list[Index]] = [[] for _ in plan.axes[across].steps]
    for index in np.ndindex(*plan.shape):
        lines[index[across]].append(index)
    last = len(lines) - 1
    order = sorted(range(len(lines)), key=lambda i: -(i & -i if 0 < i < last else last + 1))
    return [lines[i] for i in order]


def _steps(plan: Plan, block: tuple[slice, ...]) -> list[Step]:
    return [
        Step([attempt(partial(plan.figure.compute, each, m)) for m in plan.methods], each.notes)
        for each in Batch(plan, block).samples()
    ]
