"""The four terms of a wedge's diffraction coefficient, shared by the exact field and the rays."""

from typing import Any, NamedTuple

import numpy as np

from edgewave.numerics.arrays import FloatArray
from edgewave.numerics.phase import sine

# How the offset of each term changes with the observer's angle, and with the source's.
OBSERVER_SLOPE = np.array([[1], [-1], [1], [-1]])
SOURCE_SLOPE = np.array([[-1], [1], [1], [-1]])


class Poles(NamedTuple):
    """The terms of a wedge's coefficient: Kouyoumjian and Pathak (1974), (25). Each has a row.

    `offset` is the angle by which the observer is on the lit side of the term's nearest shadow or
    reflection boundary, and `weight` the sign of the wave that ends there.
    """

    weight: FloatArray
    offset: FloatArray
    n: float
    mixed: bool

    def angular(self) -> FloatArray:
        """cot(offset/2n), or csc between a soft and a hard face; 0 exactly on a boundary."""
        on_boundary = self.offset == 0
        x = np.where(on_boundary, 1.0, self.offset / (2 * self.n))
        return np.where(on_boundary, 0.0, 1 / (sine(x) if self.mixed else np.tan(x)))

    def angular_slope(self) -> FloatArray:
        """The derivative of `angular` by the offset, off the boundaries."""
        x = self.offset / (2 * self.n)
        return np.asarray(-(np.cos(x) if self.mixed else 1.0) / (2 * self.n * sine(x) ** 2))


def lit_by(beta: Any, index: Any, exterior: float) -> FloatArray:
    """The angle by which the image `index`, at β = ±φ ± φ0, clears the edge."""
    return np.asarray(np.pi + beta - 2 * exterior * index)


def nearest_poles(phi: Any, phi0: Any, exterior: float, reflections: tuple[int, int]) -> Poles:
    """The terms for an observer at phi and a source at phi0.

    `reflections` are the coefficients of the faces at 0 and at `exterior`: -1 soft, +1 hard.
    """
    first, second = reflections
    beta = OBSERVER_SLOPE * phi + SOURCE_SLOPE * phi0
    index = np.round((np.pi + beta) / (2 * exterior))
    weight = np.array([[1], [1], [first], [first]]) * (
        1 - 2 * (index.astype(int) & 1) if first != second else np.ones_like(index)
    )
    return Poles(weight, lit_by(beta, index, exterior), exterior / np.pi, first != second)
