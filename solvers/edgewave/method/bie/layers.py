"""The layer potentials L, where the scattered field is -L·density, and their quadrature."""

from itertools import product
from typing import Any

import numpy as np

from edgewave.method.bie.mesh import Mesh, Targets, real_if_possible
from edgewave.method.problem import K
from edgewave.numerics.arrays import (
    BoolArray,
    ComplexArray,
    IntArray,
    batches,
    distinct,
    dot,
    groups,
    ragged,
)
from edgewave.numerics.cache import prepared
from edgewave.numerics.hankel import h0, h1, hankels
from edgewave.numerics.phase import cis, square_root
from edgewave.numerics.quadrature import chebyshev_values, gauss, to_chebyshev

# A target is near a panel inside the ellipse on which the distances to its ends sum to this.
_NEAR = 1.5
_ENTRIES_AT_ONCE = 16_000
# A matrix up to this size is kept for the next source.
_KEPT_ENTRIES = 2_000_000


def quadrature_error(order: int) -> float:
    """Of Gauss's rule for a target that is just not near, with a factor of ten to spare."""
    return float(10 * (_NEAR + (_NEAR**2 - 1) ** 0.5) ** (-2 * order))


def kernel(soft: bool, along: Any, across: Any, coupling: tuple[Any, Any] | None) -> ComplexArray:
    """(1 - j·coupling·∇) of G = -(j/4)·H0(kr) for a soft panel, or of -∂G/∂n' for a hard one.

    The target and the coupling are in the frame of the panel's heading and normal.
    """
    r = square_root(along * along + across * across)
    kr = K * r
    if coupling is None:
        return -0.25j * h0(kr) if soft else h1(kr) * (0.25j * K * (across / r))
    zeroth, first = hankels(kr)
    inverse = 1 / r
    radial = (along * coupling[0] + across * coupling[1]) * inverse
    if soft:
        return np.asarray(-0.25j * zeroth + first * (0.25 * K * radial))
    both = across * radial * inverse
    first *= (coupling[1] - 2 * both + 1j * across) * (0.25 * K * inverse)
    return np.asarray(first + zeroth * (0.25 * K * K * both))


