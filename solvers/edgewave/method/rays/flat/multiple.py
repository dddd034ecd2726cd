"""The rays that go from edge to edge, to all orders: Asheim and Svensson (2013).

An element's wave runs along the plate and is cut off at the rim, whose elements then heal that
cut. Each order is a sum over the chords. Its corners need no rays of their own, since they are
the ends of that sum.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edgewave.geometry.rims import Rim
from edgewave.method.ends import Ends
from edgewave.method.rays.flat.chords import Chords, spacing_of
from edgewave.method.rays.flat.elements import Seen
from edgewave.numerics import cache
from edgewave.numerics.arrays import ComplexArray, FloatArray, batches
from edgewave.numerics.phase import cis
from edgewave.numerics.progress import steps
from edgewave.physics import Boundary
from edgewave.physics.media import UNIT_WAVENUMBER as K

# The orders end once one is this much weaker than the second.
_NEGLIGIBLE, _MOST_ORDERS = 0.01, 60
_ENTRIES_AT_ONCE, _ENDS_AT_ONCE = 250_000, 200


def higher_orders(
    rim: Rim, boundary: Boundary, reach: float, sources: Ends, observers: Ends
) -> ComplexArray:
    """The second order, and the sum of all beyond it: shape (2, observers, components)."""
    chords = Chords.kept(rim, reach, boundary.is_vector)
    # The sum runs from whichever end is the single one.
    backwards = len(sources) > len(observers) or sources.count > 1
    first, last = (observers, sources) if backwards else (sources, observers)
    links = chords.waves
    if boundary.is_vector:
        sines = 1 / (chords.slopes + 1 / chords.slopes)
        links = links * (sines.T / sines if backwards else sines / sines.T)
    walk = _Walk(rim, boundary, chords, links[..., None])
    found = np.empty((2, len(last), last.count), complex)
    if len(first) == 1:
        # Each step of a slider of the scan, and each batch of a map, has the same source.
        vectors = None if first.vectors is None else first.vectors.tobytes()
        own = first.places.tobytes(), first.far, vectors, first.magnetic
        key = ("rim waves", rim.key, reach, boundary, backwards, own)
        arriving = cache.prepared(key, lambda: walk.arriving(first, not backwards))
    size = _ENDS_AT_ONCE if len(first) == 1 else max(_ENTRIES_AT_ONCE // len(chords) ** 2, 4)
    for rows in steps(list(batches(len(last), size)), "summing rays"):
        if len(first) > 1:
            arriving = walk.arriving(first.only(rows), not backwards)
        found[:, rows] = walk.received(last.only(rows), backwards, arriving)
    return np.asarray(found * (16 / (4 * np.pi if observers.far or sources.count > 1 else 1)))


@dataclass(frozen=True, eq=False)
class _Coupling:
    """How ends meet the chords of each element. Arrays have the axes (element, end, component).

    With t for the tan(γ/2) of a chord, an end's share is (rising·√t + falling/√t) over the product
    of its `denominator` with (t, 1/t, 1). That is a mixture of the h and the κ of `elements`.
    """

    rising: ComplexArray
    falling: ComplexArray
    denominator: FloatArray


@dataclass(frozen=True, eq=False)
class _Walk:
    """The chords of a rim. `links` takes a wave to each row's element from each column's."""

    rim: Rim
    boundary: Boundary
    chords: Chords
    links: ComplexArray

    def arriving(self, ends: Ends, are_sources: bool) -> ComplexArray:
        """The second order and the rest as they reach the last edge: (element, end, chord, 4).

        The last axis has both of them times √t, and then both over √t.
        """
        coupling, root = self._coupling(ends, are_sources), np.sqrt(self.chords.slopes)[..., None]
        rising, falling = (each[:, None, :, 0] for each in (coupling.rising, coupling.falling))
        leaving = rising * root + falling / root
        leaving /= self._powers.swapaxes(1, 2) @ coupling.denominator.swapaxes(1, 2)
        links = -self.links if self.boundary.is_vector else self.links
        found = np.zeros((2, *leaving.shape), "c8")
        order = np.multiply(leaving.swapaxes(0, 1), self.links, out=found[0])
        enough = _NEGLIGIBLE * self._size(order)
        for _ in range(_MOST_ORDERS):
            order = np.multiply(self.chords.diffracted(order).swapaxes(0, 1), links, order="C")
            found[1] += order
            if (self._size(order) <= enough).all():
                break
        both = np.empty((len(order), len(ends), len(order), 4), "c8")
        for n, factor in enumerate((root, 1 / root)):
            both[..., 2 * n : 2 * n + 2] = (found * factor).transpose(1, 3, 2, 0)
        return both

    def received(self, ends: Ends, are_sources: bool, arriving: ComplexArray) -> ComplexArray:
        """What some ends make of the arriving waves, which are one for all or one for each."""
        coupling, count = self._coupling(ends, are_sources), len(self.chords)
        sums = np.empty((count, len(ends), 4), "c8")
        for rows in batches(count, _ENTRIES_AT_ONCE // (4 * count * len(ends))):
            kernel = coupling.denominator[rows] @ self._powers[rows]
            np.reciprocal(kernel, out=kernel)
            if arriving.shape[1] == 1:
                sums[rows] = (kernel @ arriving[rows, 0].view("f4")).view("c8")
            else:
                sums[rows] = (kernel[:, :, None] @ arriving[rows].view("f4"))[:, :, 0].view("c8")
        sums = sums.transpose(1, 2, 0)
        found = sums[:, :2] @ coupling.rising.swapaxes(0, 1)
        return np.asarray(found + sums[:, 2:] @ coupling.falling.swapaxes(0, 1)).swapaxes(0, 1)

    @cached_property
    def _powers(self) -> FloatArray:
        slopes = self.chords.slopes
        return np.stack([slopes, 1 / slopes, np.ones_like(slopes)], axis=1)

    def _size(self, order: ComplexArray) -> FloatArray:
        """For each end, about how strongly the rim radiates an order."""
        sums = np.abs(np.ones(len(order), "f4") @ order)
        return np.asarray(self.chords.weights @ sums)

    def _coupling(self, ends: Ends, are_sources: bool) -> _Coupling:
        ends, pieces = self._clear_of_the_rim(ends), []
        for origin, heading, places in zip(
            self.rim.origins, self.rim.headings, self.chords.places, strict=True
        ):
            seen = Seen.of(ends, origin, heading).from_elements(places)
            if ends.far:
                start = ends.places[:, :2] @ [origin.real, origin.imag]
                wave = cis(K * (start[:, None, None] + seen.along * places))
            else:
                distance = seen.radius * seen.cosecant
                wave = cis(-K * distance) / (4 * np.pi * distance)
            hard, soft = self._mixture(seen, are_sources)
            hard, soft = hard * np.cos(seen.turn / 2), soft * np.sin(seen.turn / 2)
            root = np.sqrt(seen.slope)
            terms = np.broadcast_arrays(seen.slope, 1 / seen.slope, 2 * np.cos(seen.turn), wave)
            shares = (hard + soft) * root * wave, (hard - soft) / root * wave
            pieces.append((*shares, np.concatenate(terms[:3], axis=1)))
        rising, falling, denominator = (
            np.concatenate(each, axis=-1).transpose(2, 0, 1) for each in zip(*pieces, strict=True)
        )
        weights = self.chords.weights[:, None, None]
        rising, falling = ((each * weights).astype("c8", order="C") for each in (rising, falling))
        return _Coupling(rising, falling, denominator.astype("f4", order="C"))

    def _mixture(self, seen: Seen, are_sources: bool) -> tuple[FloatArray | int, FloatArray | int]:
        """The shares of a hard edge's h and of a soft edge's κ."""
        if not self.boundary.is_vector:
            return (0, 1) if self.boundary.is_soft else (1, 0)
        polar, around = seen.transverse()
        if are_sources:
            square = seen.cosecant**2
            return -around / square, -polar / square
        return -around, polar

    def _clear_of_the_rim(self, ends: Ends) -> Ends:
        """The ends, with those moved out that are too near the rim for its elements to blend."""
        if ends.far:
            return ends
        feet = self.rim.nearest(ends.places[:, :2] @ [1, 1j])
        feet = np.c_[feet.real, feet.imag, np.zeros(len(feet))]
        ways = ends.places - feet
        stretch = spacing_of(self.rim) / 2 / np.linalg.norm(ways, axis=1, keepdims=True)
        return replace(ends, places=feet + ways * np.maximum(stretch, 1))
