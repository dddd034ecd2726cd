"""Time gates: cutting echoes out of frequency sweeps, with time as exp(+jωt)."""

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
# The share of a gate's length over which it opens, and again closes.
_RAMP = 0.1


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
    """The times in seconds, and the magnitude of a sweep's response. An echo peaks at its level."""
    return _times(frequencies), np.abs(_to_time(field))


def gated(frequencies: FloatArray, field: ComplexArray, gate: Pair) -> ComplexArray:
    """The sweeps `field[sweep, frequency]`, less what arrives outside the gate.

    The band is tapered first, and the result scaled so that an echo at the gate's centre stays.
    """
    times, (start, stop) = _times(frequencies), gate
    period, shortest = times[1] * len(times), 4 / np.ptp(frequencies)
    if not shortest <= stop - start < period or max(-start, stop) > 1e6 * period:
        raise InputError(
            f"the gate is {(stop - start) * 1e9:.4g} ns long, and this sweep allows "
            f"{shortest * 1e9:.4g} to {period * 1e9:.4g} ns; give the gate in seconds"
        )
    centre = (start + stop) / 2
    # The response repeats, so a time is known only within one period.
    from_centre = (times - centre + period / 2) % period - period / 2
    opening = time_window(from_centre, (start - centre, stop - centre))

    def through(sweeps: ComplexArray) -> ComplexArray:
        return np.asarray(np.fft.fft(_to_time(sweeps) * opening)[..., : len(frequencies)])

    echo = np.exp(-2j * np.pi * frequencies * centre)
    parts = [through(field[rows]) for rows in batches(len(field), 2_000_000 // len(times))]
    return np.asarray(np.concatenate(parts) * echo / through(echo))


def time_window(times: FloatArray, window: Pair) -> FloatArray:
    """Tukey's window from its start to its stop. One that starts at 0 opens at once."""
    start, stop = window
    ramp = _RAMP * (stop - start) or 1.0
    rise = (times - start) / ramp if start else times >= 0
    return np.asarray(
        np.sin(np.pi / 2 * np.clip(np.minimum(rise, (stop - times) / ramp), 0, 1)) ** 2
    )


def windowed(frequencies: FloatArray, field: ComplexArray, gate: Pair, rate: float) -> ComplexArray:
    """The spectra `field[sweep, frequency]` of responses sampled at `rate`, within a gate.

    They reach from near 0 to the Nyquist frequency, so no taper spoils the ends of the band.
    """
    step = np.diff(frequencies, prepend=0).min()
    count, bins = round(rate / step), np.round(frequencies / step).astype(int)
    (start, stop), period = gate, 1 / step
    if not 2 / rate <= stop - start <= period or max(-start, start) > period:
        raise InputError(
            f"the gate runs from {start:g} to {stop:g} s, and the impulse response lasts "
            f"{period:.4g} s; give the gate in seconds"
        )
    opening = time_window((np.arange(count) / rate - start) % period + start, gate)
    parts = []
    for rows in batches(len(field), 2_000_000 // count):
        spectra = np.zeros((len(field[rows]), count // 2 + 1), complex)
        spectra[:, bins] = field[rows]
        samples = np.fft.irfft(spectra, count)
        # The value at 0 Hz is not kept, but it is the one that leaves most samples silent.
        samples -= np.median(samples, axis=1, keepdims=True)
        parts.append(np.fft.rfft(samples * opening)[:, bins])
    return np.concatenate(parts)
