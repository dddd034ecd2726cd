"""The collocation equations, factorized once for each mesh."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import linalg

from edgewave.arrays import ComplexArray, FloatArray, IntArray
from edgewave.cache import prepared
from edgewave.exact.bie.layers import layer_matrix, power_step
from edgewave.exact.bie.mesh import Mesh, Targets
from edgewave.model.problem import K
from edgewave.special.hankel import h0, h1
from edgewave.special.quadrature import differentiation, gauss, interpolation


@dataclass(frozen=True, eq=False)
class System:
    """Green's identity at the nodes: field + L·density = the drive, as `targets` take it."""

    mesh: Mesh
    targets: Targets
    factors: ComplexArray
    pivots: IntArray

    @property
    def nbytes(self) -> int:
        return int(self.factors.nbytes)

    def density(self, drive: ComplexArray) -> ComplexArray:
        # scipy shifts the pivots in place during the call, so threads must not share them.
        factorization = self.factors, self.pivots.copy()
        return np.asarray(linalg.lu_solve(factorization, drive, trans=1, check_finite=False))


def system_for(mesh: Mesh, has_interior: bool = True) -> System:
    key = ("bie", mesh.panels, mesh.order, has_interior)
    return prepared(key, lambda: _factorize(mesh, _slope_weights(mesh) * has_interior))


def _slope_weights(mesh: Mesh) -> FloatArray:
    """Burton and Miller's (1971) share of the normal derivative, which removes interior resonances.

    Corner panels and tails do without it: the rest of the outline is enough.
    """
    plain = (mesh.power == 1) & ~mesh.on_tail
    return np.where(plain, np.minimum(1 / K, np.abs(mesh.length)), 0.0)


def _factorize(mesh: Mesh, slope_weights: FloatArray) -> System:
    targets = mesh.nodes(slope_weights)
    panels = np.arange(len(mesh.panels))
    matrix = layer_matrix(mesh, targets, own=mesh.per_node(panels))
    blocks = matrix.reshape(len(panels), mesh.order, len(panels), mesh.order)
    blocks[panels, :, panels, :] = _own_blocks(mesh, slope_weights)
    # The transpose is in LAPACK's order, so it is factorized in place.
    factors, pivots = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
    return System(mesh, targets, factors, pivots)


@cache
def _logarithmic_rule(order: int) -> tuple[FloatArray, FloatArray]:
    """Steps from each node to both ends, crowded at the node, and their weights on the nodes."""
    t = gauss(order)[0]
    v, weights = gauss(3 * order)
    reach = np.stack([-t, 1 - t], axis=1)[:, :, None]
    steps = (reach * v**5).reshape(order, -1)
    dt = (np.abs(reach) * 5 * v**4 * weights).reshape(order, -1, 1)
    return steps, dt * interpolation(order, t[:, None] + steps)


def _own_blocks(mesh: Mesh, slope_weights: FloatArray) -> ComplexArray:
    """What each panel does at its own nodes, the jump of the layer included."""
    order = mesh.order
    t = gauss(order)[0][:, None]
    steps, weights = _logarithmic_rule(order)
    length, power, beta = (x[:, None, None] for x in (mesh.length, mesh.power, slope_weights))
    distance = length * np.abs(power_step(t, steps, power))
    single = np.einsum("pim,imn->pin", -0.25j * h0(K * distance), weights, optimize=True)

    # The hypersingular operator of a straight panel, (d²/ds² + k²)·S, integrated by parts twice.
    slope = differentiation(order)
    hyper = K * K * length * single + single @ (slope @ slope) / length
    ends = interpolation(order, np.array([0.0, 1.0]))
    for end, sign, r in ((ends[0], -1, length * t), (ends[1], 1, length * (1 - t))):
        hyper += 0.25j * (K * h1(K * r) * end + sign * h0(K * r) * (end @ slope) / length)

    half = np.eye(order) / 2
    soft = mesh.soft[:, None, None]
    return np.asarray(np.where(soft, single - 1j * beta * half / length, half + 1j * beta * hyper))
