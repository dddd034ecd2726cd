"""The yardstick for the plate: the same Galerkin method, written as plainly as it can be.

It has one matrix, Jacobi's functions for its correlations, and no extrapolation or estimate.
"""

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy import linalg, special

import edgewave as ew
from edgewave.method.ends import ends_of

K = 2 * np.pi


def _correlations(count, phase):
    """Shifts in (0, 2), and their weights times the correlations of T/sqrt, (m, p, shift)."""
    pieces = int((count + phase) / 2) + 2
    ends = 1 - np.cos(np.linspace(0, np.pi, pieces + 1))
    ends = np.concatenate([[0], ends[1] * 0.3 ** np.arange(16, 0, -1), ends[1:]])
    (nodes, weights), half = legendre.leggauss(12), np.diff(ends)[:, None] / 2
    shifts, steps = (ends[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()
    rest, samples = 2 * shifts / (1 + shifts / 2) ** 2, 10 * count + 60
    quarter = special.ellipkm1(rest)
    sn = special.ellipj(
        np.outer(quarter, (2 * np.arange(samples) + 1) / samples - 1), 1 - rest[:, None]
    )[0]
    middle = (1 - shifts[:, None] / 2) * np.clip(sn, -1, 1)
    low, high = (chebyshev.chebvander(middle + s * shifts[:, None], count - 1) for s in (-0.5, 0.5))
    sums = (
        low.swapaxes(1, 2)
        @ high
        * (2 * steps * quarter / samples / (1 + shifts / 2))[:, None, None]
    )
    return shifts, (sums + sums.swapaxes(1, 2)).transpose(1, 2, 0)


def _rows(count, half):
    """The functions that are singular at the edges, those that vanish there, and their slopes."""
    each = np.eye(count)
    return (
        each[:-1],
        (each[:-2] - each[2:]) / 2,
        -np.arange(1, count - 1)[:, None] * each[1:-1] / half,
    )


def pattern(case: ew.Case, extra: int):
    """F for a far scan under a plane wave, with `extra` degrees beyond k times each half-side."""
    halves = np.array([case.scene.width, case.scene.height]) / case.wavelength / 2
    counts, boundary = (K * halves).astype(int) + extra, case.scene.boundary
    (sx, cx), (sy, cy) = map(_correlations, counts, K * halves)
    distance = np.hypot(halves[0] * sx[:, None], halves[1] * sy)
    green = np.exp(-1j * K * distance) / (4 * np.pi * distance) * halves.prod() ** 2
    (tx, ux, dx), (ty, uy, dy) = map(_rows, counts, halves)

    def block(x, y, x2=None, y2=None):
        along_x, along_y = (
            np.einsum("im,mps,jp->ijs", a, c, a if b is None else b, optimize=True)
            for a, c, b in ((x, cx, x2), (y, cy, y2))
        )
        whole = np.tensordot(along_x @ green, along_y, (2, 2)).swapaxes(1, 2)
        return whole.reshape(len(x) * len(y), -1)

    if boundary == "soft":
        bases, matrix = [(tx, ty)], block(tx, ty)
    elif boundary == "hard":
        bases, matrix = [(ux, uy)], block(ux, uy) - (block(dx, uy) + block(ux, dy)) / K**2
    else:
        bases, mixed = [(ux, ty), (tx, uy)], -block(dx, ty, tx, dy) / K**2
        own = block(ux, ty) - block(dx, ty) / K**2, block(tx, uy) - block(tx, dy) / K**2
        matrix = np.block([[own[0], mixed], [mixed.T, own[1]]])

    def tested(ends):
        waves = [
            np.pi * half * 1j**n * special.jv(n, K * half * ends.places[:, axis])
            for axis, half in enumerate(halves)
            for n in [np.arange(counts[axis])[:, None]]
        ]
        scalar = (ends.places[:, 2:] if boundary == "hard" else np.ones((1, 1)))[None]
        loads = scalar if ends.vectors is None else ends.vectors.transpose(2, 0, 1)
        products = [(x @ waves[0])[:, None] * (y @ waves[1]) for x, y in bases]
        return np.vstack(
            [p.reshape(-1, len(ends), 1) * w for p, w in zip(products, loads, strict=False)]
        )

    sources, observers = ends_of(case)
    current = linalg.lu_solve(linalg.lu_factor(matrix), tested(sources)[..., 0])
    field = (tested(observers) * current[..., None]).sum(axis=0) * case.wavelength / (4 * np.pi)
    return field.squeeze() * (1 if boundary == "hard" else -1)
