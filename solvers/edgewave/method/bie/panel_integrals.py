"""The integrals of the kernels over panels, for targets that are not on them, however near."""

from typing import Any

import numpy as np

from edgewave.geometry.arcs import arc_coordinate, arc_point
from edgewave.method.bie.kernels import DOUBLE, SINGLE, layer_kernels
from edgewave.method.bie.mesh import Mesh, Targets, real_if_possible
from edgewave.numerics.arrays import BoolArray, ComplexArray, IntArray, batches, dot, ragged
from edgewave.numerics.quadrature import chebyshev_values, gauss, to_chebyshev

# A target is near a panel inside the ellipse on which the distances to its ends sum to this.
_NEAR = 1.5
_ENTRIES_AT_ONCE = 16_000


def quadrature_error(order: int) -> float:
    """The error of Gauss's rule for a target that is just not near, times ten to be safe."""
    return float(10 * (_NEAR + (_NEAR**2 - 1) ** 0.5) ** (-2 * order))


def power_step(t: Any, step: Any, power: Any) -> Any:
    """(t + step)**power - t**power, without cancellation for a small step."""
    small = np.abs(step) < t / 2
    ratio = np.where(small, step, 0) / np.where(small, t, 1)
    base = t**power
    return np.where(small, base * np.expm1(power * np.log1p(ratio)), (t + step) ** power - base)


