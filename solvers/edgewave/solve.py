"""From a case to a result: the table of methods, and what they all have in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from edgewave import rays
from edgewave.arrays import BoolArray, ComplexArray, peak
from edgewave.exact import bie, junction, wedge_integral, wedge_series
from edgewave.model.free_space import incident
from edgewave.model.case import Case
from edgewave.model.errors import InputError, advice, shown
from edgewave.model.fields import Number
from edgewave.model.limits import LOOSEST_TOLERANCE, TIGHTEST_TOLERANCE
from edgewave.model.outline import TOUCHING
from edgewave.model.problem import Answer, Problem
from edgewave.model.scans import Backscatter
from edgewave.result import Result

TOLERANCE = Number(
    "Tolerance",
    "As a fraction of the curve's largest magnitude",
    (TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE),
    low=TIGHTEST_TOLERANCE,
    high=LOOSEST_TOLERANCE,
)

# Yields ever better answers, starting with one that is likely to meet the tolerance.
Solver = Callable[[Problem, float], Iterator[Answer]]


@dataclass(frozen=True)
class Method:
    name: str
    solver: Solver
    applies: Callable[[Problem], bool] = lambda problem: True
    rigorous: bool = False


def _mean_over_black(solver: Solver, problem: Problem, tolerance: float) -> Iterator[Answer]:
    """Macdonald's rule. The two halves refine in step, since their mean may be far smaller."""
    runs = [solver(replace(problem, outline=o), tolerance) for o in problem.outline.without_black()]
    while None not in (latest := [next(run, None) for run in runs]):
        yield Answer.mean([answer for answer in latest if answer])


def _zero_on_soft_faces(solver: Solver, problem: Problem, tolerance: float) -> Iterator[Answer]:
    """Give the field that is known to vanish as 0, not as a solver's rounding noise."""
    vanishes = np.zeros(len(problem.observers), bool)
    for places in (problem.sources, problem.observers):
        if not places.far:
            vanishes |= problem.outline.on_soft_face(places.values)
    known = np.zeros(len(vanishes), complex)
    if problem.observers.far:
        known -= incident(problem.sources, problem.observers)
    while vanishes.all():
        yield Answer(known, error=0.0)
    for answer in solver(problem.select(~vanishes), tolerance):
        field = known.copy()
        field[~vanishes] = answer.field
        yield replace(answer, field=field)


def _rigorous(name: str, solver: Solver, applies: Callable[[Problem], bool]) -> Method:
    complete = partial(_mean_over_black, partial(_zero_on_soft_faces, solver))
    return Method(name, complete, applies, rigorous=True)


def _rays(name: str, theory: rays.Theory, applies: Callable[[Problem], bool]) -> Method:
    def once(problem: Problem, tolerance: float) -> Iterator[Answer]:
        yield rays.trace(problem, theory)

    return Method(name, partial(_mean_over_black, once), applies)


def _is_wedge(problem: Problem) -> bool:
    return len(problem.outline.vertices) == 1


# The first row that applies gives a name its meaning.
METHODS = (
    _rigorous("exact", wedge_integral.refine, _is_wedge),
    _rigorous("exact", bie.refine, lambda p: True),
    _rigorous("series", wedge_series.refine, lambda p: _is_wedge(p) and not p.both_far),
    Method("fresnel", junction.refine, junction.applies, rigorous=True),
    _rays("utd", rays.UTD, lambda p: True),
    _rays("utd-single", rays.UTD_SINGLE, lambda p: True),
    _rays("utd-cascade", rays.UTD_CASCADE, lambda p: not _is_wedge(p)),
    _rays("gtd", rays.GTD, lambda p: True),
    _rays("go", rays.GO, lambda p: True),
)


def methods(case: Case) -> tuple[str, ...]:
    """The names of the methods that apply to a case, rigorous ones first."""
    return tuple(_methods_for(_problem(case)))


def is_rigorous(method: str) -> bool:
    return any(row.rigorous for row in METHODS if row.name == method)


def solve(case: Case, method: str = "exact", *, tolerance: float = 1e-6) -> Result:
    """The field along the case's scan, by one of `methods(case)`.

    `tolerance` is a fraction of the curve's largest magnitude, from 1e-3 to 1e-10. A rigorous
    method that misses it says so in the result's notes. Ray methods ignore it.
    """
    tolerance = TOLERANCE.read("tolerance", tolerance)
    whole = _problem(case)
    available = _methods_for(whole)
    if not isinstance(method, str) or method not in available:
        hint = advice(method, list(available))
        raise InputError(f"method = {shown(method)} does not apply to this case; {hint}")
    defined = _has_field(whole)
    problem = whole.select(defined)
    answer = _best_answer(available[method], problem, tolerance)

    def on_scan(values: ComplexArray) -> ComplexArray:
        spread = np.full(len(defined), complex(np.nan, np.nan))
        spread[defined] = values
        return spread

    error = _relative_error(answer)
    answer = _with_infinities(answer)
    free = 0j if problem.observers.far else incident(problem.sources, problem.observers)
    return Result(
        case=case,
        method=method,
        field=on_scan(answer.field),
        incident=on_scan(np.asarray(free)),
        parts={name: on_scan(part) for name, part in answer.parts.items()},
        error=error,
        notes=(*answer.notes, *_notes(problem, error, tolerance)),
    )


def _problem(case: Case) -> Problem:
    if not isinstance(case, Case):
        raise InputError(f"{shown(case)} is not a Case; make one with Case.from_dict or load_case")
    observers = case.scan.places().in_units_of(case.wavelength)
    source = case.source.place().in_units_of(case.wavelength)
    outline = case.scene.outline().in_units_of(case.wavelength)
    return Problem(outline, observers if isinstance(case.scan, Backscatter) else source, observers)


def _methods_for(problem: Problem) -> dict[str, Method]:
    found: dict[str, Method] = {}
    for method in METHODS:
        if method.applies(problem):
            found.setdefault(method.name, method)
    return found


def _has_field(problem: Problem) -> BoolArray:
    """False inside the body and at the source."""
    sources, observers = problem.sources, problem.observers
    defined = ~problem.outline.hides(observers)
    if not (sources.far or observers.far):
        defined &= np.abs(observers.values - sources.values) > TOUCHING * np.abs(sources.values)
    return defined


def _best_answer(method: Method, problem: Problem, tolerance: float) -> Answer:
    if not len(problem.observers):
        return Answer(np.zeros(0, complex), error=0.0 if method.rigorous else None)
    for answer in method.solver(problem, tolerance):
        if (_relative_error(answer) or 0.0) <= tolerance:
            break
    return answer


def _relative_error(answer: Answer) -> float | None:
    if not answer.error:
        return answer.error
    return answer.error / max(peak(answer.field), answer.error)


def _with_infinities(answer: Answer) -> Answer:
    if answer.residue is None or not answer.residue.any():
        return answer
    pole = np.where(answer.residue != 0, np.inf, 0.0).astype(complex)
    parts = answer.parts | {"pole": pole} if answer.parts else {}
    return replace(answer, field=answer.field + pole, parts=parts)


def _notes(problem: Problem, error: float | None, tolerance: float) -> Iterator[str]:
    if not len(problem.observers):
        yield "Every point of the scan is inside the body or at the source."
    if error is not None and not error <= tolerance:
        yield f"The tolerance of {tolerance:.0e} was missed: the estimated error is {error:.0e}."
    if problem.both_far and problem.outline.ends:
        yield (
            "Under a plane wave, the far field of an unbounded scene diverges in the shadow and "
            "specular directions. The reflected plane waves are left out."
        )
