"""Panels and their nodes: geometry alone. Lengths are in wavelengths."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from edgewave.geometry.arcs import arc_point
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, dot
from edgewave.numerics.quadrature import gauss

NO_FACE = -1


class Panel(NamedTuple):
    """The piece of a face at the arc lengths start + length·t**power from `anchor`, for 0 ≤ t ≤ 1.

    Measuring from a nearby corner keeps the digits of tiny panels. `heading` and `normal` are
    those at the anchor, and `bend` is the curvature towards the normal. On the tail of a
    semi-infinite face, `start` and `length` are complex arc lengths, not points of the plane.
    """

    anchor: complex
    heading: complex
    normal: complex
    face: int
    start: complex = 0.0
    length: complex = 0.0
    power: float = 1.0
    bend: float = 0.0

    def turned_over(self, face: int) -> Self:
        """The same piece as part of the face that lies back to back with its own."""
        return self._replace(normal=-self.normal, bend=-self.bend, face=face)


@dataclass(frozen=True, eq=False)
class Targets:
    """The points anchor + heading·arc, and what is taken of a field there: u - j·coupling·∇u."""

    anchor: ComplexArray
    heading: ComplexArray
    arc: ComplexArray
    face: IntArray
    coupling: ComplexArray

    @classmethod
    def at(cls, points: ComplexArray) -> Self:
        """Targets that take the plain value of a field at the points."""
        zeros = np.zeros(len(points))
        return cls(points, zeros, zeros, np.full(len(points), NO_FACE), zeros)

    def __len__(self) -> int:
        return len(self.anchor)

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(array[index] for array in vars(self).values()))

    @property
    def points(self) -> ComplexArray:
        """Where they are; for those on a tail, without the imaginary arc length."""
        return np.asarray(self.anchor + self.heading * self.arc.real)

    def coordinate(self, origin: Any, axis: Any, spread: Any = np.s_[:, None]) -> Any:
        """The targets' coordinates along axes from their origins, shape (targets, axes).

        `spread` indexes the targets' arrays, which may so be paired with the axes instead.
        """
        shift = dot(self.anchor[spread] - origin, axis)
        return shift + real_if_possible(self.arc)[spread] * dot(self.heading[spread], axis)


def real_if_possible(values: ComplexArray) -> ComplexArray:
    """The array as real numbers if it has no imaginary part, since those are quicker."""
    return values if values.imag.any() else values.real


class Mesh:
    """Panels with `order` Gauss nodes each. Each field of `Panel` is an array here.

    Attributes:
        rise: The arc length from each panel's start to its nodes, shape (panels, order).
        speed: The derivative of that by t.
    """

    def __init__(self, panels: Sequence[Panel], order: int) -> None:
        self.panels, self.order = tuple(panels), order
        self._hash = hash((self.panels, order))
        columns = [np.array(column) for column in zip(*panels, strict=True)]
        self.anchor, self.heading, self.normal, self.face = columns[:4]
        self.start, self.length, self.power, self.bend = columns[4:]
        self.on_tail, self.is_curved = self.length.imag != 0, bool(self.bend.any())
        t, self.gauss_weights = gauss(order)
        length, power = self.length[:, None], self.power[:, None]
        self.rise: ComplexArray = length * t**power
        self.speed: ComplexArray = length * power * t ** (power - 1)

    def __len__(self) -> int:
        return len(self.panels) * self.order

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mesh) and (self.panels, self.order) == (other.panels, other.order)

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return 500 * len(self.panels) + 3 * self.rise.nbytes

    @cached_property
    def twin(self) -> IntArray:
        """For each panel, the one that lies back to back with it, or -1."""
        index = {(*panel[:3], *panel[4:7]): i for i, panel in enumerate(self.panels)}
        return np.array([index.get((*p[:2], -p.normal, *p[4:7]), -1) for p in self.panels])

    @cached_property
    def middles(self) -> ComplexArray:
        """The point halfway along each panel."""
        arcs = (self.start + self.length / 2).real
        return np.asarray(self.anchor + self.frames(arcs[:, None])[0][:, 0])

    @cached_property
    def near_radii(self) -> FloatArray:
        """About each middle, the radius beyond which Gauss's rule integrates the panel."""
        return np.asarray(np.abs(self.length) * (1.26**self.power - 0.45 + 2 * self.on_tail))

    def per_node(self, values: Any) -> Any:
        """A value for each node, from one for each panel."""
        return np.asarray(values).repeat(self.order)

    def nodes_of(self, panels: IntArray) -> IntArray:
        """The indices of the nodes of some panels."""
        return np.ravel(self.order * panels[:, None] + np.arange(self.order))

    def frames(self, arcs: FloatArray) -> tuple[ComplexArray, ComplexArray]:
        """The offsets from the anchors and the normals, at real arc lengths, shape (panels, n)."""
        heading, normal = self.heading[:, None], self.normal[:, None]
        if not self.is_curved:
            return heading * arcs, normal.repeat(arcs.shape[1], axis=1)
        local, angle = arc_point(self.bend[:, None], arcs), self.bend[:, None] * arcs
        offsets = heading * local.real + normal * local.imag
        return offsets, normal * np.cos(angle) - heading * np.sin(angle)

    def nodes(self, slope_weight: FloatArray | float = 0.0) -> Targets:
        """The nodes as targets that take u - j·slope_weight·∂u/∂n."""
        arcs = self.start[:, None] + self.rise
        heading = self.heading[:, None].repeat(self.order, axis=1)
        offsets, normals = self.frames(arcs.real)
        if self.is_curved:
            # A node of an arc is reached along its chord.
            curved = self.bend[:, None] != 0
            arcs = np.where(curved, np.abs(offsets), arcs)
            heading = np.where(curved, np.exp(1j * np.angle(offsets)), heading)
        return Targets(
            self.per_node(self.anchor),
            heading.ravel(),
            arcs.ravel(),
            self.per_node(self.face),
            (normals * slope_weight).ravel(),
        )
