"""The solution of a lower order on the same panels, from the factors of the higher one.

The cruder density has no part in the highest Legendre polynomials of any panel, and its residual
vanishes at the Gauss nodes of the lower order. So it differs from the finer density by the response
to a few such residuals on each panel: those that cancel the highest coefficients.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from edgewave.method.bie.dense import Equations, Factors, factorize, solve_factored
from edgewave.method.bie.mesh import Mesh
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.cache import prepared
from edgewave.numerics.quadrature import gauss, legendre_values, to_legendre

# One even degree and one odd, since symmetry may leave a panel without either.
DROPPED = 2


@dataclass(frozen=True, eq=False)
class _Correction:
    """The correction of one class of symmetry. `factors` are those of highest @ responses."""

    highest: ComplexArray
    responses: ComplexArray
    factors: tuple[ComplexArray, IntArray]


@dataclass(frozen=True, eq=False)
class TruncatedFactors:
    """The inverse of the lower order's equations, which gives its densities at the same nodes."""

    system: Factors
    corrections: list[_Correction]

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return sum(3 * each.responses.nbytes for each in self.corrections)

    def density(self, drive: ComplexArray) -> ComplexArray:
        """The solution for each column of right-hand sides, shape (nodes, sources)."""
        system = self.system
        classes = system.solve_classes(system.symmetry.split(drive))
        for values, each in zip(classes, self.corrections, strict=True):
            values -= each.responses @ solve_factored(each.factors, each.highest @ values)
        return system.symmetry.join(classes)


def truncated(equations: Equations) -> TruncatedFactors:
    """The linear solver of the lower order, which is kept for the next source."""
    key = ("truncated", equations.key)
    return prepared(key, lambda: _truncate(equations.mesh, factorize(equations)))


def without_highest(mesh: Mesh, density: ComplexArray) -> ComplexArray:
    """A known density, as the lower order would hold it."""
    order = mesh.order
    kept = legendre_values(order - DROPPED, gauss(order)[0]) @ to_legendre(order)[:-DROPPED]
    return np.asarray(kept @ density.reshape(len(mesh.panels), order, -1)).reshape(density.shape)


def _truncate(mesh: Mesh, system: Factors) -> TruncatedFactors:
    symmetry, order = system.symmetry, mesh.order
    panels = np.unique(symmetry.leading // order)

    def on_each_panel(rows: FloatArray) -> ComplexArray:
        spread = np.zeros((len(panels), DROPPED, len(mesh.panels), order), complex)
        spread[np.arange(len(panels)), :, panels] = rows
        return spread.reshape(-1, len(mesh))

    polynomials = legendre_values(order, gauss(order)[0]).T
    residuals = symmetry.split(on_each_panel(polynomials[-DROPPED] * polynomials[:DROPPED]).T)
    # A panel across a mirror has only its even or its odd polynomials in a class.
    present = np.abs(residuals).max(axis=1) > 1e-9
    highest = symmetry.fold(on_each_panel(to_legendre(order)[-DROPPED:]))
    corrections = []
    for rows, columns, kept in zip(highest, system.solve_classes(residuals), present, strict=True):
        rows, columns = rows[kept], columns[:, kept]
        factors = lapack.zgetrf((rows @ columns).T, overwrite_a=True)[:2]
        corrections.append(_Correction(rows, columns, factors))
    return TruncatedFactors(system, corrections)
