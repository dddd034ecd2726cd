"""What a worker is sent, and what it sends back."""

import os
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from threadpoolctl import ThreadpoolController

from edgewave.arrays import ComplexArray
from edgewave.model.case import Case
from edgewave.model.errors import InputError
from edgewave.solve import solve
from edgewave.sweep.parameters import Point, case_at


class Solved(NamedTuple):
    field: ComplexArray
    error: float | None
    notes: tuple[str, ...]


# A point that failed gives the reason.
Outcome = Solved | str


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
        with nullcontext() if os.getpid() == self.home else _libraries().limit(limits=1):
            return [self._solve(point) for point in points]

    def _solve(self, point: Point) -> Outcome:
        try:
            result = solve(case_at(self.case, point), self.method, tolerance=self.tolerance)
        except Exception as error:
            return reason(error)
        return Solved(result.field, result.error, result.notes)


def reason(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


@cache
def _libraries() -> Any:
    return ThreadpoolController()
