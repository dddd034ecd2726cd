"""Smooth functions as a polynomial on each cell of a grid: several times quicker than scipy's."""

from collections.abc import Callable
from typing import Any

import numpy as np

from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from edgewave.numerics.quadrature import chebyshev_points

# Takes an array, and returns its values along a new first axis: one for each function of a table.
Functions = Callable[[Any], ComplexArray]


def _nodes(count: int) -> FloatArray:
    """Chebyshev's points on a cell of unit width about 0."""
    return chebyshev_points(count) / 2


class Table:
    """Functions of a real x from `low` to `high`, by polynomials through Chebyshev's points."""

    def __init__(
        self, functions: Functions, low: float, high: float, cells: int, terms: int = 6
    ) -> None:
        self.low, self.high, self.density = low, high, cells / (high - low)
        nodes = _nodes(terms)
        values = functions(low + (np.arange(cells) + 0.5 + nodes[:, None]) / self.density)
        # Without their mean the values are small, and the solve rounds them less.
        mean = values.mean(axis=1)
        self.coefficients = np.linalg.solve(np.vander(nodes), values - mean[:, None])
        self.coefficients[:, -1] += mean

    def covers(self, x: FloatArray) -> BoolArray:
        """Whether each x is in the range of the table."""
        return (x >= self.low) & (x < self.high)

    def __call__(self, x: FloatArray, which: tuple[int, ...] = (0,)) -> list[ComplexArray]:
        place = (x - self.low) * self.density
        cell = place.astype(np.intp)
        step = (place - cell - 0.5).astype(complex)
        return [_horner(self.coefficients[index], cell, step) for index in which]


class PlaneTable:
    """Analytic functions on the rectangle from `low` to `high`, by their Taylor series."""

    _CELL, _TERMS, _SAMPLES = 0.125, 9, 12

    def __init__(self, functions: Functions, low: complex, high: complex) -> None:
        self.low, self.high = low, high
        span = (high - low) / self._CELL
        x, y = (np.arange(int(side) + 1) + 0.5 for side in (span.real, span.imag))
        self.rows, centres = len(y), (x[:, None] + 1j * y).ravel()
        circle = np.exp(2j * np.pi * np.arange(self._SAMPLES) / self._SAMPLES)[:, None]
        series = np.fft.fft(functions(low + self._CELL * (centres + circle)), axis=1)
        self.coefficients = series[:, self._TERMS - 1 :: -1] / self._SAMPLES

    def covers(self, z: ComplexArray) -> BoolArray:
        """Whether each z is in the rectangle of the table."""
        x, y, low, high = z.real, z.imag, self.low, self.high
        return np.asarray((x >= low.real) & (x < high.real) & (y >= low.imag) & (y < high.imag))

    def __call__(self, z: ComplexArray, which: tuple[int, ...] = (0,)) -> list[ComplexArray]:
        step = np.asarray((z - self.low) * (1 / self._CELL))
        column, row = step.real.astype(np.intp), step.imag.astype(np.intp)
        step.real -= column + 0.5
        step.imag -= row + 0.5
        cell = column * self.rows + row
        return [_horner(self.coefficients[index], cell, step) for index in which]


class SurfaceTable:
    """One function of two real variables, each from 0 to its entry of `highs`, by quintics."""

    def __init__(
        self,
        function: Callable[[FloatArray, FloatArray], ComplexArray],
        highs: tuple[float, float],
        cells: tuple[int, int],
    ) -> None:
        self.rows, nodes = cells[1], _nodes(6)
        self.densities = [count / high for count, high in zip(cells, highs, strict=True)]
        u, v = (
            (np.arange(count) + 0.5 + nodes[:, None]) / density
            for count, density in zip(cells, self.densities, strict=True)
        )
        values = function(u[:, None, :, None], v[:, None]).reshape(36, -1)
        powers = [(5 - n, m) for n in range(6) for m in range(n, -1, -1)]
        basis = np.array([np.outer(nodes**i, nodes**j).ravel() for i, j in powers]).T
        mean = values.mean(axis=0)
        fitted = np.linalg.pinv(basis) @ (values - mean)
        fitted[-1] += mean
        # For each power of u, highest first, a polynomial in v.
        self.coefficients = np.split(fitted, np.cumsum(range(1, 6)))

    def __call__(self, u: FloatArray, v: FloatArray) -> ComplexArray:
        u, v = u * self.densities[0], v * self.densities[1]
        column, row = u.astype(np.intp), v.astype(np.intp)
        cell = column * self.rows + row
        across, up = (u - column - 0.5).astype(complex), (v - row - 0.5).astype(complex)
        total = _horner(self.coefficients[0], cell, up)
        for polynomial in self.coefficients[1:]:
            total *= across
            total += _horner(polynomial, cell, up)
        return np.asarray(total)


def _horner(coefficients: ComplexArray, cell: IntArray, step: ComplexArray) -> ComplexArray:
    total = coefficients[0].take(cell, mode="clip")
    for row in coefficients[1:]:
        total *= step
        total += row.take(cell, mode="clip")
    return np.asarray(total)
