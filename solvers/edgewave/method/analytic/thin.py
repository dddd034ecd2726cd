"""The soft or hard thin strip, and the ridge, which is half a thin strip beside its image."""

from collections.abc import Iterator

from edgewave.geometry import Chain, Outline, Shape
from edgewave.method import bie
from edgewave.method.analytic import mathieu_series
from edgewave.method.images import by_images
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.physics.surfaces import is_ideal


def applies(problem: PlanarProblem) -> bool:
    """Whether it is a thin strip or a ridge, with no impedance."""
    return problem.outline.shape in (Shape.THIN_STRIP, Shape.RIDGE) and is_ideal(problem.outline)


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions, by the Mathieu series if it is quick, or the integral equation."""
    if mathieu_series.converges_quickly(problem):
        return mathieu_series.refine(problem, tolerance)
    return by_integral_equation(problem, tolerance)


def by_integral_equation(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions by the integral equation of the thin strip."""
    outline = problem.outline
    if outline.shape is Shape.THIN_STRIP:
        return bie.refine(problem, tolerance)
    tip = outline.vertices[1]
    strip = Outline((Chain((tip, -tip), outline.boundaries[:2]),), Shape.THIN_STRIP, (1, 1j))
    return by_images(bie.refine, problem, strip, tolerance)
