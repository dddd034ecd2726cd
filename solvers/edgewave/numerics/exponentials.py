"""Decaying exponentials of many arguments for a fixed set of rates, several times quicker than exp.

Each is the nearest row of a table times Taylor's series for the rest, which is one matrix product.
The rows are at equal ratios of the argument, so the series is poor only where nothing is left.
"""

import numpy as np
from scipy import special

from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray

# A row serves the doubles that share all but their last bits: 64 rows to an octave.
_BITS, _TERMS = 46, 7
# Past this exponent a term is nothing.
GONE = 40.0


class Exponentials:
    """exp(-rate·x) to an absolute 1e-12, for 0 ≤ x ≤ `highest` and rates within 60° of real."""

    def __init__(self, rates: ComplexArray, highest: float) -> None:
        self._offset = 1 / float(np.abs(rates).max())
        self._first, last = self._rows(np.array([0.0, highest])).tolist()
        middles = (np.arange(self._first, last + 1) << _BITS) + (1 << _BITS - 1)
        self._middles = middles.view(float) - self._offset
        exponents = self._middles[:, None] * rates
        self._table = np.exp(-exponents) * (exponents.real < GONE)
        n = np.arange(_TERMS)[:, None]
        self._series = ((-rates) ** n / special.factorial(n)).view(float)

    def _rows(self, x: FloatArray) -> IntArray:
        return np.asarray((x + self._offset).view(np.int64) >> _BITS)

    def __call__(self, x: FloatArray) -> ComplexArray:
        """The values, with a last axis for the rates. They are real if those are."""
        flat = x.ravel()
        rows, powers = self._rows(flat) - self._first, np.empty((_TERMS, len(flat)))
        powers[0], powers[1] = 1, flat - self._middles.take(rows, mode="clip")
        for n in range(2, _TERMS):
            np.multiply(powers[n - 1], powers[1], out=powers[n])
        values = (powers.T @ self._series).view(self._table.dtype)
        values *= self._table.take(rows, axis=0, mode="clip")
        return np.asarray(values.reshape(*x.shape, values.shape[1]))
