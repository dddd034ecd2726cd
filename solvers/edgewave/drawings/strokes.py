"""The lines of a drawing, and joining them end to end into outlines."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.numerics.arrays import ComplexArray

MOST_STROKES = 20_000
# Far past any drawing. Where squares overflow, shapely can run without end.
LARGEST_NUMBER = 1e30
# As shares of the drawing's size: ends that are this near meet,
SAME_POINT = 1e-5
# and a curve that is no circular arc becomes straight sides that stay this near to it.
FLATNESS = 1e-3


class Stroke(NamedTuple):
    """A line through some points, x + jy. It is closed if the last is the first.

    `bulges` has one number for each side, as in DXF: the tangent of a quarter of its arc's angle,
    positive for an arc that runs counter-clockwise.
    """

    points: tuple[complex, ...]
    bulges: tuple[float, ...]

    @classmethod
    def straight(cls, points: Sequence[complex]) -> "Stroke":
        """A stroke with no arcs."""
        return cls(tuple(points), (0.0,) * (len(points) - 1))

    @classmethod
    def flattened(cls, points: Sequence[complex]) -> "Stroke":
        """A finely sampled curve, with no more points than `FLATNESS` needs."""
        return cls.straight(thinned(points, FLATNESS * size_of(points)))

    @classmethod
    def circle(cls, centre: complex, radius: float) -> "Stroke":
        """A circle, as two half turns."""
        return cls((centre + radius, centre - radius, centre + radius), (1.0, 1.0))

    @property
    def is_closed(self) -> bool:
        return self.points[0] == self.points[-1]

    def reversed(self) -> "Stroke":
        """The same line from its other end."""
        return Stroke(self.points[::-1], tuple(0.0 - bulge for bulge in self.bulges[::-1]))

    def arcs(self) -> tuple[ComplexArray, ComplexArray]:
        """The centre and the signed angle of each side's arc. A straight side has NaN and 0."""
        points, bulges = np.array(self.points), np.array(self.bulges)
        with np.errstate(all="ignore"):
            lift = np.where(bulges, (1 - bulges**2) / (4 * bulges), np.nan)
        return points[:-1] + np.diff(points) * (0.5 + 1j * lift), 4 * np.arctan(bulges)

    def sampled(self) -> ComplexArray:
        """Points along it, with 32 on each arc."""
        if not any(self.bulges):
            return np.array(self.points)
        parts = [
            centre + (start - centre) * np.exp(1j * angle * np.arange(32) / 32)
            if angle
            else [start]
            for start, centre, angle in zip(self.points, *self.arcs(), strict=False)
        ]
        return np.concatenate([*parts, self.points[-1:]])


@dataclass
class Sketch:
    """What a file holds. `metres` is the size of its unit of length, if it states one."""

    strokes: list[Stroke] = field(default_factory=list)
    metres: float | None = None
    notes: list[str] = field(default_factory=list)


def check_lines(count: int, name: str) -> None:
    """Refuse a drawing with too many lines. A reader counts its copies before it makes them."""
    if count >= MOST_STROKES:
        raise InputError(
            f"{shown(name)} has {MOST_STROKES:,} lines or more; keep only the outlines"
        )


def size_of(points: Sequence[complex] | ComplexArray) -> float:
    """The longer side of the box round some points."""
    return float(max(np.ptp(np.real(points)), np.ptp(np.imag(points))))


def thinned(points: Sequence[complex] | ComplexArray, tolerance: float) -> list[complex]:
    """A line's points, less those that it passes within a tolerance without (Douglas-Peucker)."""
    import shapely

    if not (np.abs(points) < LARGEST_NUMBER**2).all():
        raise ValueError("a curve has a coordinate that is not a finite number")
    line = shapely.LineString(np.column_stack([np.real(points), np.imag(points)]))
    return [complex(*point) for point in line.simplify(tolerance).coords]


def spelt(point: complex) -> str:
    """A point as a message names it."""
    return f"({point.real + 0.0:.6g}, {point.imag + 0.0:.6g})"


def joined(strokes: Sequence[Stroke], name: str) -> list[Stroke]:
    """The strokes, with those whose ends meet made one. A line that is drawn twice counts once."""
    strokes = list(dict.fromkeys(strokes))
    size = size_of(np.concatenate([stroke.sampled() for stroke in strokes]))
    tidied = (_without_repeats(stroke, SAME_POINT * size) for stroke in strokes)
    strokes = [stroke for stroke in tidied if len(stroke.points) > 1]
    if not strokes:
        return []
    ends = np.array([(stroke.points[0], stroke.points[-1]) for stroke in strokes])
    snapped = _snapped(ends.ravel(), size).reshape(-1, 2).tolist()
    unique: dict[Stroke, None] = {}
    for stroke, (start, stop) in zip(strokes, snapped, strict=True):
        stroke = Stroke((start, *stroke.points[1:-1], stop), stroke.bulges)
        if stroke.reversed() not in unique:
            unique[stroke] = None
    meeting: dict[complex, list[Stroke]] = {}
    for stroke in (each for each in unique if not each.is_closed):
        for end in (stroke.points[0], stroke.points[-1]):
            meeting.setdefault(end, []).append(stroke)
    for end, there in meeting.items():
        if len(there) > 2:
            raise InputError(
                f"{len(there)} lines of {shown(name)} meet at {spelt(end)}, so its outlines cannot "
                "be told apart; draw each body as one closed line"
            )
    found, used = [], set[Stroke]()
    for stroke in unique:
        if stroke not in used:
            used.add(stroke)
            found.append(
                _extended(_extended(stroke, meeting, used).reversed(), meeting, used).reversed()
            )
    return found


def _snapped(ends: ComplexArray, size: float) -> ComplexArray:
    """Each end moved to the first of those that it meets, in a drawing of that size."""
    from scipy.spatial import KDTree

    places = (ends - ends[0]).view(float).reshape(-1, 2) / size / SAME_POINT
    # One end stands for all in its small cell, or a crowd of them would list all its pairs.
    _, first, cell = np.unique((4 * places).round(), axis=0, return_index=True, return_inverse=True)
    neighbours = KDTree(places[first]).query_ball_point(places[first], 1)
    return np.asarray(ends[[first[near].min() for near in neighbours]][cell.ravel()])


def _extended(stroke: Stroke, meeting: dict[complex, list[Stroke]], used: set[Stroke]) -> Stroke:
    """A stroke with all the unused ones that follow on from its last point."""
    points, bulges = list(stroke.points), list(stroke.bulges)
    while points[0] != points[-1]:
        following = next((each for each in meeting[points[-1]] if each not in used), None)
        if following is None:
            break
        used.add(following)
        following = following if following.points[0] == points[-1] else following.reversed()
        points += following.points[1:]
        bulges += following.bulges
    return Stroke(tuple(points), tuple(bulges))


def _without_repeats(stroke: Stroke, gap: float) -> Stroke:
    """A stroke without its sides of no length."""
    kept = np.flatnonzero(np.abs(np.diff(stroke.points)) > gap).tolist()
    points = (*(stroke.points[i] for i in kept), stroke.points[-1])
    return Stroke(points, tuple(stroke.bulges[i] for i in kept))
