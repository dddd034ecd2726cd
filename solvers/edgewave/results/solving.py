"""From a case to a result."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from edgewave.case.case import Case, check_is_case
from edgewave.case.fields import Number
from edgewave.case.limits import LOOSEST_TOLERANCE, TIGHTEST_TOLERANCE
from edgewave.errors import InputError, advice, shown
from edgewave.method import planar, spatial
from edgewave.method.problem import Answer
from edgewave.numerics.arrays import ComplexArray, peak
from edgewave.results.result import Result

TOLERANCE = Number(
    "Tolerance",
    "As a fraction of the curve's largest magnitude",
    (TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE),
    low=TIGHTEST_TOLERANCE,
    high=LOOSEST_TOLERANCE,
)


def methods(case: Case) -> tuple[str, ...]:
    """The names of the methods that apply to a case, rigorous ones first."""
    check_is_case(case)
    return planar.methods(case) if case.scene.dimensions == 2 else spatial.methods(case)


def is_rigorous(method: str) -> bool:
    return any(row.rigorous for row in planar.METHODS if row.name == method)


def solve(case: Case, method: str = "exact", *, tolerance: float = 1e-6) -> Result:
    """The field along the case's scan, by one of `methods(case)`.

    `tolerance` is a fraction of the curve's largest magnitude, from 1e-3 to 1e-10. A rigorous
    method that misses it says so in the result's notes. Ray methods ignore it.
    """
    tolerance = TOLERANCE.read("tolerance", tolerance)
    if not isinstance(method, str) or method not in methods(case):
        hint = advice(method, methods(case))
        raise InputError(f"method = {shown(method)} does not apply to this case; {hint}")
    plan = (planar.plan if case.scene.dimensions == 2 else spatial.plan)(case, method, tolerance)
    if plan.defined.any():
        answer = _first_good_enough(plan.answers, tolerance)
    else:
        nowhere = "Every point of the scan is inside the body or at the source."
        answer = Answer(plan.incident, 0.0 if is_rigorous(method) else None, notes=(nowhere,))

    def on_scan(values: ComplexArray) -> ComplexArray:
        spread = np.full(len(plan.defined), complex(np.nan, np.nan))
        spread[plan.defined] = values
        return case.scan.arranged(spread)

    error = _relative_error(answer)
    answer = _with_infinities(answer)
    return Result(
        case=case,
        method=method,
        field=on_scan(answer.field),
        incident=on_scan(plan.incident),
        parts={name: on_scan(part) for name, part in answer.parts.items()},
        error=error,
        notes=(*missed_tolerance(error or 0.0, tolerance), *plan.notes, *answer.notes),
    )


def missed_tolerance(error: float, tolerance: float) -> Iterator[str]:
    if not error <= tolerance:
        yield f"The tolerance of {tolerance:.0e} was missed: the estimated error is {error:.0e}."


def _first_good_enough(answers: Iterable[Answer], tolerance: float) -> Answer:
    for answer in answers:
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
