"""Maliuzhinets' coefficient, as that of a wedge of mirrors between a factor for each of its ends.

His spectrum gives F(φ, φ0) = F_soft(φ, φ0)·N/(Ψ(φ)·Ψ(φ0)). By the recurrence of his function, N is
bilinear in y = sin μφ and y0 = sin μφ0, with angles from the bisector and μ = π/angle. So F is the
soft wedge's F times χ(φ)·C·χ(φ0), where χ = (1, y)/Ψ and C is a symmetric matrix. Tiberio, Pelosi
and Manara (1985) give a like form.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from edgewave.method.analytic.impedance_wedge import Spectrum
from edgewave.numerics.angular_basis import AngularBasis
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.physics import Boundary
from edgewave.physics.green import brewster_angle

_DEGREE = 15


class ImpedanceEdge:
    """A wedge with an impedance on one face or both. Its angles run from `face0`.

    Attributes:
        mirrors: The reflection coefficients of the faces of the wedge that it is built on.
        coupling: The matrix C.
        is_junction: Whether two unlike faces meet flat. Then it is built on a soft and a hard face,
            and χ's second part serves only the wave that runs along one face on to the other.
        poles: The angles at which χ has the poles of the faces' surface waves, each with whether
            it lies before the first face.
    """

    def __init__(self, angle: float, faces: tuple[Boundary, Boundary]) -> None:
        self._angle, self._rate = angle, math.pi / angle
        self._spectrum = Spectrum(angle, faces)
        brewster = [
            None if face.is_soft else brewster_angle(face.condition()[0] / face.condition()[1])
            for face in faces
        ]
        self.poles = [
            (angle + each if last else -each, not last)
            for last, each in enumerate(brewster)
            if each is not None
        ]
        # Ψ(φ)·Ψ(φ + π) = κ·(c0 + e0·u)·(c1 - e1·u), where u = sin μ(φ + π/2).
        (c0, e0), (c1, e1) = (
            (1, 0) if each is None else (np.cos(self._rate * (math.pi / 2 - each)), 1)
            for each in brewster
        )
        probe = np.array([0.3j - math.pi / 2, 0.3j + math.pi / 2])
        u = np.sin(0.3j * self._rate)
        kappa = self._spectrum.product(probe).prod() / ((c0 + e0 * u) * (c1 - e1 * u))
        contrast, m = e0 * c1 - e1 * c0, math.cos(self._rate * math.pi / 2)
        # Where two faces meet flat the soft wedge has no F, but a soft and a hard face have one.
        self.is_junction = abs(m) < 1e-7 and abs(contrast) > 1e-7
        self.mirrors = (-1, 1 if self.is_junction else -1)
        if self.is_junction:
            self.coupling = np.array([[-2 * kappa * contrast, 0], [0, 0]])
            self._passing = kappa * c0 * c1, kappa * e0 * e1
        else:
            linear = contrast / (2 * m) if abs(m) >= 1e-7 else 0
            constant = c0 * c1 - e0 * e1 * (1 - m * m)
            self.coupling = kappa * np.array([[constant, linear], [linear, -e0 * e1]])
        self._tables: dict[AngularBasis, FloatArray] = {}

    def factors(self, angles: ComplexArray) -> ComplexArray:
        """χ at complex angles, with a first axis for its two parts."""
        from_middle = angles - self._angle / 2
        first = 1 / self._spectrum.product(from_middle)
        if not self.is_junction:
            return np.array([first, first * np.sin(self._rate * from_middle)])
        cosine, sine = np.cos(self._rate * angles / 2), np.sin(self._rate * angles / 2)
        # The soft wedge passes that wave on with the factor N. The second part is used only about
        # the second face, where its sine undoes the cosine that the first part has about the first.
        passing = self._passing[0] - self._passing[1] * (2 * sine * cosine) ** 2
        return np.array([first * cosine, first * passing / (sine + 1e-30)])

    def factors_about(self, angles: FloatArray, basis: AngularBasis) -> ComplexArray:
        """χ at each angle plus each node of a basis, shape (angles, 2, nodes)."""
        if basis not in self._tables:
            # Without its poles χ is smooth, and a Chebyshev series is far quicker.
            x = chebyshev.chebpts1(_DEGREE + 1)
            at = (x[:, None] + 1) * self._angle / 2 + basis.angles
            smooth = (self.factors(at) * self._vanishing(at)).transpose(1, 0, 2).reshape(len(x), -1)
            series = np.linalg.solve(chebyshev.chebvander(x, _DEGREE), smooth)
            self._tables[basis] = np.ascontiguousarray(series).view(float)
        powers = chebyshev.chebvander(2 * angles / self._angle - 1, _DEGREE)
        values = (powers @ self._tables[basis]).view(complex).reshape(len(angles), 2, -1)
        values *= np.reciprocal(self._vanishing(angles[:, None] + basis.angles))[:, None]
        if self.is_junction:  # its second part has one more pole, and no series
            values[:, 1] = 0
            values[np.abs(angles - self._angle) < 1e-11, 1] = self.factors(self._angle + basis.angles)[1]
        return np.asarray(values)

    def _vanishing(self, angles: ComplexArray) -> ComplexArray:
        """A polynomial that is 0 at the poles."""
        first, *rest = (angles - pole for pole, _ in self.poles)
        return np.asarray(first * rest[0] if rest else first)


impedance_edge = lru_cache(maxsize=256)(ImpedanceEdge)
