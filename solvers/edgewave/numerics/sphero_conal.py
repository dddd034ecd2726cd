"""The harmonics of a hemisphere whose rim is soft on one arc and hard on the rest.

They separate in sphero-conal coordinates into two Lamé functions, as in Satterwhite's (1974)
solution for the quarter-plane. The two equations share the degree ν, and their values of a sum
to 0. Each pair of eigenvalues falls with ν, and so gives exactly one harmonic.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edgewave.numerics.arrays import BoolArray, FloatArray, IntArray
from edgewave.numerics.cache import prepared
from edgewave.numerics.lame import LameBasis, LamePencil

# The step in degree between full diagonalizations.
_RUNG = 1.0
_CONVERGED = 1e-13
_MOST_SWEEPS = 60


class Coordinates(NamedTuple):
    """Places by Jacobi's sn and cn of their two sphero-conal coordinates, shape (2, places)."""

    sn: FloatArray
    cn: FloatArray


@dataclass(frozen=True)
class Rim:
    """A hemisphere's rim: an `arc` of at most π that is hard or soft, and the rest the opposite."""

    arc: float
    arc_is_hard: bool

    def bases(self, degree: float) -> tuple[LameBasis, LameBasis]:
        """The bases of the two Lamé equations, for harmonics up to a degree."""
        cos, sin = math.cos(self.arc / 2), math.sin(self.arc / 2)
        rest_is_soft = self.arc_is_hard
        return (
            LameBasis(cos, sin, (not rest_is_soft, rest_is_soft), degree),
            LameBasis(sin, cos, (rest_is_soft, rest_is_soft), degree),
        )

    def coordinates(self, directions: FloatArray, clearances: FloatArray) -> Coordinates:
        """The coordinates of unit vectors, shape (N, 3), with z ≥ 0 and x through the arc's middle.

        `clearances` are their two components at right angles to the arc's ends, x·sin ± y·cos.
        """
        cos, sin = math.cos(self.arc / 2), math.sin(self.arc / 2)
        x, y, z = directions.T
        # p and q are k·cn of each coordinate, from p² - q² and pq.
        difference = math.cos(self.arc) * z * z - clearances[0] * clearances[1]
        product = cos * sin * z
        larger = np.sqrt((np.hypot(difference, 2 * product) + np.abs(difference)) / 2)
        smaller = product / np.maximum(larger, 1e-300)
        p, q = np.where(difference > 0, [larger, smaller], [smaller, larger])
        sn = np.stack([x / np.hypot(cos, q), y / np.hypot(sin, p)])
        cn = np.stack([p / cos, q / sin])
        length = np.hypot(sn, cn)
        return Coordinates(sn / length, cn / length)

    def gradients(self, places: Coordinates) -> FloatArray:
        """The gradients of both coordinates on the unit sphere, shape (2, places, 3).

        They are infinite at the ends of the arc and opposite them.
        """
        cos, sin = math.cos(self.arc / 2), math.sin(self.arc / 2)
        (sn1, sn2), (cn1, cn2) = places
        dn1, dn2 = np.hypot(cn1, sin * sn1), np.hypot(cn2, cos * sn2)
        # The derivatives of (sn1·dn2, sn2·dn1, cn1·cn2), which are orthogonal and equally long.
        tangents = np.array(
            [
                [cn1 * dn1 * dn2, -cos * cos * sn1 * cn1 * sn2, -sn1 * dn1 * cn2],
                [-sin * sin * sn2 * cn2 * sn1, cn2 * dn2 * dn1, -sn2 * dn2 * cn1],
            ]
        )
        return np.asarray((tangents / ((cos * cn1) ** 2 + (sin * cn2) ** 2)).transpose(0, 2, 1))


@dataclass(frozen=True, eq=False)
class Harmonics:
    """Some harmonics, orthonormal on the hemisphere.

    `accuracy` is the relative size of their last coefficients.
    """

    degrees: FloatArray
    bases: tuple[LameBasis, LameBasis]
    coefficients: tuple[FloatArray, FloatArray]
    accuracy: float

    @property
    def nbytes(self) -> int:
        """The memory that they take in the cache."""
        return self.degrees.nbytes + sum(part.nbytes for part in self.coefficients)

    def at(self, places: Coordinates) -> FloatArray:
        """The values of the harmonics, shape (places, harmonics)."""
        first, second = (
            basis.values(sn, cn) @ coefficients
            for basis, coefficients, sn, cn in zip(
                self.bases, self.coefficients, *places, strict=True
            )
        )
        return np.asarray(first * second)

    def with_slopes(self, places: Coordinates) -> FloatArray:
        """The harmonics and their derivatives in both coordinates, shape (3, places, harmonics)."""
        (first, first_slope), (second, second_slope) = (
            (basis.values(sn, cn) @ coefficients, basis.slopes(sn, cn) @ coefficients)
            for basis, coefficients, sn, cn in zip(
                self.bases, self.coefficients, *places, strict=True
            )
        )
        return np.array([first * second, first_slope * second, first * second_slope])


