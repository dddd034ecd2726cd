"""The compressed linear solver, for long outlines and for those with many corners.

Each cluster is solved directly, and becomes a skeleton with a scattering matrix S. What is left is
q + S·K·q = q0, where K is the skeletons' field at one another. If that is small it is factorized.
Otherwise GMRES solves it, with fast multipoles for K, until its iterations have cost as much as
the factors would.
"""

import copy
import math
from collections.abc import Hashable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from edgewave.case.limits import MOST_ITERATIONS, MOST_MATRIX_ENTRIES
from edgewave.errors import InputError
from edgewave.method.bie.balanced import Balanced, LayeredEquations
from edgewave.method.bie.dense import lu_seconds, solve_factored
from edgewave.method.bie.fast_layers import FastLayers, cheapest_plan
from edgewave.method.bie.scatterers import Skeleton, truncated_skeletons
from edgewave.method.bie.skeletons import skeletons_of
from edgewave.numerics.arrays import ComplexArray, IntArray
from edgewave.numerics.cache import prepared
from edgewave.numerics.progress import stage, steps
from edgewave.numerics.threads import in_threads, released

# The errors of congruent clusters add in step, to about this many times the tolerance of each.
ERROR_GROWTH = 10
_MOST_DIGITS = 14.0
# With no more unknowns, K is formed whole and the factors are always the cheaper way.
_FEW_UNKNOWNS = 1200
# In seconds, on the machine that set them. Only their ratios to `lu_seconds` matter.
_ENTRY_SECONDS, _ITERATION_SECONDS_EACH = 5e-8, 4e-6
_USUAL_ITERATIONS = 25
# Of the vectors that GMRES keeps. A cavity converges only if it seldom starts afresh.
_MOST_KEPT_ENTRIES = 50_000_000


def compress(equations: LayeredEquations, digits: float) -> "Compressed":
    """The inverse of the equations to about that many digits, which is kept for the next source."""
    key = "compressed", equations.key, (digits := min(digits, _MOST_DIGITS))
    return prepared(key, lambda: Compressed(Balanced(equations), digits, key))


@dataclass(frozen=True, eq=False)
class _Factors:
    lu: tuple[ComplexArray, IntArray]

    @property
    def nbytes(self) -> int:
        return int(self.lu[0].nbytes)


