"""Solving on ever finer meshes, within the limit on unknowns."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from math import log10

import numpy as np

from edgewave.case.limits import MOST_MATRIX_ENTRIES, MOST_OBSERVING_WORK, MOST_UNKNOWNS
from edgewave.errors import InputError
from edgewave.geometry import Places, Shape
from edgewave.method.bie.bounded import BoundedModel
from edgewave.method.bie.compressed import ERROR_GROWTH
from edgewave.method.bie.dense import entries_of
from edgewave.method.bie.grounded import GroundedModel
from edgewave.method.bie.levels import LONG_FACES, TRUNCATED, is_plain, levels_for
from edgewave.method.bie.meshing import Level
from edgewave.method.bie.model import DENSE, DENSE_TRUNCATED, Model, compressing
from edgewave.method.bie.open_wedge import WedgeModel
from edgewave.method.bie.panel_integrals import quadrature_error
from edgewave.method.bie.screen import ScreenModel
from edgewave.method.bie.screen_pattern import ScreenPatternModel
from edgewave.method.bie.sheet import ThinStripModel
from edgewave.method.bie.singularities import gradings, wave_indices
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import dot, peak
from edgewave.numerics.threads import held_back
from edgewave.physics.surfaces import is_ideal

# Two solutions from one matrix share its rounding, so their difference cannot show it.
_TIGHTEST_TRUNCATED = 1e-7
# With more entries than this the compressed solver is the quicker.
_MOST_DENSE_ENTRIES = 2_000_000
# The unknowns of a face with fewer panels count several times against the limit.
_LONG_FACE, _SHORT_WEIGHT = 100, 4
# A compression's digits beyond those that a level gives; if it is shared, beyond the tolerance.
_COMPRESSED_DIGITS, _SHARED_DIGITS = 1.5, 2.3
# The quadrature's error, for each unit by which a corner's power is not whole.
_UNWHOLE_ERROR = 1e-4
# At a point on a face, or in a junction, a step in order may gain less than a factor of two.
_SAFETY = 1.5
# In wavelengths: how far a source on a sheet or an interface is moved off it.
_LIFT = 1e-9


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions by the integral equation, for any outline."""
    problem, moved = _with_source_in_place(problem)
    attempts = _sharing_factors(problem, tolerance) or models(problem, tolerance)

    def attempt(model: Model) -> Solution:
        with held_back():
            solution = model.solve()
        floor = problem.phase_rounding + model.error_floor + moved
        floor += quadrature_error(model.level.order)
        return replace(solution, error=floor * peak(solution.field))

    return with_estimates(map(attempt, attempts), 1.0 if is_plain(problem.outline) else _SAFETY)


def models(problem: PlanarProblem, tolerance: float) -> Iterator[Model]:
    """At least two meshes, ever finer, of which the first is likely to meet the tolerance."""
    problem = _with_source_in_place(problem)[0]
    first, levels = _first_level(problem, tolerance), levels_for(problem.outline)
    while not (second := _fitting(problem, levels[first + 1])):
        first -= 1
        if first < 0:
            raise InputError(_refusal(problem))
    yield _meshed(problem, levels[first])
    yield second
    yield from _finer(problem, first + 2)


def _model_for(problem: PlanarProblem) -> type[Model]:
    outline = problem.outline
    if outline.ground:
        return GroundedModel
    if outline.shape is Shape.WEDGE:
        return WedgeModel
    if outline.shape in (Shape.THICK_SCREEN, Shape.PROFILED_SCREEN):
        return ScreenPatternModel if problem.both_far else ScreenModel
    return (
        ThinStripModel if outline.shape is Shape.THIN_STRIP and is_ideal(outline) else BoundedModel
    )


def applies(problem: PlanarProblem) -> bool:
    """Whether a model fits: of unbounded outlines, those of a ground, a screen or a wedge."""
    kind = _model_for(problem)
    if kind is WedgeModel:
        return not (problem.sources.far or problem.observers.far)
    return kind is not BoundedModel or problem.outline.ends is None