def harmonics(rim: Rim, low: float, high: float) -> Harmonics:
    """The harmonics with low ≤ ν < high. Ranges that share a limit never share or lose one."""
    bases = rim.bases(high)
    pencils, below = _limit(rim, high)
    wanted = below.copy()
    if low > 0:
        wanted[np.nonzero(_limit(rim, low).below)] = False
    found = _search(pencils, np.argwhere(wanted).T, low, high)
    degrees = np.concatenate([part.degrees for part in found])
    vectors = [np.hstack([part.vectors[axis] for part in found]) for axis in (0, 1)]
    norm = sum(_quadratic(pencil.weight, v) for pencil, v in zip(pencils, vectors, strict=True))
    first, second = (pencil.to_basis @ v for pencil, v in zip(pencils, vectors, strict=True))
    tail = max((np.abs(c[-4:]).max(axis=0) / np.abs(c).max(axis=0)).max() for c in (first, second))
    return Harmonics(degrees, bases, (first / np.sqrt(norm), second), float(tail))


class _Found(NamedTuple):
    degrees: FloatArray
    vectors: list[FloatArray]


class _Limit(NamedTuple):
    """The pencils for a degree, and which pairs of eigenvalues have their harmonic below it."""

    pencils: list[LamePencil]
    below: BoolArray

    @property
    def nbytes(self) -> int:
        return sum(matrix.nbytes for pencil in self.pencils for matrix in pencil)


def _limit(rim: Rim, degree: float) -> _Limit:
    """The pencils at one end of a range, which are kept as they also begin the next."""

    def find() -> _Limit:
        pencils = [basis.pencil() for basis in rim.bases(degree)]
        first, second = (pencil.values(degree) for pencil in pencils)
        return _Limit(pencils, first[:, None] + second < 0)

    return prepared(("sphero-conal limit", rim, degree), find)


def _quadratic(matrix: FloatArray, vectors: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("ij,ij->j", vectors, matrix @ vectors))


def _search(pencils: list[LamePencil], pairs: IntArray, low: float, high: float) -> list[_Found]:
    """The harmonics of some pairs of eigenvalues, each from the nearest of a ladder of degrees."""
    rungs = math.ceil((high - low) / _RUNG)
    found = []
    for rung in range(rungs):
        start, stop = (low + (high - low) * n / rungs for n in (rung, rung + 1))
        frame = _Frame(pencils, (start + stop) / 2)
        near = (frame.estimate(pairs) < stop * (stop + 1)) | (rung == rungs - 1)
        found += _converge(frame, pairs[:, near])
        pairs = pairs[:, ~near]
    return found


def _converge(frame: "_Frame", pairs: IntArray, depth: int = 0) -> list[_Found]:
    """The harmonics of some pairs. Those too far from the frame get frames of their own."""
    if not pairs.size:
        return []
    if depth > 12:
        raise ArithmeticError("the sphero-conal harmonics did not converge")
    reached, result = frame.refine(pairs)
    found, rest = [result], pairs[:, ~reached]
    estimates = frame.estimate(rest)
    for half in np.array_split(np.argsort(estimates), 2):
        if half.size:
            closer = _Frame(frame.pencils, float(_degree(np.median(estimates[half]))))
            found += _converge(closer, rest[:, half], depth + 1)
    return found


def _degree(eigenvalue: FloatArray | np.floating) -> FloatArray:
    """ν from ν(ν + 1)."""
    return np.asarray(np.sqrt(np.maximum(eigenvalue, 0) + 0.25) - 0.5)


class _Frame:
    """Lamé's two equations in their eigenvectors at one degree, near which they are diagonal."""

    def __init__(self, pencils: list[LamePencil], degree: float) -> None:
        self.pencils, self.eigenvalue = pencils, degree * (degree + 1)
        self.values, self.vectors = zip(*(pencil.solve(degree) for pencil in pencils), strict=True)
        self.weights = [v.T @ p.weight @ v for p, v in zip(pencils, self.vectors, strict=True)]

    def estimate(self, pairs: IntArray) -> FloatArray:
        """ν(ν + 1) of each pair, to first order."""
        value = sum(a[n] for a, n in zip(self.values, pairs, strict=True))
        slope = sum(w[n, n] for w, n in zip(self.weights, pairs, strict=True))
        return np.asarray(self.eigenvalue + value / slope)

    def refine(self, pairs: IntArray) -> tuple[BoolArray, _Found]:
        """Which pairs converge under Jacobi's iteration with a Rayleigh quotient, and to what."""
        columns = np.arange(pairs.shape[1])
        xs = [np.eye(len(a))[:, n] for a, n in zip(self.values, pairs, strict=True)]
        for _ in range(_MOST_SWEEPS):
            weighted = [w @ x for w, x in zip(self.weights, xs, strict=True)]
            values = [a @ (x * x) for a, x in zip(self.values, xs, strict=True)]
            slopes = [np.einsum("ij,ij->j", x, wx) for x, wx in zip(xs, weighted, strict=True)]
            shift = (values[0] + values[1]) / (slopes[0] + slopes[1])
            change = np.zeros(len(columns))
            for axis, x in enumerate(xs):
                offset = self.values[axis][:, None] - (values[axis] - shift * slopes[axis])
                pivot = offset - shift * np.diag(self.weights[axis])[:, None]
                pivot[pairs[axis], columns] = np.inf
                step = (offset * x - shift * weighted[axis]) / pivot
                x -= step
                x /= np.linalg.norm(x, axis=0)
                change = np.maximum(change, np.abs(step).max(axis=0))
            if change.max() < _CONVERGED:
                break
        # A vector that has turned far from its start may have found its neighbour's harmonic.
        own = np.minimum(*(np.abs(x[n, columns]) for x, n in zip(xs, pairs, strict=True)))
        reached = (change < _CONVERGED) & (own > 0.75)
        vectors = [v @ x[:, reached] for v, x in zip(self.vectors, xs, strict=True)]
        return reached, _Found(_degree(self.eigenvalue + shift[reached]), vectors)
