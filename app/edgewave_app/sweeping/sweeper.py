"""Runs a sweep in the background, coarse to fine, and reports as it goes."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from edgewave.numerics.arrays import FloatArray
from edgewave_app.computing.jobs import Failure, attempt
from edgewave_app.computing.pools import Workers, work_key
from edgewave_app.computing.scheduler import Lane, Loop
from edgewave_app.sweeping.plan import Plan, Sample

# A map's points are so many that they go in batches, which end after this time.
_BATCH, _BATCH_SECONDS = 50, 0.15


@dataclass
class Progress:
    """`figures` has a row for each method, and NaN where a point is missing or still to come."""

    plan: Plan
    figures: FloatArray
    done: list[int] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def finished(self) -> bool:
        return len(self.done) == math.prod(self.plan.shape)


class Step(NamedTuple):
    figures: list[float | Failure]
    note: str | None


class Sweeper:
    """Each job is short, so a sweep stops promptly and visitors take turns."""

    def __init__(self, workers: Workers, loop: Loop, report: Callable[[Progress], None]) -> None:
        self._pool, self._report = workers.background, report
        self._lane: Lane[list[Step]] = Lane(loop, self._arrive)
        self._order: list[int] = []
        self._progress: Progress

    def start(self, plan: Plan) -> None:
        """The plan that was last cancelled goes on from where it was."""
        self.cancel()
        if not self._order or self._progress.plan != plan:
            self._order = _coarse_to_fine(plan)
            self._progress = Progress(plan, np.full((len(plan.methods), len(self._order)), np.nan))
        self._next()

    def cancel(self) -> None:
        self._lane.cancel()

    def _next(self) -> None:
        plan = self._progress.plan
        points = self._order[: _BATCH if plan.second else 1]
        # With one key, the jobs go to the worker that holds their factorizations.
        self._lane.request(self._pool, partial(_steps, plan, points), work_key(plan.case))

    def _arrive(self, outcome: list[Step] | Failure, latest: bool) -> None:
        progress = self._progress
        for values, note in [Step([outcome], None)] if isinstance(outcome, Failure) else outcome:
            point = self._order.pop(0)
            progress.notes += filter(None, [note])
            for row, value in enumerate(values):
                if not isinstance(value, Failure) and math.isfinite(value):
                    progress.figures[row, point] = value
            progress.refusals += [v.message for v in values if isinstance(v, Failure)][:1]
            progress.done.append(point)
        if self._order:
            self._next()
        self._report(progress)


def _coarse_to_fine(plan: Plan) -> list[int]:
    """The outline comes first. A map goes line by line, along a setting that keeps the body."""
    lines = np.arange(math.prod(plan.shape)).reshape(plan.shape)
    if not plan.second or plan.second.setting.section in ("source", "scan"):
        lines = lines.T
    last = len(lines) - 1
    order = sorted(range(len(lines)), key=lambda i: -(i & -i if 0 < i < last else last + 1))
    return list(lines[order].ravel().tolist())


def _steps(plan: Plan, points: list[int]) -> list[Step]:
    steps, deadline = [], time.monotonic() + _BATCH_SECONDS
    for point in points:
        step = attempt(partial(_step, plan, point))
        steps.append(Step([step], None) if isinstance(step, Failure) else step)
        if time.monotonic() > deadline:
            break
    return steps


def _step(plan: Plan, point: int) -> Step:
    sample = Sample(plan, point)
    figures = [attempt(partial(plan.figure.compute, sample, method)) for method in plan.methods]
    return Step(figures, sample.note())
