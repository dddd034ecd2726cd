"""Frequency sweeps in the time domain, with time as exp(+jωt)."""

import numpy as np

from edgewave.case.fields import Pair
from edgewave.errors import InputError
from edgewave.numerics.arrays import ComplexArray, FloatArray, batches

FEWEST_FREQUENCIES = 16
# Kaiser's β: an echo's side lobes lie 44 dB down, and its main lobe is 4/bandwidth wide.
_TAPER = 6.0
_PADDING = 4
# The share of the band at each end in which the gate cannot tell echoes apart as well.
EDGE = 0.1


def _times(frequencies: FloatArray) -> FloatArray:
    steps = np.diff(frequencies)
    if len(frequencies) < FEWEST_FREQUENCIES or not np.allclose(
        steps, steps.mean(), rtol=1e-3, atol=0
    ):
        raise InputError(
            f"a time gate needs a sweep of {FEWEST_FREQUENCIES} or more evenly spaced frequencies"
        )
    count = _PADDING * len(frequencies)
    return np.asarray(np.arange(count) / (count * (steps.mean() or np.inf)))


def _to_time(field: ComplexArray) -> ComplexArray:
    window = np.kaiser(field.shape[-1], _TAPER)
    count = _PADDING * len(window)
    return np.asarray(np.fft.ifft(field * window, count) * count / window.sum())


def time_response(frequencies: FloatArray, field: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Seconds over one period of the response, and its magnitude: an echo peaks at its own."""
    return _times(frequencies), np.abs(_to_time(field))


def gated(frequencies: FloatArray, field: ComplexArray, gate: Pair) -> ComplexArray:
    """`field[sweep, frequency]` less what arrives outside the gate. An echo at its centre stays."""
    times, (start, stop) = _times(frequencies), gate
    period, shortest = times[1] * len(times), 4 / np.ptp(frequencies)
    if not shortest <= stop - start < period or max(-start, stop) > 1e6 * period:
        raise InputError(
            f"the gate is {(stop - start) * 1e9:.4g} ns long, and this sweep allows "
            f"{shortest * 1e9:.4g} to {period * 1e9:.4g} ns; give the gate in seconds"
        )
    centre = (start + stop) / 2
    # The response repeats, so a time is known only within one period.
    away = np.abs((times - centre + period / 2) % period - period / 2) / ((stop - start) / 2)
    opening = np.sin(np.pi / 2 * np.clip((1 - away) / 0.2, 0, 1)) ** 2

    def through(sweeps: ComplexArray) -> ComplexArray:
        return np.asarray(np.fft.fft(_to_time(sweeps) * opening)[..., : len(frequencies)])

    echo = np.exp(-2j * np.pi * frequencies * centre)
    parts = [through(field[rows]) for rows in batches(len(field), 2_000_000 // len(times))]
    return np.asarray(np.concatenate(parts) * echo / through(echo))