class PanelIntegrals:
    """Targets against panels that are all straight or all curved, in each panel's own frame.

    If `paired`, each target is against the panel of the same index alone, and all are one row.
    """

    def __init__(
        self,
        mesh: Mesh,
        panels: IntArray,
        targets: Targets,
        wavenumber: complex,
        paired: bool = False,
    ) -> None:
        self.order, self.wavenumber = mesh.order, wavenumber
        self.power, self.bend = mesh.power[panels], mesh.bend[panels]
        self.curved = bool(self.bend[0])
        self.length, self.rise, self.speed, self.start = (
            real_if_possible(values[panels])
            for values in (mesh.length, mesh.rise, mesh.speed, mesh.start)
        )
        anchor, heading, normal = mesh.anchor[panels], mesh.heading[panels], mesh.normal[panels]
        spread = np.s_[None, :] if paired else np.s_[:, None]
        self.x, self.y = (targets.coordinate(anchor, axis, spread) for axis in (heading, normal))
        # `along` and `across` are the parts of each target's complex arc length from the start.
        if self.curved:
            unbent = arc_coordinate(self.bend, self.x.real + 1j * self.y.real)
            self.along, self.across = unbent.real - self.start, unbent.imag
        else:
            self.along = self.x - self.start
            self.across = np.where(targets.face[spread] == mesh.face[panels], 0, self.y)
        coupling = targets.coupling[spread]
        self.coupling = (dot(coupling, heading), dot(coupling, normal)) if coupling.any() else None

    def entries(
        self, layers: int, strengths: tuple[ComplexArray, ComplexArray], skip: BoolArray
    ) -> list[ComplexArray]:
        """The field of a unit density at each node, shape (targets, panels, order), for each layer.

        Args:
            layers: Which layers the panels carry.
            strengths: Those of the single and the double layer; see `Layers`.
            skip: The pairs of target and panel whose entries the caller will replace.
        """
        (root, near), kept = self._nearness(), [kind for kind in (SINGLE, DOUBLE) if layers & kind]
        factors = [real_if_possible(strengths[kind == DOUBLE]) for kind in kept]
        weights = [
            gauss(self.order)[1] * factor * (self.speed if kind == DOUBLE else 1)
            for kind, factor in zip(kept, factors, strict=True)
        ]
        entries = [np.empty((*near.shape, self.order), complex) for _ in kept]
        for rows in batches(len(near), _ENTRIES_AT_ONCE // self.rise.size):
            for i, kernel in enumerate(self._at_nodes(layers, rows, near[rows])):
                np.multiply(kernel, weights[i], out=entries[i][rows])
        target, panel = np.nonzero(near & ~skip)
        for pairs in batches(len(target), 300):
            pair = target[pairs], panel[pairs]
            for i, integrals in enumerate(self._near_entries(layers, *pair, root[pair])):
                entries[i][pair] = integrals * factors[i][pair[1]]
        return entries

    def near_pairs(
        self, layers: int, strengths: tuple[ComplexArray, ComplexArray]
    ) -> tuple[IntArray, ComplexArray]:
        """Which pairs are near, and their entries for all layers, shape (near, order)."""
        root, near = self._nearness()
        pairs, factors = np.flatnonzero(near), [strengths[0]] * (layers & SINGLE) + [strengths[1]]
        entries = np.zeros((len(pairs), self.order), complex)
        for batch in batches(len(pairs), 300):
            some = pairs[batch]
            integrals = self._near_entries(layers, 0 * some, some, root[0, some])
            for each, factor in zip(integrals, factors, strict=False):
                entries[batch] += each * factor[some]
        return pairs, entries

    def _nearness(self) -> tuple[ComplexArray, BoolArray]:
        """The root of each target and panel, and whether Gauss's rule would fail for them."""
        root = self._root()
        near = np.abs(root) + np.abs(root - 1) < _NEAR
        if self.curved and np.iscomplexobj(self.x):
            near[:] = False  # tails keep well away from arcs
        return root, near

    def _coupling(self, index: Any, turn: Any = None) -> tuple[Any, Any] | None:
        """The coupling of the indexed pairs, in a frame turned by the unit number `turn`."""
        if self.coupling is None:
            return None
        ahead, aside = self.coupling[0][index], self.coupling[1][index]
        return (ahead, aside) if turn is None else _turned(ahead, aside, turn)

    def _at_nodes(self, layers: int, rows: slice, near: BoolArray) -> list[ComplexArray]:
        """The kernels from the nodes. A near target may be on one, so it is made to stand off."""
        index = (rows, slice(None), None)
        if not self.curved:
            along, across = self.along[index] - self.rise, np.where(near, 1, self.across[rows])
            return layer_kernels(
                layers, self.wavenumber, along, across[..., None], self._coupling(index)
            )
        bend, arcs = self.bend[:, None], self.start[:, None] + self.rise
        nodes, turn = arc_point(bend, arcs), np.exp(1j * bend * arcs)
        x = np.where(near, -1, self.x[rows])[..., None] - nodes.real
        along, across = _turned(x, self.y[index] - nodes.imag, turn)
        return layer_kernels(layers, self.wavenumber, along, across, self._coupling(index, turn))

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

    def _near_entries(
        self, layers: int, target: IntArray, panel: IntArray, root: ComplexArray
    ) -> list[ComplexArray]:
        """Each layer's integrals for pairs of a target and a panel, shape (pairs, order).

        They run from the foot of the root to both ends, in t = foot + gap·sinh(s). In s the
        singularity stays π/2 from the axis, so equal pieces converge at any gap.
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
        along, across, turn = (
            beside - length * power_step(foot, step, power),
            self.across[index],
            None,
        )
        if self.curved:
            bend = self.bend[index[1:]]
            offsets = arc_point(bend, along + 1j * across)
            along, across = offsets.real, offsets.imag
            turn = np.exp(1j * bend * (self.start[index[1:]] + length * t**power))
        kernels = layer_kernels(layers, self.wavenumber, along, across, self._coupling(index, turn))
        if layers & DOUBLE:
            kernels[-1] *= length * power * t ** (power - 1)
        polynomials = chebyshev_values(self.order, 2 * t - 1).swapaxes(0, 1)
        starts, integrals = np.searchsorted(pair, np.arange(len(root))), []
        for values in kernels:
            parts = (values * dt).view(float).reshape(*t.shape, 2)
            moments = (polynomials @ parts).view(complex)[..., 0]
            integrals.append(np.add.reduceat(moments, starts) @ to_chebyshev(self.order))
        return integrals


def _turned(x: Any, y: Any, turn: ComplexArray) -> tuple[Any, Any]:
    """The components of a vector, which may be complex, in a frame that has turned by `turn`."""
    return x * turn.real + y * turn.imag, y * turn.real - x * turn.imag
