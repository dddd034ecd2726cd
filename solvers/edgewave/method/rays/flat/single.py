"""The rays that meet one edge: the edge's own, and one from each of its ends.

Each is the integral of the edge's elements along a path of steepest descent, from Keller's point
or from a corner. So it costs the same at any size, and is uniform wherever the rays merge.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from edgewave.geometry.rims import Rim
from edgewave.method.ends import Ends, free_wave
from edgewave.method.rays.flat.elements import Element, Seen
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, groups
from edgewave.numerics.phase import cis
from edgewave.physics import Boundary
from edgewave.physics.media import UNIT_WAVENUMBER as K

# How near to its start a path's rule resolves a pole, in radians of decay.
_SCALES = (0.4, 1e-2, 1e-5, 1e-15)
_SIDESTEP = 1e-5
_ASIDE = np.array([0.45, -0.72, 0.53])


@dataclass(frozen=True, eq=False)
class FirstOrder:
    """The scattered field by its rays, each of the shape (observers, components)."""

    optics: ComplexArray
    edges: ComplexArray
    tips: ComplexArray


def first_order(
    rim: Rim, boundary: Boundary, element: Element | None, sources: Ends, observers: Ends
) -> FirstOrder:
    """The optics of a plate, and unless `element` is None the rays of its edges and corners."""
    if sources.count > 1:
        sources = _off_boundaries(rim, observers, sources)
    else:
        observers = _off_boundaries(rim, sources, observers)
    shape = max(len(sources), len(observers)), sources.count * observers.count
    edges, tips = (np.zeros((count, *shape), complex) for count in (len(rim), len(rim.angles)))
    if sources.far and observers.far:
        assert element
        return _pattern(rim, boundary, element, sources, observers, tips)
    lit = np.asarray((_clearances(rim, sources, observers) > 0).all(axis=0))
    optics = lit[:, None] * _reflected(boundary, sources, observers)
    for i in range(len(rim) if element else 0):
        assert element
        edge = _Edge.of(rim, i, sources, observers)
        edges[i], *ends = edge.rays(rim.spans[i], boundary, element)
        for corner, ray in zip(rim.ends[i], ends, strict=True):
            tips[corner] += ray
    return FirstOrder(optics, edges, tips)


def turns_about(rim: Rim, ends: Ends) -> FloatArray:
    """The angle φ about each edge from the plate, of ends folded into z ≥ 0: (edges, ends)."""
    flat = ends.places[:, :2] @ [1, 1j] - rim.origins[:, None] * (not ends.far)
    return np.asarray(np.arctan2(np.abs(ends.places[:, 2]), (flat / rim.headings[:, None]).imag))


def _clearances(rim: Rim, sources: Ends, observers: Ends) -> FloatArray:
    """For each edge, cos((φ + φ0)/2): positive where the image's ray passes on the plate's side."""
    return np.asarray(np.cos((turns_about(rim, sources) + turns_about(rim, observers)) / 2))


def _off_boundaries(rim: Rim, sources: Ends, observers: Ends) -> Ends:
    """The observers, with those on a shadow boundary moved a tiny step off it."""
    # The lobes of a large plate's pattern are narrow.
    step = _SIDESTEP / (max(rim.size / 10, 1) if sources.far and observers.far else 1)
    close = np.abs(_clearances(rim, sources, observers)).min(axis=0) < step / 20
    if not close.any():
        return observers
    places = observers.places.copy()
    # At right angles to the radius, the step leaves a distant point its phase.
    places[close] += step * np.cross(places[close], _ASIDE)
    if not observers.far:
        places[close] += _SIDESTEP * _ASIDE * min(rim.size or 1.0, 1.0)
    places[:, 2] = np.abs(places[:, 2])
    return replace(observers, places=places)


def _reflected(boundary: Boundary, sources: Ends, observers: Ends) -> ComplexArray:
    """The wave of the source's image. Taken twice, the turn from E to H is a change of sign."""
    sign = (1 if sources.magnetic else -1) if boundary.is_vector else boundary.sign
    images = replace(sources.mirrored(), magnetic=False)
    if sources.count == 1:
        return sign * free_wave(images, observers)
    return sign * 4 * np.pi * free_wave(replace(observers.mirrored(), magnetic=False), sources)


def _pattern(
    rim: Rim,
    boundary: Boundary,
    element: Element,
    sources: Ends,
    observers: Ends,
    tips: ComplexArray,
) -> FirstOrder:
    """Between two directions an edge gives sin(x)/x: its flash, and beyond that its corners' rays.

    Where all edges flash at once, their poles cancel and leave the plate's own flash.
    """
    wave = K * (sources.places + observers.places)[:, :2] @ [1, -1j]
    phases = (wave * (rim.headings * rim.spans[:, 1])[:, None]).real[..., None] / 2
    flashes = np.exp(-((phases / 2.5) ** 4))
    specular, edges = flashes.prod(axis=0), np.empty_like(tips)
    optics = np.zeros_like(tips[0])
    for i, (origin, heading) in enumerate(zip(rim.origins, rim.headings, strict=True)):
        source, observer = (
            Seen.of(e, origin, heading).from_elements(0) for e in (sources, observers)
        )
        x, strength = phases[i], element(boundary, source, observer)[..., 0]
        strength = strength * cis((wave * origin).real[:, None] + x) * rim.spans[i, 1] / (4 * np.pi)
        whole = strength * np.sinc(x / np.pi)
        optics += specular * whole
        edges[i] = (1 - specular) * flashes[i] * whole
        share = (1 - specular) * (1 - flashes[i]) * strength / (2j * np.where(x == 0, 1, x))
        for corner, sign in zip(rim.ends[i], (-1, 1), strict=True):
            tips[corner] += sign * share * cis(sign * x)
    return FirstOrder(optics, edges, tips)


