"""A small basis for the waves that pass from edge to edge, whatever the distance between them.

A cylindrical wave is a sum of plane waves, u = ∫ S(φ + w)·exp(-jx·cos w) dw/π, on the path of
steepest descent. A wedge acts on S through cotangents, whose poles are its shadow boundaries and
may lie on that path. But 1/(δ + w) = ∫ exp(-(δ + w)s) ds over s > 0, for any δ ≥ 0. So in the
variable s, which is the imaginary order of Kontorovich and Lebedev, a wedge only multiplies; and
in w, so do distance and reflection. This module holds the transform between the two.

The functions of s are sums of exp(-ds) with rates d in geometric progression, made orthonormal as
by Takenaka and Malmquist, and then combined so that multiplying by s is diagonal.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from scipy import linalg

from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray
from edgewave.numerics.exponentials import GONE, Exponentials
from edgewave.numerics.phase import cis

# How many of the slowest rates make up a plane wave.
_FLAT = 4


class AngularBasis:
    """The basis, and a rule on the path cos w = 1 - jr²·exp(j·tilt).

    Args:
        slowest: The lowest rate. It must be well below the angular width of the narrowest
            transition zone.
        spacing: The natural logarithm of the ratio of neighbouring rates. The error is about
            exp(-5/spacing).
        step: Of the midpoint rule in y, where r = sinh y times about the lowest rate.
        tilt: Minus the argument of the wavenumber, roughly.
        fastest: The highest rate. The rule ends at twice this r.

    Attributes:
        orders: The values of s, one for each function.
        angles: The nodes of the rule, from the saddle outwards in pairs w and -w.
        weights: Of each pair, with the factor 1/π.
        to_nodes: `transform` at w and at -w side by side, shape (nodes, 2·functions).
        decays: exp(-s·angle) for angles up to 4π, with an axis for s.
        plane_wave: The coefficients of the function 1.
    """

    def __init__(
        self, slowest: float, spacing: float, step: float, tilt: float, fastest: float
    ) -> None:
        sizes = fastest * np.exp(-spacing * np.arange(math.log(fastest / slowest) / spacing + 1))
        # The path bends towards the imaginary axis, so the quick rates bend towards the real one.
        slant = (np.pi / 4 - tilt / 2) * (1 - 0.6 * sizes / (sizes + 2))
        self.tilt = tilt
        self._rates = rates = sizes * np.exp(-1j * slant)
        self._norms = np.sqrt(2 * rates)
        # The functions obey f' = Af, from which the matrix X of s obeys AX + XAᵀ = -1.
        a = -np.tril(np.outer(self._norms, self._norms), -1) - np.diag(rates)
        self.orders, vectors = np.linalg.eig(linalg.solve_sylvester(a, a.T, -np.eye(len(a)) + 0j))
        self._mixing = vectors / np.sqrt((vectors * vectors).sum(axis=0))

        slowest = 0.8 * sizes[-1]
        self._step, self._scale = step, slowest * np.exp(0.25j * np.pi + 0.5j * tilt) / math.sqrt(2)
        y = np.arange(0.5, math.asinh(2 * fastest / slowest) / step) * step
        half_sine = self._scale * np.sinh(y)
        weights = 2 * step * self._scale * np.cosh(y) / np.sqrt(1 - half_sine**2) / np.pi
        self.angles = 2 * np.arcsin(np.outer(half_sine, [1, -1]).ravel())
        # On the path, the plane wave at w has fallen by exp(-x·rate).
        self.weights, self._fall_rates = weights, -2j * half_sine**2
        self.to_nodes = self.both_sides(self.angles).reshape(len(self.angles), -1)
        self.decays = Exponentials(self.orders, 4.01 * np.pi)

        # No function of the basis is constant, but this one is as flat as its rates allow.
        slow = rates[-_FLAT:]
        shares = [
            np.prod(rest / (rest - slow[i])) for i in range(_FLAT) for rest in [np.delete(slow, i)]
        ]
        self.plane_wave = np.array(shares) @ self.transform(slow)

    def transform(self, w: ComplexArray) -> ComplexArray:
        """The integral of each function times exp(-sw) over s, with an axis for the functions."""
        above = 1 / (w[..., None] + self._rates)
        products = np.cumprod((w[..., None] - self._rates) * above, axis=-1)
        above[..., 1:] *= products[..., :-1]
        return np.asarray((above * self._norms) @ self._mixing)

    def both_sides(self, w: ComplexArray) -> ComplexArray:
        """The transforms at w and -w, shape (angles, 2, functions)."""
        return self.transform(w[:, None] * np.array([1, -1]))

    def falls(self, wavenumber: complex, lengths: FloatArray) -> ComplexArray:
        """exp(-jk·length·(cos w - 1)) for each pair of nodes, as far as any is not nothing.

        It is real if the wavenumber is, and the path has no tilt.
        """
        rates = wavenumber * self._fall_rates
        rates = rates[: max(np.count_nonzero(rates.real * lengths.min(initial=np.inf) < GONE), 1)]
        if not wavenumber.imag:
            return self._falls(wavenumber.real * lengths)[:, : len(rates)]
        exponents = lengths[:, None] * rates
        return cis(1j * np.minimum(exponents.real, GONE) - exponents.imag)

    @cached_property
    def _falls(self) -> Exponentials:
        rates = self._fall_rates if self.tilt else self._fall_rates.real
        return Exponentials(rates, 1.1 * GONE / rates[0].real)

    @cached_property
    def from_falls(self) -> ComplexArray:
        """The matrix from `falls` to either side of a wave that is even in w."""
        pairs = self.to_nodes[::2].reshape(len(self.weights), 2, -1)
        return np.asarray(self.weights[:, None] * pairs.sum(axis=1))

    def missed(self, w: ComplexArray, from_left: BoolArray) -> ComplexArray:
        """What the rule misses of a pole at w with unit residue, with the factor 1/π.

        The true path passes to the right of a pole that is `from_left`, wherever that pole lies.
        The formula is that of Chiarella and Reichel (1968).
        """
        side = np.where(from_left, 1, -1)
        y = side * np.arcsinh(np.sin(w / 2) / self._scale)
        return np.asarray(2j * side / (1 + np.exp(-2j * np.pi * y / self._step)))


angular_basis = lru_cache(maxsize=32)(AngularBasis)
