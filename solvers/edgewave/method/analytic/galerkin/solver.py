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
from edgewave.geometry import Outline, Places, Shape
from edgewave.method.analytic.galerkin.basis import FaceBasis
from edgewave.method.analytic.galerkin.matrix import galerkin_matrix, unknowns_of
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import ComplexArray, batches, peak
from edgewave.numerics.cache import prepared
from edgewave.numerics.progress import steps
from edgewave.physics.surfaces import (
    is_ideal,
)

# Polynomials on each face, beyond k times its half-length.
_EXTRAS = (6, 12, 22, 40, 70)
# Next to a source or on a slim strip the error falls as a low power, and so exceeds the change.
_SAFETY = 3.0


def applies(problem: PlanarProblem) -> bool:
    """Whether it is a thin strip or a rectangle, with the same mirror on every face."""
    outline = problem.outline
    shaped = outline.shape in (Shape.THIN_STRIP, Shape.RECTANGLE)
    return shaped and is_ideal(outline) and len(set(outline.boundaries)) == 1


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions, with ever more polynomials."""
    if (longest := max(face.high for face in problem.outline.faces)) > LONGEST_GALERKIN_SIDE:
        raise InputError(
            f"the Galerkin method takes sides up to {LONGEST_GALERKIN_SIDE} wavelengths, "
            f"and this strip has {longest:.4g}; use 'exact' or 'utd'"
        )
    return with_estimates((_attempt(problem, extra) for extra in _EXTRAS), _SAFETY)


class _Strip:
    """The factorized Galerkin matrix of one strip."""

    def __init__(self, outline: Outline, extra: int, k: float) -> None:
        thin = outline.shape is Shape.THIN_STRIP
        self.bases = [FaceBasis(face, thin, extra, k) for face in outline.faces[: 1 if thin else 4]]
        self.unknowns = unknowns_of(self.bases)
        self.factors, self.pivots = linalg.lu_factor(galerkin_matrix(self.bases))
        self.nbytes = self.factors.nbytes + sum(basis.table.nbytes for basis in self.bases)

    def radiated(self, places: Places) -> ComplexArray:
        field = np.zeros((len(places), len(self.pivots)), complex)
        for basis, unknowns in zip(self.bases, self.unknowns, strict=True):
            field[:, unknowns] += basis.radiated(places)
        return field

    def coefficients(self, sources: Places) -> ComplexArray:
        """The weights of the functions under each source, shape (sources, functions).

        By reciprocity, a function's moment of a wave is what it radiates to the source.
        """
        moments = (4j if self.bases[0].hard else -4j) * self.radiated(sources)
        # scipy shifts the pivots in place during the call, so threads must not share them.
        return np.asarray(linalg.lu_solve((self.factors, self.pivots.copy()), moments.T).T)


def _attempt(problem: PlanarProblem, extra: int) -> Solution:
    key = problem.outline, extra, problem.wavenumber
    strip = prepared(("galerkin", *key), partial(_Strip, *key))
    field = np.empty(len(problem.observers), complex)
    for rows in steps(batches(len(field), 1000), "summing the field"):
        some = problem.select(rows)
        field[rows] = (strip.radiated(some.observers) * strip.coefficients(some.sources)).sum(
            axis=1
        )
    if not problem.observers.far:
        field += problem.free_field()
    return Solution(field, problem.phase_rounding * peak(field))
