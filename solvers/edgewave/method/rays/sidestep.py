"""The field on a boundary, as its limit from beside it.

On a shadow boundary a ray is neither there nor absent, and on a face it is both incident and
reflected. Whole sums of rays are taken a tiny step to each side, so that every step and the
diffracted term that heals it see the same side, however many boundaries coincide. Their mean is
the limit, to the square of the step.
"""

from dataclasses import replace

import numpy as np

from edgewave.geometry import Outline, Places
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.beams import DOUBT
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray

# Steps in different directions, in case one runs along a boundary.
TWISTS = (0.31, -0.43, 0.17)

# Multiples of the step, with their weights.
Stencil = tuple[tuple[int, float], ...]
BOTH_SIDES: Stencil = ((1, 0.5), (-1, 0.5))
ONE_SIDE: Stencil = ((1, 2.0), (2, -1.0))
FINITE_PART: Stencil = ((1, -0.5), (-1, -0.5), (2, 1.0), (-2, 1.0))


def step_angle(problem: PlanarProblem) -> float:
    """The size of the step, as an angle.

    Between plane waves the poles of two edges must cancel, and a larger step saves digits.
    """
    if problem.both_far:
        return min(1e-5, 1e-3 / (1 + problem.wavenumber * problem.outline.extent))
    return 100 * DOUBT


def margin(problem: PlanarProblem) -> float:
    """The angle from a pole within which an observer needs the step."""
    return step_angle(problem) / 20 if problem.both_far else DOUBT


def may_touch(problem: PlanarProblem) -> bool:
    """False if the source and all observers are well away from every face."""
    return any(
        problem.outline.may_meet(each).any() for each in (problem.sources, problem.observers)
    )


class Sidestep:
    """The problems that lie whole steps to the side of a given one.

    Unless it is on a face or `moves_source`, the source stays, and so do the waves on the edges.
    """

    def __init__(self, problem: PlanarProblem, twist: float, moves_source: bool) -> None:
        self.problem, self.angle, self.margin = problem, step_angle(problem), margin(problem)
        sources, observers, outline = problem.sources, problem.observers, problem.outline
        size = 1 + outline.extent + (0 if sources.far else abs(sources.values[0]))
        self.source_step, source_held = _steps(outline, sources, 0.29 * self.angle, size, twist, -1)
        self.observer_step, observer_held = _steps(outline, observers, self.angle, size, twist, 1)
        if not (moves_source or problem.both_far or source_held.any()):
            self.source_step = 0 * self.source_step
        # A place on a face has one side only.
        self.one_sided: BoolArray = source_held | observer_held

    def problem_at(self, multiple: int) -> PlanarProblem:
        """The problem with its sources and observers moved by a multiple of their steps."""
        return replace(
            self.problem,
            sources=_moved(self.problem.sources, multiple * self.source_step),
            observers=_moved(self.problem.observers, multiple * self.observer_step),
        )

    def residue(self, first: ComplexArray, second: ComplexArray) -> ComplexArray:
        """The strength of a pole between two steps, from the fields there; 0 if there is none."""
        # Unequal weights catch both an odd pole and one in abs(angle).
        strength = (first + 0.3 * second) * self.angle
        return np.where(np.abs(strength) > (0.02 if self.problem.both_far else 1e-6), strength, 0)


def _moved(places: Places, step: ComplexArray) -> Places:
    return Places(
        places.values * np.exp(1j * step) if places.far else places.values + step, places.far
    )


def _steps(
    outline: Outline, places: Places, angle: float, size: float, twist: float, hand: int
) -> tuple[ComplexArray, BoolArray]:
    """A step, or a turn, for each place; and whether the body leaves it only that way to go."""
    if places.far:
        return _turns(outline, places.values, angle * (1 + hand * twist / 4))
    length = angle * (size + np.abs(places.values))
    held, way = np.zeros(len(places), bool), np.full(len(places), np.exp(0.9j + 1j * hand * twist))
    if not len(near := outline.may_meet(places).nonzero()[0]):
        return length * way, held
    where = outline.locate(places.values[near])
    is_held = where.distance < 3 * length[near]
    rows, normals = near[is_held], np.array([face.normal for face in outline.faces])
    held[rows], way[rows] = True, normals[where.face[is_held]] * np.exp(1j * hand * twist)
    for corner in outline.corners:
        # In a narrow corner the normal of one face would lead into the other.
        room = 3 * length[rows] / min(corner.angle / 4, 1)
        close = rows[np.abs(places.values[rows] - corner.position) < room]
        # The rays at an edge depend on the way to it, so reciprocity needs one way for both ends.
        way[close] = corner.bisector * np.exp(0.25j * corner.angle * twist)
    return length * way, held


def _turns(
    outline: Outline, directions: ComplexArray, angle: float
) -> tuple[FloatArray, BoolArray]:
    if outline.ends is None:
        return np.full(len(directions), angle), np.zeros(len(directions), bool)
    horizon = outline.horizon
    phi = horizon.azimuth(directions)
    on_last = phi > horizon.angle - 3 * angle
    return np.where(on_last, -angle, angle), on_last | (phi < 3 * angle)
