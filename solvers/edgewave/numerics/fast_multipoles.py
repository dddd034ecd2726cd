"""The waves of many sources at many targets, by the fast multipole method for large boxes.

It is Rokhlin's (1990) diagonal form. A box's sources are a far-field pattern, what reaches a box is
a set of plane waves, and between two distant boxes one is the other times a known function of the
direction. Boxes are many wavelengths wide, so that this is stable. Neighbours are the caller's.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from scipy import fft

from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.hankel import hankels
from edgewave.numerics.phase import cis

# A box's column times this, plus its row, is its key.
_ROWS = 1 << 24
_AROUND = [column * _ROWS + row for column, row in product((-1, 0, 1), repeat=2)]
# A wave that dies by more than this exponent across a box reaches no distant one.
_OPAQUE = 40.0


def smallest_side(k: complex, digits: float) -> float:
    """The side of the smallest boxes between which the diagonal form keeps that many digits."""
    return 8.2 * max(digits, 4) / abs(k)


def _direction_count(k: complex, side: float, digits: float) -> int:
    """How many directions hold the pattern of a box."""
    size = abs(k) * side / math.sqrt(2)
    return 2 * int(fft.next_fast_len(math.ceil(size + 1.8 * digits ** (2 / 3) * size ** (1 / 3))))


def _directions(count: int) -> ComplexArray:
    return np.exp(2j * np.pi * np.arange(count) / count)


def _resampled(values: ComplexArray, count: int) -> ComplexArray:
    """Periodic functions at another even number of equal steps, along the last axis."""
    half, series = min(values.shape[-1], count) // 2, fft.fft(values, norm="forward")
    wanted = np.zeros((*values.shape[:-1], count), complex)
    wanted[..., :half], wanted[..., 1 - half :] = series[..., :half], series[..., 1 - half :]
    return np.asarray(fft.ifft(wanted, norm="forward", overwrite_x=True))


def _find(keys: IntArray, wanted: IntArray) -> tuple[IntArray, IntArray]:
    """Which of `wanted` are among the sorted keys, and where."""
    places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    found = np.flatnonzero(keys[places] == wanted)
    return found, places[found]


class Boxes:
    """Points sorted into squares of one side. `keys` has the occupied ones at each level."""

    def __init__(self, points: ComplexArray, corner: complex, side: float, levels: int) -> None:
        cells = (points - corner) / side
        column, row = (np.floor(each).astype(np.int64) for each in (cells.real, cells.imag))
        leaves, self._box = np.unique(column * _ROWS + row, return_inverse=True)
        self.offsets = (cells - (column + 0.5) - 1j * (row + 0.5)) * side
        self.keys, self.parents = [leaves], list[IntArray]()
        for _ in range(levels - 1):
            column, row = np.divmod(self.keys[-1], _ROWS)
            keys, parents = np.unique(column // 2 * _ROWS + row // 2, return_inverse=True)
            self.keys.append(keys)
            self.parents.append(parents)

    @cached_property
    def counts(self) -> IntArray:
        """The number of points in each smallest box."""
        return np.bincount(self._box)

    @cached_property
    def members(self) -> list[IntArray]:
        """The indices of the points in each smallest box."""
        return np.split(np.argsort(self._box, kind="stable"), self.counts.cumsum()[:-1])

    def quadrants(self, level: int) -> Iterator[tuple[complex, IntArray, IntArray]]:
        """For each quadrant: its way from its parent's centre in sides, its boxes and theirs."""
        column, row = np.divmod(self.keys[level], _ROWS)
        for across, up in product((0, 1), repeat=2):
            boxes = np.flatnonzero((column % 2 == across) & (row % 2 == up))
            yield complex(across - 0.5, up - 0.5), boxes, self.parents[level][boxes]


@dataclass(frozen=True, eq=False)
class _Level:
    """Boxes of one side. A link is a translation, with the boxes that it joins: to, and from."""

    side: float
    directions: ComplexArray
    links: list[tuple[ComplexArray, IntArray, IntArray]]


