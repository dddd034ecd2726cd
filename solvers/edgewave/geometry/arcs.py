"""Circular arcs in the frame of their start, in forms that keep their digits as they straighten.

The frame's real axis is the arc's first heading. `bend` is the curvature towards the imaginary
axis, and 0 for a straight line.
"""

from typing import Any

import numpy as np

from edgewave.numerics.arrays import ComplexArray, FloatArray


def arc_point(bend: Any, arc_length: Any) -> ComplexArray:
    """The point at an arc length from the start. A complex length leaves the arc sideways."""
    safe = np.where(bend == 0, 1.0, bend)
    return np.asarray(
        np.where(bend == 0, arc_length, np.expm1(1j * safe * arc_length) / (1j * safe))
    )


def arc_coordinate(bend: Any, point: Any) -> ComplexArray:
    """The complex arc length of a point, within half a turn: the inverse of `arc_point`."""
    safe = np.where(bend == 0, 1.0, bend)
    x, y = -safe * point.imag, safe * point.real
    # numpy's complex log1p loses the digits of a small argument. The floor is for the centre.
    logarithm = np.log1p(np.maximum(x * (2 + x) + y * y, -1 + 1e-15)) / 2
    return np.asarray(np.where(bend == 0, point, (np.arctan2(y, 1 + x) - 1j * logarithm) / safe))


def arc_height(bend: Any, point: Any) -> FloatArray:
    """The signed distance of a point from the arc's circle, positive on the imaginary side."""
    excess = 2 * point.imag - bend * np.abs(point) ** 2
    return np.asarray(excess / (1 + np.abs(1 + 1j * bend * point)))