@dataclass(frozen=True, eq=False)
class _Edge:
    """The paths by way of one edge's line, of which one end at least is near.

    A path is known by v = sinh²(η/2), and by the side of Keller's point on which it lies.
    `offset` is the length that a far end adds.
    """

    source: Seen
    observer: Seen
    offset: FloatArray

    @classmethod
    def of(cls, rim: Rim, index: int, sources: Ends, observers: Ends) -> "_Edge":
        origin, heading = rim.origins[index], rim.headings[index]
        source, observer = (Seen.of(each, origin, heading) for each in (sources, observers))
        far = sources if sources.far else observers
        offset = -(far.places[:, :2] @ [origin.real, origin.imag])[:, None, None]
        return cls(source, observer, (offset - source.along * observer.along) * far.far)

    def at(self, rows: BoolArray) -> "_Edge":
        return _Edge(self.source.at(rows), self.observer.at(rows), self.offset[rows])

    @property
    def _is_near(self) -> bool:
        return not (self.source.far or self.observer.far)

    def length(self, v: FloatArray | float) -> FloatArray:
        """The length of a path, in wavelengths."""
        a, b = self.source, self.observer
        if self._is_near:
            square = (a.along - b.along) ** 2 + (a.radius + b.radius) ** 2
            return np.asarray(np.sqrt(square + 4 * a.radius * b.radius * v))
        return np.asarray(self.offset + a.radius * b.radius * (1 + 2 * v))

    def rays(self, span: FloatArray, boundary: Boundary, element: Element) -> list[ComplexArray]:
        """The edge's ray, and the rays of its two ends."""
        count = len(self.offset)
        found = np.zeros((3, count, self._components), complex)
        sides = []
        for ray, place, sign in zip(found[1:], span, (1, -1), strict=True):
            if np.isinf(place):
                sides.append(np.full(count, -sign))
                continue
            root = np.sqrt(self.source.from_elements(place).slope)
            root = root * np.sqrt(self.observer.from_elements(place).slope)
            side = np.where(root >= 1, 1, -1)
            ray[:] = (
                sign * side[:, 0] * self._tail((root - 1 / root) ** 2 / 4, side, boundary, element)
            )
            sides.append(side[:, 0, 0])
        if (has_ray := sides[0] < sides[1]).any():
            own, zero = self.at(has_ray), np.zeros((has_ray.sum(), 1, 1))
            found[0, has_ray] = sum(own._tail(zero, zero + s, boundary, element) for s in (1, -1))
        return list(found)

    @property
    def _components(self) -> int:
        if not self.source.vectors:
            return 1
        return int(self.source.vectors[0].shape[1] * self.observer.vectors[0].shape[1])

    def _tail(
        self, start: FloatArray, side: FloatArray, boundary: Boundary, element: Element
    ) -> ComplexArray:
        """The integral from the path at `start` out to infinity on its `side`."""
        a, b = self.source, self.observer
        rate = 2 * K * a.radius * b.radius / (self.length(start) if self._is_near else 1)
        pole = np.cos((a.turn + b.turn) / 2) ** 2
        nearest = (rate * np.minimum(np.where(start > 0, start + 1e-4 * pole, pole), 1))[:, 0, 0]
        tiers = (nearest[:, None] < _SCALES[:-1]).sum(axis=1)
        found = np.empty((len(tiers), self._components), complex)
        for rows in groups(tiers):
            own = self.at(rows)
            source, observer, weights = own._path(start[rows], side[rows], tiers[rows[0]])
            found[rows] = (element(boundary, source, observer) * weights).sum(axis=-1)
        return found

    def _path(
        self, start: FloatArray, side: FloatArray, tier: int
    ) -> tuple[Seen, Seen, ComplexArray]:
        """Both ends as the complex elements of a path see them, and the elements' weights."""
        a, b = self.source, self.observer
        decay, steps = _rule(tier)
        first, beyond, spread = self.length(start), -1j * decay / K, 2 * a.radius * b.radius
        v = start + beyond * (first + beyond / 2 if self._is_near else 1) / spread
        sinh, cosh = np.sqrt(v), np.sqrt(1 + v)
        growth = (cosh + sinh) ** 2
        growth = np.where(side > 0, growth, 1 / growth)
        # Near ends have 1/(4π·length) more in their waves, and that length more in dv.
        scale = -1j / (4 * np.pi * K) / (1 if a.far else 4 * np.pi)
        weights = (scale * cis(-K * first) / spread) * steps / (sinh * cosh)
        if b.far:
            b = b.from_elements(0)
            return replace(a, slope=growth / b.slope), b, weights
        slope = a.from_elements(0).slope
        if self._is_near:
            ahead, length = b.along - a.along, first + beyond
            forwards = (length + np.abs(ahead)) / (a.radius + b.radius / growth)
            slope = np.where(
                ahead > 0, forwards, (a.radius + b.radius * growth) / (length + abs(ahead))
            )
        return replace(a, slope=slope), replace(b, slope=growth / slope), weights


@cache
def _rule(tier: int) -> tuple[FloatArray, FloatArray]:
    """Nodes y, and weights with exp(-y), that crowd doubly exponentially towards 0."""
    # A dipole has a double pole, whose two halves cancel the more closely the nearer it is.
    step, scale = (0.7, 0.6, 0.45, 0.45)[tier], _SCALES[tier] / (20 if tier else 1)
    x = np.arange(-2.9, np.log(12 / scale) + step / 2, step)
    y = scale * np.exp(x - np.exp(-x))
    return y, step * y * (1 + np.exp(-x)) * np.exp(-y)
