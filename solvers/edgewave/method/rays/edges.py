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
    """Each corner as a wedge of mirrors, with the factors χ that make it one of impedances.

    The waves at an edge have two `channels` if any edge has an impedance, and otherwise one.

    Attributes:
        stiffening: It multiplies every admittance. It is k over the wavenumber in the plane.
        angles: Of each corner.
        mirrors: The reflection coefficients of each corner's two mirrors.
        couplings: For each corner, the matrix from arriving channels to leaving ones.
        junctions: Whether each corner is a flat joint of unlike faces, one with an impedance.
    """

    def __init__(self, outline: Outline, edges: IntArray, stiffening: complex) -> None:
        self.stiffening = stiffening
        self.angles = np.array([corner.angle for corner in outline.corners])
        self.mirrors = np.ones((len(self.angles), 2), int)
        couplings = np.tile(np.diag([1 + 0j, 0]), (len(self.angles), 1, 1))
        self.junctions = np.zeros(len(self.angles), bool)
        kinds: dict[ImpedanceEdge, int] = {}
        self._kind_of = np.full(len(self.angles), -1)
        for edge in edges.tolist():
            corner = outline.corners[edge]
            if is_between_mirrors(corner):
                self.mirrors[edge] = signs(corner)
                continue
            faces = self._stiffened(corner.face0.boundary), self._stiffened(corner.face1.boundary)
            kind = impedance_edge(round(corner.angle, 12), faces)
            self._kind_of[edge] = kinds.setdefault(kind, len(kinds))
            self.junctions[edge] = kind.is_junction
            self.mirrors[edge], couplings[edge] = kind.mirrors, kind.coupling
        self._kinds, self.channels = list(kinds), 2 if kinds else 1
        self.couplings = couplings[:, : self.channels, : self.channels]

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
            factors[rows] = kind.factors(angles[rows] + 0j).T
        return factors

    def factors_about(
        self, edge: IntArray, angles: FloatArray, basis: AngularBasis
    ) -> ComplexArray:
        """χ of some edges at an angle plus each node of a basis, shape (edges, channels, nodes)."""
        factors = self._plain(len(edge), len(basis.angles))
        for kind, rows in self._by_kind(edge):
            factors[rows] = kind.factors_about(angles[rows], basis)
        return factors

    def poles(self, edge: IntArray) -> Iterator[tuple[IntArray, complex, BoolArray]]:
        """The poles of χ: the rows that have one, its angle, and if it lies before `face0`."""
        for kind, rows in self._by_kind(edge):
            for angle, before in kind.poles:
                yield rows, angle, np.full(len(rows), before)
