"""Ends in the plate's plane beside it, where each order of the rays has a shadow boundary.

The sum of the orders is smooth there, and is even or odd in z. So it is found at two small
heights, and extrapolated in z².
"""

from dataclasses import replace

import numpy as np

from edgewave.geometry.rims import Rim
from edgewave.method.ends import Ends
from edgewave.numerics.arrays import BoolArray, FloatArray
from edgewave.physics import Boundary

# The height of a point on the plate, which settles the side of every edge.
_ON_PLATE = 1e-9


def least_elevation(size: float) -> float:
    """The sine of the lowest angle that is taken as it is, at a plate of this size."""
    return min(0.14, 0.25 / size**0.5)


def lifted(
    rim: Rim, boundary: Boundary, ends: Ends, elevation: float, step: int
) -> tuple[Ends, FloatArray, BoolArray]:
    """The ends after 1 or 2 even steps in z², the factor for their field, and which have moved.

    They turn about the nearest point of the rim, and so keep their distance.
    """
    flat, height = ends.places[:, :2] @ [1, 1j], ends.places[:, 2]
    if ends.far:
        feet = np.zeros_like(flat)
        over_plate = np.isinf(rim.breadth) & (rim.depth(flat) > 0)
    else:
        feet, over_plate = rim.nearest(flat), rim.depth(flat) >= 0
    distance = np.hypot(np.abs(flat - feet), height)
    lack = np.where(over_plate, 0, np.maximum((elevation * distance) ** 2 - height**2, 0))
    moved = lack > 0
    raised = np.maximum(np.sqrt(height**2 + step * lack), _ON_PLATE)
    flat = flat.copy()
    flat[moved] -= (flat - feet)[moved] * (
        1 - np.sqrt(1 - step * lack[moved] / np.abs(flat - feet)[moved] ** 2)
    )
    odd = np.where(moved, height / raised, 1.0)[:, None]
    ends = replace(ends, places=np.c_[flat.real, flat.imag, raised])
    if ends.vectors is None:
        return ends, odd ** (not boundary.is_soft), moved
    factors = odd ** np.array([1, 1, 0] if ends.magnetic else [0, 0, 1])
    return replace(ends, vectors=ends.vectors * factors[:, None]), odd**0, moved
