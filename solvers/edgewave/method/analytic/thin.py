"""The thin strip and the ridge, which is half a thin strip beside its image."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edgewave.geometry.outline import Outline
from edgewave.geometry.places import Places
from edgewave.method import bie
from edgewave.method.analytic import mathieu_series
from edgewave.method.free_space import incident
from edgewave.method.problem import Answer, Problem, Solver
from edgewave.numerics.arrays import ComplexArray


def is_thin_strip(problem: Problem) -> bool:
    return problem.outline.ends is None and len(problem.outline.vertices) == 2


def is_ridge(problem: Problem) -> bool:
    vertices = problem.outline.vertices
    return len(vertices) == 3 and vertices[0] == vertices[2]


def applies(problem: Problem) -> bool:
    return is_thin_strip(problem) or is_ridge(problem)


def refine(problem: Problem, tolerance: float) -> Iterator[Answer]:
    """The Mathieu series where it converges quickly, and the integral equation elsewhere."""
    if mathieu_series.converges_quickly(problem):
        return mathieu_series.refine(problem, tolerance)
    if is_thin_strip(problem):
        return bie.refine(problem, tolerance)
    return by_images(bie.refine, problem, tolerance)


def by_images(strip_solver: Solver, ridge: Problem, tolerance: float) -> Iterator[Answer]:
    """The strip is its own mirror image, so mirroring the observers stands for the source."""
    tip, ground = ridge.outline.vertices[1], ridge.outline.faces[0]
    sources, observers = ridge.sources, ridge.observers
    mirrored = Places(-observers.values.conjugate(), observers.far)
    strip = Problem(
        Outline((tip, -tip), (ground.boundary,) * 2),
        sources if len(sources) == 1 else Places(np.tile(sources.values, 2), sources.far),
        Places(np.append(observers.values, mirrored.values), observers.far),
    )
    reflected: ComplexArray | int = incident(sources, mirrored) if observers.far else 0
    for answer in strip_solver(strip, tolerance):
        direct, image = answer.field.reshape(2, -1)
        field = direct + ground.reflection * (image + reflected)
        yield replace(answer, field=field, error=2 * (answer.error or 0.0))
