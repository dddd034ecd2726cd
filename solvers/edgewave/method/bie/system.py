"""The collocation equations, factorized once for each mesh."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy.linalg import lapack

from edgewave.method.bie.layers import power_step
from edgewave.method.bie.mesh import Mesh, Targets, real_if_possible
from edgewave.method.bie.repeats import panel_rows
from edgewave.method.bie.symmetry import Symmetry, symmetry_of
from edgewave.method.problem import K
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, batches, distinct
from edgewave.numerics.cache import prepared
from edgewave.numerics.hankel import h0, hankels
from edgewave.numerics.quadrature import differentiation, gauss, interpolation


@dataclass(frozen=True, eq=False)
class System:
    """Green's identity at the nodes: field + L·density = the drive, as `targets` take it.

    There are LU factors and pivots for each class of symmetry.
    """

    symmetry: Symmetry
    targets: Targets
    factors: list[tuple[ComplexArray, IntArray]]

    @property
    def nbytes(self) -> int:
        return sum(matrix.nbytes for matrix, _ in self.factors)

    def density(self, drive: ComplexArray) -> ComplexArray:
        return self.symmetry.join(self.solve_classes(self.symmetry.split(drive)))

    def solve_classes(self, classes: ComplexArray) -> ComplexArray:
        """In place."""
        for values, factors in zip(classes, self.factors, strict=True):
            values[:] = solve_factored(factors, values)
        return classes


def solve_factored(factors: tuple[ComplexArray, IntArray], values: ComplexArray) -> ComplexArray:
    """The factors are those of the matrix's transpose."""
    matrix, pivots = factors
    # scipy shifts the pivots in place during the call, so threads must not share them.
    return np.asarray(lapack.zgetrs(matrix, pivots.copy(), values, trans=1)[0])


def system_for(mesh: Mesh, has_interior: bool = True) -> System:
    key = ("bie", mesh, has_interior)
    return prepared(key, lambda: _factorize(mesh, _slope_weights(mesh) * has_interior))


def _slope_weights(mesh: Mesh) -> FloatArray:
    """Burton and Miller's (1971) share of the normal derivative, which removes interior resonances.

    Corner panels do without it. Tails cannot: between two of them a mode near its cutoff would
    carry the error of their ends up to the real walls.
    """
    return np.where(mesh.power == 1, np.minimum(1 / K, np.abs(mesh.length)), 0.0)


def _factorize(mesh: Mesh, slope_weights: FloatArray) -> System:
    targets, symmetry = mesh.nodes(slope_weights), symmetry_of(mesh)
    leading, blocks = symmetry.leading, _own_blocks(mesh, slope_weights)
    row_of = np.full(len(mesh), -1)
    row_of[leading] = np.arange(len(leading))
    matrices = np.empty((len(symmetry.images), len(leading), len(leading)), complex)
    for panels, entries in panel_rows(mesh, targets, np.unique(leading // mesh.order)):
        entries[np.arange(len(panels)), :, panels] = blocks[panels]
        rows, entries = row_of[mesh.nodes_of(panels)], entries.reshape(-1, len(mesh))
        for batch in batches(len(rows), 30_000 // len(mesh)):
            kept = rows[batch] >= 0
            matrices[:, rows[batch][kept]] = symmetry.fold(entries[batch][kept])
    # A class that is odd in a mirror vanishes at the nodes on it.
    odd, node = np.nonzero(symmetry.repeats == 0)
    matrices[odd, node] = 0
    matrices[odd, node, node] = 1
    # The transpose is in LAPACK's order, so it is factorized in place.
    return System(symmetry, targets, [lapack.zgetrf(m.T, overwrite_a=True)[:2] for m in matrices])


@cache
def _logarithmic_rule(order: int, count: int) -> tuple[FloatArray, FloatArray]:
    """Steps from each node to both ends, crowded at the node, and their weights on the nodes."""
    t = gauss(order)[0]
    v, weights = gauss(count)
    reach = np.stack([-t, 1 - t], axis=1)[:, :, None]
    steps = (reach * v**5).reshape(order, -1)
    dt = (np.abs(reach) * 5 * v**4 * weights).reshape(order, -1, 1)
    return steps, (dt * interpolation(order, t[:, None] + steps)).astype(complex)


@lru_cache(maxsize=64)
def _spans(order: int, count: int, power: float) -> FloatArray:
    """How far the steps of that rule go on a panel of unit length."""
    steps = _logarithmic_rule(order, count)[0]
    return np.asarray(np.abs(power_step(gauss(order)[0][:, None], steps, power)))


@cache
def _at_ends(order: int) -> FloatArray:
    return interpolation(order, np.array([0.0, 1.0]))


def _own_blocks(mesh: Mesh, slope_weights: FloatArray) -> ComplexArray:
    """What each panel does at its own nodes, the jump of the layer included."""
    order = mesh.order
    t = gauss(order)[0][:, None]
    # On a very long panel of a tail, the wave dies close to each node.
    count = order * (3 if np.abs(mesh.length).max() < 20 else 9)
    weights = _logarithmic_rule(order, count)[1]
    # Most panels have a twin, whose block is the same.
    columns = mesh.length, mesh.power, slope_weights, mesh.soft
    some, kinds = distinct(*columns)
    length, power, beta, soft = (column[some, None, None] for column in columns)
    length = real_if_possible(length)
    distance = length * np.array([_spans(order, count, each) for each in power.ravel().tolist()])
    single = -0.25j * (h0(K * distance).swapaxes(0, 1) @ weights).swapaxes(0, 1)

    # The hypersingular operator of a straight panel, (d²/ds² + k²)·S, integrated by parts twice.
    slope = differentiation(order)
    hyper = K * K * length * single + single @ (slope @ slope) / length
    zeroth, first = hankels(K * length * np.hstack([t, 1 - t]))
    ends = _at_ends(order)
    hyper += 0.25j * (K * first @ ends + zeroth @ ([[-1], [1]] * ends @ slope) / length)

    half = np.eye(order) / 2
    blocks = np.where(soft, single - 1j * beta * half / length, half + 1j * beta * hyper)
    return np.asarray(blocks[kinds])
