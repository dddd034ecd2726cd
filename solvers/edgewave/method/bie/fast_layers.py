"""A block of a layer's matrix that is too large to form, applied by fast multipoles."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from edgewave.method.bie.mesh import Targets
from edgewave.method.bie.radiators import Radiators, receptions
from edgewave.numerics.arrays import ComplexArray, IntArray, batches
from edgewave.numerics.fast_multipoles import FastSum, smallest_side
from edgewave.numerics.threads import in_threads

# The true entries for some of the targets and some of the radiators, by their indices.
Entries = Callable[[IntArray, IntArray], ComplexArray]

# In wavelengths. Over more, the patterns of the largest boxes would fill the memory.
_WIDEST = 60_000


def cheapest_plan(
    radiators: Radiators, targets: Targets, k: complex, digits: float, side: float = 0.0
) -> FastSum | None:
    """The best plan with boxes of at least `side`, for the real places; or None if none pays."""
    ends = [each.points[each.arc.imag == 0] for each in (radiators.places, targets)]
    if not all(map(len, ends)):
        return None
    both = np.concatenate(ends)
    if max(np.ptp(both.real), np.ptp(both.imag)) * abs(k) > 2 * np.pi * _WIDEST:
        return None
    side = max(side, smallest_side(k, digits))
    best = FastSum(ends[0], ends[1], k, side, digits)
    while (larger := FastSum(ends[0], ends[1], k, side := 2 * side, digits)).cost < best.cost:
        best = larger
    return best if best.cost < len(ends[0]) * len(ends[1]) else None


class FastLayers:
    """The field of radiators at targets. With `keep`, its blocks are formed once for many uses.

    Neighbours, the complex places of tails, and with no `plan` everything, take true `entries`.
    """

    def __init__(
        self,
        radiators: Radiators,
        targets: Targets,
        k: complex,
        plan: FastSum | None,
        entries: Entries,
        *,
        keep: bool,
    ) -> None:
        self._plan, self._count, self._entries = plan, len(targets), entries
        is_planned = [(e.arc.imag == 0) & bool(plan) for e in (targets, radiators.places)]
        self._rows, self._columns = rows, columns = [np.flatnonzero(each) for each in is_planned]
        pairs = [(rows[i], columns[j]) for i, j in (plan.neighbours() if plan else ())]
        pairs += [(np.flatnonzero(~is_planned[0]), np.arange(len(radiators)))]
        pairs += [(rows, np.flatnonzero(~is_planned[1]))]
        self._pairs = [
            (i[some], j) for i, j in pairs if len(j) for some in batches(len(i), 500_000 // len(j))
        ]
        self._makers: list[tuple[Callable[..., ComplexArray], list[IntArray]]] = []
        if plan:
            self._makers = [
                (partial(radiators[columns].patterns, plan, k=k), plan.sources.members),
                (partial(receptions, targets[rows], plan, k=k), plan.targets.members),
            ]
        self._kept = [list(each) for each in self._blocks()] if keep else None

    @property
    def nbytes(self) -> int:
        """The memory of the blocks that it keeps."""
        return sum(block.nbytes for blocks in self._kept or () for block in blocks)

    def _blocks(self) -> list[Iterable[ComplexArray]]:
        """The neighbours' entries; and if there is a plan, the patterns and receptions by box."""
        near = in_threads(lambda pair: self._entries(*pair), self._pairs)
        return [near, *(in_threads(make, boxes) for make, boxes in self._makers)]

    def __matmul__(self, density: ComplexArray) -> ComplexArray:
        """The field, shape (targets, sources), of densities with shape (radiators, sources)."""
        near, *far = self._kept or self._blocks()
        field = np.zeros((self._count, density.shape[1]), complex)
        for block, (rows, columns) in zip(near, self._pairs, strict=True):
            field[rows] += block @ density[columns]
        if plan := self._plan:
            sent = zip(far[0], plan.sources.members, strict=True)
            patterns = np.stack([density[self._columns[some]].T @ e for e, some in sent], axis=1)
            waves = np.stack([plan.waves(each) for each in patterns], axis=-1)
            for block, some, own in zip(far[1], plan.targets.members, waves, strict=True):
                field[self._rows[some]] += block @ own
        return field
