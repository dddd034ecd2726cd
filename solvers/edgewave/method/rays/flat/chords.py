"""The elements of a rim, and the chords across the plate that join them."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from edgewave.geometry.rims import Rim
from edgewave.numerics import cache
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.phase import cis
from edgewave.physics.media import UNIT_WAVENUMBER as K

# In wavelengths. The phase of a path may grow twice as fast as the way along an edge.
_SPACING = 0.2
# Towards a corner the elements shrink by this exponent at most, down to this share of the spacing.
# The charge at a metal corner is so singular that the error falls only as the cube root of that.
_GRADING, _FINEST = 0.6, {False: 2e-3, True: 5e-7}
_DEEP = 3.0
# The values of ln(tan(γ/2)) at which an element's pattern along the plate is kept.
_GRID = np.arange(-12.0, 12.5)
_STENCIL = 6


class Mesh(NamedTuple):
    """How a rim is divided: how far from its corners, and into elements how long at most."""

    reach: float
    spacing: float
    grading: float
    is_vector: bool

    @classmethod
    def of(cls, rim: Rim, reach: float, is_vector: bool, angle: float | None = None) -> "Mesh":
        """A mesh that resolves the shortest chords, and if need be an `angle` between them."""
        if angle is None:
            return cls(reach, min(_SPACING, rim.breadth / 4), _GRADING, is_vector)
        return cls(reach, min(_SPACING, 0.7 * angle * rim.breadth), 0.6 * _GRADING, is_vector)

    def count(self, rim: Rim) -> int:
        """The number of its elements on a rim."""
        return sum(len(steps) for i in range(len(rim)) for steps in _Rule(rim, i, self).steps())


@dataclass(frozen=True, eq=False)
class Chords:
    """Elements, and tables with a row for each that describe its chord to every other.

    Attributes:
        places: For each edge, where its elements lie along it.
        weights: The length of each element.
        slopes: tan(γ/2) of the angle between each chord and the row's own edge.
        waves: Green's function along each chord, or 0 within one edge.
        to_grid: The weights that interpolate from `_GRID` to each chord.
    """

    places: list[FloatArray]
    weights: FloatArray
    slopes: FloatArray
    waves: ComplexArray
    to_grid: FloatArray

    @classmethod
    def kept(cls, rim: Rim, mesh: Mesh) -> Self:
        """The chords of a rim, from the cache."""
        return cache.prepared(("chords", rim.key, mesh), lambda: cls._of(rim, mesh))

    @classmethod
    def _of(cls, rim: Rim, mesh: Mesh) -> Self:
        rules = (_Rule(rim, i, mesh) for i in range(len(rim)))
        places, lengths = zip(*(rule.elements() for rule in rules), strict=True)
        edge = np.repeat(np.arange(len(rim)), [len(each) for each in places])
        points = rim.origins[edge] + rim.headings[edge] * np.concatenate(places)
        ways = (points - points[:, None]) / rim.headings[edge, None]
        crosses = (edge != edge[:, None]) & (ways.imag > 1e-12 * np.abs(ways))
        crosses &= crosses.T
        ways = np.where(crosses, ways, 1j)
        distance, slopes = np.abs(ways), np.tan(np.angle(ways) / 2)
        waves = crosses * cis(-K * distance) / (4 * np.pi * distance)
        weights, to_grid = np.concatenate(lengths), _interpolation(np.log(slopes))
        return cls(list(places), weights, slopes.astype("f4"), waves.astype("c8"), to_grid)

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def nbytes(self) -> int:
        """The memory that they take in the cache."""
        return self.to_grid.nbytes + 3 * self.slopes.nbytes

    def diffracted(self, arriving: ComplexArray) -> ComplexArray:
        """What leaves each element along each chord, from what arrives: (element, chord, source).

        With both rays along the plate, soft and hard edges have the one pattern -2/cosh(η/2).
        """
        pattern = (-2 / np.cosh((_GRID + _GRID[:, None]) / 2)).astype("f4")
        gathered = self.to_grid.transpose(0, 2, 1) @ arriving.view("f4")
        gathered *= self.weights[:, None, None].astype("f4")
        return np.asarray(self.to_grid @ (pattern @ gathered)).view("c8")


@dataclass(frozen=True, eq=False)
class _Rule:
    """The trapezoidal rule along one edge, in a variable that is logarithmic near its corners."""

    rim: Rim
    index: int
    mesh: Mesh

    @property
    def _grading(self) -> float:
        """The step in that logarithm. The short chords of a sharp corner need a fine one."""
        corners = [each for each in self.rim.ends[self.index] if each >= 0]
        return self.mesh.grading * min(0.75 * float(self.rim.angles[corners].min()), 1)

    @property
    def _length(self) -> float:
        return float(np.ptp(self.rim.spans[self.index]))

    def steps(self) -> list[range]:
        """The whole numbers of its nodes. It has a gap if the edge is longer than two reaches."""
        spacing, depth = self.mesh.spacing, -math.log(_FINEST[self.mesh.is_vector])
        first = -math.ceil((depth + _DEEP) / 2 / self._grading)
        within = math.ceil(self.mesh.reach / spacing)
        if np.isinf(self._length):
            return [range(first, within)]
        whole = math.ceil(self._length / spacing)
        if whole <= 2 * within:
            return [range(first, whole - first)]
        return [range(first, within), range(whole - within, whole - first)]

    def elements(self) -> tuple[FloatArray, FloatArray]:
        """The places and the lengths of the elements. A smooth window ends them at the reach."""
        spacing, grading, length = self.mesh.spacing, self._grading, self._length
        if np.isfinite(length):
            spacing = length / math.ceil(length / spacing)
        x = grading * np.concatenate(
            [np.arange(each.start, each.stop) + 0.5 for each in self.steps()]
        )
        span = grading * length / spacing
        # Deep in a corner all is static and smooth in the logarithm, so the steps double there.
        early, late = -_DEEP - x, x - span - _DEEP
        rate = 1 + special.expit(early) + special.expit(late)
        x = x - np.logaddexp(0, early) + np.logaddexp(0, late)
        along = spacing / grading * (np.logaddexp(0, x) - np.logaddexp(0, x - span))
        weights = spacing * rate * special.expit(x) * special.expit(span - x) * -np.expm1(-span)
        if len(self.steps()) > 1 or np.isinf(length):
            beyond = np.minimum(along, length - along) - self.mesh.reach
            weights *= special.erfc(5 * (beyond / (0.6 * self.mesh.reach) + 0.5)) / 2
        return along * (-1 if np.isinf(self.rim.spans[self.index, 0]) else 1), weights


def _interpolation(values: FloatArray) -> FloatArray:
    """Lagrange's weights of the nearest nodes of `_GRID`, along a new last axis."""
    place = (np.clip(values, _GRID[0], _GRID[-1]) - _GRID[0]).astype("f4").ravel()
    first = np.clip(place.astype(int) - _STENCIL // 2 + 1, 0, len(_GRID) - _STENCIL)
    gaps = [place - first.astype("f4") - n for n in range(_STENCIL)]
    weights = np.zeros(place.size * len(_GRID), "f4")
    first += len(_GRID) * np.arange(place.size)
    for n in range(_STENCIL):
        others = [m for m in range(_STENCIL) if m != n]
        weights[first + n] = math.prod(gaps[m] for m in others) / math.prod(n - m for m in others)
    return weights.reshape(*values.shape, -1)
