"""Smooth functions of frequency from few samples, by Chebyshev's polynomials on adaptive pieces."""

from collections.abc import Callable

import numpy as np
from scipy import fft

from edgewave.numerics.arrays import ComplexArray, FloatArray, batches

# From frequencies to the values there, shape (frequencies, n), and the error allowed in each row.
Sampler = Callable[[FloatArray], tuple[ComplexArray, FloatArray]]

# Each has the nodes of the one before among its own.
_DEGREES = (12, 24, 48, 96, 192)


def interpolated(sample: Sampler, wanted: FloatArray) -> tuple[ComplexArray, FloatArray]:
    """A function at sorted frequencies, with the error that interpolation adds at each.

    The degree doubles until the last coefficients are small. If that takes too long the range is
    halved, and a piece with few frequencies is sampled at just those. `sample` should keep what
    it has found, since it is asked again.
    """
    low, high = wanted[0], wanted[-1]
    for degree in _DEGREES:
        if len(wanted) <= 1.5 * degree:
            return sample(wanted)[0], np.zeros(len(wanted))
        angles = np.pi * (np.arange(degree + 1) / degree)
        values, allowed = sample(np.clip(low + (high - low) * np.sin(angles / 2) ** 2, low, high))
        series = fft.dct(values, type=1, axis=0) / degree
        series[[0, -1]] /= 2
        # The error of the interpolant is at most twice the sum of the terms that it lacks.
        error = 2 * float(np.abs(series[-max(degree // 24, 3) :]).sum(axis=0).max(initial=0))
        if error <= allowed.min():
            places = np.arccos(np.clip(1 - 2 * (wanted - low) / (high - low), -1, 1))
            parts = (
                np.cos(np.outer(places[rows], np.arange(degree + 1))) @ series
                for rows in batches(len(places), 2000)
            )
            return np.concatenate(list(parts)), np.full(len(wanted), error)
        # A series that has not begun to fall will not get there by doubling once or twice more.
        if degree >= 48 and error > 1e3 * allowed.min() and _falls_as_a_power(series):
            break
    middle = np.sqrt(low * high) if high > 8 * low else (low + high) / 2
    halves = [
        interpolated(sample, half) for half in (wanted[wanted <= middle], wanted[wanted > middle])
    ]
    return np.concatenate([each[0] for each in halves]), np.concatenate(
        [each[1] for each in halves]
    )


def _falls_as_a_power(series: ComplexArray) -> bool:
    """Whether the terms are small already but fall slowly, as next to a singularity they do."""
    sizes = np.abs(series).max(axis=1)
    middle, last = sizes[len(sizes) // 2 :].max(), sizes[-4:].max()
    return bool(middle < 0.02 * sizes.max() and last > middle / 30)
