"""The edges of a network, as the waves between them see them."""

from collections.abc import Iterator

import numpy as np

from edgewave.geometry import Outline
from edgewave.method.rays.impedance_edges import ImpedanceEdge, impedance_edge
from edgewave.numerics.angular_basis import AngularBasis
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from edgewave.physics import Boundary, Impedance
from edgewave.physics.surfaces import is_between_mirrors, signs


class Edges:
    """Each corner as a sum of wedges of mirrors, with the factors χ that give it its impedances.

    The waves at an edge have a channel for each of those wedges.

    Attributes:
        stiffening: It multiplies every admittance. It is k over the wavenumber in the plane.
        angles: Of each corner.
        corners: Those that are edges, in ascending order.
        channels: The most that any edge needs: 1 between mirrors, and otherwise 2 or 3.
        mirrors: The reflection coefficients of the wedges' two faces, shape (corners, channels, 2).
    """

    def __init__(self, outline: Outline, edges: IntArray, stiffening: complex) -> None:
        self.stiffening, self.corners = stiffening, edges
        self.angles = np.array([corner.angle for corner in outline.corners])
        mirrors = np.ones((len(self.angles), 3, 2), int)
        kinds: dict[ImpedanceEdge, int] = {}
        self._kind_of = np.full(len(self.angles), -1)
        for edge in edges.tolist():
            corner = outline.corners[edge]
            if is_between_mirrors(corner):
                mirrors[edge] = signs(corner)
                continue
            faces = self._stiffened(corner.face0.boundary), self._stiffened(corner.face1.boundary)
            kind = impedance_edge(round(corner.angle, 12), faces)
            self._kind_of[edge] = kinds.setdefault(kind, len(kinds))
            mirrors[edge, : len(kind.mirrors)] = kind.mirrors
        self._kinds = list(kinds)
        self.channels = max((len(kind.mirrors) for kind in kinds), default=1)
        self.mirrors = mirrors[:, : self.channels]

    @property
    def are_mirrors(self) -> bool:
        """Whether every χ is 1."""
        return not self._kinds

    def _stiffened(self, face: Boundary) -> Boundary:
        if face.is_mirror:
            return face
        a, b = face.condition()
        return Impedance(self.stiffening * a / b)

    def _by_kind(self, edge: IntArray) -> Iterator[tuple[ImpedanceEdge, IntArray]]:
        for number, kind in enumerate(self._kinds):
            if len(rows := np.flatnonzero(self._kind_of[edge] == number)):
                yield kind, rows

    def _plain(self, count: int, nodes: int) -> ComplexArray:
        factors = np.zeros((count, self.channels, nodes), complex)
        factors[:, 0] = 1
        return factors

    def factors(self, edge: IntArray, angles: ComplexArray) -> ComplexArray:
        """χ of some edges, each at one angle, shape (edges, channels)."""
        factors = self._plain(len(edge), 1)[..., 0]
        for kind, rows in self._by_kind(edge):
            factors[rows, : len(kind.mirrors)] = kind.factors(angles[rows] + 0j).T
        return factors

    def factors_about(
        self, edge: IntArray, angles: FloatArray, basis: AngularBasis, nodes: int
    ) -> ComplexArray:
        """χ at an angle plus the first nodes of a basis, shape (edges, channels, nodes)."""
        factors = self._plain(len(edge), nodes)
        for kind, rows in self._by_kind(edge):
            factors[rows, : len(kind.mirrors)] = kind.factors_about(angles[rows], basis, nodes)
        return factors

    def poles(self, edge: IntArray) -> Iterator[tuple[IntArray, complex, BoolArray]]:
        """The poles of χ: the rows that have one, its angle, and if it lies before `face0`."""
        for kind, rows in self._by_kind(edge):
            for angle, before in kind.poles:
                yield rows, angle, np.full(len(rows), before)
