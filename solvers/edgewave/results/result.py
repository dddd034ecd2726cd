"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from edgewave.case.case import Case
from edgewave.numerics.arrays import ComplexArray, FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """One method's curve for one case.

    Attributes:
        field: The total field at each scan point, or F(φ) for a far-field or backscatter scan.
            NaN inside a body and at a source; infinite where the quantity really diverges.
            For a grid, this and the other arrays have the shape (ny, nx).
        incident: The source's free-space field at each scan point; zero where `field` is F.
        parts: For a ray method, the named rays that sum to `field`. Otherwise empty.
        error: For a rigorous method, the estimated error as a fraction of the largest magnitude.
            Otherwise None.
        notes: Plain sentences, such as where an approximation is out of its range.
    """

    case: Case
    method: str
    field: ComplexArray
    incident: ComplexArray
    parts: Mapping[str, ComplexArray]
    error: float | None
    notes: tuple[str, ...]

    @property
    def abscissa(self) -> FloatArray:
        """Degrees for an angular scan, distance along a line, or the index in a list of points."""
        return self.case.scan.arranged(self.case.scan.abscissa())

    @property
    def scattered(self) -> ComplexArray:
        return self.field - self.incident

    @property
    def level_db(self) -> FloatArray:
        """20·log10 of the magnitude of `field`."""
        return decibels(self.field)


def decibels(field: ComplexArray) -> FloatArray:
    with np.errstate(divide="ignore"):
        return np.asarray(20 * np.log10(np.abs(field)))
