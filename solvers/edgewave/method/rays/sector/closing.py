"""The share of the second order's remainder that all the higher orders take away.

The remainder is a wave from one edge that runs on past the other. The third order ends it there,
as the ray of a half-plane does, and leaves a remainder of its own. Across a narrow angle the orders
are those of a strip, which form a geometric series. The strip's width is that of the chord from
where the remainder starts.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from edgewave.method.sector_problem import Bearings
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.transition import scaled_erfc

_TINY = 1e-30


class End(NamedTuple):
    """The source or the points: their bearings, and their distance from the tip in wavelengths."""

    seen: Bearings
    radius: FloatArray | float


def into_plane(
    angle: float, k: float, end: End, other: End
) -> Iterator[tuple[ComplexArray, Bearings]]:
    """For each edge: a share of the remainder, and the end turned about it into the plane."""
    cos, sin = math.cos(angle / 2), math.sin(angle / 2)
    for edge in (0, 1):
        own = end.seen.at(edge)
        zeros, ones = np.zeros_like(own.cos_polar), np.ones_like(own.cos_polar)
        far_cos = cos * own.cos_polar - sin * own.sin_polar
        rows = [
            (own.cos_polar, own.sin_polar, zeros, ones),
            (far_cos, sin * own.cos_polar + cos * own.sin_polar, ones, zeros),
        ]
        turned = Bearings(*np.stack([rows[edge], rows[1 - edge]], axis=1))
        share = _all_orders(_round_trip(angle, k, edge, end, other), edge, end.seen, turned)
        # Farther round, the plane is beyond both edges, and nothing is left to cancel.
        share = np.where(far_cos > 0, share, 0)
        yield share, turned


def _all_orders(rate: ComplexArray, edge: int, seen: Bearings, turned: Bearings) -> ComplexArray:
    """The sum of a strip's orders: 1 in the plane beyond this edge, and 0 beyond the other."""
    # The delays of the way across the strip and back, as each edge sees the end.
    own, other, beyond = (
        rate * np.abs(2 * each.sin_polar[n] * each.cos_polar[n])
        for each, n in ((seen, edge), (seen, 1 - edge), (turned, 1 - edge))
    )
    here, there, out, back = (
        scaled_erfc(np.sqrt(delay) * cos)
        for delay, cos in (
            (own, seen.cos_turn[edge]),
            (other, seen.cos_turn[1 - edge]),
            (own, 1),
            (beyond, 1),
        )
    )
    two_orders = here - out * there * np.exp(-1j * np.abs(own) * seen.sin_turn[edge] ** 2)
    ratio = out * back * np.exp(-1j * np.abs(own))
    return np.asarray(two_orders / np.where(ratio == 1, 1, 1 - ratio))


def _round_trip(angle: float, k: float, edge: int, end: End, other: End) -> ComplexArray:
    """The delay, over sin θ, that sets the transition of the remainder's wave at an edge.

    That wave is ∫ exp(-jkL(s))·ds/√s along the other edge, so by parts the mean of s·L'(s) is
    1/2jk. Its centre is the s at which that holds: Keller's point if there is a ray, and otherwise
    a fraction of a wavelength from the tip.
    """
    # From the other edge, with the path unfolded into the plane. Past π it goes by the tip.
    onward, back = (np.minimum(each.seen.at(edge).polar + angle, np.pi) for each in (end, other))
    # L' is taken as bend·s - slope, which is right at the tip and at Keller's point.
    slope = np.cos(onward) + np.cos(back)
    bend = (np.sin(onward) / other.radius + np.sin(back) / end.radius) * np.cos((onward - back) / 2)
    bend = bend / np.sin((onward + back) / 2).clip(_TINY) + _TINY
    root = np.sqrt(slope**2 + 2 * bend / (1j * k))
    centre = np.where(
        slope > 0, (np.abs(slope) + root) / (2 * bend), 1 / (1j * k * (np.abs(slope) + root))
    )
    share = np.abs(centre) / end.radius
    distance = np.hypot(share * np.sin(onward), 1 - share * np.cos(onward))
    return np.asarray(2 * k * centre * math.sin(angle) / distance)
