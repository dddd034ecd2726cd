"""What every solver would otherwise repeat: black faces, and places where the field is known."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import repeat

import numpy as np

from edgewave.geometry.outline import Outline
from edgewave.geometry.places import Places
from edgewave.method.free_space import incident
from edgewave.method.problem import Answer, Problem, Solver
from edgewave.numerics.arrays import BoolArray, ComplexArray


def mean_over_black(solver: Solver) -> Solver:
    """Macdonald's rule. The two halves refine in step, since their mean may be far smaller."""

    def solve(problem: Problem, tolerance: float) -> Iterator[Answer]:
        outlines = problem.outline.without_black()
        if len(outlines) == 1:
            return solver(problem, tolerance)
        runs = [solver(replace(problem, outline=outline), tolerance) for outline in outlines]
        return map(Answer.mean, zip(*runs, strict=False))

    return solve


def zero_where(
    vanishes_at: Callable[[Outline, Places], BoolArray], solver: Solver, nothing: Answer
) -> Solver:
    """Keep from the solver the sources and observers at which the total field is known to be 0.

    `nothing` is the solver's kind of answer for no observers at all.
    """

    def solve(problem: Problem, tolerance: float) -> Iterator[Answer]:
        outline, sources, observers = problem.outline, problem.sources, problem.observers
        rest = ~(vanishes_at(outline, sources) | vanishes_at(outline, observers))
        if rest.all():
            yield from solver(problem, tolerance)
            return
        zeros = np.zeros(len(rest), complex)
        known = zeros - incident(sources, observers) if observers.far else zeros

        def spread(values: ComplexArray, elsewhere: ComplexArray = zeros) -> ComplexArray:
            whole = elsewhere.copy()
            whole[rest] = values
            return whole

        # An exact answer can be repeated for as long as the other half of a black mean refines.
        answers = solver(problem.select(rest), tolerance) if rest.any() else repeat(nothing)
        for answer in answers:
            parts = {
                n: spread(p, known if n == "direct" else zeros) for n, p in answer.parts.items()
            }
            residue = None if answer.residue is None else spread(answer.residue)
            yield replace(answer, field=spread(answer.field, known), parts=parts, residue=residue)

    return solve
