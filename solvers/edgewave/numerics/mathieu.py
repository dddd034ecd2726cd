"""Mathieu functions for q = c²/4, from c = 1e-3 to 1000, where scipy's have wrong orders.

The angular functions are Fourier series whose coefficients are eigenvectors (DLMF 28.4). The
radial ones are series of Bessel products (DLMF 28.24). At high order their factors leave the range
of a double, so coefficients are kept as logarithms, and each order has a scale of its own.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.hankel import h0, h1


@dataclass(frozen=True, eq=False)
class _Products:
    """The orders that share an offset, as weights of J[first]·H[second]."""

    orders: IntArray
    weights: FloatArray
    first: IntArray
    second: IntArray


class MathieuFamily:
    """The Mathieu functions of orders lowest, lowest + 2, and so on up to `highest`.

    They are ce and Mc if `odd` is false, with `lowest` 0 or 1, and se and Ms if it is true, with
    `lowest` 1 or 2.
    """

    def __init__(self, c: float, odd: bool, lowest: int, highest: int) -> None:
        self.c, self.odd = c, odd
        self.orders = np.arange(lowest, highest + 1, 2)
        size = math.ceil(math.hypot(highest, c) / 2 + c / 8) + 25
        self._harmonics = lowest + 2 * np.arange(size)
        self.eigenvalues, peaks, logs, signs = _eigenvectors(
            c, odd, self._harmonics, len(self.orders)
        )
        self._coefficients = signs * np.exp(logs)
        self._growth = np.abs(_hankel_ratios(np.array([c / 2]), size + int(peaks.max()) + 3))
        scales = np.log(self._growth[:, 0]).cumsum()
        offsets = np.zeros(len(self.orders), int)
        # Past the separatrix the usual series cancels badly, and another offset does not.
        for i in np.flatnonzero(self.eigenvalues > c * c / 2):
            offsets[i] = _best_offset(logs[:, i], int(peaks[i]), lowest, scales)
        self.far_factors = np.zeros(len(self.orders), complex)
        self._products = [
            self._product_series(offset, np.flatnonzero(offsets == offset), logs, signs, scales)
            for offset in np.unique(offsets).tolist()
        ]

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return int(3 * self._coefficients.nbytes)

    def angular(self, v: FloatArray) -> FloatArray:
        """The angular functions, shape (orders, angles). A square integrates to π in a turn."""
        harmonic = np.sin if self.odd else np.cos
        return np.asarray(self._coefficients.T @ harmonic(np.outer(self._harmonics, v)))

    def radial(self, u: FloatArray, slope: bool = False) -> ComplexArray:
        """The outgoing radial functions, or their derivatives, shape (orders, places).

        Far away each tends to its entry of `far_factors` times H0⁽²⁾(c·cosh u). Rounding is
        relative to the value at u = 0, which is what a series needs: at high order that value is
        far the largest, and the tiny ones farther out have fewer digits of their own.
        """
        small, large = self.c / 2 * np.exp(-u), self.c / 2 * np.exp(u)
        count, growth = len(self._growth), self._growth
        j = (_bessel_ratios(small, count) * growth).cumprod(axis=0)
        h = (_hankel_ratios(large, count) / growth).cumprod(axis=0)
        pairs = [(j, h)]
        if slope:
            n = np.arange(count - 1)[:, None]
            dj = small * j[1:] / growth[1:] - n * j[:-1]
            pairs = [(dj, h), (j, n * h[:-1] - large * h[1:] * growth[1:])]
        values = np.zeros((len(self.orders), len(u)), complex)
        for series in self._products:
            for first, second in pairs:
                products = first[series.first] * second[series.second]
                values[series.orders] += (series.weights @ products.view(float)).view(complex)
        return values

    def _product_series(
        self, offset: int, orders: IntArray, logs: FloatArray, signs: FloatArray, scales: FloatArray
    ) -> _Products:
        index = np.arange(len(self._harmonics))
        low, high = np.abs(index - offset), index + offset + self._harmonics[0]
        shift = scales[high] - scales[low]
        base = logs.T[orders] - (logs.T[orders] + shift).max(axis=1, keepdims=True)
        sign = signs.T[orders] * np.where(index > offset, (-1.0) ** low, 1.0)
        mirrored = -1 if self.odd else 1
        weights = np.hstack([sign * np.exp(base + shift), mirrored * sign * np.exp(base - shift)])
        leading = int(high[offset])
        phase = 1j ** (leading % 4) if leading else 2
        self.far_factors[orders] = phase * sign[:, offset] * np.exp(base[:, offset])
        keep = np.abs(weights).max(axis=0) > 1e-22
        return _Products(
            orders, weights[:, keep], np.append(low, high)[keep], np.append(high, low)[keep]
        )


def _eigenvectors(
    c: float, odd: bool, harmonics: IntArray, count: int
) -> tuple[FloatArray, IntArray, FloatArray, FloatArray]:
    """The eigenvalues, each vector's largest row, and log|A| and sign(A) in a column for each."""
    q, size = c * c / 4, len(harmonics)
    diagonal, beside = harmonics**2.0, np.full(size - 1, q)
    if harmonics[0] == 0:
        beside[0] *= math.sqrt(2)
    if harmonics[0] == 1:
        diagonal[0] += -q if odd else q
    vectors = linalg.eigh_tridiagonal(diagonal, beside)[1][:, :count]
    eigenvalues = diagonal @ vectors**2 + 2 * beside @ (vectors[1:] * vectors[:-1])
    peaks = np.abs(vectors).argmax(axis=0)

    # LAPACK's tiny entries are noise, so both tails are rebuilt from their continued fractions.
    above, below = np.zeros((2, size + 1, count))
    coupling = np.append(beside, 0.0)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for row in range(size - 1, 0, -1):
            above[row] = coupling[row - 1] / (
                eigenvalues - diagonal[row] - coupling[row] * above[row + 1]
            )
        for row in range(size - 1):
            below[row] = coupling[row] / (
                eigenvalues - diagonal[row] - coupling[row - 1] * below[row - 1]
            )
    rows = np.arange(size)[:, None]
    above = np.where(rows > peaks, above[:size], 1.0)
    below = np.where(rows < peaks, below[:size], 1.0)[::-1]
    logs = np.log(np.abs(above)).cumsum(axis=0) + np.log(np.abs(below)).cumsum(axis=0)[::-1]
    signs = np.sign(above).cumprod(axis=0) * np.sign(below).cumprod(axis=0)[::-1]
    logs -= np.log(np.exp(2 * logs).sum(axis=0)) / 2
    if harmonics[0] == 0:
        logs[0] -= math.log(2) / 2
    return eigenvalues, peaks, logs, signs


