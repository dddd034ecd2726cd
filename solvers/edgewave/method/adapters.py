"""What every 2-D solver would otherwise repeat: black faces, and places where the field is 0."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import repeat

import numpy as np

from edgewave.geometry import Outline, Places
from edgewave.method.planar_problem import PlanarProblem, Refiner
from edgewave.method.solution import Solution
from edgewave.method.tiles import tiled
from edgewave.numerics.arrays import BoolArray, ComplexArray
from edgewave.physics.surfaces import on_soft_edge, on_soft_face, without_black

_NO_POINTS = np.zeros(0, complex)
HOLLOWS = "The rays see an idealized outline, and give no field in the hollows that it fills."


def rigorous(refine: Refiner) -> Refiner:
    """A rigorous solver of plain outlines, made to take black faces and crowds of points too."""
    return tiled(mean_over_black(off_soft_faces(refine)))


def off_soft_faces(refine: Refiner) -> Refiner:
    """A rigorous solver that is spared the places on soft faces.

    There it would return its rounding noise, which no tolerance can describe.
    """
    return zero_where(on_soft_face, refine, Solution(_NO_POINTS, 0.0))


def of_any_boundary(trace: Callable[[PlanarProblem], Solution], problem: PlanarProblem) -> Solution:
    """The rays of a problem that may have black faces, from a way to trace those that have none."""
    nothing = Solution(_NO_POINTS, parts={"direct": _NO_POINTS})
    plain = zero_where(_has_no_rays, lambda each, _: iter([trace(each)]), nothing)
    return next(mean_over_black(plain)(problem, 0.0))


def asymptotic(trace: Callable[[PlanarProblem], Solution]) -> Refiner:
    """A ray method, made to take black faces, on the outline that the scene idealizes for it."""

    def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
        seen, case = problem.as_rays_see_it(), problem.case
        caveats = list(case.scene.ray_caveats(case.wavelength)) if case else []
        ends = seen.sources, seen.observers
        if seen.outline != problem.outline and any(seen.outline.hides(end).any() for end in ends):
            caveats.append(HOLLOWS)
        solution = of_any_boundary(trace, seen)
        yield replace(solution, notes=(*caveats, *solution.notes))

    return refine


def _has_no_rays(outline: Outline, places: Places) -> BoolArray:
    """Whether each place is in a hollow that the idealized outline fills, or on a soft edge.

    At a soft edge the field is known to vanish, and rays, which are rough there, would miss that.
    """
    return outline.hides(places) | on_soft_edge(outline, places)


def mean_over_black(refine: Refiner) -> Refiner:
    """A solver that treats black faces by Macdonald's rule, from one that does not.

    The soft and the hard half refine in step, since their mean may be far smaller than either.
    """

    def solve(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
        outlines = without_black(problem.outline)
        if len(outlines) == 1:
            return refine(problem, tolerance)
        runs = [refine(replace(problem, outline=outline), tolerance) for outline in outlines]
        return map(Solution.mean, zip(*runs, strict=False))

    return solve


def zero_where(
    vanishes_at: Callable[[Outline, Places], BoolArray], refine: Refiner, nothing: Solution
) -> Refiner:
    """A solver that is spared the sources and observers at which the total field is known to be 0.

    `nothing` is the solver's kind of solution for no observers at all.
    """

    def solve(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
        outline, sources, observers = problem.outline, problem.sources, problem.observers
        rest = ~(vanishes_at(outline, sources) | vanishes_at(outline, observers))
        if rest.all():
            yield from refine(problem, tolerance)
            return
        zeros = np.zeros(len(rest), complex)
        known = zeros - problem.free_field() if observers.far else zeros

        def spread(values: ComplexArray, elsewhere: ComplexArray = zeros) -> ComplexArray:
            whole = elsewhere.copy()
            whole[rest] = values
            return whole

        # An exact solution can be repeated for as long as the other half of a black mean refines.
        solutions = refine(problem.select(rest), tolerance) if rest.any() else repeat(nothing)
        for each in solutions:
            parts = {n: spread(p, known if n == "direct" else zeros) for n, p in each.parts.items()}
            residue = None if each.residue is None else spread(each.residue)
            field = spread(each.field, known)
            doubts, local_notes = (
                {words: spread(values).real for words, values in table.items()}
                for table in (each.doubts, each.local_notes)
            )
            yield replace(
                each,
                field=field,
                parts=parts,
                residue=residue,
                profile=1.0,
                doubts=doubts,
                local_notes=local_notes,
            )

    return solve
