"""How edges turn the waves that arrive at them into waves that leave, in the angular basis.

A wedge of angle α has the pattern (j/2)·∫ Σ ±[p(β + π) - p(β - π)] ds, summed over β = ±φ ± φ0,
where p(x) = exp(-s·(x mod 2α))/(1 - exp(-2αs)). That is Kouyoumjian and Pathak's four cotangents;
between a soft and a hard face p changes its sign with each period. So each arriving wave leaves
four marks on a circle of length 2α, which are its shadow boundaries, and from each an exponential
runs on round the circle. One pass round the circle sums them for all directions at once.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edgewave.method.rays.edges import Edges
from edgewave.numerics.angular_basis import AngularBasis
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.phase import cis

_SIDES = np.array([1, -1])


class Directions(NamedTuple):
    """Rays at edges: the source that each belongs to, its edge, and its angle there."""

    source: IntArray
    edge: IntArray
    angle: FloatArray


class Outlets(NamedTuple):
    """For each leaving ray and its two sides, the last mark before it and each channel's decay.

    `gap` is the angle from each ray to the nearest shadow boundary.
    """

    marks: IntArray
    decays: ComplexArray
    gap: FloatArray


class Turning:
    """The marks of some arriving rays.

    Args:
        lean: A leaving ray within this angle of a shadow boundary counts as in the shadow.
    """

    def __init__(
        self, edges: Edges, basis: AngularBasis, arriving: Directions, lean: float
    ) -> None:
        self._edges, self._orders, self._twists = edges, basis.orders, edges.mirrors.prod(axis=2)
        ray = np.repeat(np.arange(len(arriving.edge)), 4)
        side, bound = np.resize([1, 1, -1, -1], len(ray)), np.resize([1, -1], len(ray))
        edge = arriving.edge[ray]
        places = -side * arriving.angle[ray] - bound * np.pi
        keys, signs = self._on_circles(arriving.source[ray], edge, places + bound * lean)
        signs = (
            0.5j
            * signs
            * bound[:, None]
            * np.where(side[:, None] > 0, edges.mirrors[edge, :, 0], 1)
        )
        ascending = np.argsort(keys, kind="stable")
        self._keys, edge = keys[ascending], edge[ascending]
        self._places = self._keys.imag - (bound * lean)[ascending]

        # The sums run by rank, so that each step takes one mark on every circle that has so many.
        _, first, circle, counts = np.unique(self._keys.real, True, True, True)
        self._last = (first + counts - 1)[circle]
        self._next = np.where(
            np.arange(len(ray)) == self._last, first[circle], np.arange(len(ray)) + 1
        )
        rank = np.arange(len(ray)) - first[circle]
        by_rank = np.lexsort((circle, -counts[circle], rank))
        self._row = np.argsort(by_rank)
        self._ranks = list(pairwise([0, *np.bincount(rank).cumsum().tolist()]))
        self._taken = ray[ascending][by_rank], (side[ascending][by_rank] < 0).astype(int)
        self._signs = signs[ascending][by_rank, None, :, None]
        steps = np.where(rank, np.diff(self._places, prepend=0), 0)
        self._steps = self._decay(steps[by_rank])[:, None, None]
        period, twist = 2 * edges.angles[edge], self._twists[edge]
        rounds = twist[first, :, None] / (
            1 - twist[first, :, None] * self._decay(period[first, None])
        )
        around = period + self._places - self._places[self._last]
        self._around = (self._decay(around[by_rank, None]) * rounds[circle[by_rank]])[:, None]
        self._ends = self._row[self._last[by_rank]]

    def _on_circles(
        self, source: IntArray, edge: IntArray, places: FloatArray
    ) -> tuple[ComplexArray, IntArray]:
        """Keys that sort places by their circle and then along it, and their channels' signs."""
        laps, along = np.divmod(places, 2 * self._edges.angles[edge])
        twist = self._twists[edge]
        circle = source * len(self._edges.angles) + edge
        return circle + 1j * along, np.where(laps[..., None] % 2, twist, 1)

    def _decay(self, angles: FloatArray) -> ComplexArray:
        """exp(-s·angle), with an axis for s."""
        angles = angles[..., None]
        falls = angles * self._orders.real
        return np.asarray(
            cis(-np.minimum(falls, 40.0) * (self._orders.imag / self._orders.real - 1j))
        )

    def outlets(self, leaving: Directions) -> Outlets:
        """Where some leaving rays lie among the marks."""
        edge = leaving.edge[:, None]
        keys, signs = self._on_circles(
            leaving.source[:, None], edge, leaving.angle[:, None] * _SIDES
        )
        after = np.searchsorted(self._keys, keys)
        # Before the first mark of a circle comes its last, a lap ago.
        lapped = (after == 0) | (self._keys.real[after - 1] != keys.real)
        marks = np.where(lapped, self._last[np.minimum(after, len(self._last) - 1)], after - 1)
        lit = self._keys.real[marks] == keys.real
        period = 2 * self._edges.angles[edge]
        past = lit * (keys.imag - self._places[marks] + lapped * period)
        ahead = (self._places[self._next[marks]] - keys.imag) % period
        signs = signs * lit[..., None] * np.where(lapped[..., None], self._twists[edge], 1)
        signs[:, 1] *= self._edges.mirrors[leaving.edge, :, 0]
        gaps = np.where(lit, np.minimum(np.abs(past), ahead), np.inf)
        return Outlets(
            self._row[marks], self._decay(past[..., None]) * signs[..., None], np.minimum(*gaps.T)
        )

    def sums(self, waves: ComplexArray) -> ComplexArray:
        """The sum just after each mark, shape (marks, parts, channels, functions).

        `waves` are the arriving ones, shape (rays, parts, channels, 2, functions).
        """
        ray, side = self._taken
        sums = waves[ray, :, :, side % waves.shape[3]] * self._signs
        for (before, _), (start, stop) in pairwise(self._ranks):
            sums[start:stop] += self._steps[start:stop] * sums[before : before + stop - start]
        sums += self._around * sums[self._ends]
        return np.asarray(sums)

    def leaving(self, waves: ComplexArray, outlets: Outlets) -> ComplexArray:
        """The waves that leave by some outlets, from the arriving ones. Neither has parts."""
        picked = self.sums(waves[:, None])[outlets.marks, 0] * outlets.decays
        return np.asarray(picked.swapaxes(1, 2))


def fields_at(sums: ComplexArray, outlets: Outlets, legs: ComplexArray) -> ComplexArray:
    """The field at the end of each leg, shape (legs, parts), given its outlet and its own wave."""
    rows = (legs.swapaxes(1, 2) * outlets.decays).reshape(2 * len(legs), -1)
    marks, sums = outlets.marks.ravel(), sums.reshape(*sums.shape[:2], -1)
    if len(marks) < 12 * len(sums):
        fields = np.einsum("lpm,lm->lp", sums[marks], rows)
    else:
        fields = np.empty((len(marks), sums.shape[1]), complex)
        order = np.argsort(marks, kind="stable")
        for some in np.split(order, np.flatnonzero(np.diff(marks[order])) + 1):
            fields[some] = rows[some] @ sums[marks[some[0]]].T
    return np.asarray(fields[::2] + fields[1::2])
