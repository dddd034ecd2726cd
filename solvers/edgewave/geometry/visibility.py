"""Lines of sight past an outline."""

import numpy as np

from edgewave.geometry.faces import TOUCHING, Face
from edgewave.geometry.outline import Outline
from edgewave.geometry.places import Places
from edgewave.numerics.arrays import BoolArray, dot

# An arc hides as this many chords do, which is right to 3e-4 of its radius.
_CHORDS = 32


def is_blocked(outline: Outline, sources: Places, observers: Places) -> BoolArray:
    """Whether the straight line from the source to each observer crosses a face."""
    blocked = np.zeros(len(observers), bool)
    for face in (chord for each in outline.faces for chord in _chords(each)):
        source, observer = sources.seen_from(face.origin), observers.seen_from(face.origin)
        above, below = dot(source, face.normal), -dot(observer, face.normal)
        crosses = above * below > TOUCHING * np.abs(source) * np.abs(observer)
        # The crossing lies at along / weight. A far place has no weight, as it is at infinity.
        along = dot(np.abs(below) * source + np.abs(above) * observer, face.heading)
        weight = np.abs(below) * (not sources.far) + np.abs(above) * (not observers.far)
        with np.errstate(divide="ignore", invalid="ignore"):
            blocked |= crosses & (face.low <= along / weight) & (along / weight <= face.high)
    return blocked


def _chords(face: Face) -> list[Face]:
    if not face.bend:
        return [face]
    points = face.point(np.linspace(0, face.high, _CHORDS + 1)).tolist()
    return [Face.between(points[i], points[i + 1], 0.0) for i in range(_CHORDS)]
