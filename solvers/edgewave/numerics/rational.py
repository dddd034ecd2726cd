"""Rational functions with many components and one denominator, as a scatterer's response has.

The fit is the AAA algorithm of Nakatsukasa, Sète and Trefethen (2018), on a few random mixtures of
the components, after Güttel, Kressner and Vandereycken (2024). scipy's takes one component only.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from edgewave.numerics.arrays import ComplexArray, FloatArray, batches
from edgewave.numerics.threads import held_back

_MIXTURES = 8


@dataclass(frozen=True, eq=False)
class Rational:
    """The barycentric form Σ wⱼ·fⱼ/(x - xⱼ) / Σ wⱼ/(x - xⱼ), with a row of `values` for each xⱼ."""

    support: FloatArray
    weights: ComplexArray
    values: ComplexArray

    @held_back()
    def __call__(self, x: FloatArray) -> ComplexArray:
        found = np.empty((len(x), self.values.shape[1]), complex)
        for rows in batches(len(x), 2000):
            gaps = x[rows, None] - self.support
            hits = gaps == 0
            terms = self.weights / np.where(hits, 1, gaps)
            terms = np.where(hits.any(axis=1, keepdims=True), hits, terms)
            totals = terms.sum(axis=1, keepdims=True)
            found[rows] = terms / np.where(totals == 0, 1e-300, totals) @ self.values
        return found


@held_back()
def fit_rational(x: FloatArray, values: ComplexArray, allowed: FloatArray) -> Rational:
    """The fit to a row of values at each x, within the error `allowed` there if it can be."""
    mixed = values if values.shape[1] <= _MIXTURES else values @ _mixing(values.shape[1])
    # Each point that is left over gives an equation for each independent component.
    sizes = np.linalg.svd(mixed / allowed[:, None], compute_uv=False)
    rank = min(max(int((sizes > 30 * len(x) ** 0.5).sum()), 1), 5)
    most = max(len(x) * rank // (rank + 1), 1)
    chosen = np.zeros(len(x), bool)
    misfits = np.abs(mixed - mixed.mean(axis=0)).max(axis=1) / allowed
    while True:
        # Several at a time, each at a peak of its own, since every step costs a decomposition.
        beside = np.pad(misfits, 1)
        peaks = np.flatnonzero((misfits >= beside[:-2]) & (misfits >= beside[2:]) & ~chosen)
        count = int(chosen.sum())
        chosen[peaks[np.argsort(-misfits[peaks])][: min(count // 3 + 1, most - count)]] = True
        rest = ~chosen
        cauchy = 1 / (x[rest, None] - x[chosen]) / allowed[rest, None]
        loewner = (mixed[rest].T[:, :, None] - mixed[chosen].T[:, None]) * cauchy
        weights = _null_vector(loewner.reshape(-1, cauchy.shape[1]))
        fitted = Rational(x[chosen], weights, mixed[chosen])(x)
        misfits = np.abs(fitted - mixed).max(axis=1) / allowed * rest
        if misfits.max() <= 1 or chosen.sum() >= most:
            return Rational(x[chosen], weights, values[chosen])


def _null_vector(matrix: ComplexArray) -> ComplexArray:
    scale = np.linalg.norm(matrix, axis=0)
    scale[scale == 0] = 1
    triangle = np.linalg.qr(matrix / scale, mode="r")
    return np.asarray(np.linalg.svd(triangle)[2][-1].conj() / scale)


@lru_cache(maxsize=4)
def _mixing(count: int) -> ComplexArray:
    turns = np.random.default_rng(0).random((count, _MIXTURES))
    return np.asarray(np.exp(2j * np.pi * turns) / count**0.25)
