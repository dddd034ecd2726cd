"""Fock's scattering function of a smooth convex surface, for any impedance.

p(ξ) = ∫ (V' - qV)/(W2' - qW2)·exp(-jξτ) dτ/sqrt(π) over the real axis, less its pole at ξ = 0, as
in Pathak (1979). V = Ai and W1, W2 = Bi ± jAi. ξ is negative on the lit side.
"""

from functools import lru_cache

import numpy as np
from scipy import interpolate, special

from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.quadrature import gauss

# The integrals lose their digits beyond these, where one ray is all that is left.
LIT, DARK = -6.0, 6.0
_TURN = np.exp(2j * np.pi / 3)


class Fock:
    """The function for the condition a·u = b·u' on Airy's functions, so that q = a/b.

    Attributes:
        decay: The strongest creeping wave goes as exp(decay·ξ).
    """

    def __init__(self, a: complex, b: complex) -> None:
        def condition(tau: ComplexArray, turn: complex) -> ComplexArray:
            value, slope, _, _ = special.airy(tau * turn)
            return np.asarray(b * turn * slope - a * value)

        # On the negative half V is split into W1 and W2, and the path turns to where W1 falls.
        nodes, weights = gauss(120)
        right, left = 10 * nodes + 0j, 24 * nodes / _TURN
        front = condition(right, 1) / condition(right, 1 / _TURN) * 5 * np.exp(1j * np.pi / 6)
        back = (
            condition(left, _TURN)
            / condition(left, 1 / _TURN)
            * 12j
            * np.exp(1j * np.pi / 3)
            / _TURN
        )
        xi = np.linspace(LIT, DARK, 1500)
        waves = np.exp(-1j * np.outer(xi, np.append(right, left)))
        self._spline = interpolate.CubicSpline(
            xi, waves @ (np.append(front, back) * np.tile(weights, 2)) / np.sqrt(np.pi)
        )
        pole = 1 / (2 * np.sqrt(np.pi) * DARK)
        self._last = self._spline(DARK) - pole
        self.decay = (self._spline(DARK, 1) + pole / DARK) / self._last

    def __call__(self, xi: FloatArray) -> ComplexArray:
        """p(ξ) - 1/(2·sqrt(π)·ξ), which in the shadow is the sum of the creeping waves."""
        within = self._spline(np.clip(xi, LIT, DARK)) - 1 / (2 * np.sqrt(np.pi) * xi)
        beyond = self._last * np.exp(self.decay * np.maximum(xi - DARK, 0))
        return np.asarray(np.where(xi > DARK, beyond, within))


fock = lru_cache(maxsize=16)(Fock)
