"""Sommerfeld integrals ∫ f(w)·exp(-jx·cos w) dw, along the path of steepest descent through w = 0.

With f = 1 the integral is π·H0(x). On the path cos w = 1 - jz²/x for real z, and the rule is the
midpoint rule in y, where z = scale·sinh(y). It converges geometrically but for the poles of f, and
what it misses of each of those is known in closed form (Chiarella and Reichel, 1968).
"""

import numpy as np

from edgewave.numerics.arrays import BoolArray, ComplexArray, ragged

# The Gaussian exp(-z²) is cut off here.
_LAST = 5.3


class SaddleRule:
    """The nodes w > 0 for many x at once, laid end to end. Each stands for the pair ±w.

    Args:
        x: Real, or complex in the fourth quadrant.
        step: In y. The error is about exp(-4/step).

    Attributes:
        point: For each node, the index of its x.
        cos, sin, half_sin: Of each node's w, and the sine of its half.
    """

    def __init__(self, x: ComplexArray, step: float = 0.14) -> None:
        self._x, self._step = x, step
        self._rate = np.sqrt(0.5j / x)
        # The branch points at sin(w/2) = ±1 must stay as far from the path as the Gaussian allows.
        self._scale = np.minimum(0.8 / np.abs(self._rate), 2.6)
        counts = np.ceil(np.arcsinh(_LAST / self._scale) / step).astype(int)
        self.point, node = ragged(counts)
        self._starts = counts.cumsum() - counts
        y = (np.arange(counts.max(initial=0)) + 0.5) * step
        z, dz = self._scale[self.point] * np.sinh(y)[node], np.cosh(y)[node]
        self.half_sin = self._rate[self.point] * z
        square = self.half_sin * self.half_sin
        half_cos = np.sqrt(1 - square)
        self.cos, self.sin = 1 - 2 * square, 2 * self.half_sin * half_cos
        self._weights = np.exp(-z * z) * dz / half_cos

    def integrate(self, pairs: ComplexArray) -> ComplexArray:
        """The rule's sum for each x, given f(w) + f(-w) at the nodes along the last axis."""
        sums = np.add.reduceat(pairs * self._weights, self._starts, axis=-1)
        return np.asarray(2 * self._step * self._rate * self._scale * np.exp(-1j * self._x) * sums)

    def missed(self, pole: ComplexArray) -> tuple[ComplexArray, BoolArray]:
        """What the rule misses of a pole of f with unit residue, and if it is left of the path.

        The path runs upwards, so the negative real axis is on its left. There is a pole for each x.
        """
        within = np.abs(pole.real) < np.pi
        z = np.sin(np.where(within, pole, 1) / 2) / self._rate
        y = np.arcsinh(z / self._scale)
        left = np.where(within, y.imag > 0, pole.real < 0)
        side = np.where(left, 1, -1)
        # Farther off, the Gaussian has grown more than the pole's effect has fallen.
        close = (
            within & (np.abs(y.imag) < 0.8) & ((z * z).real > -np.pi * side * y.imag / self._step)
        )
        y, z = np.where(close, y, 0), np.where(close, z, 0)
        share = close * side / (1 + np.exp(-2j * np.pi * side * y / self._step))
        return 2j * np.pi * share * np.exp(-1j * self._x - z * z), left

    def wave(self, angle: ComplexArray, wanted: BoolArray) -> ComplexArray:
        """exp(-jx·cos w) at an angle w for each x where it is wanted, and 0 elsewhere."""
        return np.asarray(wanted * np.exp(-1j * self._x * np.cos(np.where(wanted, angle, 0))))