class FastSum:
    """The sum of H0(k·distance) between sources and targets that are not in neighbouring boxes."""

    def __init__(
        self, sources: ComplexArray, targets: ComplexArray, k: complex, side: float, digits: float
    ) -> None:
        both = np.concatenate([sources, targets])
        corner = complex(both.real.min(), both.imag.min())
        span = max(np.ptp(both.real), np.ptp(both.imag), side)
        self._k, self._digits = k, digits
        sides = side * 2.0 ** np.arange(max(math.floor(math.log2(span / side)), 1))
        self._sides: FloatArray = sides[sides * abs(k.imag) < _OPAQUE]
        self.sources, self.targets = (
            Boxes(each, corner, side, len(self._sides)) for each in (sources, targets)
        )
        self.directions = _directions(_direction_count(k, side, digits))

    def _neighbour_boxes(self) -> tuple[IntArray, IntArray]:
        found, boxes = _find(
            self.sources.keys[0], np.add.outer(self.targets.keys[0], _AROUND).ravel()
        )
        return found // len(_AROUND), boxes

    def neighbours(self) -> Iterator[tuple[IntArray, IntArray]]:
        """The targets of a box, and the sources that the sum leaves out for them."""
        targets, sources = self._neighbour_boxes()
        boxes, starts = np.unique(targets, return_index=True)
        for box, around in zip(boxes, np.split(sources, starts[1:]), strict=False):
            yield (
                self.targets.members[box],
                np.concatenate([self.sources.members[i] for i in around]),
            )

    @property
    def cost(self) -> float:
        """The work of one sum and of its neighbours, in values of a kernel."""
        targets, sources = self._neighbour_boxes()
        near = self.targets.counts[targets] @ self.sources.counts[sources] + 4000 * len(targets)
        points = len(self.sources.offsets) + len(self.targets.offsets)
        patterns = sum(
            abs(self._k) * side * (len(one) + len(other) + 20)
            for side, one, other in zip(
                self._sides, self.sources.keys, self.targets.keys, strict=False
            )
        )
        return float(near + 0.6 * points * len(self.directions) + 10 * patterns)

    @cached_property
    def _levels(self) -> list[_Level]:
        return [self._level(index, side) for index, side in enumerate(self._sides.tolist())]

    def _level(self, index: int, side: float) -> _Level:
        keys, count = self.targets.keys[index], _direction_count(self._k, side, self._digits)
        (column, row), pairs = np.divmod(keys, _ROWS), {}
        for across, up in product(range(-3, 4), repeat=2):
            if max(abs(across), abs(up)) > 1:
                to, source = _find(self.sources.keys[index], keys - across * _ROWS - up)
                # The parents of the others are distant too, and have dealt with them.
                due = np.abs((column[to] - across) // 2 - column[to] // 2) <= 1
                due &= np.abs((row[to] - up) // 2 - row[to] // 2) <= 1
                if due.any():
                    pairs[complex(across, up)] = to[due], source[due]
        ways = np.array(list(pairs)) * side
        translations: ComplexArray = (
            self._translations(ways, side, 2 * count) if pairs else np.zeros((0, 0), complex)
        )
        links = [(each, *pair) for each, pair in zip(translations, pairs.values(), strict=True)]
        return _Level(side, _directions(count), links)

    def _translations(self, ways: ComplexArray, side: float, count: int) -> ComplexArray:
        """Σ (-j)ⁿ·Hₙ(k·|way|)·exp(jn(θ - arg way)) at `count` angles θ, for each way."""
        size = abs(self._k) * side * math.sqrt(2)
        highest = min(
            math.ceil(size + 1.8 * self._digits ** (2 / 3) * size ** (1 / 3)), count // 2 - 1
        )
        distances, which = np.unique(np.abs(ways), return_inverse=True)
        radial = np.empty((highest + 1, len(distances)), complex)
        radial[:2] = hankels(self._k * distances)
        for n, rate in enumerate(np.outer(np.arange(1, highest), 2 / (self._k * distances)), 1):
            radial[n + 1] = rate * radial[n] - radial[n - 1]
        orders = np.arange(-highest, highest + 1)
        series = np.zeros((len(ways), count), complex)
        series[:, orders] = (radial.T * np.array([1, -1j, -1, 1j])[np.arange(highest + 1) % 4])[
            which
        ][:, np.abs(orders)] * cis(-np.outer(np.angle(ways), orders))
        return np.asarray(fft.ifft(series, norm="forward"))

    def phases(self, offsets: ComplexArray) -> ComplexArray:
        """exp(jk·û·offset) for each of `directions` û, shape (offsets, directions)."""
        return self._phases(offsets, self.directions)

    def _phases(self, offsets: ComplexArray, directions: ComplexArray) -> ComplexArray:
        along = np.c_[offsets.real, offsets.imag] @ np.array([directions.real, directions.imag])
        return cis(self._k * along)

    def waves(self, patterns: ComplexArray) -> ComplexArray:
        """The plane waves in each box of targets, from the pattern of each box of sources.

        A source at `offset` from its box's centre has the pattern `phases(offset)`. The sum at a
        target is the mean over the directions of the waves times `phases(-offset)`.
        """
        levels, outgoing = self._levels, [patterns]
        for index, (level, above) in enumerate(pairwise(levels)):
            finer = _resampled(outgoing[-1], len(above.directions))
            outgoing.append(np.zeros((len(self.sources.keys[index + 1]), finer.shape[1]), complex))
            for way, boxes, parents in self.sources.quadrants(index):
                shift = self._phases(np.array([way * level.side]), above.directions)
                outgoing[-1][parents] += finer[boxes] * shift
        waves = np.zeros((len(self.targets.keys[0]), len(self.directions)), complex)
        for index, level in reversed(list(enumerate(levels))):
            count, boxes_here = len(level.directions), len(self.targets.keys[index])
            sent, arriving = (
                _resampled(outgoing.pop(), 2 * count),
                np.zeros((boxes_here, 2 * count), complex),
            )
            for translation, to, source in level.links:
                arriving[to] += sent[source] * translation
            own = _resampled(arriving, count)
            if index + 1 < len(levels):
                for way, boxes, parents in self.targets.quadrants(index):
                    shift = self._phases(
                        np.array([-way * level.side]), levels[index + 1].directions
                    )
                    own[boxes] += _resampled(waves[parents] * shift, count)
            waves = own
        return waves
