"""How the Mathieu series converges at one point, with and without the Shanks transform."""

from dataclasses import dataclass, replace

import numpy as np

from edgewave.case.case import Case
from edgewave.errors import InputError
from edgewave.method.analytic import mathieu_series
from edgewave.method.planar_problem import planar_problem
from edgewave.numerics.arrays import ComplexArray, IntArray
from edgewave.numerics.shanks import shanks
from edgewave.physics.surfaces import (
    without_black,
)
from edgewave.results.solving import methods, solve


@dataclass(frozen=True, eq=False)
class Convergence:
    """The field with each number of terms, and the exact one that both sequences approach."""

    terms: IntArray
    partial_sums: ComplexArray
    transformed: ComplexArray
    exact: complex


def convergence_of(case: Case, point: int) -> Convergence:
    """The convergence at the scan point with this index, if the method "shanks" applies."""
    if "shanks" not in methods(case):
        raise InputError("only the ridge and the strip of thickness 0 have a Mathieu series")
    problem = planar_problem(case).select([point])
    highest = mathieu_series.showing_order(problem)
    exact = complex(solve(case, tolerance=1e-10).field[point])
    if np.isnan(exact):
        raise InputError("this point of the scan is inside the ground or at the source")
    halves = [
        mathieu_series.partial_sums(replace(problem, outline=outline), highest)[-highest:]
        for outline in without_black(problem.outline)
    ]
    sums = np.mean(halves, axis=0)[:, 0]
    transformed = shanks(sums, mathieu_series.SHANKS_ORDER)
    return Convergence(np.arange(1, len(sums) + 1), sums, transformed, exact)
