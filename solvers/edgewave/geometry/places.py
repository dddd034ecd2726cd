"""Sources and observers in one form, because reciprocity lets the solvers swap them."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from edgewave.geometry.faces import Face
from edgewave.numerics.arrays import ComplexArray, dot


@dataclass(frozen=True, eq=False)
class Places:
    """Points x + jy, or with `far` the unit vectors towards points at infinity.

    In three dimensions `values` has a real row [x, y, z] for each.
    """

    values: ComplexArray
    far: bool

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self.values[index], self.far)

    def in_units_of(self, length: float) -> Self:
        """The same places, with every coordinate divided by `length`."""
        if self.far:
            return self
        # Complex division would round otherwise than the vertices do, and move points off corners.
        scaled = np.ascontiguousarray(self.values).view(float) / length
        return type(self)(scaled.view(self.values.dtype), far=False)

    def seen_from(self, origin: Any) -> ComplexArray:
        """Vectors from `origin` towards the places."""
        return self.values if self.far else self.values - origin

    def mirrored(self, plane: Face) -> Self:
        """The images of the places in a straight face's line."""
        height = dot(self.seen_from(plane.origin), plane.normal)
        return type(self)(self.values - 2 * height * plane.normal, self.far)