def _sharing_factors(problem: PlanarProblem, tolerance: float) -> Iterator[Model] | None:
    """Ever finer models, of which the first is the second truncated; None if that is unsafe."""
    kind, first = _model_for(problem), _first_level(problem, tolerance)
    if kind in (ThinStripModel, ScreenPatternModel) or tolerance < _TIGHTEST_TRUNCATED:
        return None
    if (
        first >= len(TRUNCATED)
        or not _has_smooth_density(problem, tolerance)
        or _is_thin_screen(problem)
    ):
        return None
    level, then = levels_for(problem.outline)[first], first + 1
    if is_plain(problem.outline):
        level, then = TRUNCATED[first], first + 2
        if level is TRUNCATED[-1] and kind is BoundedModel and _has_long_faces(problem):
            level = LONG_FACES
    digits = _SHARED_DIGITS - log10(tolerance)
    model = _fitting(problem, level, digits)
    if not model:
        return None
    solver = compressing(digits, truncates=True)
    model.error_floor += _UNWHOLE_ERROR * _unwhole(problem)
    cruder = kind(problem, level, DENSE_TRUNCATED if model.solver is DENSE else solver)
    return chain((cruder, model), _finer(problem, then))


def _has_smooth_density(problem: PlanarProblem, tolerance: float) -> bool:
    """Whether the quadrature errs less than the density does, as truncation takes for granted."""
    outline, sources = problem.outline, problem.sources
    if not sources.far and outline.locate(sources.values).touching[0]:
        return False
    # On a polygon that stands for a curve, the quadrature's error is far below a loose tolerance.
    return _unwhole(problem) <= (0.1 if tolerance >= 1e-4 else 0)


def _unwhole(problem: PlanarProblem) -> float:
    """The most by which the power of a corner's panels differs from a whole number."""
    powers = (each.power for each in gradings(problem.outline).values() if each)
    return round(max((abs(power - round(power)) for power in powers), default=0.0), 8)


def _is_thin_screen(problem: PlanarProblem) -> bool:
    """Whether the walls of a screen nearly cancel, which magnifies the error of the quadrature."""
    outline = problem.outline
    return (
        _model_for(problem) is ScreenModel
        and abs(outline.faces[0].height(outline.vertices[-1])) < 0.1
    )


def _has_long_faces(problem: PlanarProblem) -> bool:
    return Model.length(problem) > 5 * len(problem.outline.corners)


def _has_many_short_faces(problem: PlanarProblem) -> bool:
    """Whether its panels are so much shorter than a level allows that a lower one may do."""
    outline = problem.outline
    is_simple = is_plain(outline) and _model_for(problem) is BoundedModel
    return is_simple and len(outline.corners) > max(10 * Model.length(problem), 24)


def _finer(problem: PlanarProblem, start: int) -> Iterator[Model]:
    return filter(None, (_fitting(problem, level) for level in levels_for(problem.outline)[start:]))


def _first_level(problem: PlanarProblem, tolerance: float) -> int:
    digits = -log10(tolerance) - _digits_gained(problem)
    # Below that, the corners decide the error however short the faces.
    if tolerance >= 1e-4 and _has_many_short_faces(problem):
        digits -= 1.5
    return next(
        i for i, level in enumerate(levels_for(problem.outline)) if level.digits >= digits - 1e-9
    )


def _digits_gained(problem: PlanarProblem) -> float:
    """The digits by which the field away from a body beats the density, as errors average out."""
    outline = problem.outline
    if (
        _model_for(problem) is not BoundedModel
        or not is_plain(outline)
        or _nearest_face(problem) < 0.5
    ):
        return 0
    gain = 3 if all(each and each.is_soft for each in outline.boundaries) else 1.5
    # Over a long face they add up again.
    return max(gain - 1.5 * (Model.length(problem) > 15), 0)


def _nearest_face(problem: PlanarProblem) -> float:
    """The least distance of an observer from a face, or anything from 0.5 up if it is that far."""
    outline, points = problem.outline, problem.observers.values
    close = points if outline.ends else points[np.abs(points) < outline.extent + 0.5]
    if problem.observers.far or not close.size:
        return np.inf
    return float(outline.locate(close).distance.min())


