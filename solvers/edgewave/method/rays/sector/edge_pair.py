"""How much of the edge-to-edge integral comes from paths up to a given length.

The half-plane's diffracted field is exactly a sum of sources along its edge (Svensson, Fred and
Vanderkooy, 1999). A wave that meets the edge at an angle γ0 and leaves it at γ has the weight
dμ(η), with η = ln(tan(γ/2)/tan(γ0/2)). Taken twice, over both edges, the integral is
∬ wave·dμ(η1)·dμ(η2)/π². The level of a path (see `paths`) is -M(η1, η2)·M(-η1, -η2), and it
touches both edges, not their extensions, where M > 0:

    M = cos(θ/2)·α·exp(η2/2) - sin(θ/2)·β·exp(-η2/2)
    α = cos(θ0/2)·cos(Ω/2)·exp(η1/2) - sin(θ0/2)·sin(Ω/2)·exp(-η1/2)
    β = cos(θ0/2)·sin(Ω/2)·exp(η1/2) + sin(θ0/2)·cos(Ω/2)·exp(-η1/2)

So a curve of one level solves a quadratic in exp(η2), and the integral over η2 is the change of μ
between its roots. Where the plane is hard between the edges, μ = atan(sinh(η/2)/cos(φ/2)). Where it
is soft the wave along it vanishes and its slope does the work: μ = -j·atanh(sin(φ/2)/cosh(η/2)).
"""

import math
from dataclasses import dataclass, replace
from hashlib import blake2b
from itertools import pairwise
from typing import Any, Self

import numpy as np

from edgewave.method.sector_problem import Bearings
from edgewave.numerics.arrays import BoolArray, FloatArray, batches
from edgewave.numerics.cache import prepared
from edgewave.numerics.phase import polar_angle
from edgewave.numerics.quadrature import gauss

# The least cos(φ/2). It keeps logarithms finite, and counts as in the plane.
GRAZING = 1e-14

_CLOSE = 0.02
# Few enough for the work on them to stay in the processor's cache.
_NODES_AT_ONCE = 24_000
# Stands for an infinite η, as tanh(η/4).
_END = 1 - 1e-12
_TINY = 1e-150


