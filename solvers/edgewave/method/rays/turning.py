"""How edges turn the waves that arrive at them into waves that leave, in the angular basis.

A wedge of angle α has the pattern (j/2)·∫ Σ ±[p(β + π) - p(β - π)] ds, summed over β = ±φ ± φ0,
where p(x) = exp(-s·(x mod 2α))/(1 - exp(-2αs)). That is Kouyoumjian and Pathak's four cotangents;
between a soft and a hard face p changes its sign with each period. So each arriving wave leaves
four marks on a circle of length 2α, which are its shadow boundaries, and from each an exponential
runs on round the circle. One pass round the circle sums them for all directions at once.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from edgewave.method.rays.edges import Edges
from edgewave.numerics.angular_basis import AngularBasis
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, in_single_precision, ragged

# Each mark of a ray: the side of the wave that it takes, and which of its two boundaries it is.
_SIDE, _BOUND = np.array([1, 1, -1, -1]), np.array([1, -1, 1, -1])


class Directions(NamedTuple):
    """Rays at edges: the source that each belongs to, its edge, and its angle there."""

    source: IntArray
    edge: IntArray
    angle: FloatArray


class Outlets(NamedTuple):
    """For each leaving ray and its two sides, the last mark before it and the angle past that."""

    marks: IntArray
    past: FloatArray


class Turning:
    """The marks of some arriving rays, with a circle for each source and edge.

    Each circle starts with an empty mark. Its marks are dealt into runs of equal length, so that
    the pass can take one step in every run at once, and then hand on from run to run.

    Args:
        lean: A leaving ray within this angle of a shadow boundary counts as in the shadow.
    """

    def __init__(
        self,
        edges: Edges,
        basis: AngularBasis,
        arriving: Directions,
        sources: int,
        lean: float = 0.0,
    ) -> None:
        self._edges, self.basis = edges, basis
        circles = np.arange(sources * len(edges.corners))
        # A key is a circle's number, followed by the bits of a place on it.
        self._bits = 62 - len(circles).bit_length()
        source, edge, angle = (each[:, None] for each in arriving)
        period, twists = 2 * edges.angles[edge], edges.mirrors.prod(axis=2)
        places = -_SIDE * angle - _BOUND * np.pi
        laps = np.floor((places + _BOUND * lean) / period)
        places -= laps * period
        keys = np.append(circles << self._bits, self._key(source, edge, places + _BOUND * lean))
        signs = np.where(_SIDE[:, None] > 0, edges.mirrors[edge, :, 0], 1) * _BOUND[:, None]
        signs = np.where(laps[..., None] % 2, twists[edge] * signs, signs)

        ascending = keys.argsort(kind="stable")
        self._keys, mark = keys[ascending], ascending - len(circles)
        is_empty = mark < 0
        self._places = np.where(is_empty, 0.0, places.take(mark, mode="clip"))
        self._is_empty = np.append(is_empty, True)
        signs = signs.reshape(-1, edges.channels).take(mark, axis=0, mode="clip")
        signs[is_empty] = 0
        corners = edges.corners[circles % len(edges.corners)]
        self._deal(np.maximum(mark, 0), signs, 2 * edges.angles[corners], twists[corners])

    def _key(self, source: IntArray, edge: IntArray, places: FloatArray) -> IntArray:
        circle = source * len(self._edges.corners) + self._edges.corners.searchsorted(edge)
        along = np.maximum(places * 2.0 ** (self._bits - 4), 1).astype(np.int64)
        return np.asarray((circle << self._bits) + along)

    def _deal(self, mark: IntArray, signs: IntArray, periods: FloatArray, twists: IntArray) -> None:
        """Lay the marks out by step and run, with the factors of the pass."""
        starts = self._is_empty.nonzero()[0]
        counts = starts[1:] - starts[:-1]
        length = math.ceil(1.5 * math.sqrt(counts.max()))
        run_counts = (counts - 1) // length + 1
        circle, rank = ragged(run_counts)
        held = starts[circle] + rank * length + np.arange(length)[:, None]
        # The last run of a circle is filled up with copies of its last mark, which add nothing.
        is_own = held < starts[circle + 1]
        self._slots = np.arange(held.size).reshape(held.shape).T[is_own.T]
        held = np.minimum(held, starts[circle + 1] - 1)
        places, channels = self._places[held], np.arange(self._edges.channels)
        self._taken = 2 * (mark[held, None] // 4 * len(channels) + channels)
        self._taken += mark[held, None] % 4 // 2

        # Each run hears every run of its circle, its own a whole lap ago, and again on every lap.
        back = np.arange(1, run_counts.max() + 1)[:, None]
        is_lapped = back > rank
        self._heard = np.arange(len(rank)) - rank + (rank - back) % run_counts[circle]
        ways = places[0] - places[-1][self._heard] + is_lapped * periods[circle]
        steps = places[1:] - places[:-1]
        decays = self.basis.decays(np.vstack([steps, places - places[0], periods[circle], ways]))
        decays, twist = decays[:, :, None], twists[circle, :, None]
        laps = (back <= run_counts[circle])[..., None, None] / (1 - twist * decays[2 * length - 1])
        laps *= np.where(is_lapped[..., None, None], twist, 1) * decays[2 * length :]
        self._carries = laps
        # Factors in the shape of the sums are several times quicker than broadcast ones.
        factors = np.empty((3 * length - 1, *laps.shape[1:]), complex)
        factors[:length] = (0.5j * signs[held] * is_own[..., None])[..., None]
        factors[length:] = decays[: 2 * length - 1]
        self._signs, self._steps, self._reaches = (
            factors[:length],
            factors[length : 2 * length - 1],
            factors[2 * length - 1 :],
        )

    def outlets(self, leaving: Directions) -> Outlets:
        """Where some leaving rays lie among the marks."""
        source, edge, angle = leaving
        places = np.array([angle, 2 * self._edges.angles[edge] - angle])
        marks = self._keys.searchsorted(self._key(source, edge, places)) - 1
        return Outlets(marks.T, (places - self._places[marks]).T)

    def gaps(self, outlets: Outlets) -> FloatArray:
        """The angle from each leaving ray to the nearest shadow boundary."""
        marks, past = outlets.marks.T, outlets.past.T
        # An empty mark is no boundary, and the next circle's is none of this one's.
        behind = np.where(self._is_empty[:-1], np.inf, 0)
        ahead = np.where(self._is_empty[1:], np.inf, np.append(self._places[1:], 0) - self._places)
        gaps = np.minimum(np.abs(past) + behind.take(marks), ahead.take(marks) - past)
        return np.asarray(np.minimum(*gaps))

    def sums(self, waves: ComplexArray) -> ComplexArray:
        """The sum just after each mark, as the table that `rows` points into.

        `waves` are the arriving ones, shape (parts, rays, channels, 2, functions). The table has
        the shape (parts, rows, functions).
        """
        sums = waves.reshape(len(waves), -1, waves.shape[-1]).take(self._taken, axis=1)
        sums *= self._signs
        for step, decays in enumerate(self._steps):
            sums[:, step + 1] += decays * sums[:, step]
        carried = sums[:, -1].take(self._heard, axis=1)
        carried *= self._carries
        sums += self._reaches * carried.sum(axis=1, keepdims=True)
        return np.asarray(sums.reshape(len(waves), -1, waves.shape[-1]))

    def rows(self, marks: IntArray, edge: IntArray) -> tuple[IntArray, IntArray]:
        """The rows of the sums for some outlets, and their signs: shape (rays, channels, 2)."""
        channels = self._edges.channels
        rows = self._slots[marks][:, None] * channels + np.arange(channels)[:, None]
        signs = self._edges.mirrors[edge]
        signs[..., 0] = 1
        return rows, signs


class Turn:
    """From the waves that arrive at edges to those that leave in some directions."""

    def __init__(self, turning: Turning, leaving: Directions) -> None:
        outlets, self._turning = turning.outlets(leaving), turning
        self._rows, signs = turning.rows(outlets.marks, leaving.edge)
        self._decays = turning.basis.decays(outlets.past)[:, None] * signs[..., None]

    def rough(self) -> Self:
        """A copy in single precision."""
        turn = in_single_precision(self)
        turn._turning = in_single_precision(self._turning)
        return turn

    def __call__(self, waves: ComplexArray) -> ComplexArray:
        """The leaving waves. Both have the shape (rays, channels, 2, functions)."""
        leaving = self._turning.sums(waves[None])[0].take(self._rows, axis=0)
        leaving *= self._decays
        return np.asarray(leaving)
