"""The end of a sum over reflections that would go on for ever, as between two facades."""

import math
from typing import NamedTuple, Self

import numpy as np

from edgewave.method.rays.links import Link
from edgewave.method.rays.reflections import Reflections
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray

# Where the two sums end, as a share of the orders that there are.
_ENDS = np.array([1, 0.6])
# Rays that have kept less than this share of their amplitude need no smooth end.
_FADED = 0.03


class Taper(NamedTuple):
    """The weights of rays by their number of reflections, for a fine sum and a cruder one.

    Attributes:
        deepest: The last order. If that is inf, nothing is left out and there is no cruder sum.
        is_abrupt: Whether the losses have done the taper's work, so that the sum may just stop.
    """

    deepest: float
    is_abrupt: bool = False

    @classmethod
    def of(cls, links: Link, reflections: Reflections, deepest: float) -> Self:
        """The taper for the links of a network."""
        last = links.take(links.order == deepest)
        sizes = np.ones(len(last.beam))
        for rows, admittance, grazing in reflections.bounces(last.beam, last.departure):
            sizes[rows] *= np.abs((np.sin(grazing) - admittance) / (np.sin(grazing) + admittance))
        return cls(deepest, bool(len(sizes) and np.percentile(sizes, 90) < _FADED))

    @property
    def cuts(self) -> bool:
        """Whether it leaves anything out."""
        return self.deepest < math.inf

    def __call__(self, orders: IntArray) -> FloatArray:
        """The weights, with a last axis for the sums.

        A smooth end cancels most of what is left out, since the phase turns from order to order. A
        steeper one would bias the first orders less, but makes the linear system unstable.
        """
        if not self.cuts:
            return np.ones((len(orders), 1))
        if self.is_abrupt:
            return np.asarray(orders[:, None] <= self.deepest - np.arange(2), float)
        left = np.clip(1.12 * (1 - orders[:, None] / (_ENDS * (self.deepest + 1))), 0, 1)
        return np.asarray(np.sin(np.pi / 2 * left) ** 2)

    def coherence(self, links: Link, gains: ComplexArray) -> float:
        """How nearly the last links between any two edges are in phase, from 0 to 1.

        It is 1 in a gap of a whole number of half-wavelengths. The sum converges slowly there, and
        the difference between the two sums is only a part of what is left out.
        """
        if self.is_abrupt or not self.cuts:
            return 0.0
        last = -np.diff(self(links.order))[:, 0]
        pair = np.unique(links.first + 1j * links.second, return_inverse=True)[1]
        sums = np.zeros(len(pair), complex)
        np.add.at(sums, pair, last * gains / np.maximum(np.abs(gains), 1e-300))
        counts = np.bincount(pair, last, len(pair))
        return float((np.abs(sums) / np.maximum(counts, 2)).max(initial=0))
