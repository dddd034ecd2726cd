"""The terrain between a source and each receiver, as the screening formulas see it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray


@dataclass(frozen=True, eq=False)
class Profile:
    """One row for each receiver, in a frame with the source at 0, x towards it and y up.

    Attributes:
        edges: The obstacles' tops, shape (receivers, edges). NaN where one does not count.
        offsets: How far each receiver is from a point source along the edges, or 0.
    """

    receivers: ComplexArray
    edges: ComplexArray
    offsets: FloatArray

    @classmethod
    def of(
        cls,
        receivers: ComplexArray,
        edges: ComplexArray,
        up: ComplexArray,
        in_sight: BoolArray,
        offsets: FloatArray,
    ) -> Self:
        """The profile for places that count from the source, and a unit vector `up` for each."""
        ends, tops = 1j * receivers / up, 1j * edges / up[:, None]
        tops = np.where(ends.real[:, None] < 0, -tops.conj(), tops)
        ends = np.abs(ends.real) + 1j * ends.imag
        between = (tops.real > 0) & (tops.real < ends.real[:, None])
        # What hangs over a clear line of sight is no terrain.
        overhead = in_sight[:, None] & ((tops * ends[:, None].conj()).imag > 0)
        return cls(ends, np.where(between & ~overhead, tops, np.nan), offsets)

    def detour(self, way: FloatArray, straight: FloatArray) -> FloatArray:
        """How much longer one way is than another, once both run along the edges too."""
        offsets = self.offsets.reshape(-1, *[1] * (np.ndim(way) - 1))
        return np.asarray(np.maximum(np.hypot(way, offsets) - np.hypot(straight, offsets), 0))

    def main_edge(self, start: ComplexArray, stop: ComplexArray) -> tuple[ComplexArray, FloatArray]:
        """The edge that screens most between two points, and the detour over it.

        The detour is negative if the edge is below the straight way, and -inf if there is none.
        """
        tops, span = self.edges - start[:, None], (stop - start)[:, None]
        detours = self.detour(np.abs(tops) + np.abs(span - tops), np.abs(span))
        detours = np.copysign(detours, (tops * span.conj()).imag)
        detours = np.where((tops.real > 0) & (tops.real < span.real), detours, -np.inf)
        rows, best = np.arange(len(start)), detours.argmax(axis=1)
        return self.edges[rows, best], detours[rows, best]

    def taut_string(self) -> tuple[FloatArray, ComplexArray, ComplexArray]:
        """The length of a string pulled tight over the edges, and the first and last that it meets.

        Where it meets none, the first is the receiver and the last the source.
        """
        rows, here = np.arange(len(self.receivers)), np.zeros_like(self.receivers)
        length, first = np.zeros(len(rows)), self.receivers
        while True:
            ahead = self.edges - here[:, None]
            slopes = np.where(ahead.real > 0, np.angle(ahead), -np.inf)
            best = slopes.argmax(axis=1)
            if not (rises := slopes[rows, best] > np.angle(self.receivers - here)).any():
                return length + np.abs(self.receivers - here), first, here
            edge = np.where(rises, self.edges[rows, best], here)
            first = np.where(rises & (here == 0), edge, first)
            length, here = length + np.abs(edge - here), edge
