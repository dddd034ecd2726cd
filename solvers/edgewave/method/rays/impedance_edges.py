"""Maliuzhinets' coefficient, as a sum of those of wedges of mirrors between factors for its ends.

By the recurrence of his function, Ψ(φ)·Ψ(φ + π) = κ·(m + d0 + u)·(m + d1 - u), where μ = π/angle,
m = cos(μπ/2) and u = sin μ(φ + π/2) with φ from the bisector. A face's d is 0 if it is hard, and
grows with its admittance. It follows that

    F(φ, φ0) = κ·[4·Fhh·Ψh0·Ψh1 + 2·(d1 - d0)·Fhs·Ψh0 + d0·(d1 + 2m)·Fss]/Ψ,

where Fhs is the pattern of the wedge with a hard face 0 and a soft face 1, Ψh0 is Ψ of a hard
face 0 alone, and each Ψ is taken at both φ and φ0. With the harder face first, no term is large.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from edgewave.method.analytic.impedance_wedge import Spectrum
from edgewave.numerics.angular_basis import AngularBasis
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.quadrature import chebyshev_values
from edgewave.physics import Boundary
from edgewave.physics.green import brewster_angle

_DEGREE = 15


class ImpedanceEdge:
    """A wedge with an impedance on one face or both. Its angles run from `face0`.

    Attributes:
        mirrors: For each term, the reflection coefficients of the two faces of its wedge.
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
            if each
        ]
        m = math.cos(self._rate * math.pi / 2)
        # A soft face has the factor 1 in place of m + d ± u, so it has e = 0 and d = 1.
        e = [int(each is not None) for each in brewster]
        d = [
            1 if each is None else np.cos(self._rate * (math.pi / 2 - each)) - m
            for each in brewster
        ]
        probe, u = np.array([0.3j - math.pi / 2, 0.3j + math.pi / 2]), np.sin(0.3j * self._rate)
        kappa = self._spectrum.product(probe).prod() / (
            (d[0] + e[0] * (m + u)) * (d[1] + e[1] * (m - u))
        )
        i = 0 if e[0] and (not e[1] or abs(d[0]) <= abs(d[1])) else 1
        weights = {
            (1, 1): 4 * e[1 - i],
            (1 - 2 * i, 2 * i - 1): 2 * (d[1 - i] - e[1 - i] * d[i]),
            (-1, -1): d[i] * (d[1 - i] + 2 * m * e[1 - i]),
        }
        self.mirrors = [pair for pair, weight in weights.items() if abs(weight) > 1e-14]
        self._roots = [np.sqrt(kappa * weights[pair]) for pair in self.mirrors]
        self._tables: dict[AngularBasis, ComplexArray] = {}

    def factors(self, angles: ComplexArray) -> ComplexArray:
        """χ at complex angles, with a first axis for the terms. Each term is χ(φ)·χ(φ0) times F."""
        # On a hard face both Ψ and Ψh are 0.
        angles = angles + 1e-7j * (angles.imag == 0)
        inverse = 1 / self._spectrum.product(angles - self._angle / 2)
        hard = np.sin(self._rate * angles / 2), np.cos(self._rate * angles / 2)
        return np.array(
            [
                root * inverse * (hard[0] if first > 0 else 1) * (hard[1] if second > 0 else 1)
                for root, (first, second) in zip(self._roots, self.mirrors, strict=True)
            ]
        )

    def factors_about(self, angles: FloatArray, basis: AngularBasis, nodes: int) -> ComplexArray:
        """χ at each angle plus the first nodes of a basis, shape (angles, terms, nodes)."""
        if basis not in self._tables:
            # Without its poles χ is smooth, and a Chebyshev series is far quicker.
            x = chebyshev.chebpts1(_DEGREE + 1)
            at = (x[:, None] + 1) * self._angle / 2 + basis.angles
            smooth = (self.factors(at) * self._vanishing(at)).transpose(1, 0, 2).reshape(len(x), -1)
            series = np.linalg.solve(chebyshev.chebvander(x, _DEGREE), smooth)
            self._tables[basis] = series.reshape(len(x), len(self.mirrors), -1)
        powers = chebyshev_values(_DEGREE + 1, 2 * angles / self._angle - 1).T
        table = self._tables[basis][..., :nodes].copy().view(float).reshape(_DEGREE + 1, -1)
        values = (powers @ table).view(complex).reshape(len(angles), -1, nodes)
        values *= np.reciprocal(self._vanishing(angles[:, None] + basis.angles[:nodes]))[:, None]
        return np.asarray(values)

    def _vanishing(self, angles: ComplexArray) -> ComplexArray:
        """A polynomial that is 0 at the poles."""
        return np.asarray(math.prod((angles - pole for pole, _ in self.poles), start=np.ones(1)))


impedance_edge = lru_cache(maxsize=256)(ImpedanceEdge)
