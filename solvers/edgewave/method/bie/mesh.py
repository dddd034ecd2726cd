"""Panels and their nodes. Lengths are in wavelengths."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, dot
from edgewave.numerics.quadrature import gauss

NO_FACE = -1


class Panel(NamedTuple):
    """The points anchor + heading·(start + length·t**power), for 0 ≤ t ≤ 1.

    Measuring from a nearby corner keeps the digits of tiny panels. On the tail of a semi-infinite
    face, `start` and `length` are complex arc lengths, not points of the plane.
    """

    anchor: complex
    heading: complex
    normal: complex
    soft: bool
    face: int
    start: complex = 0.0
    length: complex = 0.0
    power: float = 1.0


@dataclass(frozen=True, eq=False)
class Targets:
    """The points anchor + heading·arc, and what is taken there: u - j·coupling·∇u."""

    anchor: ComplexArray
    heading: ComplexArray
    arc: ComplexArray
    face: IntArray
    coupling: ComplexArray

    @classmethod
    def at(cls, points: ComplexArray) -> Self:
        zeros = np.zeros(len(points))
        return cls(points, zeros, zeros, np.full(len(points), NO_FACE), zeros)

    def __len__(self) -> int:
        return len(self.anchor)

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(array[index] for array in vars(self).values()))

    def coordinate(self, origin: Any, axis: Any) -> Any:
        """With a row for each target, and a column for each origin and axis."""
        shift = dot(self.anchor[:, None] - origin, axis)
        return shift + real_if_possible(self.arc)[:, None] * dot(self.heading[:, None], axis)


def real_if_possible(values: ComplexArray) -> ComplexArray:
    return values if values.imag.any() else values.real


class Mesh:
    """Panels with `order` Gauss nodes each.

    The density at a node is u on a hard panel, and (∂u/∂n)·(ds/dt) on a soft one: the power of a
    corner panel makes both smooth in t.
    """

    def __init__(self, panels: Sequence[Panel], order: int) -> None:
        self.panels, self.order = tuple(panels), order
        self._hash = hash((self.panels, order))
        columns = [np.array(column) for column in zip(*panels, strict=True)]
        self.anchor, self.heading, self.normal, self.soft, self.face = columns[:5]
        self.start, self.length, self.power = columns[5:]
        self.on_tail = self.length.imag != 0
        t, self.gauss_weights = gauss(order)
        length, power = self.length[:, None], self.power[:, None]
        self.rise: ComplexArray = length * t**power
        self.speed: ComplexArray = length * power * t ** (power - 1)
        self.weights: ComplexArray = self.gauss_weights * np.where(
            self.soft[:, None], 1, self.speed
        )

    def __len__(self) -> int:
        return len(self.panels) * self.order

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mesh) and (self.panels, self.order) == (other.panels, other.order)

    @property
    def nbytes(self) -> int:
        return 500 * len(self.panels) + 3 * self.rise.nbytes

    def part(self, panels: IntArray) -> Self:
        return type(self)([self.panels[index] for index in panels], self.order)

    def per_node(self, values: Any) -> Any:
        return np.repeat(values, self.order)

    def nodes_of(self, panels: IntArray) -> IntArray:
        return np.ravel(self.order * panels[:, None] + np.arange(self.order))

    def nodes(self, slope_weight: FloatArray | float = 0.0) -> Targets:
        """The nodes as targets that take u - j·slope_weight·∂u/∂n."""
        return Targets(
            self.per_node(self.anchor),
            self.per_node(self.heading),
            (self.start[:, None] + self.rise).ravel(),
            self.per_node(self.face),
            self.per_node(self.normal * slope_weight),
        )
