"""The wave at the end of a path from the source to a point.

A path that bends only at the edges unfolds into a straight one, which subtends some angle s at the
tip. So its length depends on s alone, here through its `level`, -cos²(s/2). The ray through the
tip has level 0. Shorter rays have levels from -1, and longer paths go on to infinity.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from edgewave.method.sector_problem import SectorProblem
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.phase import cis

# The tip itself has no direction, so it is moved this far along an edge.
_CLOSEST = 1e-30


@dataclass(frozen=True, eq=False)
class Paths:
    """The lengths and waves of the paths from the source to some points.

    Levels and delays have the points along their last axis.

    The `delay` of a path is the phase by which it is longer than the ray through the tip.
    """

    radii: FloatArray
    source_radius: float
    wavelength: float
    wavenumber: float

    @classmethod
    def of(cls, problem: SectorProblem) -> Self:
        """The paths to the points of a problem."""
        radii = np.maximum(problem.radii, _CLOSEST)
        return cls(
            radii, max(problem.source_radius, _CLOSEST), problem.wavelength, problem.wavenumber
        )

    def at(self, index: Any) -> Self:
        """The paths to the points that an index selects."""
        return replace(self, radii=self.radii[index])

    @property
    def _far(self) -> bool:
        return bool(np.isinf(self.source_radius))

    @property
    def tip_rate(self) -> FloatArray:
        """The growth of the delay with the level, at level 0."""
        return 2 * self.wavenumber * self.radii / (1 + self.radii / self.source_radius)

    def stretch(self, half_chord: FloatArray) -> FloatArray:
        """The length of the ray with this sin(s/2), over that of the ray through the tip."""
        if self._far:
            return np.ones_like(half_chord)
        r, r0 = self.radii, self.source_radius
        return np.asarray(np.hypot(r - r0, 2 * np.sqrt(r * r0) * half_chord) / (r + r0))

    def delay(self, level: FloatArray, stretch: FloatArray) -> FloatArray:
        """The delay of the path with this level and stretch."""
        return np.asarray(2 * self.tip_rate * level / (1 + stretch))

    def stretch_at(self, delay: FloatArray) -> FloatArray:
        """The stretch of the path with this delay."""
        return np.asarray(1 + delay / (self.wavenumber * (self.radii + self.source_radius)))

    def level_at(self, delay: FloatArray) -> FloatArray:
        """The level of the path with this delay."""
        return np.asarray(delay * (1 + self.stretch_at(delay)) / (2 * self.tip_rate))

    @property
    def tip_wave(self) -> ComplexArray:
        """The source's wave at the end of the ray through the tip."""
        if self._far:
            return np.exp(-1j * self.wavenumber * self.radii)
        length = self.radii + self.source_radius
        return np.asarray(
            np.exp(-1j * self.wavenumber * length) / (4 * np.pi * length * self.wavelength)
        )

    def wave(self, delay: FloatArray, stretch: FloatArray) -> ComplexArray:
        """The source's wave at the end of the path with this delay and stretch."""
        return np.asarray(self.tip_wave * cis(-delay) / stretch)
