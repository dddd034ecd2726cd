"""The nodes of some layers as point sources, which they are for a target that is not near."""

from dataclasses import dataclass
from itertools import product
from typing import Any, Self

import numpy as np

from edgewave.method.bie.kernels import DOUBLE, SINGLE, layer_kernels
from edgewave.method.bie.mesh import Targets, real_if_possible
from edgewave.numerics.arrays import BoolArray, ComplexArray, IntArray, batches, groups
from edgewave.numerics.fast_multipoles import FastSum

_ENTRIES_AT_ONCE = 12_000


@dataclass(frozen=True, eq=False)
class Radiators:
    """At each of `places` a monopole and a dipole along `normal`, for a unit density."""

    places: Targets
    normal: ComplexArray
    single: ComplexArray
    double: ComplexArray

    def __len__(self) -> int:
        return len(self.normal)

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(each[index] for each in vars(self).values()))

    def matrix(self, targets: Targets, k: complex, skip: BoolArray | None = None) -> ComplexArray:
        """The field of each at each target, shape (targets, radiators); 0 where `skip` says."""
        kinds = SINGLE * (self.single != 0) + DOUBLE * (self.double != 0)
        alike = groups(kinds + 4 * (self.places.arc.imag != 0))
        matrix = np.zeros((len(targets), len(self)), complex)
        for group, columns in product(groups(targets.arc.imag != 0), alike):
            if not (kind := int(kinds[columns[0]])):
                continue
            some, index = self[columns], slice(None) if len(alike) == 1 else columns
            frame, strengths = (
                some._frame(),
                [some.single] * (kind & SINGLE) + [some.double] * (kind // DOUBLE),
            )
            seen = _Seen(targets[group])
            for batch in batches(len(group), _ENTRIES_AT_ONCE // len(columns)):
                rows = group[batch]
                along, across, coupling = seen.in_frame(batch, *frame)
                left_out = None if skip is None else skip[rows][:, index]
                if left_out is not None:
                    across[left_out] = 1
                first, *second = layer_kernels(kind, k, along, across, coupling)
                first *= strengths[0]
                if second:
                    first += second[0] * strengths[1]
                if left_out is not None:
                    first[left_out] = 0
                matrix[(rows, index) if len(alike) == 1 else (rows[:, None], index)] = first
        return matrix

    def _frame(self) -> tuple[Any, ...]:
        seen = _Seen(self.places)
        return seen.anchors, seen.offsets, self.normal.real.copy(), self.normal.imag.copy()

    def patterns(self, plan: FastSum, some: IntArray, k: complex) -> ComplexArray:
        """The patterns of some radiators about their box's centre, shape (some, directions)."""
        facing = (self.normal[some, None].conj() * plan.directions).real
        gains = -0.25j * self.single[some, None] - 0.25 * k * self.double[some, None] * facing
        return np.asarray(gains * plan.phases(plan.sources.offsets[some]))


def receptions(targets: Targets, plan: FastSum, some: IntArray, k: complex) -> ComplexArray:
    """What some targets take of the plane waves in their box, shape (some, directions)."""
    waves = plan.phases(-plan.targets.offsets[some]) / len(plan.directions)
    if (coupling := targets.coupling[some, None]).any():
        waves *= 1 - k * (coupling.conj() * plan.directions).real
    return waves


class _Seen:
    """Targets in x and y. Their anchors stay apart, so that tiny panels keep their digits."""

    def __init__(self, targets: Targets) -> None:
        arc = real_if_possible(targets.arc)
        self.anchors = targets.anchor.real.copy(), targets.anchor.imag.copy()
        self.offsets = arc * targets.heading.real, arc * targets.heading.imag
        self._coupling = targets.coupling if targets.coupling.any() else None

    def in_frame(
        self, rows: slice, anchors: Any, offsets: Any, nx: Any, ny: Any
    ) -> tuple[Any, ...]:
        """Their places and couplings along and across each source's face."""
        x, y = (
            (self.anchors[i][rows, None] - anchors[i]) + (self.offsets[i][rows, None] - offsets[i])
            for i in (0, 1)
        )
        coupling = None
        if self._coupling is not None:
            cx, cy = self._coupling[rows, None].real, self._coupling[rows, None].imag
            coupling = cx * ny - cy * nx, cx * nx + cy * ny
        return x * ny - y * nx, x * nx + y * ny, coupling