@dataclass(frozen=True, eq=False)
class EdgePair:
    """The edge-to-edge integral for one order of the edges, at many points.

    `source` is as the first edge sees it, and `observers` as the second does.

    Their φ is measured from the `angle` between the edges, which is at most π, and `hard` is the
    kind of the plane there. A place on the first edge is given as tanh(η1/4).
    """

    angle: float
    hard: bool
    source: Bearings
    observers: Bearings
    order: int = 6

    def at(self, index: Any) -> Self:
        """The integrals that an index selects."""
        return replace(self, source=self.source.at(index), observers=self.observers.at(index))

    def reversed_where(self, chosen: BoolArray) -> Self:
        """The same integrals, with source and observer swapped by reciprocity where `chosen`."""
        ends = np.array([self.source, self.observers])
        source, observers = np.where(chosen, ends[::-1], ends)
        return replace(self, source=Bearings(*source), observers=Bearings(*observers))

    @property
    def _from_plane(self) -> bool:
        """Whether all of dμ(η1) lies at η1 = 0."""
        return self.hard and bool((self.source.cos_turn <= GRAZING).all())

    def _halves_at_second_edge(self) -> tuple[FloatArray, FloatArray]:
        """The cosine and sine of (θ0 + Ω)/2."""
        cos, sin = math.cos(self.angle / 2), math.sin(self.angle / 2)
        cos0, sin0 = self.source.cos_polar, self.source.sin_polar
        return cos0 * cos - sin0 * sin, sin0 * cos + cos0 * sin

    def ray(self) -> tuple[FloatArray, FloatArray]:
        """The cosine and sine of (θ0 + Ω + θ)/2. The double ray exists where the first is > 0."""
        cos, sin = self._halves_at_second_edge()
        cos2, sin2 = self.observers.cos_polar, self.observers.sin_polar
        return cos * cos2 - sin * sin2, sin * cos2 + cos * sin2

    def weight_within(self, levels: FloatArray) -> FloatArray:
        """The weight of the paths below each level, from that of the double ray up to 0.

        Such paths fill an oval.
        """
        end = self._saddle(levels)
        crossing = np.minimum(self._crossing(levels), end)
        # Only the upper arc of a longer curve counts, but both arcs of an oval do.
        return 2 * self._weight(levels, _breaks(crossing, end), crossing)

    def weight_beyond(self, levels: FloatArray) -> FloatArray:
        """The weight of the paths below each level ≥ 0, but for a constant."""
        if self._from_plane:
            return self._change(0 * levels, levels) / (2 * np.pi)
        places = blake2b(np.vstack([*self.source, *self.observers, *levels]).tobytes()).digest()
        key = ("edge pair", self.angle, self.hard, self.order, levels.shape, places)
        return prepared(key, lambda: self._integrate_beyond(levels))

    def _integrate_beyond(self, levels: FloatArray) -> FloatArray:
        root = np.sqrt(self.source.sin_polar / self.source.cos_polar * math.tan(self.angle / 2))
        asymptote = np.minimum(np.abs(root - 1) / (root + 1), _END)
        crossing = self._crossing(levels)
        breaks = _breaks(crossing, self._saddle(0 * root), asymptote, np.asarray(_END))
        return self._weight(levels, breaks, crossing)

    def _saddle(self, levels: FloatArray) -> FloatArray:
        """The end of the oval of a level ≤ 0. At level 0 it is a corner of the longer curves."""
        cos, sin = np.sqrt(-levels), np.sqrt(1 + levels)
        cos0, sin0 = self._halves_at_second_edge()
        cos2, sin2 = self.observers.cos_polar, self.observers.sin_polar
        cos_ray, sin_ray = self.ray()
        # sin²((s - θ)/2) - sin²((θ0 + Ω)/2), as a product that keeps its digits.
        of_sum = (sin * cos2 - cos * sin2) * cos0 + (cos * cos2 + sin * sin2) * sin0
        return self._place((sin * cos_ray - cos * sin_ray) * of_sum, math.sin(self.angle))

    def _crossing(self, levels: FloatArray) -> FloatArray:
        """Where the curve crosses η2 = 0."""
        cos, sin = self.observers.cos_polar, self.observers.sin_polar
        sine = math.sin(self.angle) * (cos * cos - sin * sin) + math.cos(self.angle) * 2 * sin * cos
        return self._place(self.ray()[0] ** 2 + levels, sine)

    def _place(self, excess: FloatArray, sine: Any) -> FloatArray:
        """tanh(η1/4) where sin θ0·sine·sinh²(η1/2) = excess.

        A root that is imaginary still marks the scale on which the curve bends.
        """
        scale = np.abs(2 * self.source.sin_polar * self.source.cos_polar * sine) + _TINY
        excess = np.abs(excess)
        place = np.sqrt(excess) / (np.sqrt(scale) + np.sqrt(scale + excess))
        return np.asarray(np.minimum(place, _END))

    def _weight(self, levels: FloatArray, breaks: FloatArray, scale: FloatArray) -> FloatArray:
        """The integral over η1, with ±η1 taken together and the curve smooth between `breaks`."""
        total = np.zeros(levels.shape)
        for batch in batches(levels.shape[1], _NODES_AT_ONCE // (self.order * len(levels))):
            pair, own = self.at(batch), (slice(None), batch)
            for low, high in pairwise(breaks[..., batch]):
                if (high > low).any():
                    total[own] += pair._stretch(levels[own], low, high, scale[own])
        return total / np.pi**2

    def _stretch(
        self, levels: FloatArray, low: FloatArray, high: FloatArray, scale: FloatArray
    ) -> FloatArray:
        """The integral over η1 between two breaks, times π²."""
        cos = self.source.cos_turn
        if self._from_plane:
            return np.asarray(self._start(levels, low, 0) * _measure(low, high, cos))
        place, steps = _nodes(low, high, scale, cos, self.order)
        change = self._change(place, levels)
        if not self.hard:
            return np.asarray(-4 * self.source.sin_turn * (place * steps * change).sum(axis=0))
        # For a source near the plane dμ is a spike at η1 = 0. So the value at the start is taken
        # out, and integrated exactly.
        start = self._start(levels, low, change[0])
        rest = 2 * cos * ((change - start) * (1 + place * place) * steps).sum(axis=0)
        return np.asarray(start * _measure(low, high, cos) + rest)

    def _start(self, levels: FloatArray, low: FloatArray, elsewhere: Any) -> Any:
        """The change at η1 = 0, for the stretches that begin there."""
        if low.all():
            return elsewhere
        return np.where(low == 0, self._change(0 * low, levels), elsewhere)

    def _change(self, place: FloatArray, levels: FloatArray) -> FloatArray:
        """The change of μ(η2), or of μ/j, across the curve. A root that has left counts as ±∞."""
        cos, sin = math.cos(self.angle / 2), math.sin(self.angle / 2)
        cos0, sin0 = self.source.cos_polar, self.source.sin_polar
        cos2, sin2, cos_turn, sin_turn = self.observers
        growth = (1 + place) / (1 - place)
        decay = 1 / growth
        alpha, alpha_back = _both_ways(cos2 * cos0 * cos, -cos2 * sin0 * sin, growth, decay)
        beta, beta_back = _both_ways(sin2 * cos0 * sin, sin2 * sin0 * cos, growth, decay)
        # The roots Y = exp(η2) solve ahead·Y² - middle·Y + behind = 0.
        ahead, behind = np.maximum(alpha, 0) * beta_back, beta * alpha_back
        alphas, betas = alpha * alpha_back, beta * beta_back
        both = alphas + betas
        middle = both + levels
        squared = (alphas - betas) ** 2 + levels * (both + middle)
        half = (np.abs(middle) + np.sqrt(np.maximum(squared, 0))) / 2 + _TINY
        # Both are exp(-η2) as seen from their own side, so that infinity is 0.
        upper, lower = ahead / half, np.maximum(behind, 0) / half
        if len(swapped := np.flatnonzero((middle <= 0) & (alpha > 0))):
            upper.put(swapped, half.take(swapped) / (np.abs(behind.take(swapped)) + _TINY))
        if self.hard:
            # The sum of two arctangents as one.
            product = np.sqrt(upper * lower)
            sine = 2 * cos_turn * np.sqrt(upper + lower + 2 * product) * (1 - product)
            return polar_angle(sine, 4 * cos_turn**2 * product - (1 - upper) * (1 - lower))
        upper, lower = np.sqrt(upper), np.sqrt(lower)
        shortfall = 2 * cos_turn**2 / (1 + sin_turn)
        upper, lower = (
            ((r - 1) ** 2 + shortfall * r) / ((r + 1) ** 2 - shortfall * r) for r in (upper, lower)
        )
        return np.asarray(np.log(upper / lower) / 2)


def _both_ways(
    first: FloatArray, second: FloatArray, growth: FloatArray, decay: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """first·exp(η1/2) + second·exp(-η1/2), at η1 and at -η1."""
    there, back = first * growth, first * decay
    there += second * decay
    back += second * growth
    return there, back


def _breaks(crossing: FloatArray, *others: FloatArray) -> FloatArray:
    """The places at which the integrand has a kink, in order from 0 to the last of `others`."""
    breaks = [0 * crossing, crossing, *others]
    # Next to the cone the curve passes close to the origin, and needs a stretch for that.
    close = np.clip(_CLOSE * others[-1], crossing, 100 * crossing)
    if (close > crossing).any():
        breaks.append(close)
    # So few are sorted far more quickly by exchanges than by numpy's sort.
    for last in range(2, len(breaks)):
        for i in range(last, 1, -1):
            pair = breaks[i - 1 : i + 1]
            breaks[i - 1 : i + 1] = np.minimum(*pair), np.maximum(*pair)
    return np.array(np.broadcast_arrays(*breaks))


def _measure(low: FloatArray, high: FloatArray, cos: FloatArray) -> FloatArray:
    """The change of a hard plane's μ(η1) between two places."""
    (x0, y0), (x1, y1) = ((cos * (1 - place * place), 2 * place) for place in (low, high))
    return polar_angle(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1)


def _nodes(
    low: FloatArray, high: FloatArray, scale: FloatArray, cos: FloatArray, order: int
) -> tuple[FloatArray, FloatArray]:
    """Places along a new first axis, and their weights times the denominator that both dμ share.

    They crowd towards both ends, and beyond `scale` they thin out geometrically.
    """
    nodes, weights = (part[:, None, None] for part in gauss(order))
    scale = scale + 0.01 * high + 1e-30
    # The exponentials of arcsinh(place / scale) at the two ends.
    start, end = (x + np.sqrt(1 + x * x) for x in (low / scale, high / scale))
    span = np.log(end / start)
    rising = start * np.exp(span * np.sin(np.pi / 2 * nodes) ** 2)
    falling = 1 / rising
    place = scale / 2 * (rising - falling)
    square = place * place
    steps = span * scale * (np.pi / 4 * np.sin(np.pi * nodes) * weights) * (rising + falling)
    return place, steps / (4 * square + (cos * (1 - square)) ** 2)
