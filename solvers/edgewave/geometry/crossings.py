"""Where segments and arcs meet."""

from collections.abc import Iterator, Sequence

import numpy as np

from edgewave.geometry.faces import Face
from edgewave.numerics.arrays import ComplexArray, FloatArray, cross, dot


def crossings(curves: Sequence[Face], snap: float) -> ComplexArray:
    """The points at which finite curves cross or are tangent, to within the distance `snap`.

    Curves that run along each other give none, since their ends tell where they part.
    """
    lines = [curve for curve in curves if not curve.bend]
    arcs = [curve for curve in curves if curve.bend]
    found = [_of_lines(lines, snap)]
    for index, arc in enumerate(arcs):
        for point, other in (*_with_lines(arc, lines, snap), *_with_arcs(arc, arcs[:index], snap)):
            if max(arc.distance(point), other.distance(point)) <= 2 * snap:
                found.append(np.array([point]))
    return np.concatenate(found)


def circle_of(arc: Face) -> tuple[complex, float]:
    """The centre and the radius of an arc."""
    return arc.origin + arc.normal / arc.bend, 1 / abs(arc.bend)


def _columns(lines: Sequence[Face]) -> tuple[ComplexArray, ComplexArray, FloatArray]:
    """The origins, the headings and the lengths of some segments."""
    origins, headings = (
        np.array([getattr(each, name) for each in lines], complex) for name in ("origin", "heading")
    )
    return origins, headings, np.array([each.high for each in lines])


def _of_lines(lines: Sequence[Face], snap: float) -> ComplexArray:
    origins, headings, lengths = _columns(lines)
    sines = cross(headings[:, None], headings)
    # How far along line i it meets line j.
    along = cross(origins - origins[:, None], headings) / np.where(
        np.abs(sines) > 1e-10, sines, np.nan
    )
    within = (along > snap) & (along < lengths[:, None] - snap)
    first, second = np.nonzero(np.triu(within & within.T))
    return np.asarray(origins[first] + headings[first] * along[first, second])


def _with_lines(arc: Face, lines: Sequence[Face], snap: float) -> Iterator[tuple[complex, Face]]:
    (centre, radius), (origins, headings, _) = circle_of(arc), _columns(lines)
    feet = origins + headings * dot(centre - origins, headings)
    depths = radius - np.abs(feet - centre)
    for i in np.flatnonzero(depths >= -snap).tolist():
        half = np.sqrt(depths[i] * (2 * radius - depths[i])) if depths[i] > snap else 0.0
        yield from ((feet[i] + side * headings[i], lines[i]) for side in {half, -half})


def _with_arcs(arc: Face, arcs: Sequence[Face], snap: float) -> Iterator[tuple[complex, Face]]:
    centre, radius = circle_of(arc)
    for other in arcs:
        other_centre, other_radius = circle_of(other)
        apart = abs(other_centre - centre)
        depth = min(radius + other_radius - apart, apart - abs(radius - other_radius))
        if apart > snap and depth >= -snap:
            along = (apart**2 + radius**2 - other_radius**2) / (2 * apart)
            half = max(radius**2 - along**2, 0) ** 0.5 if depth > snap else 0.0
            way = (other_centre - centre) / apart
            yield from ((centre + way * complex(along, side), other) for side in {half, -half})
