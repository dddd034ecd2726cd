"""The radial factors of a field that is expanded in the harmonics of any cone."""

import numpy as np
from scipy import special

from edgewave.method.sector_problem import SectorProblem
from edgewave.numerics.arrays import EPSILON, ComplexArray, FloatArray
from edgewave.numerics.bessel_products import bessel_times_hankel


class Radial:
    """The radial factor of each degree ν at each point.

    It is 4π·j^ν·j_ν(kr) for a plane wave, and -jk·j_ν(kr<)·h_ν⁽²⁾(kr>) for a point source.

    Points that share a radius share their Bessel functions. No radius may be 0.
    """

    def __init__(self, problem: SectorProblem) -> None:
        self._problem = problem
        order = np.argsort(problem.radii)
        ascending = problem.radii[order]
        starts = np.diff(ascending, prepend=-1) > 4 * EPSILON * ascending
        self.radii = ascending[starts]
        self._ring = np.empty(len(order), int)
        self._ring[order] = starts.cumsum() - 1

    @property
    def amplitude(self) -> float:
        """The size of the sum's terms, which sets its rounding error."""
        problem = self._problem
        if problem.source_far:
            return 1.0
        outer = max(float(self.radii[0]), problem.source_radius)
        # Far out, the phase of the source's wave is itself rounded.
        return (1 + problem.wavenumber * outer / 1000) / (4 * np.pi * outer * problem.wavelength)

    def __call__(self, degrees: FloatArray) -> ComplexArray:
        """The factors, shape (points, degrees)."""
        orders, x = degrees + 0.5, self._problem.wavenumber * self.radii[:, None]
        if self._problem.source_far:
            bessel = np.sqrt(np.pi / (2 * x)) * special.jv(orders, x)
            return np.asarray(4 * np.pi * np.exp(0.5j * np.pi * degrees) * bessel)[self._ring]
        k = self._problem.wavenumber
        x0 = k * self._problem.source_radius
        products = np.array([bessel_times_hankel(orders, *sorted((own, x0))) for own in x[:, 0]])
        scale = -0.5j * np.pi * k / (np.sqrt(x) * np.sqrt(x0) * self._problem.wavelength)
        return np.asarray(scale * products)[self._ring]