def _best_offset(logs: FloatArray, peak: int, lowest: int, scales: FloatArray) -> int:
    """The s of DLMF 28.24.1 that makes the largest term smallest."""
    offsets, index = np.arange(peak + 1)[:, None], np.arange(len(logs))
    largest = (scales[offsets + index + lowest] - scales[np.abs(offsets - index)] + logs).max(
        axis=1
    )
    return int((largest - logs[: peak + 1]).argmin())


def _hankel_ratios(x: FloatArray, count: int) -> ComplexArray:
    """H_0(x) and then H_n(x)/H_(n-1)(x), by the recurrence upwards, which is stable for them."""
    ratios = np.empty((count, len(x)), complex)
    ratios[0] = h0(x)
    ratios[1] = h1(x) / ratios[0]
    for n in range(1, count - 1):
        ratios[n + 1] = 2 * n / x - 1 / ratios[n]
    return ratios


def _bessel_ratios(x: FloatArray, count: int) -> FloatArray:
    """J_0(x) and then J_n(x)/J_(n-1)(x), by the recurrence downwards.

    The Wronskian gives a J_0 that fits the ratios at its zeros too.
    """
    ratios, ratio = np.empty((count, len(x))), np.zeros(len(x))
    for n in range(count + 30, 0, -1):
        ratio = 1 / (2 * n / x - ratio)
        if n < count:
            ratios[n] = ratio
    ratios[0] = 2 / (np.pi * x * (ratios[1] * special.y0(x) - special.y1(x)))
    return ratios