def layer_matrix(
    mesh: Mesh, targets: Targets, own: IntArray | None = None, panels: IntArray | None = None
) -> ComplexArray:
    """L, with a row for each target and a column for each node, or for those of `panels`.

    `own` is the panel on which each target is a node; those blocks are left for the caller.
    """
    panels = np.arange(len(mesh.panels)) if panels is None else panels
    matrix = np.empty((len(targets), len(panels), mesh.order), complex)
    # Complex arithmetic is slow, and so are derivatives, so what needs either goes apart.
    kinds = (targets.arc.imag != 0) + 2 * ((targets.coupling != 0) & (matrix.size > 50_000))
    for group, columns in product(groups(kinds), groups((mesh.soft + 2 * mesh.on_tail)[panels])):
        for rows in (group[batch] for batch in batches(len(group), 16_000 // len(columns))):
            skip = np.zeros(1, bool) if own is None else own[rows, None] == panels[columns]
            block = _Block(mesh, panels[columns], targets[rows])
            matrix[rows[:, None], columns] = block.entries(skip)
    return matrix.reshape(len(targets), -1)


def layer_field(mesh: Mesh, targets: Targets, density: ComplexArray) -> ComplexArray:
    """L·density, for any number of targets in bounded memory."""
    if len(targets) * len(mesh) <= _KEPT_ENTRIES:
        key = ("layers", mesh, *(array.tobytes() for array in vars(targets).values()))
        return np.asarray(prepared(key, lambda: layer_matrix(mesh, targets)) @ density)
    parts = batches(len(targets), 500_000 // len(mesh))
    return np.concatenate([layer_matrix(mesh, targets[rows]) @ density for rows in parts])


class _Block:
    """Targets against panels of one kind, in each panel's own frame."""

    def __init__(self, mesh: Mesh, panels: IntArray, targets: Targets) -> None:
        self.order, self.soft = mesh.order, bool(mesh.soft[panels[0]])
        self.power = mesh.power[panels]
        self.length, self.rise, self.weights, start = (
            real_if_possible(values[panels])
            for values in (mesh.length, mesh.rise, mesh.weights, mesh.start)
        )
        anchor, heading, normal = mesh.anchor[panels], mesh.heading[panels], mesh.normal[panels]
        self.along = targets.coordinate(anchor, heading) - start
        same_face = targets.face[:, None] == mesh.face[panels]
        self.across = np.where(same_face, 0, targets.coordinate(anchor, normal))
        coupling = targets.coupling[:, None]
        self.coupling = (dot(coupling, heading), dot(coupling, normal)) if coupling.any() else None

    def _kernel(self, index: Any, along: ComplexArray, across: ComplexArray) -> ComplexArray:
        """The kernel for the indexed target-panel pairs, with a last axis of points."""
        coupling = self.coupling and (self.coupling[0][index], self.coupling[1][index])
        return kernel(self.soft, along, across[index], coupling)

    def entries(self, skip: BoolArray) -> ComplexArray:
        entries, root = np.empty((*self.along.shape, self.order), complex), self._root()
        near = np.abs(root) + np.abs(root - 1) < _NEAR
        # A near target may be on a node. Its entries are replaced, so here it can stand off.
        across = np.where(near, 1, self.across)
        for rows in batches(len(entries), _ENTRIES_AT_ONCE // self.rise.size):
            index = (rows, slice(None), None)
            values = self._kernel(index, self.along[index] - self.rise, across)
            np.multiply(values, self.weights, out=entries[rows])
        target, panel = np.nonzero(near & ~skip)
        for pairs in batches(len(target), 300):
            i, j = target[pairs], panel[pairs]
            entries[i, j] = self._near_entries(i, j, root[i, j])
        return entries

    def _root(self) -> ComplexArray:
        """The complex t, nearest to the panel, at which the distance to the target vanishes."""
        root = (self.along + 1j * self.across) / self.length
        if np.iscomplexobj(self.along):
            other = (self.along - 1j * self.across) / self.length
            closer = np.abs(other) + np.abs(other - 1) < np.abs(root) + np.abs(root - 1)
            root = np.where(closer, other, root)
        mapped = self.power > 1
        root[:, mapped] **= 1 / self.power[mapped]
        return np.asarray(root)

    def _near_entries(self, target: IntArray, panel: IntArray, root: ComplexArray) -> ComplexArray:
        """Integrate from the foot of the root to both ends, in t = foot + gap·sinh(s).

        In s the singularity stays π/2 from the axis, so equal pieces converge at any gap.
        """
        foot = np.clip(root.real, 0, 1)
        gap = np.maximum(np.abs(root - foot), 1e-15)
        spans = np.arcsinh(np.stack([-foot, 1 - foot], axis=1) / gap[:, None]).ravel()
        # Along a tail the wave dies within a small part of a panel, and that needs shorter pieces.
        longest = 1 if np.iscomplexobj(self.length) else 2
        counts = np.ceil(np.abs(spans) / longest).astype(int)
        side, piece = ragged(counts)
        pair, width = side // 2, (spans[side] / counts[side])[:, None]
        nodes, weights = gauss(self.order + 3)
        s = width * (piece[:, None] + nodes)
        step = gap[pair, None] * np.sinh(s)
        dt = gap[pair, None] * np.cosh(s) * np.abs(width) * weights

        index = (target[pair], panel[pair], None)
        foot, length, power = foot[pair, None], self.length[index[1:]], self.power[index[1:]]
        t = foot + step
        beside = self.along[index] - length * foot**power
        along = beside - length * power_step(foot, step, power)
        values = self._kernel(index, along, self.across) * dt
        if not self.soft:
            values *= length * power * t ** (power - 1)
        polynomials = chebyshev_values(self.order, 2 * t - 1).swapaxes(0, 1)
        moments = (polynomials @ values.view(float).reshape(*t.shape, 2)).view(complex)[..., 0]
        total = np.add.reduceat(moments, np.searchsorted(pair, np.arange(len(root))))
        return np.asarray(total @ to_chebyshev(self.order))


def power_step(t: Any, step: Any, power: Any) -> Any:
    """(t + step)**power - t**power, without cancellation for a small step."""
    small = np.abs(step) < t / 2
    ratio = np.where(small, step, 0) / np.where(small, t, 1)
    base = t**power
    return np.where(small, base * np.expm1(power * np.log1p(ratio)), (t + step) ** power - base)


def plane_waves(targets: Targets, directions: ComplexArray) -> ComplexArray:
    """A column for each plane wave, as the targets take it."""
    slope = 1 + K * dot(targets.coupling[:, None], directions)
    return np.asarray(slope * cis(K * targets.coordinate(0j, directions)))


def line_wave(targets: Targets, source: complex) -> ComplexArray:
    """One column: H0 about the source, as the targets take it."""
    x, y = targets.coordinate(source, 1 + 0j), targets.coordinate(source, 1j)
    coupling = targets.coupling[:, None]
    return 4j * kernel(True, x, y, (coupling.real, coupling.imag))


def far_field_matrix(mesh: Mesh, directions: ComplexArray, origin: complex = 0j) -> ComplexArray:
    """What each node adds to F: a row for each node, and a column for each direction."""
    # Equal panels differ only in the phase of their start.
    some, kinds = distinct(mesh.heading, mesh.normal, mesh.soft, mesh.length, mesh.power)
    ahead = K * dot(mesh.heading[:, None], directions)
    facing = np.where(mesh.soft[some, None], 1j, K * dot(mesh.normal[some, None], directions))
    local = cis(real_if_possible(mesh.rise)[some, :, None] * ahead[some, None])
    local *= 0.25 * mesh.weights[some, :, None]
    local *= facing[:, None]
    start = real_if_possible(mesh.start)[:, None] * ahead
    matrix = local[kinds]
    matrix *= cis(K * dot(mesh.anchor[:, None] - origin, directions) + start)[:, None]
    return np.asarray(matrix.reshape(len(mesh), -1))
