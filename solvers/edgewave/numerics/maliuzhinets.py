"""Maliuzhinets' (1958) function ψ for a wedge of exterior angle 2Φ.

ln ψ(z) = -½ ∫ (cosh zt - 1)/(t·cosh(πt/2)·sinh 2Φt) dt, over t > 0. It is tabulated by its Taylor
series in a strip about the imaginary axis, and its recurrences give the rest.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from edgewave.numerics.arrays import ComplexArray

_CELL, _TERMS = 0.25, 13
# Above this imaginary part, ln ψ is linear to 1e-11.
_TOP = 52.0


class Maliuzhinets:
    """The function for one half-angle Φ, in radians."""

    def __init__(self, half_angle: float) -> None:
        self._half, self._width = half_angle, min(math.pi / 2, 2 * half_angle)
        # The integrand is even and analytic, so the midpoint rule converges geometrically.
        t = np.arange(0.5, 30 / max(2 * half_angle, math.pi / 2) / 0.05 + 200) * 0.05
        weights = -0.025 / (t * np.cosh(np.pi * t / 2) * np.sinh(2 * half_angle * t))
        x, y = (np.arange(0.5, side / _CELL + 1) * _CELL for side in (self._width, _TOP))
        self._rows, n = len(y), np.arange(_TERMS)[:, None, None]
        even, odd = np.cosh(np.outer(x, t)), np.sinh(np.outer(x, t))
        scale = weights * t**n / special.factorial(n)
        real, imag = np.where(n % 2, odd, even) * scale, np.where(n % 2, even, odd) * scale
        series = real @ np.cos(np.outer(t, y)) + 1j * (imag @ np.sin(np.outer(t, y)))
        series[0] -= weights.sum()
        self._series = series.reshape(_TERMS, -1)[::-1]
        self._at_right_angle = 0j
        if half_angle >= math.pi / 4:
            self._at_right_angle = complex(self._in_strip(np.array([math.pi / 2 + 0j]))[0])

    def logarithm(self, z: ComplexArray) -> ComplexArray:
        """A logarithm of ψ(z), which stays in range where ψ itself would not."""
        z = np.where(z.real < 0, -z, z)
        values, far, half = np.empty(z.shape, complex), z.real > self._width, self._half
        values[~far] = self._in_strip(z[~far])
        if far.any() and half >= math.pi / 4:
            cosine = _log_cos(math.pi * (z[far] - math.pi / 2) / (4 * half))
            values[far] = 2 * self._at_right_angle + cosine - self.logarithm(z[far] - math.pi)
        elif far.any():
            tangent = np.tan((z[far] - 2 * half) / 2 + math.pi / 4)
            values[far] = self.logarithm(z[far] - 4 * half) - np.log(tangent)
        return values

    def _in_strip(self, z: ComplexArray) -> ComplexArray:
        height = np.minimum(np.abs(z.imag), _TOP)
        column, row = (z.real / _CELL).astype(int), (height / _CELL).astype(int)
        step = z.real + 1j * height - (column + 1j * row + 0.5 + 0.5j) * _CELL
        cell, total = column * self._rows + row, np.zeros(z.shape, complex)
        for coefficients in self._series:
            total *= step
            total += coefficients.take(cell)
        total += math.pi / (8 * self._half) * (np.abs(z.imag) - height)
        return np.where(z.imag < 0, total.conjugate(), total)


maliuzhinets = lru_cache(maxsize=64)(Maliuzhinets)


def _log_cos(z: ComplexArray) -> ComplexArray:
    """A logarithm of cos z, for any imaginary part."""
    upper = np.where(z.imag < 0, -z, z)
    return np.asarray(np.log((1 + np.exp(2j * upper)) / 2 + 1e-300) - 1j * upper)
