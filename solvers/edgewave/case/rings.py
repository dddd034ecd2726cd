"""Lists of vertices as users give them: checked, and turned counter-clockwise."""

from collections.abc import Sequence

import numpy as np

from edgewave.case.fields import Pair
from edgewave.errors import InputError
from edgewave.numerics.arrays import ComplexArray, cross


def ring_of(vertices: Sequence[Pair]) -> ComplexArray:
    """The vertices as x + jy, less a last one that only repeats the first, as drawings have."""
    ring = np.array(vertices).view(complex).ravel()
    return ring[:-1] if len(ring) > 3 and ring[0] == ring[-1] else ring


def is_clockwise(ring: ComplexArray) -> bool:
    """Whether a simple polygon's vertices run clockwise."""
    shape = _normalized(ring)
    return bool(cross(shape - shape[0], np.roll(shape, -1) - shape[0]).sum() < 0)


def check_count(name: str, entries: object, sides: int) -> None:
    """Raise InputError if `entries` is a list that does not have one entry for each side."""
    if isinstance(entries, tuple) and len(entries) != sides:
        raise InputError(
            f"{name} has {len(entries)} entries for {sides} sides; "
            "give one value, or one for each side"
        )


def _normalized(ring: ComplexArray) -> ComplexArray:
    coordinates = ring.view(float)
    return np.asarray((coordinates / (np.abs(coordinates).max() or 1.0)).view(complex))


def check_simple(section: str, ring: ComplexArray) -> None:
    """Raise InputError for sides that cross, touch or vanish."""
    ring = _normalized(ring)
    count, slack = len(ring), 1e-12
    steps = np.roll(ring, -1) - ring
    if (repeated := np.flatnonzero(np.abs(steps) < slack)).size:
        i = repeated[0]
        raise InputError(
            f"{section}.vertices[{i}] and [{(i + 1) % count}] are the same point; remove one"
        )
    # Vertex j in the frame of side i, which runs from 0 to 1.
    local = (ring - ring[:, None]) / steps[:, None]
    gap = np.abs(local - np.clip(local.real, 0, 1)) * np.abs(steps)[:, None]
    ahead = (np.arange(count) - np.arange(count)[:, None]) % count
    side = np.sign(local.imag) * (np.abs(local.imag * steps[:, None]) > slack)
    straddles = side * np.roll(side, -1, axis=1) < 0
    if (crossing := np.argwhere(straddles & straddles.T)).size:
        i, j = crossing[0]
        raise InputError(
            f"{section}.vertices cross themselves: the side from vertices[{i}] meets the side from "
            f"vertices[{j}]; list them in order round the body"
        )
    if (touch := np.argwhere((gap < slack) & (ahead > 1))).size:
        i, j = touch[0]
        raise InputError(
            f"{section}.vertices[{j}] lies on the side from vertices[{i}]; "
            "a polygon must enclose an area and must not touch or cross itself"
        )
