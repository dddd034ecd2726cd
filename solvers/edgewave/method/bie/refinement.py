"""Solving on ever finer meshes, within the limit on unknowns."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from math import isqrt, log10

import numpy as np

from edgewave.case.limits import MOST_MATRIX_ENTRIES, MOST_OBSERVING_WORK
from edgewave.errors import InputError
from edgewave.geometry.places import Places
from edgewave.method.bie.body import Body
from edgewave.method.bie.layers import quadrature_error
from edgewave.method.bie.mesh import Mesh
from edgewave.method.bie.meshing import Level, has_whole_power, tail_error
from edgewave.method.bie.screen import Screen
from edgewave.method.bie.screen_pattern import ScreenPattern
from edgewave.method.bie.sheet import Sheet
from edgewave.method.bie.symmetry import symmetry_of
from edgewave.method.problem import Answer, Problem, with_estimates
from edgewave.numerics.arrays import dot, peak
from edgewave.numerics.cache import CAPACITY_BYTES

LEVELS = (
    Level(digits=2, order=6, longest=0.9, corner=1),
    Level(digits=3, order=8, longest=1.1, corner=1),
    Level(digits=4.5, order=10, longest=1.2, corner=1),
    Level(digits=6, order=12, longest=1.2, corner=1 / 3),
    Level(digits=7.5, order=15, longest=1.4, corner=1 / 3),
    Level(digits=9, order=18, longest=1.6, corner=1 / 9),
    Level(digits=10.5, order=22, longest=1.8, corner=1 / 9),
    Level(digits=12, order=26, longest=1.9, corner=1 / 27),
    Level(digits=13, order=30, longest=2.0, corner=1 / 81),
)
# Truncated, each of these gives about the digits of the level at its place in LEVELS.
_TRUNCATED = (*LEVELS[1:4], Level(digits=7.5, order=13, longest=1.2, corner=1 / 3))
# In place of the last: a high order needs fewer nodes for a wavelength, but more for a corner.
_LONG_FACES = Level(digits=7.5, order=16, longest=1.8, corner=1 / 3)
# Two solutions from one matrix share its rounding, so their difference cannot show it.
_TIGHTEST_TRUNCATED = 1e-7
# With more, the factors and their truncation would push each other out of the cache.
_MOST_TRUNCATED_ENTRIES = CAPACITY_BYTES // 32
# With two mirrors, the matrix has a quarter of its entries.
_MOST_NODES = isqrt(4 * MOST_MATRIX_ENTRIES)

Model = Body | Screen | ScreenPattern


def refine(problem: Problem, tolerance: float) -> Iterator[Answer]:
    attempts = _sharing_factors(problem, tolerance) or models(problem, tolerance)

    def attempt(model: Model) -> Answer:
        answer, floor = model.solve(), problem.phase_rounding + quadrature_error(model.mesh.order)
        if isinstance(model, Screen):
            floor += tail_error(model.walls.level)
        return replace(answer, error=floor * peak(answer.field))

    return with_estimates(map(attempt, attempts))


def models(problem: Problem, tolerance: float) -> Iterator[Model]:
    """At least two meshes, ever finer, of which the first is likely to meet the tolerance."""
    problem = _with_source_on_its_corner(problem)
    first = _first_level(problem, tolerance)
    while not (second := _fitting(problem, LEVELS[first + 1])):
        first -= 1
        if first < 0:
            raise InputError(_refusal(problem))
    yield _kind(problem)(problem, LEVELS[first])
    yield second
    yield from _finer(problem, first + 2)


def _sharing_factors(problem: Problem, tolerance: float) -> Iterator[Model] | None:
    """Like `models`, but the first is the second truncated. None where that cannot be trusted."""
    problem = _with_source_on_its_corner(problem)
    kind, first = _kind(problem), _first_level(problem, tolerance)
    if kind not in (Body, Screen) or tolerance < _TIGHTEST_TRUNCATED or first >= len(_TRUNCATED):
        return None
    if not _has_smooth_density(problem) or _is_thin_screen(problem):
        return None
    level = _TRUNCATED[first]
    if level is _TRUNCATED[-1] and kind is Body and _has_long_faces(problem):
        level = _LONG_FACES
    model = _fitting(problem, level)
    if not model or _entries(model.mesh) > _MOST_TRUNCATED_ENTRIES:
        return None
    cruder = (Body if kind is Body else Screen)(problem, level, truncated=True)
    return chain((cruder, model), _finer(problem, first + 2))


def _has_smooth_density(problem: Problem) -> bool:
    """If not, the quadrature may err more than the density does, and truncation cannot show it."""
    outline, sources = problem.outline, problem.sources
    if not sources.far and outline.locate(sources.values).touching[0]:
        return False
    return all(has_whole_power(corner) for corner in outline.corners if corner.diffracts)


def _is_thin_screen(problem: Problem) -> bool:
    """Its walls nearly cancel, which magnifies the error of the quadrature."""
    outline = problem.outline
    return outline.ends is not None and abs(outline.faces[0].height(outline.vertices[-1])) < 0.1


def _has_long_faces(problem: Problem) -> bool:
    return Body.length(problem) > 5 * len(problem.outline.corners)


def _finer(problem: Problem, start: int) -> Iterator[Model]:
    return filter(None, (_fitting(problem, level) for level in LEVELS[start:]))


def _first_level(problem: Problem, tolerance: float) -> int:
    digits = -log10(tolerance) - _digits_gained(problem)
    return next(i for i, level in enumerate(LEVELS) if level.digits >= digits - 1e-9)


def _digits_gained(problem: Problem) -> float:
    """Away from a body the errors of the density average out, most of all on soft faces."""
    outline, observers = problem.outline, problem.observers
    if _kind(problem) is not Body:
        return 0
    if not observers.far:
        close = observers.values[np.abs(observers.values) < outline.extent + 0.5]
        if close.size and outline.locate(close).distance.min() < 0.5:
            return 0
    gain = 1.5 if "hard" in outline.boundaries else 3
    # Over a long face they add up again.
    return max(gain - 1.5 * (Body.length(problem) > 15), 0)


def _kind(problem: Problem) -> type[Model]:
    if problem.outline.ends is None:
        return Sheet if len(problem.outline.vertices) == 2 else Body
    return ScreenPattern if problem.both_far else Screen


def _fitting(problem: Problem, level: Level) -> Model | None:
    """The problem meshed at a level, unless that is too large."""
    kind = _kind(problem)
    if kind.length(problem) * level.order / level.longest > _MOST_NODES:
        return None
    model = kind(problem, level)
    if len(model.mesh) > _MOST_NODES or _entries(model.mesh) > MOST_MATRIX_ENTRIES:
        return None
    return model if _observing_work(problem, model.mesh) <= MOST_OBSERVING_WORK else None


def _entries(mesh: Mesh) -> int:
    symmetry = symmetry_of(mesh)
    return symmetry.images.size * len(symmetry.leading)


def _observing_work(problem: Problem, mesh: Mesh) -> float:
    """In values of the kernel, each of which costs about as much as 100 entries of a solve."""
    observers = problem.observers
    # By reciprocity each direction of a screen's far field is a source.
    solved_apart = len(problem.sources) > 1 or (observers.far and problem.outline.ends is not None)
    return len(observers) * (len(mesh) + solved_apart * _entries(mesh) / 100)


def _refusal(problem: Problem) -> str:
    count = len(problem.observers)
    places = problem.observers.values
    farthest = problem.select(np.argsort(dot(places, problem.outline.faces[-1].heading))[[0, -1]])
    if count > 2 and _fitting(farthest, LEVELS[1]):
        return (
            f"the exact solution of a scene this large would take too long at {count:,} points; "
            "use 'utd', or fewer points"
        )
    remedy = "a longer wavelength, a smaller scene or fewer corners"
    if problem.outline.ends and not problem.both_far:
        remedy = "a source and a scan closer to the top, or fewer corners"
    return (
        "the exact solution of this case needs too many unknowns: its matrix would pass "
        f"{16 * MOST_MATRIX_ENTRIES / 1e9:.0f} GB; use 'utd', or {remedy}"
    )


def _with_source_on_its_corner(problem: Problem) -> Problem:
    if (
        problem.sources.far
        or (corner := problem.outline.locate(problem.sources.values).corner[0]) < 0
    ):
        return problem
    return replace(problem, sources=Places(np.array([problem.outline.vertices[corner]]), far=False))
