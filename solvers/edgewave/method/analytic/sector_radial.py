"""The radial factors of a field that is expanded in the harmonics of any cone."""

import numpy as np
from scipy import special

from edgewave.method.sector_problem import SectorProblem
from edgewave.numerics.arrays import EPSILON, ComplexArray, FloatArray
from edgewave.numerics.bessel_products import bessel_times_hankel, slope_products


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

    def with_slopes(self, degrees: FloatArray) -> ComplexArray:
        """The factor R and what vector waves make of it, shape (5, points, degrees).

        At each end, x = kr, it is divided by x or else taken as (xR)'/x. After R itself come: both
        divided, the point's sloped, the source's sloped, and both sloped.
        """
        problem = self._problem
        orders, x = degrees + 0.5, problem.wavenumber * self.radii[:, None]
        if problem.source_far:
            plain = 4 * np.pi * np.exp(0.5j * np.pi * degrees) * np.sqrt(np.pi / (2 * x))
            plain, lower = (plain * special.jv(each, x) for each in (orders, orders - 1))
            sloped = lower - degrees * plain / x
            found = np.array([plain, 0 * plain, 0 * plain, -1j * plain / x, -1j * sloped])
            return found[:, self._ring]
        k = problem.wavenumber
        x0 = k * problem.source_radius
        products = np.array([slope_products(orders, own, x0) for own in x[:, 0]])
        (plain, there), (here, both) = products.transpose(1, 2, 0, 3)
        scale = -0.5j * np.pi * k / (np.sqrt(x) * np.sqrt(x0) * problem.wavelength)
        return np.asarray(scale * [plain, plain / (x * x0), here / x0, there / x, both])[
            :, self._ring
        ]
