"""The fourfold integrals of Green's function between weighted Chebyshev polynomials.

With f_m = T_m/sqrt(1 - x²), Green's function depends on the two shifts s alone. So each integral
is a double one over the correlations ∫ f_m(x)·f_p(x + s) dx, which vanish unless m + p is even.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from edgewave.numerics import cache
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.phase import cis
from edgewave.numerics.quadrature import chebyshev_values, gauss
from edgewave.physics.media import UNIT_WAVENUMBER as K


@dataclass(frozen=True, eq=False)
class Correlations:
    """The correlations of the even and of the odd polynomials, times the weights of `shifts`.

    `values[parity]` has a row for each pair m ≤ p, and `rows[parity]` is that row for any m, p.
    """

    shifts: FloatArray
    values: list[FloatArray]
    rows: list[IntArray]

    @property
    def nbytes(self) -> int:
        """The memory that they take in the cache."""
        return sum(each.nbytes for each in self.values)


@dataclass(frozen=True, eq=False)
class Reactions:
    """The integrals for each pair of parities, with the axes (m, p, n, q) in steps of 2."""

    tables: dict[tuple[int, int], ComplexArray]

    @classmethod
    def kept(cls, halves: tuple[float, float], counts: tuple[int, int], order: int) -> "Reactions":
        """The cached integrals for half-sides in wavelengths, by a Gauss rule of this `order`."""
        key = ("plate reactions", halves, counts, order)
        return cache.prepared(key, lambda: cls(_integrate(halves, counts, order)))

    @property
    def nbytes(self) -> int:
        """The memory that they take in the cache."""
        return sum(each.nbytes for each in self.tables.values())

    def below(self, counts: tuple[int, int]) -> dict[tuple[int, int], ComplexArray]:
        """The tables of the degrees below some even `counts`."""
        x, y = counts[0] // 2, counts[1] // 2
        return {key: np.ascontiguousarray(t[:x, :x, :y, :y]) for key, t in self.tables.items()}


def _integrate(
    halves: tuple[float, float], counts: tuple[int, int], order: int
) -> dict[tuple[int, int], ComplexArray]:
    x, y = (_kept(count, order) for count in counts)
    distance = np.hypot(halves[0] * x.shifts[:, None], halves[1] * y.shifts)
    green = cis(-K * distance) * ((halves[0] * halves[1]) ** 2 / (4 * np.pi) / distance)
    found = {}
    for first in (0, 1):
        # A complex matrix seen as a real one halves the work of a product with a real matrix.
        once = (x.values[first] @ green.view(float)).view(complex)
        turned = np.ascontiguousarray(once.T).view(float)
        for second in (0, 1):
            twice = (y.values[second] @ turned).view(complex).T
            found[first, second] = twice.take(y.rows[second], 1).take(x.rows[first], 0)
    return found


def _kept(count: int, order: int) -> Correlations:
    return cache.prepared(("plate correlations", count, order), lambda: _correlate(count, order))


def _correlate(count: int, order: int) -> Correlations:
    shifts, steps = _shifts(count, order)
    # With x = (1 - s/2)·cos τ ∓ s/2, two of the four roots cancel against dx.
    angles = np.pi / 2 * (np.arange(count) + 0.5) / count
    series = np.cos(2 * np.outer(np.arange(len(angles)), angles))
    series[1:] *= 2
    weights = (steps / len(angles))[:, None] * (_moments(shifts, len(angles)).T @ series)
    middle = (1 - shifts / 2)[:, None] * np.cos(angles)
    low, high = (chebyshev_values(count, middle + side * shifts[:, None]) for side in (-0.5, 0.5))
    low *= weights
    values, rows = [], []
    for parity in (0, 1):
        products = low[parity::2].transpose(1, 0, 2) @ high[parity::2].transpose(1, 2, 0)
        m, p = np.triu_indices(products.shape[1])
        values.append(np.ascontiguousarray((products[:, m, p] + products[:, p, m]).T))
        rows.append(np.empty(products.shape[1:], int))
        rows[-1][m, p] = rows[-1][p, m] = np.arange(len(m))
    return Correlations(shifts, values, rows)


def _shifts(count: int, order: int) -> tuple[FloatArray, FloatArray]:
    """A rule on (0, 2) for the degrees below `count`, graded towards the logarithm at 0."""
    pieces = count // 3 + 2
    ends = 1 - np.cos(np.pi * np.arange(pieces + 1) / pieces)
    ends = np.r_[0, ends[1] * 0.3 ** np.arange(2 * order - 3, 0, -1), ends[1:]]
    nodes, weights = gauss(order)
    lengths = np.diff(ends)[:, None]
    return (ends[:-1, None] + lengths * nodes).ravel(), (lengths * weights).ravel()


def _moments(shifts: FloatArray, count: int) -> FloatArray:
    """∫ cos(2lτ)/sqrt((1 + s/2)² - (1 - s/2)²·cos² τ) dτ over (0, π), shape (l, shifts).

    They are toroidal functions Q(l - 1/2), which fall with l. Their recurrence runs upwards only
    where they fall slowly, and elsewhere downwards, as a continued fraction (DLMF 14.10.3).
    """
    rest = 2 * shifts / (1 + shifts / 2) ** 2
    first, second = special.ellipkm1(rest), special.ellipe(1 - rest)
    argument = (1 + rest) / (1 - rest)
    ratios = np.empty((count, len(shifts)))
    ratios[0] = 2 * first / (1 + shifts / 2)
    slow = np.arccosh(argument) * count < 4
    x = argument[slow]
    ratio = x - (x + 1) * (second / first)[slow]
    for n in range(1, count):
        ratios[n, slow] = ratio
        ratio = (2 * n * x - (n - 0.5) / ratio) / (n + 0.5)
    x = argument[~slow]
    ratio = 1 / (x + np.sqrt(x * x - 1))
    for n in range(4 * count, 0, -1):
        ratio = (n - 0.5) / (2 * n * x - (n + 0.5) * ratio)
        if n < count:
            ratios[n, ~slow] = ratio
    return np.cumprod(ratios, axis=0)
