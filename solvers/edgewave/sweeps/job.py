"""What a worker is sent, and what it sends back."""

import os
import threading
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from threadpoolctl import ThreadpoolController

from edgewave.case.case import Case
from edgewave.errors import InputError
from edgewave.numerics.arrays import ComplexArray
from edgewave.numerics.cache import CAPACITY_BYTES, set_capacity
from edgewave.results.solving import solve
from edgewave.sweeps.parameters import Point


class Solved(NamedTuple):
    """A point's `Result`, less what all points share."""

    field: ComplexArray
    incident: ComplexArray
    parts: Mapping[str, ComplexArray]
    error: float | None
    notes: tuple[str, ...]
    components: tuple[str, ...] = ()


# A point that failed gives the reason.
Outcome = Solved | str

_last = threading.local()


@dataclass(frozen=True)
class Job:
    """The case, the method and the tolerance of a sweep. `home` is the process that began it."""

    case: Case
    method: str
    tolerance: float
    home: int = field(default_factory=os.getpid)
    # Dask would answer the very same call with the failure that it remembers.
    is_retry: bool = False

    def solve_points(self, points: Sequence[Point]) -> list[Outcome]:
        """The outcome of each point. A failure is caught, and given as its reason."""
        # Workers that each used every core would only hold each other up.
        with _libraries().limit(limits=1) if self._is_away else nullcontext():
            return [self._solve(point) for point in points]

    @property
    def _is_away(self) -> bool:
        return os.getpid() != self.home

    def _solve(self, point: Point) -> Outcome:
        try:
            case = self.case.replace(point)
            if self._is_away:
                _forget_other_bodies(case)
            result = solve(case, self.method, tolerance=self.tolerance, progress=False)
        except Exception as error:
            return reason(error)
        return Solved(*(getattr(result, name) for name in Solved._fields))


def _forget_other_bodies(case: Case) -> None:
    """Empty a worker's cache when the body changes, since a sweep never comes back to one."""
    body = case.scene, case.wavelength
    if getattr(_last, "body", body) != body:
        set_capacity(CAPACITY_BYTES)
    _last.body = body


def reason(error: BaseException) -> str:
    """An exception as one line for `Sweep.failures`."""
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


@cache
def _libraries() -> Any:
    return ThreadpoolController()
