"""The solution of a lower order on the same panels, from the factors of the higher one.

The cruder density has no part in the highest Legendre polynomials of any panel, and its residual
vanishes at the Gauss nodes of the lower order. So it differs from the finer density by the response
to a few such residuals on each panel: those that cancel the highest coefficients.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from edgewave.method.bie.mesh import Mesh, Targets
from edgewave.method.bie.system import System, solve_factored, system_for
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.cache import prepared
from edgewave.numerics.quadrature import gauss, legendre_values, to_legendre

# One even degree and one odd, since symmetry may leave a panel without either.
DROPPED = 2


@dataclass(frozen=True, eq=False)
class _Correction:
    """For one class of symmetry. The factors are those of `highest` times `responses`."""

    highest: ComplexArray
    responses: ComplexArray
    factors: tuple[ComplexArray, IntArray]


@dataclass(frozen=True, eq=False)
class Truncated:
    """Stands in for a `System`, and gives its densities at the same nodes."""

    system: System
    corrections: list[_Correction]

    @property
    def nbytes(self) -> int:
        return sum(3 * each.responses.nbytes for each in self.corrections)

    @property
    def targets(self) -> Targets:
        return self.system.targets

    def density(self, drive: ComplexArray) -> ComplexArray:
        system = self.system
        classes = system.solve_classes(system.symmetry.split(drive))
        for values, each in zip(classes, self.corrections, strict=True):
            values -= each.responses @ solve_factored(each.factors, each.highest @ values)
        return system.symmetry.join(classes)


def equations_for(mesh: Mesh, truncated: bool) -> System | Truncated:
    if truncated:
        return prepared(("truncated", mesh), lambda: _truncate(mesh, system_for(mesh)))
    return system_for(mesh)


def without_highest(mesh: Mesh, density: ComplexArray) -> ComplexArray:
    """A known density, as the lower order would hold it."""
    order = mesh.order
    kept = legendre_values(order - DROPPED, gauss(order)[0]) @ to_legendre(order)[:-DROPPED]
    return np.asarray(kept @ density.reshape(len(mesh.panels), order, -1)).reshape(density.shape)


def _truncate(mesh: Mesh, system: System) -> Truncated:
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
    return Truncated(system, corrections)
