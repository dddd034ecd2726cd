"""Galerkin's equations of the plate, one set for each of its four mirror classes.

Everything is written as sums of T_m(x)·T_n(y)/sqrt((1 - x²)(1 - y²)), called densities here. A
soft plate has one: the jump of ∂u/∂z. A hard one has the jump of u. A metal one has the two
components of the current, and its divergence.
"""

from contextlib import nullcontext
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import linalg

from edgewave.method.analytic.plate.reactions import Reactions
from edgewave.numerics import cache
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray
from edgewave.numerics.progress import steps
from edgewave.numerics.threads import released
from edgewave.physics import Boundary
from edgewave.physics.media import UNIT_WAVENUMBER as K

# The unknowns from which a factorization gains by more threads.
_WORTH_THREADS = 1500


class Factor(NamedTuple):
    """Functions of one coordinate, as rows of coefficients of the degrees of one parity."""

    parity: int
    rows: FloatArray


class Term(NamedTuple):
    """What one family of unknowns adds to one density."""

    density: int
    x: Factor
    y: Factor

    @property
    def size(self) -> int:
        """The number of its unknowns."""
        return len(self.x.rows) * len(self.y.rows)

    @property
    def degrees(self) -> tuple[int, slice, slice]:
        """Its place among the coefficients of all densities."""
        return self.density, slice(self.x.parity, None, 2), slice(self.y.parity, None, 2)


Family = tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class System:
    """The factorized equations, for `counts` degrees along x and y. Both are even."""

    counts: tuple[int, int]
    classes: list[tuple[list[Family], tuple[ComplexArray, IntArray]]]

    @classmethod
    def kept(
        cls,
        halves: tuple[float, float],
        boundary: Boundary,
        counts: tuple[int, int],
        order: int,
        most: tuple[int, int],
    ) -> "System":
        """The system of a plate with these half-sides in wavelengths, from the cache.

        Its integrals are a part of those for `most` degrees, which another system shares.
        """

        def prepare() -> "System":
            integrals = Reactions.kept(halves, most, order).below(counts)
            classes = []
            for parities in steps(list(product((0, 1), repeat=2)), "factorizing"):
                families, weights = _families(halves, boundary, counts, parities)
                matrix = np.block(
                    [[_block(a, b, weights, integrals) for b in families] for a in families]
                )
                with released() if len(matrix) > _WORTH_THREADS else nullcontext():
                    factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
                classes.append((families, factors))
            return cls(counts, classes)

        return cache.prepared(("plate", halves, boundary, counts, order, most), prepare)

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return sum(factors[0].nbytes for _, factors in self.classes)

    def densities(self, moments: ComplexArray) -> ComplexArray:
        """The coefficients that waves induce, from their moments: both (waves, densities, m, n).

        The sum of their product with another wave's moments is the reaction of the two.
        """
        moments = moments[..., : self.counts[0], : self.counts[1]]
        found = np.zeros(moments.shape, complex)
        for families, (factors, pivots) in self.classes:
            drive = np.hstack([_tested(family, moments) for family in families])
            # scipy shifts the pivots in place during the call, so threads must not share them.
            unknowns = linalg.lu_solve((factors, pivots.copy()), drive.T, check_finite=False).T
            first = 0
            for family in families:
                own, first = unknowns[:, first : first + family[0].size], first + family[0].size
                for term in (term for term in family if term.density < moments.shape[1]):
                    table = own.reshape(len(own), len(term.x.rows), -1)
                    found[:, *term.degrees] += term.x.rows.T @ table @ term.y.rows
        return found


def unknowns_of(boundary: Boundary, counts: tuple[int, int]) -> int:
    """About how many unknowns one mirror class has."""
    return counts[0] * counts[1] // (2 if boundary.is_vector else 4)


def _tested(family: Family, moments: ComplexArray) -> ComplexArray:
    terms = (term for term in family if term.density < moments.shape[1])
    tested = sum(term.x.rows @ moments[:, *term.degrees] @ term.y.rows.T for term in terms)
    return np.reshape(tested, (len(moments), -1))


def _families(
    halves: tuple[float, float],
    boundary: Boundary,
    counts: tuple[int, int],
    parities: tuple[int, ...],
) -> tuple[list[Family], tuple[float, ...]]:
    """The unknowns of a mirror class, and the weight of each density in the equation."""
    (tx, ux, dx), (ty, uy, dy) = map(_factors, halves, counts, parities)
    if boundary.is_vector:
        along_x, along_y = (Term(0, ux, ty), Term(2, dx, ty)), (Term(1, tx, uy), Term(2, tx, dy))
        return [along_x, along_y], (1, 1, -1 / K**2)
    if boundary.is_soft:
        return [(Term(0, tx, ty),)], (1,)
    # Maue's form moves the two normal derivatives of Green's function onto the density's slopes.
    return [(Term(0, ux, uy), Term(1, dx, uy), Term(2, ux, dy))], (1, -1 / K**2, -1 / K**2)


def _factors(half: float, count: int, parity: int) -> tuple[Factor, Factor, Factor]:
    """The functions that are singular at the edges, those that vanish there, and their slopes.

    The first and the last have the given parity, and the second the other one.
    """
    same = np.eye(count // 2)
    degrees = np.arange(1 - parity, count - 2, 2)
    vanishing = (same[:-1] - same[1:]) / 2
    slopes = -(degrees + 1)[:, None] / half * (same[:-1] if parity else same[1:])
    singular = same[:-1] if parity else same
    return Factor(parity, singular), Factor(1 - parity, vanishing), Factor(parity, slopes)


def _block(
    first: Family,
    second: Family,
    weights: tuple[float, ...],
    integrals: dict[tuple[int, int], ComplexArray],
) -> ComplexArray:
    """The reactions between two families."""
    parts = []
    for a, b in product(first, second):
        if a.density == b.density:
            # Seen as real, the last axis has each entry's two parts side by side.
            part = integrals[a.x.parity, a.y.parity].view(float)
            m, p, n, q = part.shape
            part = (weights[a.density] * a.x.rows) @ part.reshape(m, -1)
            part = a.y.rows @ (b.x.rows @ part.reshape(-1, p, n * q)).reshape(-1, n, q)
            last = (b.y.rows.T[:, None, :, None] * np.eye(2)[:, None]).reshape(q, -1)
            parts.append((part.reshape(-1, q) @ last).view(complex))
    a, b = first[0], second[0]
    total = sum(parts[1:], parts[0]).reshape(len(a.x.rows), len(b.x.rows), len(a.y.rows), -1)
    return np.asarray(total.swapaxes(1, 2).reshape(a.size, b.size))
