"""Lamé's equation of any real degree ν, by Galerkin's method.

In Jacobi's form it is f'' + (ν(ν + 1)·k²·cn²(s) + a)·f = 0 on -K ≤ s ≤ K (DLMF 29.2.1). A place
is given by sn(s) and cn(s), and the modulus with its complement, so that k may be all but 1.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from edgewave.numerics.arrays import FloatArray

# Harmonics for each unit of s, which resolve the tails where cn is small.
_TAIL_DENSITY = 10.0


@dataclass(frozen=True)
class LameBasis:
    """Sines or cosines that resolve the solutions up to `degree`.

    The local wavenumber is at most ν·dn(s). Their variable, a mixture of am(s) and s, follows it,
    so that their number hardly grows with K. `soft_ends` says whether f, or else f', vanishes at
    s = K and at s = -K.
    """

    modulus: float
    complement: float
    soft_ends: tuple[bool, bool]
    degree: float

    @property
    def quarter_period(self) -> float:
        """The complete elliptic integral K."""
        return float(special.elliprf(0, self.complement**2, 1))

    @property
    def _bandwidth(self) -> float:
        return 1.1 * self.degree + 6

    @property
    def _span(self) -> float:
        return self._bandwidth + _TAIL_DENSITY * self.quarter_period * 2 / np.pi

    @property
    def orders(self) -> FloatArray:
        """The multiple of the variable in each sine or cosine."""
        return np.arange(int(self._span) + 4) + sum(self.soft_ends) / 2

    def values(self, sn: FloatArray, cn: FloatArray) -> FloatArray:
        """The functions of the basis, shape (places, functions)."""
        phase = np.outer(self._variable(sn, cn), self.orders)
        return np.asarray(np.sin(phase) if self.soft_ends[0] else np.cos(phase))

    def slopes(self, sn: FloatArray, cn: FloatArray) -> FloatArray:
        """The derivatives in s of the functions of the basis, shape (places, functions)."""
        phase = np.outer(self._variable(sn, cn), self.orders)
        rate = (self._bandwidth * self._dn(sn, cn) + _TAIL_DENSITY) / self._span
        turned = -np.cos(phase) if self.soft_ends[0] else np.sin(phase)
        return np.asarray(turned * self.orders * rate[:, None])

    def _dn(self, sn: FloatArray, cn: FloatArray) -> FloatArray:
        return np.asarray(np.hypot(cn, self.complement * sn))

    def _variable(self, sn: FloatArray, cn: FloatArray) -> FloatArray:
        """The basis's own variable, which runs from 0 at s = K to π at s = -K."""
        s = sn * special.elliprf(cn * cn, self._dn(sn, cn) ** 2, 1)
        stretched = self._bandwidth * np.arctan2(sn, cn) + _TAIL_DENSITY * s
        return np.asarray(np.pi / 2 - stretched / self._span)

    def _places(self, variable: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The inverse of `_variable`, by Newton's method in x = asinh(sn/cn), from a table."""
        table = np.linspace(64, -64, 513)
        x = np.interp(variable, self._variable(np.tanh(table), 1 / np.cosh(table)), table)
        for _ in range(5):
            sn, cn = np.tanh(x), 1 / np.cosh(x)
            slope = cn * (self._bandwidth + _TAIL_DENSITY / self._dn(sn, cn)) / self._span
            x += (self._variable(sn, cn) - variable) / slope
        return np.tanh(x), 1 / np.cosh(x)

    def pencil(self) -> "LamePencil":
        """The matrices of Lamé's equation in this basis."""
        count = 2 * len(self.orders)
        variable = np.pi * (np.arange(count) + 0.5) / count
        sn, cn = self._places(variable)
        rate = (self._bandwidth * self._dn(sn, cn) + _TAIL_DENSITY) / self._span
        phase = np.outer(variable, self.orders)
        value, slope = (np.sin, np.cos) if self.soft_ends[0] else (np.cos, np.sin)
        root_step = np.sqrt(np.pi / count / rate)[:, None]
        values, triangle = linalg.qr(value(phase) * root_step, mode="economic")
        to_basis = linalg.solve_triangular(triangle, np.eye(len(triangle)))
        slopes = (slope(phase) * self.orders * rate[:, None] * root_step) @ to_basis
        values *= self.modulus * cn[:, None]
        return LamePencil(slopes.T @ slopes, values.T @ values, to_basis)


class LamePencil(NamedTuple):
    """The matrices of -f'' and of k²·cn²·f in an orthonormal basis, and the way back from it."""

    stiffness: FloatArray
    weight: FloatArray
    to_basis: FloatArray

    def values(self, degree: float) -> FloatArray:
        """The values of a at a degree, in ascending order."""
        return np.linalg.eigvalsh(self.stiffness - degree * (degree + 1) * self.weight)

    def solve(self, degree: float) -> tuple[FloatArray, FloatArray]:
        """The values of a in ascending order, and their vectors in columns."""
        return np.linalg.eigh(self.stiffness - degree * (degree + 1) * self.weight)
