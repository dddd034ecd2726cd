"""The sector's harmonics, kept in bands of degree that every source, scan and tolerance share."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from edgewave.method.sector_problem import SectorProblem, clearances
from edgewave.numerics import cache
from edgewave.numerics.arrays import FloatArray
from edgewave.numerics.progress import steps
from edgewave.numerics.quadrature import gauss, interpolation
from edgewave.numerics.sphero_conal import Coordinates, Harmonics, Rim, harmonics

_WIDTH = 10
# Degrees crowd at whole and half numbers, so the limits of a band keep away from those.
_OFFSET = 0.27
_NODES = 40
_MOST_KEPT = 1500


@dataclass(frozen=True, eq=False)
class Band:
    """The harmonics of one range of degree.

    A radial function is smooth in the degree, so it is needed at a few `nodes` only.

    `interpolation` has a row for each harmonic, and a column for each node.
    """

    index: int
    harmonics: Harmonics
    nodes: FloatArray
    interpolation: FloatArray

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return self.harmonics.nbytes + self.interpolation.nbytes


def bands_below(problem: SectorProblem, degree: float) -> list[Band]:
    """The bands that hold every harmonic below a degree."""
    rim, indices = _rim(problem), range(_count(degree))
    return [
        cache.prepared(("sector band", rim, index), partial(_band, rim, index))
        for index in steps(indices, "finding the harmonics", [(i + 1) ** 2.5 for i in indices])
    ]


def nodes_below(degree: float) -> int:
    """How many radial functions each radius needs."""
    return _count(degree) * _NODES


def harmonics_at(problem: SectorProblem, band: Band, directions: FloatArray) -> FloatArray:
    """A band's harmonics, shape (directions, harmonics).

    Those of a curve are kept, as they hold at every wavelength.
    """

    def evaluate() -> FloatArray:
        return band.harmonics.at(_coordinates(problem, directions))

    if len(directions) > _MOST_KEPT:
        return evaluate()
    key = ("sector harmonics", problem.angle, problem.boundary, band.index, directions.tobytes())
    return cache.prepared(key, evaluate)


def slopes_at(problem: SectorProblem, band: Band, directions: FloatArray) -> FloatArray:
    """A band's harmonics and their slopes along `gradients_at`: (3, directions, harmonics)."""

    def evaluate() -> FloatArray:
        return band.harmonics.with_slopes(_coordinates(problem, directions))

    if len(directions) > _MOST_KEPT:
        return evaluate()
    key = ("sector slopes", problem.angle, problem.boundary, band.index, directions.tobytes())
    return cache.prepared(key, evaluate)


def gradients_at(problem: SectorProblem, directions: FloatArray) -> FloatArray:
    """The gradients of the two sphero-conal coordinates, shape (2, directions, 3)."""
    gradients = _rim(problem).gradients(_coordinates(problem, directions))
    return np.asarray(gradients @ _turn(problem).T)


def _turn(problem: SectorProblem) -> FloatArray:
    """The matrix that takes rows [x, y, z] to axes with x through the narrow angle's middle."""
    middle = problem.angle / 2 + math.pi * problem.reflex
    cos, sin = math.cos(middle), math.sin(middle)
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def _coordinates(problem: SectorProblem, directions: FloatArray) -> Coordinates:
    turned = directions @ _turn(problem)
    return _rim(problem).coordinates(turned, clearances(problem.angle, directions))


def _rim(problem: SectorProblem) -> Rim:
    return Rim(problem.narrow_angle, problem.narrow_is_hard)


def _count(degree: float) -> int:
    return max(math.ceil((degree - _OFFSET) / _WIDTH), 1)


def _band(rim: Rim, index: int) -> Band:
    low, high = (_WIDTH * n + _OFFSET for n in (index, index + 1))
    if index == 0:
        # Close to the tip, r^ν falls too fast over the first band to be interpolated.
        first = harmonics(rim, 0, high)
        return Band(index, first, first.degrees, np.eye(len(first.degrees)))
    found = harmonics(rim, low, high)
    weights = interpolation(_NODES, (found.degrees - low) / _WIDTH)
    return Band(index, found, low + _WIDTH * gauss(_NODES)[0], weights)
