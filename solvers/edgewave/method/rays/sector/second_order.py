"""The interaction of the two edges: the doubly diffracted rays and their tip rays.

Where the plane is hard between the edges it is soft beyond them, yet there each order of
diffraction leaves a remainder that only the next would cancel. A closing term stands in for all
higher orders. It cancels the remainder exactly, for a point or a source in the plane, and
`closing` gives its share elsewhere.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from edgewave.case.limits import MOST_SECOND_ORDER_POINTS
from edgewave.errors import InputError
from edgewave.method.rays.sector.closing import End, into_plane
from edgewave.method.rays.sector.double_integral import edge_to_edge
from edgewave.method.rays.sector.edge_pair import GRAZING, EdgePair
from edgewave.method.rays.sector.first_order import edge_and_tip
from edgewave.method.rays.sector.paths import Paths
from edgewave.method.sector_problem import Bearings, SectorProblem
from edgewave.numerics.arrays import (
    BoolArray,
    ComplexArray,
    IntArray,
    batches,
    distinct,
)

_POINTS_AT_ONCE = 400
_IN_LINE_ORDER = 160


def interaction(problem: SectorProblem, source: Bearings, observers: Bearings) -> ComplexArray:
    """The second-order field, for a source and points in z ≥ 0.

    By Babinet's principle only the narrow angle matters.
    """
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
    parts = [_sum(rays.at(some[rows])) for rows in batches(len(some), _POINTS_AT_ONCE)]
    return np.asarray(np.concatenate(parts)[twin])


@dataclass(frozen=True, eq=False)
class _Rays:
    """The paths and the bearings of some points, at two edges an `angle` apart."""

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


class _Term(NamedTuple):
    """A share, for each point, of a ray that meets the edge `first` and leaves from `last`."""

    share: ComplexArray
    source: Bearings
    observers: Bearings
    first: int
    last: int


def _distinct(rays: _Rays) -> tuple[IntArray, IntArray]:
    """One index for each different point, and which of those each point is.

    Most scans are their own mirror image in the plate, but for rounding.
    """
    places = np.vstack([rays.paths.radii, *rays.observers])
    return distinct(*np.log(np.maximum(places, 1e-300)).round(12))


def _sum(rays: _Rays) -> ComplexArray:
    """The second-order field at some points.

    Terms of one kind are evaluated together, since a call costs as much as many points.
    """
    whole = np.ones(len(rays.paths.radii))
    terms = [_Term(whole, rays.source, rays.observers, first, 1 - first) for first in (0, 1)]
    if rays.hard:
        terms += _closing_terms(rays)
    field = np.zeros(len(whole), complex)
    for evaluate, one_edge in ((_doubles, False), (_singles, True)):
        if alike := [term for term in terms if (term.first == term.last) == one_edge]:
            shares = np.array([term.share for term in alike])
            some = np.nonzero(shares)
            starts = np.stack([term.source.at(term.first) for term in alike], axis=1)
            ends = np.stack([term.observers.at(term.last) for term in alike], axis=1)
            source, observers = Bearings(*starts).at(some), Bearings(*ends).at(some)
            np.add.at(field, some[1], shares[some] * evaluate(rays, some[1], source, observers))
    return field


def _singles(rays: _Rays, points: IntArray, source: Bearings, observers: Bearings) -> ComplexArray:
    edge, tip = edge_and_tip(rays.paths.at(points), source, observers, 1)
    return np.asarray(edge + tip)


def _doubles(rays: _Rays, points: IntArray, source: Bearings, observers: Bearings) -> ComplexArray:
    pair = EdgePair(rays.angle, rays.hard, _floored(source), _floored(observers))
    if rays.hard:
        # From a source in the plane the weights have a closed form.
        to_plane = pair.observers.cos_turn <= GRAZING
        pair = pair.reversed_where(to_plane)
        apart, rule = pair.source.cos_turn <= GRAZING, pair
    else:
        # With both ends in line with one edge, the slope's integrand spreads over many decades.
        in_line = np.logical_or(*(_near_axis(rays.source) & _near_axis(rays.observers)))
        apart, rule = in_line[points], replace(pair, order=_IN_LINE_ORDER)
    field = np.empty(len(points), complex)
    for chosen, integral in ((~apart, pair), (apart, rule)):
        if chosen.any():
            field[chosen] = edge_to_edge(rays.paths.at(points[chosen]), integral.at(chosen))
    return field


def _closing_terms(rays: _Rays) -> Iterator[_Term]:
    """The terms that take out the remainder at each end, and put back what is taken twice."""
    pair = End(rays.source, rays.paths.source_radius), End(rays.observers, rays.paths.radii)
    k = rays.paths.wavenumber
    starts, ends = (list(into_plane(rays.angle, k, *pair[::way])) for way in (1, -1))
    for edge, (source_share, start) in enumerate(starts):
        other, (share, end) = 1 - edge, ends[edge]
        for turned in (
            (-source_share, start, rays.observers),
            (-share, rays.source, end),
            (source_share * share, start, end),
        ):
            # The remainder is both orders. With an end beyond an edge, that edge's own ray is 0.
            for first, last in ((other, other), (0, 1), (1, 0)):
                yield _Term(*turned, first, last)
        # From beyond one edge to beyond the other, all but one of the rays cancel.
        share, end = ends[other]
        yield _Term(source_share * share, start, end, other, edge)


def _near_axis(seen: Bearings) -> BoolArray:
    return np.asarray(seen.sin_polar * seen.cos_polar < 0.01)


def _floored(seen: Bearings) -> Bearings:
    """The bearings, kept off 0 so that logarithms and quotients stay in the range of a double."""
    floors = (1e-20, 1e-20, GRAZING, 0)
    return Bearings(*(np.maximum(a, low) for a, low in zip(seen, floors, strict=True)))
