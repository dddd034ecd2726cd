"""The sum of Neumann's series x + Ax + A²x + ..., also where it converges slowly or not at all."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, bicgstab

from edgewave.numerics.arrays import ComplexArray, FloatArray

Step = Callable[[ComplexArray], ComplexArray]


def neumann_sum(
    step: Step, first: ComplexArray, tolerance: float, most: int, beside: ComplexArray | float = 0.0
) -> tuple[ComplexArray, float]:
    """The solution of x = first + step(x), and a bound on its residual as a fraction of `first`.

    The series is summed while its terms fall quickly, until each row has settled. Otherwise
    BiCGSTAB takes over, for about `most` steps. If x only corrects something, a row has settled
    `beside` that.
    """
    total, term, count, sizes = first.copy(), first, 0, np.abs(beside)
    size = start = float(np.linalg.norm(first))
    while size > tolerance * start or _some_row_still_grows(term, np.abs(total) + sizes):
        if size > start * max(5 * 0.6**count, tolerance):
            break
        if count > most:
            return total, tolerance
        term, count = step(term), count + 1
        total += term
        size = float(np.vdot(term, term).real ** 0.5)
    else:
        return total, tolerance

    def apply(x: ComplexArray) -> ComplexArray:
        return np.asarray(x - step(x.reshape(first.shape)).ravel())

    # The solver's test for a breakdown is not relative.
    unit = first.ravel() / start
    operator = LinearOperator((first.size,) * 2, apply, dtype=first.dtype)
    guess = total.ravel() / start if size < start else None
    found, _ = bicgstab(operator, unit, guess, rtol=tolerance, maxiter=most // 2)
    residual = float(np.linalg.norm(apply(found) - unit))
    return (start * found.reshape(first.shape), residual) if residual < 1 else (first, 1.0)


def _some_row_still_grows(term: ComplexArray, sizes: FloatArray) -> bool:
    """Whether the last term matters to some row, which may be far weaker than the tolerance."""
    last, whole = (each.reshape(len(each), -1).max(axis=1) for each in (np.abs(term), sizes))
    return bool((last > 1e-4 * whole).any())
