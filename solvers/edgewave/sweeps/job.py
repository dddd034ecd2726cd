"""What a worker is sent, and what it sends back."""

import os
import threading
from collections.abc import Sequence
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
from edgewave.sweeps.parameters import Point, case_at


class Solved(NamedTuple):
    field: ComplexArray
    error: float | None
    notes: tuple[str, ...]


# A point that failed gives the reason.
Outcome = Solved | str

_last = threading.local()


@dataclass(frozen=True)
class Job:
    case: Case
    method: str
    tolerance: float
    home: int = field(default_factory=os.getpid)
    # Dask would answer the very same call with the failure that it remembers.
    is_retry: bool = False

    def solve_points(self, points: Sequence[Point]) -> list[Outcome]:
        # Workers that each used every core would only hold each other up.
        with _libraries().limit(limits=1) if self._is_away else nullcontext():
            return [self._solve(point) for point in points]

    @property
    def _is_away(self) -> bool:
        return os.getpid() != self.home

    def _solve(self, point: Point) -> Outcome:
        try:
            case = case_at(self.case, point)
            if self._is_away:
                _forget_other_bodies(case)
            result = solve(case, self.method, tolerance=self.tolerance)
        except Exception as error:
            return reason(error)
        return Solved(result.field, result.error, result.notes)


def _forget_other_bodies(case: Case) -> None:
    """A sweep never comes back to a body, and every worker would fill its cache with them."""
    body = case.scene, case.wavelength
    if getattr(_last, "body", body) != body:
        set_capacity(CAPACITY_BYTES)
    _last.body = body


def reason(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


@cache
def _libraries() -> Any:
    return ThreadpoolController()
