"""From a case and its parameters to a `Sweep`."""

import math
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from contextlib import nullcontext, suppress
from itertools import product

import numpy as np

from edgewave.case.case import Case, check_is_case
from edgewave.case.limits import MOST_SWEEP_VALUES
from edgewave.errors import InputError, advice, shown
from edgewave.numerics.arrays import BoolArray, ComplexArray, batches
from edgewave.results.solving import TOLERANCE, methods
from edgewave.sweeps.checkpoint import open_checkpoint
from edgewave.sweeps.job import Job, Outcome
from edgewave.sweeps.parameters import Point, Value, needs_factorization, read_parameters
from edgewave.sweeps.result import Index, Sweep
from edgewave.sweeps.workers import Chunk, Runner

_LARGEST_CHUNK = 32
_MOST_PART_VALUES = MOST_SWEEP_VALUES


def sweep(
    case: Case,
    parameters: Mapping[str, Iterable[Value]],
    executor: Executor | None = None,
    *,
    method: str = "exact",
    tolerance: float = 1e-6,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> Sweep:
    """Solve a case for every combination of the values of `parameters`.

    Their names are the paths of `case.settings()`, such as "frequency", "scene.width" or
    "scene.bodies[0].fill.permittivity.re". A point that fails is NaN in the result, and is listed
    in its `failures`; if all fail, that is an InputError.

    Args:
        executor: Any `concurrent.futures.Executor`. Without one, the points are solved here.
        checkpoint: A file that keeps each solved point. The same call then solves only the rest.
        progress: Whether to draw a bar on standard error. By default, only on a terminal.

    Examples:
        >>> values = {"scene.boundary": ["soft", "hard"], "source.angle": [30, 60, 90]}
        >>> ew.sweep(case, values).field.shape
        (2, 3, 361)
    """
    from tqdm import tqdm

    check_is_case(case)
    values = read_parameters(case, parameters)
    job = Job(case, _read_method(case, values, method), TOLERANCE.read("tolerance", tolerance))
    _check_executor(executor)
    table = _Table(job, values)
    with nullcontext() if checkpoint is None else open_checkpoint(checkpoint, job) as kept:
        unsolved = np.ones(table.size, bool)
        for number in range(table.size if kept else 0):
            if kept and (solved := kept.find(table.point(number))):
                table.enter(number, solved)
                unsolved[number] = False
        hidden = None if progress is None else not progress
        done = table.size - int(unsolved.sum())
        with tqdm(total=table.size, initial=done, unit=" points", disable=hidden) as bar:

            def deliver(number: int, outcome: Outcome) -> None:
                table.enter(number, outcome)
                if kept and not isinstance(outcome, str):
                    kept.keep(table.point(number), outcome)
                bar.update()

            runner, chunks = Runner(job, table.point, deliver), _chunks(values, unsolved)
            if executor is None:
                runner.run_here(chunks)
            else:
                runner.run_on(executor, chunks)
    return table.result()


def _read_method(case: Case, values: Mapping[str, tuple[Value, ...]], method: object) -> str:
    """The method, if it applies to the case or at an end of the sweep, as a series may."""
    names = list(methods(case))
    for end in (min, max):
        with suppress(InputError):
            names += methods(case.replace({name: end(each) for name, each in values.items()}))
    if not isinstance(method, str) or method not in names:
        hint = advice(method, list(dict.fromkeys(names)))
        raise InputError(f"method = {shown(method)} does not apply to this case; {hint}")
    return method


def _check_executor(executor: object) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor = {shown(executor)} is not a concurrent.futures.Executor; "
            "give one, such as ProcessPoolExecutor() or Dask's client.get_executor()"
        )


def _chunks(values: Mapping[str, tuple[Value, ...]], unsolved: BoolArray) -> list[Chunk]:
    """The unsolved points in batches. Those that share a factorization go together."""
    dear = [needs_factorization(name) for name in values]
    numbers = np.arange(len(unsolved)).reshape([len(each) for each in values.values()])
    bodies = math.prod(np.compress(dear, numbers.shape).tolist())
    rows = numbers.transpose(np.argsort(np.logical_not(dear), kind="stable")).reshape(bodies, -1)
    size = min(math.ceil(rows.size / 16), _LARGEST_CHUNK)
    if rows.shape[1] == 1:
        # These share nothing, and are put together only to spare a great many messages.
        rows, size = rows.T, min(math.ceil(rows.size / 500), size)
    chunks = (row[part] for row in rows for part in batches(len(row), size))
    return [left for chunk in chunks if (left := chunk[unsolved[chunk]].tolist())]


class _Table:
    """The outcomes so far. Points are numbered as in a flattened array."""

    def __init__(self, job: Job, values: Mapping[str, tuple[Value, ...]]) -> None:
        self._job, self._values = job, values
        self._shape = tuple(map(len, values.values()))
        self.size = math.prod(self._shape)
        self._components: tuple[str, ...] = ()
        self._fields: dict[str, ComplexArray] = {}
        self._parts: dict[str, ComplexArray] | None = {}
        self._error = np.full(self._shape, np.nan)
        self._notes: dict[Index, tuple[str, ...]] = {}
        self._failures: dict[Index, str] = {}

    def _index(self, number: int) -> Index:
        return tuple(map(int, np.unravel_index(number, self._shape)))

    def point(self, number: int) -> Point:
        places = zip(self._values.items(), self._index(number), strict=True)
        return {name: each[place] for (name, each), place in places}

    def enter(self, number: int, outcome: Outcome) -> None:
        index = self._index(number)
        if isinstance(outcome, str):
            self._failures[index] = outcome
            return
        self._components = outcome.components
        self._put(self._fields, index, {"field": outcome.field, "incident": outcome.incident})
        names = {*(self._parts or ()), *outcome.parts}
        if len(names) * self._fields["field"].size > _MOST_PART_VALUES:
            self._parts = None
        if self._parts is not None:
            self._put(self._parts, index, outcome.parts)
        self._error[index] = np.nan if outcome.error is None else outcome.error
        if outcome.notes:
            self._notes[index] = outcome.notes

    def _put(
        self, arrays: dict[str, ComplexArray], index: Index, values: Mapping[str, ComplexArray]
    ) -> None:
        shape = self._job.case.scan.shape + (len(self._components),) * bool(self._components)
        for name, value in values.items():
            if name not in arrays:
                arrays[name] = np.zeros(self._shape + shape, complex)
            arrays[name][index] = value.reshape(shape)

    def result(self) -> Sweep:
        failures = dict(sorted(self._failures.items()))
        if len(failures) == self.size:
            raise InputError(f"every point of the sweep failed: {next(iter(failures.values()))}")
        for array, index in product(
            [*self._fields.values(), *(self._parts or {}).values()], failures
        ):
            array[index] = complex(np.nan, np.nan)
        if self._parts is None:
            first = (0,) * len(self._shape)
            too_many = "The rays' parts are not kept, as they would take too much memory."
            self._notes[first] = (*self._notes.get(first, ()), too_many)
        return Sweep(
            case=self._job.case,
            method=self._job.method,
            tolerance=self._job.tolerance,
            parameters={name: np.array(each) for name, each in self._values.items()},
            field=self._fields["field"],
            incident=self._fields["incident"],
            parts=self._parts or {},
            components=self._components,
            error=self._error,
            notes=dict(sorted(self._notes.items())),
            failures=failures,
        )
