"""The rays that go from edge to edge, to all orders: Asheim and Svensson (2013).

An element's wave runs along the plate and is cut off at the rim, whose elements then heal that
cut. Each order is a sum over the chords. Its corners need no rays of their own, since they are
the ends of that sum.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import linalg

from edgewave.geometry.rims import Rim
from edgewave.method.ends import Ends
from edgewave.method.rays.flat.chords import Chords, Mesh
from edgewave.method.rays.flat.elements import Seen
from edgewave.numerics import cache
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, batches
from edgewave.numerics.phase import cis
from edgewave.numerics.progress import steps
from edgewave.physics import Boundary
from edgewave.physics.media import UNIT_WAVENUMBER as K

# The orders end once one is this much weaker than the second.
_NEGLIGIBLE, _MOST_ORDERS = 0.01, 60
_SKELETON_ERROR = 1e-4
_ENTRIES_AT_ONCE, _ENDS_AT_ONCE = 250_000, 200


def higher_orders(
    rim: Rim, boundary: Boundary, mesh: Mesh, sources: Ends, observers: Ends
) -> ComplexArray:
    """The second order, and the sum of all beyond it: shape (2, observers, components)."""
    chords = Chords.kept(rim, mesh)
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
        key = ("rim waves", rim.key, mesh, boundary, backwards, own)
        arriving = cache.prepared(key, lambda: walk.arriving(first, not backwards))
        for rows in steps(list(batches(len(last), _ENDS_AT_ONCE)), "summing rays"):
            found[:, rows] = walk.received(last.only(rows), backwards, arriving)[..., 0]
    else:
        for rows in steps(list(batches(len(last), _ENDS_AT_ONCE)), "summing rays"):
            found[:, rows] = walk.in_pairs(first.only(rows), last.only(rows))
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
        """The second order and the rest as they reach the last edge: (element, chord, 4, end).

        The third axis has both of them times √t, and then both over √t.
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
        return np.concatenate([found * root, found / root]).transpose(1, 2, 0, 3).copy()

    def received(self, ends: Ends, are_sources: bool, arriving: ComplexArray) -> ComplexArray:
        """What some ends make of each of the arriving waves: (2, end, component, wave)."""
        coupling, count = self._coupling(ends, are_sources), len(self.chords)
        flat = arriving.reshape(count, count, -1).view("f4")
        sums = np.empty((count, len(ends), flat.shape[-1]), "f4")
        for rows in batches(count, _ENTRIES_AT_ONCE // (2 * count * len(ends))):
            kernel = coupling.denominator[rows] @ self._powers[rows]
            np.matmul(np.reciprocal(kernel, out=kernel), flat[rows], out=sums[rows])
        rising, falling = np.split(sums.view("c8").swapaxes(0, 1), 2, axis=-1)
        found = coupling.rising.transpose(1, 2, 0) @ rising
        found += coupling.falling.transpose(1, 2, 0) @ falling
        return np.asarray(found.reshape(len(ends), ends.count, 2, -1).transpose(2, 0, 1, 3))

    def in_pairs(self, sources: Ends, observers: Ends) -> ComplexArray:
        """What each observer makes of its own source's waves: (2, observer, component).

        Neighbouring directions send nearly the same waves, so a few of them stand for all.
        """
        some, weights = self._skeleton(sources, True)
        if len(some) > len(sources) / 3:
            return np.hstack(
                [
                    self._one_by_one(sources.only(r), observers.only(r))
                    for r in batches(len(sources), 8)
                ]
            )
        others, shares = self._skeleton(observers, False)
        seen, count = observers.only(others // observers.count), len(self.chords)
        parts = [
            self.received(seen, False, self.arriving(sources.only(some[rows]), True))
            for rows in batches(len(some), max(4 * _ENTRIES_AT_ONCE // count**2, 8))
        ]
        table = np.concatenate(parts, axis=-1)[:, np.arange(len(others)), others % observers.count]
        shares = shares.reshape(len(others), len(observers), observers.count)
        return np.asarray(np.einsum("oec,noe->nec", shares, table @ weights))

    def _one_by_one(self, sources: Ends, observers: Ends) -> ComplexArray:
        table = self.received(observers, False, self.arriving(sources, True))
        return np.asarray(np.einsum("nece->nec", table))

    def _skeleton(self, ends: Ends, are_sources: bool) -> tuple[IntArray, ComplexArray]:
        """A few of the ends' components, and the weights that give every one from those.

        It is an interpolative decomposition of their shares in a fixed sample of the chords.
        """
        count, coupling = len(self.chords), self._coupling(ends, are_sources)
        pairs = np.flatnonzero(self.chords.waves)
        pairs = np.random.default_rng(0).choice(pairs, len(ends) * ends.count + 200)
        element, chord = np.divmod(pairs, count)
        root = np.sqrt(self.chords.slopes[element, chord])[:, None, None]
        sample = coupling.rising[element] * root + coupling.falling[element] / root
        sample /= coupling.denominator[element] @ self._powers[element, :, chord][..., None]
        sample = sample.reshape(len(pairs), -1)
        sample /= np.linalg.norm(sample, axis=1, keepdims=True) + 1e-30
        sizes = np.linalg.norm(sample, axis=0) + 1e-20
        triangle, order = linalg.qr(sample / sizes, mode="r", pivoting=True, check_finite=False)
        rank = max(int(np.sum(np.abs(triangle.diagonal()) > _SKELETON_ERROR)), 1)
        weights = np.empty((rank, len(order)), complex)
        weights[:, order] = np.linalg.lstsq(triangle[:rank, :rank], triangle[:rank])[0]
        return order[:rank], weights * sizes / sizes[order[:rank], None]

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
        stretch = self.chords.weights.max() / 2 / np.linalg.norm(ways, axis=1, keepdims=True)
        return replace(ends, places=feet + ways * np.maximum(stretch, 1))
