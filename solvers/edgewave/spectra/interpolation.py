"""Functions of frequency from few samples, by rational fits that choose where to sample next."""

from itertools import pairwise
from typing import Protocol

import numpy as np

from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, even_points
from edgewave.numerics.progress import stage, steps
from edgewave.numerics.rational import Rational, fit_rational

# The samples of the first fit, and those past which a range is halved, as fits cost their cube.
_FEWEST, _MOST = 9, 220
# The frequencies at which two fits are compared, to choose the next samples.
_CANDIDATES = 1200
# A fit aims this far below the tolerance.
_MARGIN = 20


class Function(Protocol):
    """A row of numbers for each frequency."""

    def rows(self, frequencies: FloatArray) -> ComplexArray:
        """Its true values, shape (frequencies, n)."""

    def sizes(self, frequencies: FloatArray, rows: ComplexArray) -> FloatArray:
        """For each row, the size against which its error counts."""

    def errors(self, changes: ComplexArray) -> FloatArray:
        """For each row of changes, the most that they can add up to."""


def interpolated(
    function: Function, wanted: FloatArray, tolerance: float
) -> tuple[ComplexArray, FloatArray]:
    """A function at sorted frequencies, with the relative error that interpolation adds at each.

    Only some of those are sampled. Each round adds samples where the last two fits differ most,
    until a fit has foretold them, and the next agrees with it at every frequency.
    """
    return _Sampling(function, wanted, tolerance).piece(np.arange(len(wanted)))


class _Sampling:
    def __init__(self, function: Function, wanted: FloatArray, tolerance: float) -> None:
        self._function, self._wanted, self._tolerance = function, wanted, tolerance
        self._known: dict[int, ComplexArray] = {}
        self._is_known = np.zeros(len(wanted), bool)

    def _rows(self, indices: IntArray) -> ComplexArray:
        if (new := indices[~self._is_known[indices]]).size:
            self._known |= zip(new.tolist(), self._function.rows(self._wanted[new]), strict=True)
            self._is_known[new] = True
        return np.array([self._known[each] for each in indices.tolist()])

    def piece(self, indices: IntArray) -> tuple[ComplexArray, FloatArray]:
        """The values and their errors over a run of the frequencies."""
        function, frequencies = self._function, self._wanted[indices]
        if len(indices) <= 2 * _FEWEST:
            return self._rows(indices), np.zeros(len(indices))
        if self._is_known[indices].sum() < _FEWEST:
            with stage(share=0.2):
                self._rows(indices[_first_samples(frequencies)])
        tried = even_points(len(indices), _CANDIDATES)
        last: Rational | None = None
        while (known := self._is_known[indices]).sum() <= _MOST:
            rows = self._rows(indices[known])
            if not rows.size:
                return np.zeros((len(indices), 0), complex), np.zeros(len(indices))
            allowed = function.sizes(frequencies[known], rows) * self._tolerance / _MARGIN
            allowed = np.maximum(allowed, max(1e-14 * np.abs(rows).max(initial=0), 1e-100))
            fit = fit_rational(frequencies[known], rows, allowed)
            errors = np.full(len(indices), np.inf if last is None else 0.0)
            for some in (tried, np.arange(len(indices))):
                if last is None:
                    break
                values, own = fit(frequencies[some]), np.flatnonzero(known[some])
                values[own] = rows[np.searchsorted(np.flatnonzero(known), some[own])]
                sizes = np.maximum(function.sizes(frequencies[some], values), 1e-300)
                errors[some] = 2 * function.errors(values - last(frequencies[some])) / sizes
                is_good = (errors <= self._tolerance) | _amid(known)
                if not is_good.all():
                    break
                if len(some) == len(indices):
                    return values, _widened(np.where(_amid(known), 0, errors)) * ~known
            count = max(int(known.sum()) // 7, 3)
            with stage(share=0.3):
                self._rows(indices[_next_samples(errors / self._tolerance, known, count)])
            last = fit
        middle = int(np.median(np.flatnonzero(known)))
        halves = [self.piece(each) for each in steps(np.split(indices, [middle]))]
        values, errors = map(np.concatenate, zip(*halves, strict=True))
        return values, errors


def _first_samples(frequencies: FloatArray) -> IntArray:
    """About Chebyshev's points in the root of the frequency, as the field is singular at 0 Hz."""
    roots, shares = np.sqrt(frequencies), np.sin(np.linspace(0, np.pi / 2, _FEWEST)) ** 2
    nearest = np.searchsorted(roots, roots[0] + np.ptp(roots) * shares).clip(0, len(roots) - 1)
    return np.unique([*nearest, *even_points(len(roots), 3)])


def _amid(known: BoolArray) -> BoolArray:
    """The samples whose neighbours are sampled too, so that no fit need foretell them."""
    beside = np.pad(known, 1, constant_values=True)
    return np.asarray(known & beside[:-2] & beside[2:])


def _widened(errors: FloatArray) -> FloatArray:
    """Each error, but at least the usual one, since two fits also cross where both are wrong."""
    return np.asarray(np.maximum(errors, errors.max() / 2))


def _next_samples(excess: FloatArray, known: BoolArray, count: int) -> IntArray:
    """A frequency in each of the worst gaps between samples, or among equals in the widest."""
    ends = np.unique([-1, *np.flatnonzero(known), len(known)])
    gaps = [(low + 1, high) for low, high in pairwise(ends) if high > low + 1]

    def worth(gap: tuple[int, int]) -> float:
        worst = excess[max(gap[0] - 1, 0) : gap[1] + 1].max()
        return float(min(worst, 300) * (gap[1] - gap[0]))

    chosen = []
    for low, high in sorted(gaps, key=worth, reverse=True)[:count]:
        # Not next to a sample, where it would tell little that is new; nor in the very middle,
        # as equal steps would take an echo for one of another delay.
        shares = (np.arange(high - low) + 0.5) / (high - low)
        merit = np.clip(excess[low:high], 1e-9, 300) * (shares**0.85 * (1 - shares)) ** 2
        chosen.append(low + int(merit.argmax()))
    return np.array(sorted(chosen), int)
