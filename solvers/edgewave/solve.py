"""From a case to a result: the table of methods, and what they all have in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from edgewave import rays
from edgewave.adapters import Solver, mean_over_black, zero_where
from edgewave.arrays import BoolArray, ComplexArray, peak
from edgewave.exact import (
    bie,
    galerkin,
    junction,
    mathieu_series,
    thin,
    wedge_integral,
    wedge_series,
)
from edgewave.model.case import Case
from edgewave.model.errors import InputError, advice, shown
from edgewave.model.fields import Number
from edgewave.model.free_space import incident
from edgewave.model.limits import LOOSEST_TOLERANCE, TIGHTEST_TOLERANCE
from edgewave.model.outline import TOUCHING, Outline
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

_NO_POINTS = np.zeros(0, complex)


@dataclass(frozen=True)
class Method:
    name: str
    solver: Solver
    applies: Callable[[Problem], bool]
    rigorous: bool


def _always(problem: Problem) -> bool:
    return True


def _is_wedge(problem: Problem) -> bool:
    return len(problem.outline.vertices) == 1


def _is_thick_screen(problem: Problem) -> bool:
    return problem.outline.ends is not None and len(problem.outline.vertices) == 2


def _rigorous(name: str, solver: Solver, applies: Callable[[Problem], bool] = _always) -> Method:
    # On a soft face a solver would return its rounding noise, which no tolerance can describe.
    solver = zero_where(Outline.on_soft_face, solver, Answer(_NO_POINTS, error=0.0))
    return Method(name, mean_over_black(solver), applies, rigorous=True)


def _rays(name: str, theory: rays.Theory, applies: Callable[[Problem], bool] = _always) -> Method:
    def once(problem: Problem, tolerance: float) -> Iterator[Answer]:
        yield rays.trace(problem, theory)

    # An idealized outline may cover what the real one leaves open, such as its grooves.
    solver = zero_where(Outline.hides, once, Answer(_NO_POINTS, parts={"direct": _NO_POINTS}))
    return Method(name, mean_over_black(solver), applies, rigorous=False)


# The first row that applies gives a name its meaning.
METHODS = (
    _rigorous("exact", wedge_integral.refine, _is_wedge),
    _rigorous("exact", thin.refine, thin.applies),
    _rigorous("exact", bie.refine),
    _rigorous("series", wedge_series.refine, lambda p: _is_wedge(p) and not p.both_far),
    _rigorous("series", mathieu_series.refine, thin.applies),
    _rigorous("shanks", mathieu_series.refine_by_shanks, thin.applies),
    _rigorous("galerkin", galerkin.refine, galerkin.applies),
    Method("fresnel", junction.refine, junction.applies, rigorous=True),
    _rays("utd", rays.UTD),
    _rays("utd-single", rays.UTD_SINGLE),
    _rays("utd-cascade", rays.UTD_CASCADE, lambda p: not _is_wedge(p)),
    _rays("spectral", rays.SPECTRAL, lambda p: _is_thick_screen(p) and not p.both_far),
    _rays("gtd", rays.GTD),
    _rays("go", rays.GO),
)


def methods(case: Case) -> tuple[str, ...]:
    """The names of the methods that apply to a case, rigorous ones first."""
    return tuple(_methods_for(problem_of(case)))


def is_rigorous(method: str) -> bool:
    return any(row.rigorous for row in METHODS if row.name == method)


def solve(case: Case, method: str = "exact", *, tolerance: float = 1e-6) -> Result:
    """The field along the case's scan, by one of `methods(case)`.

    `tolerance` is a fraction of the curve's largest magnitude, from 1e-3 to 1e-10. A rigorous
    method that misses it says so in the result's notes. Ray methods ignore it.
    """
    tolerance = TOLERANCE.read("tolerance", tolerance)
    whole = problem_of(case)
    available = _methods_for(whole)
    if not isinstance(method, str) or method not in available:
        hint = advice(method, list(available))
        raise InputError(f"method = {shown(method)} does not apply to this case; {hint}")
    defined = _has_field(whole)
    problem = whole.select(defined)
    caveats: list[str] = []
    if not available[method].rigorous:
        seen = case.scene.ray_outline(case.wavelength)
        problem = replace(problem, outline=seen.in_units_of(case.wavelength))
        caveats += case.scene.ray_caveats(case.wavelength)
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
        notes=(*caveats, *answer.notes, *_notes(problem, error, tolerance)),
    )


def problem_of(case: Case) -> Problem:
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
        return Answer(_NO_POINTS, error=0.0 if method.rigorous else None)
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
    yield from missed_tolerance(error or 0.0, tolerance)
    if (problem.outline.hides(problem.sources) | problem.outline.hides(problem.observers)).any():
        yield "The rays see an idealized outline, and give no field in the hollows that it fills."
    if problem.both_far and problem.outline.ends:
        yield "The reflected plane waves are left out of the far field."
    if problem.both_far and problem.outline.casts_endless_shadow:
        yield (
            "Under a plane wave, the far field of an unbounded scene diverges in the shadow and "
            "specular directions."
        )


def missed_tolerance(error: float, tolerance: float) -> Iterator[str]:
    if not error <= tolerance:
        yield f"The tolerance of {tolerance:.0e} was missed: the estimated error is {error:.0e}."
