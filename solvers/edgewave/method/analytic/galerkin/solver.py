"""Solving with ever more polynomials.

The equation is of the first kind. At an interior resonance its density is wrong, but by a part that
radiates nothing, so the field is always taken from the layer, on a face too.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import linalg

from edgewave.case.limits import LONGEST_GALERKIN_SIDE
from edgewave.errors import InputError
from edgewave.geometry.outline import Outline
from edgewave.geometry.places import Places
from edgewave.method.analytic.galerkin.basis import FaceBasis
from edgewave.method.analytic.galerkin.matrix import galerkin_matrix, unknowns_of
from edgewave.method.free_space import incident
from edgewave.method.problem import Answer, Problem, with_estimates
from edgewave.numerics.arrays import ComplexArray, batches, peak
from edgewave.numerics.cache import prepared

# Polynomials on each face, beyond k times its half-length.
_EXTRAS = (6, 12, 22, 40, 70)
# Next to a source or on a slim strip the error falls as a low power, and so exceeds the change.
_SAFETY = 3.0


def applies(problem: Problem) -> bool:
    """A thin strip, or a rectangle with one boundary."""
    outline = problem.outline
    square = all(abs(corner.angle - 1.5 * np.pi) < 1e-14 for corner in outline.corners)
    shaped = len(outline.vertices) == 2 or square
    return outline.ends is None and shaped and len(set(outline.boundaries)) == 1


def refine(problem: Problem, tolerance: float) -> Iterator[Answer]:
    if (longest := max(face.high for face in problem.outline.faces)) > LONGEST_GALERKIN_SIDE:
        raise InputError(
            f"the Galerkin method takes sides up to {LONGEST_GALERKIN_SIDE} wavelengths, "
            f"and this strip has {longest:.4g}; use 'exact' or 'utd'"
        )
    return with_estimates((_attempt(problem, extra) for extra in _EXTRAS), _SAFETY)


class _Strip:
    def __init__(self, outline: Outline, extra: int) -> None:
        thin = len(outline.faces) == 2
        self.bases = [FaceBasis(face, thin, extra) for face in outline.faces[: 1 if thin else 4]]
        self.unknowns = unknowns_of(self.bases)
        self.factors, self.pivots = linalg.lu_factor(galerkin_matrix(self.bases))
        self.nbytes = self.factors.nbytes + sum(basis.table.nbytes for basis in self.bases)

    def radiated(self, places: Places) -> ComplexArray:
        field = np.zeros((len(places), len(self.pivots)), complex)
        for basis, unknowns in zip(self.bases, self.unknowns, strict=True):
            field[:, unknowns] += basis.radiated(places)
        return field

    def coefficients(self, sources: Places) -> ComplexArray:
        """By reciprocity, a function's moment of a wave is what it radiates to the source."""
        moments = (4j if self.bases[0].hard else -4j) * self.radiated(sources)
        # scipy shifts the pivots in place during the call, so threads must not share them.
        return np.asarray(linalg.lu_solve((self.factors, self.pivots.copy()), moments.T).T)


def _attempt(problem: Problem, extra: int) -> Answer:
    outline = problem.outline
    strip = prepared(("galerkin", outline, extra), partial(_Strip, outline, extra))
    field = np.empty(len(problem.observers), complex)
    for rows in batches(len(field), 1000):
        some = problem.select(rows)
        field[rows] = (strip.radiated(some.observers) * strip.coefficients(some.sources)).sum(
            axis=1
        )
    if not problem.observers.far:
        field += incident(problem.sources, problem.observers)
    return Answer(field, problem.phase_rounding * peak(field))