def _fitting(problem: PlanarProblem, level: Level, digits: float | None = None) -> Model | None:
    """The problem meshed at a level, unless that is too large."""
    kind = _model_for(problem)
    if kind.sides * kind.length(problem) * level.order / level.longest > MOST_UNKNOWNS:
        return None
    model = _meshed(problem, level, digits)
    # The clusters of a long face are congruent, and share their memory.
    panels = np.bincount(model.equations.mesh.face)
    fits = level.order * panels @ np.where(panels < _LONG_FACE, _SHORT_WEIGHT, 1) <= MOST_UNKNOWNS
    return model if fits and _observing_work(model) <= MOST_OBSERVING_WORK else None


def _meshed(problem: PlanarProblem, level: Level, digits: float | None = None) -> Model:
    """The problem meshed at a level, with the linear solver that is the quicker for its size."""
    model = _model_for(problem)(problem, level)
    # Two mirrors leave a quarter of the entries.
    is_few = len(model.equations.mesh) ** 2 <= 4 * _MOST_DENSE_ENTRIES
    if not (is_few and entries_of(model.equations) <= _MOST_DENSE_ENTRIES):
        digits = digits or level.digits + _digits_gained(problem) + _COMPRESSED_DIGITS
        model = _model_for(problem)(problem, level, compressing(digits))
        model.error_floor += max(ERROR_GROWTH * 10**-digits, 1e-12)
    return model


def _observing_work(model: Model) -> float:
    """The work of the field at the observers, in values of the kernel."""
    problem, count = model.problem, len(model.equations.mesh)
    # By reciprocity each direction of a screen's far field is a source.
    solved_apart = len(problem.sources) > 1 or (
        problem.observers.far and problem.outline.ends is not None
    )
    if solved_apart:
        # A skeleton has about a third of the nodes. Too many for factors take iterations.
        share = 4.0 if (count / 3) ** 2 <= MOST_MATRIX_ENTRIES else 400.0
    elif problem.observers.far:
        share = 1.0 if problem.outline.ground else 0.2
    else:
        # Fast multipoles leave to each point only the faces within some dozens of wavelengths.
        share = 1.0 if problem.outline.ground else min(100 / (Model.length(problem) or 1), 1)
    return len(problem.observers) * count * share


def _refusal(problem: PlanarProblem) -> str:
    outline, count, places = problem.outline, len(problem.observers), problem.observers.values
    rays = "'utd', or " if is_ideal(outline) and not outline.is_curved else ""
    farthest = problem.select(np.argsort(dot(places, outline.faces[-1].heading))[[0, -1]])
    if count > 2 and _fitting(farthest, levels_for(outline)[1]):
        return (
            f"the exact solution of a scene this large would take too long at {count:,} points; "
            f"use {rays}fewer points"
        )
    remedy = "a longer wavelength, a smaller scene or fewer corners"
    if outline.ends and not outline.ground and not problem.both_far:
        remedy = "a source and a scan closer to the top, or fewer corners"
    if max(wave_indices(outline)) > 30 and len(outline.media) > 1:
        remedy = "a boundary in place of the fill, since the wave in it is so short"
    return f"the exact solution of this case needs too many unknowns; use {rays}{remedy}"


def _with_source_in_place(problem: PlanarProblem) -> tuple[PlanarProblem, float]:
    """The problem with a source that touches the outline placed well, and the error of that.

    A source at a corner is put exactly on it. One on a face with field behind it is lifted off,
    since the normal derivative of its wave there is a delta function, which the nodes would miss.
    """
    outline, sources = problem.outline, problem.sources
    if sources.far or not (where := outline.locate(sources.values)).touching[0]:
        return problem, 0.0
    source, corner, face = complex(sources.values[0]), int(where.corner[0]), int(where.face[0])
    faces, way = [face], outline.faces[face].normal_at(outline.faces[face].foot(source))
    if corner >= 0:
        source, way = outline.vertices[corner], outline.corners[corner].bisector
        faces = [each for index in outline.junctions[source] for each in outline.faces_at(index)]
    lift = 0.0
    if (outline.twins[faces] >= 0).any() and _model_for(problem) is not ThinStripModel:
        lift = _LIFT * (1 + outline.extent)
    # The field changes as the root of the distance from a knife edge.
    error = lift**0.5 if corner >= 0 else 10 * lift
    return replace(problem, sources=Places(np.array([source + lift * way]), far=False)), error
