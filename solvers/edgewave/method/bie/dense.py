"""The dense linear solver: LU factors of the equations, once for each class of symmetry."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.linalg import lapack

from edgewave.method.bie.mesh import Mesh
from edgewave.method.bie.symmetry import Symmetry, symmetry_of
from edgewave.numerics.arrays import ComplexArray, IntArray, batches
from edgewave.numerics.cache import prepared


class Equations(Protocol):
    """What a linear solver needs of a formulation: a square matrix with a block row a panel."""

    mesh: Mesh
    key: Hashable
    mirrors: tuple[complex, ...]

    @property
    def labels(self) -> IntArray:
        """A number for each panel, which a mirror must keep."""

    def rows(self, panels: IntArray) -> Iterator[tuple[IntArray, ComplexArray]]:
        """Some of `panels` at a time, and their equations, with axes (panel, node, panel, node)."""


class Inverse(Protocol):
    """What a linear solver gives."""

    def density(self, drive: ComplexArray) -> ComplexArray:
        """The solution for each column of right-hand sides, shape (nodes, sources)."""


@dataclass(frozen=True, eq=False)
class Factors:
    """The LU factors and pivots of the transposed matrix of each class of symmetry."""

    symmetry: Symmetry
    factors: list[tuple[ComplexArray, IntArray]]

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return sum(matrix.nbytes for matrix, _ in self.factors)

    def density(self, drive: ComplexArray) -> ComplexArray:
        """The solution for each column of right-hand sides, shape (nodes, sources)."""
        return self.symmetry.join(self.solve_classes(self.symmetry.split(drive)))

    def solve_classes(self, classes: ComplexArray) -> ComplexArray:
        """The solution of each class of symmetry, written over its right-hand sides."""
        for values, factors in zip(classes, self.factors, strict=True):
            values[:] = solve_factored(factors, values)
        return classes


def solve_factored(factors: tuple[ComplexArray, IntArray], values: ComplexArray) -> ComplexArray:
    """The solution of a system, given the LU factors and pivots of its matrix's transpose."""
    matrix, pivots = factors
    # scipy shifts the pivots in place during the call, so threads must not share them.
    return np.asarray(lapack.zgetrs(matrix, pivots.copy(), values, trans=1)[0])


def symmetry_in(equations: Equations) -> Symmetry:
    """The mirror symmetry of the equations' nodes."""

    def find() -> Symmetry:
        return symmetry_of(equations.mesh, equations.labels, equations.mirrors)

    return prepared(("symmetry", equations.key), find)


def entries_of(equations: Equations) -> int:
    """How many entries the factors of the equations would have."""
    symmetry = symmetry_in(equations)
    return symmetry.images.size * len(symmetry.leading)


def lu_seconds(count: int) -> float:
    """About how long one core takes to factorize a matrix of that many rows."""
    return count**3 * 5e-11


def factorize(equations: Equations) -> Factors:
    """The factors of the equations, which are kept for the next source."""
    return prepared(("factors", equations.key), lambda: _factorize(equations))


def _factorize(equations: Equations) -> Factors:
    mesh, symmetry = equations.mesh, symmetry_in(equations)
    leading = symmetry.leading
    row_of = np.full(len(mesh), -1)
    row_of[leading] = np.arange(len(leading))
    matrices = np.empty((len(symmetry.images), len(leading), len(leading)), complex)
    for panels, entries in equations.rows(np.unique(leading // mesh.order)):
        rows, entries = row_of[mesh.nodes_of(panels)], entries.reshape(-1, len(mesh))
        for batch in batches(len(rows), 30_000 // len(mesh)):
            kept = rows[batch] >= 0
            matrices[:, rows[batch][kept]] = symmetry.fold(entries[batch][kept])
    # A class that is odd in a mirror vanishes at the nodes on it.
    odd, node = np.nonzero(symmetry.repeats == 0)
    matrices[odd, node] = 0
    matrices[odd, node, node] = 1
    # The transpose is in LAPACK's order, so it is factorized in place.
    return Factors(symmetry, [lapack.zgetrf(m.T, overwrite_a=True)[:2] for m in matrices])