class Compressed:
    """The skeletons of some equations, and the way to solve what they leave."""

    def __init__(self, equations: Balanced, digits: float, key: Hashable) -> None:
        self._equations, self._digits, self._key = equations, digits, key
        with stage("compressing", share=0.2):
            self._tops = tops = skeletons_of(equations, digits)
        self._rows = np.concatenate([each.rows for each in tops])
        self._columns = np.concatenate([each.columns for each in tops])
        self._row_runs = _runs([len(each.rows) for each in tops])
        self._column_runs = _runs([len(each.columns) for each in tops])
        self._owner = np.zeros(len(equations.mesh), int)
        for index, each in enumerate(tops):
            self._owner[each.rows] = self._owner[each.columns] = index
        count = len(self._columns)
        self._is_small, self._fits = count <= _FEW_UNKNOWNS, count**2 <= MOST_MATRIX_ENTRIES
        with stage("compressing", share=0.25):
            self._coupling = list(self._couplings())
        seconds = _ENTRY_SECONDS * count**2 + lu_seconds(count)
        # The iterations that are left before the factors would have been cheaper.
        self._credit = 0.0 if self._is_small else seconds / (_ITERATION_SECONDS_EACH * count)

    @cached_property
    def nbytes(self) -> int:
        """The memory that it takes in the cache, with that of `truncated`."""
        shared = {each.scatterer for top in self._tops for each in top.descendants()}
        return sum(2 * e.nbytes for e in shared) + sum(each[2].nbytes for each in self._coupling)

    @cached_property
    def truncated(self) -> "Compressed":
        """The inverse of a lower order's equations on the same panels, and a digit cruder."""
        cruder = copy.copy(self)
        cruder._digits, cruder._key = self._digits - 1, ("truncated", self._key)
        cruder._tops = truncated_skeletons(
            self._tops, self._equations, ERROR_GROWTH * 10**-self._digits
        )
        return cruder

    def _couplings(self) -> Iterator[tuple[IntArray, IntArray, FastLayers | ComplexArray]]:
        """K in blocks: for each region the rows that look into it, and the columns that send."""
        equations, everything = self._equations, np.arange(len(self._columns))
        if self._is_small:
            whole = equations.entries(self._rows, self._columns, self._owner)
            yield np.arange(len(self._rows)), everything, whole
            return
        for region, every in enumerate(equations.radiators):
            radiators = every[self._columns]
            rows = np.flatnonzero(equations.region[self._rows] == region)
            columns = np.flatnonzero((radiators.single != 0) | (radiators.double != 0))
            if len(rows) and len(columns):
                yield rows, columns, self._fast(region, self._rows[rows], self._columns[columns])

    def _fast(self, region: int, rows: IntArray, columns: IntArray) -> FastLayers:
        equations = self._equations
        radiators, targets = equations.radiators[region][columns], equations.targets
        k = equations.wavenumbers[region]
        # The nodes of one skeleton must be neighbours, as only those can be left out of the sum.
        tops = (self._tops[i] for i in np.unique(self._owner[rows]))
        places = (targets[np.append(each.rows, each.columns)] for each in tops)
        real = (each.points for each in places if not each.arc.imag.any())
        widest = max((max(np.ptp(each.real), np.ptp(each.imag)) for each in real), default=0.0)
        plan = cheapest_plan(radiators, targets[rows], k, self._digits, 1.001 * widest)

        def entries(i: IntArray, j: IntArray) -> ComplexArray:
            return equations.entries(rows[i], columns[j], self._owner)

        return FastLayers(radiators, targets[rows], k, plan, entries, keep=True)

    def density(self, drive: ComplexArray) -> ComplexArray:
        """The solution for each column of right-hand sides, shape (nodes, sources)."""
        alone: dict[Skeleton, ComplexArray] = {}

        def rise(skeleton: Skeleton) -> ComplexArray:
            """What a cluster would send if it were alone."""
            halves, scatterer = skeleton.halves, skeleton.scatterer
            given = np.vstack([*map(rise, halves)]) if halves else drive[skeleton.nodes]
            alone[skeleton] = scatterer.solve(given)
            return np.asarray(scatterer.gather @ alone[skeleton])

        def descend(skeleton: Skeleton, arriving: ComplexArray) -> None:
            scatterer = skeleton.scatterer
            own = alone.pop(skeleton) - scatterer.response @ arriving
            if not skeleton.halves:
                density[skeleton.nodes] = own
                return
            arriving = scatterer.inner @ own + scatterer.spread @ arriving
            count = len(skeleton.halves[0].rows)
            descend(skeleton.halves[0], arriving[:count])
            descend(skeleton.halves[1], arriving[count:])

        density = np.empty(drive.shape, complex)
        arriving = self._coupled(self._solve(np.vstack([*map(rise, self._tops)])))
        for top, rows in zip(self._tops, self._row_runs, strict=True):
            descend(top, arriving[rows])
        return np.asarray(density * self._equations.scale[:, None])

    def _coupled(self, sent: ComplexArray) -> ComplexArray:
        """K·sent."""
        arriving = np.zeros((len(self._rows), sent.shape[1]), complex)
        for rows, columns, block in self._coupling:
            arriving[rows] = block @ sent[columns]
        return arriving

    def _solve(self, given: ComplexArray) -> ComplexArray:
        found: list[ComplexArray] = []
        for column in steps(given.T, "iterating"):
            left = given.shape[1] - len(found)
            if self._fits and self._credit < _USUAL_ITERATIONS * left:
                break
            if (solution := self._iterate(column)) is None:
                break
            found.append(solution)
        else:
            return np.array(found).T
        self._credit = 0.0
        return solve_factored(prepared(("factors", self._key), self._factorize).lu, given)

    def _factorize(self) -> _Factors:
        count = len(self._columns)
        matrix = np.empty((count, count), complex)

        def fill(index: int) -> None:
            top, rows = self._tops[index], self._row_runs[index]
            whole = self._coupling[0][2]
            if isinstance(whole, FastLayers):
                block = self._equations.entries(top.rows, self._columns, self._owner)
            else:
                block = whole[rows]
            np.matmul(top.scatterer.scattering, block, out=matrix[self._column_runs[index]])

        filling = _ENTRY_SECONDS * count**2
        with stage("assembling", share=filling / (filling + lu_seconds(count))):
            list(in_threads(fill, range(len(self._tops))))
        cores = nullcontext if self._is_small else released
        matrix[np.diag_indices(count)] += 1
        with stage("factorizing", seconds=lu_seconds(count)), cores():
            return _Factors(lapack.zgetrf(matrix.T, overwrite_a=True)[:2])

    def _iterate(self, given: ComplexArray) -> ComplexArray | None:
        """The solution by GMRES, or None once the factors would have been cheaper."""
        from scipy.sparse.linalg import LinearOperator, gmres

        def applied(sent: ComplexArray) -> ComplexArray:
            arriving, result = self._coupled(sent[:, None])[:, 0], sent.astype(complex)
            for top, rows, columns in zip(
                self._tops, self._row_runs, self._column_runs, strict=True
            ):
                result[columns] += top.scatterer.scattering @ arriving[rows]
            return result

        # The residual's digits tell the time that is left. The first two come cheaply.
        digits = min(self._digits, 12.5)
        passed = np.arange(1, 4 * digits + 1) / 4
        marks = steps(passed.tolist(), "iterating", (np.minimum(passed, 2) ** 2).tolist())
        mark = next(marks)

        def advance(residual: float) -> None:
            nonlocal mark
            self._credit -= 1
            while residual < 10**-mark:
                mark = next(marks, math.inf)

        most = (
            math.ceil(max(self._credit, 2 * _USUAL_ITERATIONS)) if self._fits else MOST_ITERATIONS
        )
        rounds = math.ceil(most * len(given) / _MOST_KEPT_ENTRIES)
        solution, failed = gmres(
            LinearOperator((len(given),) * 2, applied, dtype=complex),
            given,
            rtol=10**-digits,
            restart=math.ceil(most / rounds),
            maxiter=rounds,
            callback=advance,
            callback_type="pr_norm",
        )
        if failed and not self._fits:
            raise InputError(
                "the exact solution did not converge, as this large scene traps the wave for too "
                "long; let its faces absorb a little, or use 'utd' or a longer wavelength"
            )
        return None if failed else solution


def _runs(counts: list[int]) -> list[slice]:
    ends = np.cumsum(counts).tolist()
    return [slice(end - count, end) for count, end in zip(counts, ends, strict=True)]
