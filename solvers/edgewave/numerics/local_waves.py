"""A wave in a square, from samples on circles about it. Lengths are in units of half its side.

The samples are fitted by the regular waves J_n(kr)·exp(jnφ), and the fit is turned into a product
of Chebyshev series, which is quicker to sum.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.quadrature import chebyshev_values

# The outer circle just holds the square. The field must be regular out to twice its radius.
RADIUS = 1.42
REGULAR_WITHIN = 2 * RADIUS
# Samples beyond those that the fit needs. They see the harmonics that it leaves out.
_SPARE = 8


def sample_count(k: complex, digits: int) -> int:
    """How many samples a square needs, for a wavenumber and a number of digits."""
    return len(_samples(abs(k), _highest_order(abs(k), digits)))


def _highest_order(k: float, digits: int) -> int:
    return math.ceil(1.1 * k * RADIUS + 3.3 * digits - 1)


def _samples(k: float, highest: int) -> ComplexArray:
    count = 2 * highest + 1 + _SPARE
    outer = RADIUS * np.exp(2j * np.pi * np.arange(count) / count)
    if k * RADIUS < 2:
        return outer
    # Where a Bessel function vanishes on the outer circle, it does not on this one.
    count = 2 * math.ceil(k * RADIUS)
    return np.append(outer, (RADIUS - 1.5 / k) * np.exp(2j * np.pi * np.arange(count) / count))


class LocalWaves:
    """The fit of a wave in a square from its samples, good to about `digits` digits."""

    def __init__(self, k: complex, digits: int) -> None:
        highest = _highest_order(size := abs(k), digits)
        self.samples = _samples(size, highest)
        self.terms = math.ceil(1.15 * size + 1.7 * digits + 4)
        angles = np.pi * (np.arange(self.terms) + 0.5) / self.terms
        nodes = np.cos(angles)[:, None] + 1j * np.cos(angles)
        sampled, at_nodes = (_waves(k, highest, z) for z in (self.samples, nodes.ravel()))
        scale = np.abs(sampled).max(axis=0)
        fit = np.linalg.pinv(sampled / scale)
        to_series = np.linalg.inv(np.cos(np.outer(angles, np.arange(self.terms))))
        self._to_series = (np.kron(to_series, to_series) @ (at_nodes / scale) @ fit).T
        self._to_misfit = (np.eye(len(sampled)) - sampled / scale @ fit).T

    def fit(self, values: ComplexArray) -> tuple[ComplexArray, FloatArray]:
        """Each square's Chebyshev series and its estimated error, from its row of samples."""
        series = (values @ self._to_series).reshape(-1, self.terms, self.terms)
        tail = np.abs(series[:, -1]).sum(axis=1) + np.abs(series[:, :, -1]).sum(axis=1)
        return series, 2 * np.abs(values @ self._to_misfit).max(axis=1) + tail

    def at(self, series: ComplexArray, places: ComplexArray) -> ComplexArray:
        """The field of one square's series at places in it."""
        powers = chebyshev_values(self.terms, np.stack([places.real, places.imag]))
        summed = np.vstack([series.real, series.imag]) @ powers[:, 1]
        real, imag = np.einsum("cnp,np->cp", summed.reshape(2, self.terms, -1), powers[:, 0])
        return np.asarray(real + 1j * imag)


local_waves = lru_cache(maxsize=256)(LocalWaves)


def _waves(k: complex, highest: int, places: ComplexArray) -> ComplexArray:
    orders = np.arange(-highest, highest + 1)
    radii, ring = np.unique(np.abs(places).round(14), return_inverse=True)
    bessel = special.jv(np.arange(highest + 1), k * radii[:, None])[ring][:, np.abs(orders)]
    return np.asarray(bessel * np.exp(1j * np.angle(places)[:, None] * orders))
