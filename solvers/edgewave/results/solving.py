"""From a case to a result."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edgewave.case.case import Case, check_is_case
from edgewave.case.fields import Number
from edgewave.case.limits import LOOSEST_TOLERANCE, TIGHTEST_TOLERANCE
from edgewave.method import Solution, problem_of
from edgewave.method import is_rigorous as is_rigorous
from edgewave.method.registry import names_for, solver_for
from edgewave.method.solution import first_good_enough
from edgewave.numerics.progress import on_terminal
from edgewave.results.doubts import where_in_doubt
from edgewave.results.result import Result, on_scan

TOLERANCE = Number(
    "Tolerance",
    "As a fraction of the curve's largest magnitude",
    (TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE),
    low=TIGHTEST_TOLERANCE,
    high=LOOSEST_TOLERANCE,
)


def methods(case: Case) -> tuple[str, ...]:
    """The names of the methods that apply to a case, rigorous ones first.

    Examples:
        >>> ew.methods(case)[:3]
        ('exact', 'galerkin', 'utd')
    """
    check_is_case(case)
    return names_for(problem_of(case))


def solve(
    case: Case, method: str = "exact", *, tolerance: float = 1e-6, progress: bool | None = None
) -> Result:
    """The field along the case's scan, by one of `methods(case)`.

    `tolerance` is a fraction of the curve's largest magnitude, from 1e-3 to 1e-10. A rigorous
    method that misses it says so in the result's notes. Ray methods ignore it.
    `progress` is whether a long solve draws a bar on standard error; by default, on a terminal.

    Examples:
        >>> exact, rays = ew.solve(case, "exact", tolerance=1e-8), ew.solve(case, "utd")
        >>> exact.error < 1e-8, f"{abs(rays.field - exact.field).max():.3f}"
        (True, '0.000')
    """
    tolerance = TOLERANCE.read("tolerance", tolerance)
    check_is_case(case)
    whole = problem_of(case)
    solver, defined = solver_for(whole, method), whole.has_field()
    problem = whole.select(defined)
    incident = problem.incident()
    if defined.any():
        with on_terminal(progress):
            solution = first_good_enough(solver.refine(problem, tolerance), tolerance)
    else:
        nowhere = "Every point of the scan is inside the body or at the source."
        solution = Solution(incident, 0.0 if is_rigorous(method) else None, notes=(nowhere,))
    error, solution = solution.relative_error, _with_infinities(solution)
    band = np.asarray(sum(solution.doubts.values()))
    return Result(
        case=case,
        method=method,
        field=on_scan(case, defined, solution.field),
        incident=on_scan(case, defined, incident),
        parts={name: on_scan(case, defined, part) for name, part in solution.parts.items()},
        error=error,
        components=problem.components,
        error_band=on_scan(case, defined, band).real if solution.doubts else None,
        notes=(
            *missed_tolerance(error or 0.0, tolerance),
            *_below_the_error(solution),
            *problem.notes(),
            *_unused_polarization(case),
            *solution.notes,
            *where_in_doubt(case, defined, solution),
        ),
    )


def missed_tolerance(error: float, tolerance: float) -> Iterator[str]:
    """The sentence that says that a tolerance was missed, if it was."""
    if not error <= tolerance:
        yield f"The tolerance of {tolerance:.0e} was missed: the estimated error is {error:.0e}."


def _unused_polarization(case: Case) -> Iterator[str]:
    if case.source.values().get("polarization") and not case.scene.is_vector:
        yield "The wave is a scalar here, so source.polarization is not used. It is for metal."


def _below_the_error(solution: Solution) -> Iterator[str]:
    """The sentence that gives the level under which a curve is only its error, if much of it is."""
    if not solution.error or (solution.relative_error or 0.0) > LOOSEST_TOLERANCE:
        return
    # A few points are a pattern's nulls, and an exact zero is known.
    sizes = np.abs(solution.field).reshape(len(solution.field), -1).max(axis=1)
    if np.count_nonzero((sizes > 0) & (sizes < solution.error)) > 2 + len(sizes) / 20:
        level = 20 * np.log10(solution.error)
        yield f"Below {level:.0f} dB the curve may be only its own error; tighten the tolerance."


def _with_infinities(solution: Solution) -> Solution:
    if solution.residue is None or not solution.residue.any():
        return solution
    pole = np.where(solution.residue != 0, np.inf, 0.0).astype(complex)
    parts = solution.parts | {"pole": pole} if solution.parts else {}
    return replace(solution, field=solution.field + pole, parts=parts)
