"""What `solve` needs from a table of methods."""

from collections.abc import Iterable
from dataclasses import dataclass

from edgewave.method.problem import Answer
from edgewave.numerics.arrays import BoolArray, ComplexArray


@dataclass(frozen=True, eq=False)
class Plan:
    """`incident` and the ever better `answers` cover the scan's `defined` points only."""

    defined: BoolArray
    incident: ComplexArray
    answers: Iterable[Answer]
    notes: tuple[str, ...] = ()
