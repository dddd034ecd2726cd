"""The interaction of the two edges: the doubly diffracted rays and their tip rays.

Where the plane is hard between the edges it is soft beyond them, yet there each order of
diffraction leaves a remainder that only the next would cancel. A closing term stands in for all
higher orders. It cancels the remainder exactly, for a point or a source in the plane, and fades
away from the plane as an edge ray does.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np

from edgewave.arrays import BoolArray, ComplexArray, IntArray, batches, distinct
from edgewave.model.errors import InputError
from edgewave.model.limits import MOST_SECOND_ORDER_POINTS
from edgewave.model.sector_problem import Bearings, SectorProblem
from edgewave.rays.sector.double_integral import edge_to_edge
from edgewave.rays.sector.edge_pair import GRAZING, EdgePair
from edgewave.rays.sector.first_order import edge_and_tip
from edgewave.rays.sector.paths import Paths
from edgewave.special.transition import scaled_erfc

# Small enough for the work on a batch to stay in the processor's cache.
_BATCH = 128
_IN_LINE_ORDER = 160


def interaction(problem: SectorProblem, source: Bearings, observers: Bearings) -> ComplexArray:
    """For source and points in z ≥ 0. By Babinet's principle only the narrow angle matters."""
    if len(problem.points) > MOST_SECOND_ORDER_POINTS:
        raise InputError(
            f"the sector's second order would take too long for {len(problem.points):,} "
            f"points; use at most {MOST_SECOND_ORDER_POINTS:,}, or the method 'utd-single'"
        )
    if problem.reflex:
        source, observers = source.from_gap(), observers.from_gap()
    source = Bearings(*(np.broadcast_to(part, observers.cos_polar.shape) for part in source))
    rays = _Rays(Paths.of(problem), problem.narrow_angle, problem.narrow_is_hard, source, observers)
    some, twin = _distinct(rays)
    rays = rays.at(some)
    field = rays.double(0) + rays.double(1)
    return (field + _closing_term(rays) if rays.hard else field)[twin]


@dataclass(frozen=True, eq=False)
class _Rays:
    paths: Paths
    angle: float
    hard: bool
    source: Bearings
    observers: Bearings

    def at(self, index: Any) -> Self:
        source, observers = (
            seen.at((slice(None), index)) for seen in (self.source, self.observers)
        )
        return replace(self, paths=self.paths.at(index), source=source, observers=observers)

    def double(self, first: int) -> ComplexArray:
        """By way of the edge `first`, and then the other."""
        start, end = _floored(self.source.at(first)), _floored(self.observers.at(1 - first))
        pair = EdgePair(self.angle, self.hard, start, end)
        if self.hard and (end.cos_turn <= GRAZING).all():
            # From a source in the plane the weights have a closed form.
            pair = pair.reversed()
        field = np.empty(len(self.paths.radii), complex)
        # With both ends in line with one edge, the slope's integrand spreads over many decades.
        in_line = (_near_axis(self.source) & _near_axis(self.observers)).any(axis=0) & (
            not self.hard
        )
        for chosen, rule in ((~in_line, pair), (in_line, replace(pair, order=_IN_LINE_ORDER))):
            some = np.flatnonzero(chosen)
            for rows in batches(len(some), _BATCH):
                field[some[rows]] = edge_to_edge(self.paths.at(some[rows]), rule.at(some[rows]))
        return field

    def remainder(self, beyond: int) -> ComplexArray:
        """Both orders, with an end on the soft plane beyond an edge. That edge's own ray is 0."""
        other = 1 - beyond
        edge, tip = edge_and_tip(self.paths, self.source.at(other), self.observers.at(other), 1)
        return np.asarray(edge + tip + self.double(0) + self.double(1))


def _distinct(rays: _Rays) -> tuple[IntArray, IntArray]:
    """Most scans are their own mirror image in the plate, but for rounding."""
    places = np.vstack([rays.paths.radii, *rays.observers])
    return distinct(*np.log(np.maximum(places, 1e-300)).round(12))


def _closing_term(rays: _Rays) -> ComplexArray:
    """Takes out the remainder at each end, and puts back what that takes out twice."""
    field = np.zeros(len(rays.paths.radii), complex)

    def add(share: ComplexArray, turned: _Rays, term: Callable[[_Rays], ComplexArray]) -> None:
        if (some := share != 0).any():
            field[some] += share[some] * term(turned.at(some))

    starts, ends = (list(_into_plane(rays, seen)) for seen in (rays.source, rays.observers))
    for edge, (source_share, start) in enumerate(starts):
        remainder = partial(_Rays.remainder, beyond=edge)
        share, end = ends[edge]
        add(-source_share, replace(rays, source=start), remainder)
        add(-share, replace(rays, observers=end), remainder)
        add(source_share * share, replace(rays, source=start, observers=end), remainder)
        # From beyond one edge to beyond the other, all but one of the rays cancel.
        share, end = ends[1 - edge]
        backwards = partial(_Rays.double, first=1 - edge)
        add(source_share * share, replace(rays, source=start, observers=end), backwards)
    return field


def _into_plane(rays: _Rays, seen: Bearings) -> Iterator[tuple[ComplexArray, Bearings]]:
    """For each edge: a share of the remainder, and the place turned about it into the plane."""
    cos, sin = math.cos(rays.angle / 2), math.sin(rays.angle / 2)
    gaps = np.sqrt(2 * seen.sin_polar * seen.cos_polar) * seen.cos_turn
    # The rate of fading is empirical: it was chosen against the series, from 5° to 90°.
    root_rate = np.sqrt(rays.paths.tip_rate * sin / 4)
    for edge in (0, 1):
        own = seen.at(edge)
        zeros, ones = np.zeros_like(own.cos_polar), np.ones_like(own.cos_polar)
        far_cos = cos * own.cos_polar - sin * own.sin_polar
        rows = [
            (own.cos_polar, own.sin_polar, zeros, ones),
            (far_cos, sin * own.cos_polar + cos * own.sin_polar, ones, zeros),
        ]
        # The last factor keeps this share off the plane beyond the other edge.
        share = scaled_erfc(root_rate * gaps[edge]) * gaps[1 - edge] / gaps.sum(axis=0)
        # Farther round, the plane is beyond both edges, and nothing is left to cancel.
        share = np.where(far_cos > 0, share, 0)
        yield share, Bearings(*np.stack([rows[edge], rows[1 - edge]], axis=1))


def _near_axis(seen: Bearings) -> BoolArray:
    return np.asarray(seen.sin_polar * seen.cos_polar < 0.01)


def _floored(seen: Bearings) -> Bearings:
    """The floors keep logarithms and quotients within the range of a double."""
    floors = (1e-20, 1e-20, GRAZING, 0)
    return Bearings(*(np.maximum(a, low) for a, low in zip(seen, floors, strict=True)))
