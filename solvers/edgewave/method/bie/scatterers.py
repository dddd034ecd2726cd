"""A cluster of panels as the rest of the mesh sees it: a few nodes, and a scattering matrix.

Whatever reaches a cluster is known from its values at the `rows` of a skeleton, and whatever leaves
it can be sent from the `columns` (Martinsson and Rokhlin 2005; Bremer et al. 2015).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from edgewave.method.bie.balanced import Balanced
from edgewave.method.bie.dense import solve_factored
from edgewave.method.bie.truncation import DROPPED
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.quadrature import gauss, interpolation

Solve = Callable[[ComplexArray], ComplexArray]


class Scatterer:
    """What congruent clusters share. Its inputs are the nodes of a leaf, or its halves' skeletons.

    Args:
        inner: A leaf's equations among themselves, or else its halves' field at one another.
        spread: From a field at the skeleton's rows to that at all the inputs'.
        gather: From the densities at all the inputs' columns to those at the skeleton's.
        solve: For a leaf, what stands for the inverse of `inner`.

    Attributes:
        response: What a unit field at each row takes from the inputs' densities.
        scattering: What it takes from the densities at the skeleton's columns.
    """

    def __init__(
        self,
        halves: Sequence["Scatterer"],
        inner: ComplexArray,
        spread: ComplexArray,
        gather: ComplexArray,
        solve: Solve | None = None,
    ) -> None:
        self.inner, self.spread, self.gather, matrix = inner, spread, gather, inner
        if halves:
            both = linalg.block_diag(*(each.scattering for each in halves))
            matrix, spread = np.eye(len(both)) + both @ inner, both @ spread
        self.solve: Solve = solve or _inverse(matrix)
        self.response = self.solve(spread)
        self.scattering: ComplexArray = gather @ self.response
        self.nbytes = int(2 * inner.nbytes + 4 * self.response.nbytes)


def _inverse(matrix: ComplexArray) -> Solve:
    return partial(solve_factored, lapack.zgetrf(matrix.T)[:2])


@dataclass(frozen=True, eq=False)
class Skeleton:
    """A cluster with the indices of its inputs' columns, and of the nodes that stand for it."""

    nodes: IntArray
    halves: tuple["Skeleton", ...]
    scatterer: Scatterer
    rows: IntArray
    columns: IntArray

    def descendants(self) -> Iterator["Skeleton"]:
        """Itself, its halves, theirs and so on."""
        yield self
        for half in self.halves:
            yield from half.descendants()


def truncated_skeletons(
    tops: Sequence[Skeleton], equations: Balanced, noise: float
) -> list[Skeleton]:
    """The skeletons of the lower order that `truncation` describes, with no new value of a kernel.

    They share the compression, so the two answers' difference would not show its error. So their
    interpolation is disturbed by a relative `noise`, which has the effect of a cruder one.
    """
    made, rng = dict[Scatterer, Scatterer](), np.random.default_rng(0)

    def disturbed(weights: ComplexArray, axis: int) -> ComplexArray:
        size = noise / max(weights.shape[axis], 1) ** 0.5
        return np.asarray(weights + size * rng.normal(size=weights.shape))

    def cruder(skeleton: Skeleton) -> Skeleton:
        halves, old = tuple(map(cruder, skeleton.halves)), skeleton.scatterer
        if old not in made:
            scale, order = equations.scale[skeleton.nodes], equations.mesh.order
            solve = None if halves else _truncated_inverse(old.inner, scale, order)
            ways = disturbed(old.spread, 1), disturbed(old.gather, 0)
            made[old] = Scatterer([each.scatterer for each in halves], old.inner, *ways, solve)
        return replace(skeleton, halves=halves, scatterer=made[old])

    return list(map(cruder, tops))


def _truncated_inverse(matrix: ComplexArray, scale: FloatArray, order: int) -> Solve:
    """For densities of the lower order, and equations at its nodes."""
    down, up = _between_orders(order)

    def by_panel(weights: FloatArray, values: ComplexArray) -> ComplexArray:
        panels = values.reshape(len(matrix) // order, weights.shape[1], -1)
        return np.asarray((weights @ panels).reshape(len(panels) * len(weights), -1))

    solve = _inverse(by_panel(up.T, by_panel(down, matrix / scale).T).T)
    return lambda values: by_panel(up, solve(by_panel(down, values))) / scale[:, None]


@cache
def _between_orders(order: int) -> tuple[FloatArray, FloatArray]:
    lower = order - DROPPED
    return interpolation(order, gauss(lower)[0]), interpolation(lower, gauss(order)[0])
