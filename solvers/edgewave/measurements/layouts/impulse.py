"""From an impulse response to its frequency response, with time as exp(+jωt)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.comparing.gating import time_window
from edgewave.measurements.formats.labels import Label
from edgewave.measurements.formats.table import Table
from edgewave.measurements.formats.wav import impulse_table
from edgewave.measurements.options import Options
from edgewave.measurements.units import spell_frequency

# In hertz. The files of a scan get frequencies that are at most this far apart, and round.
_STEP = 10
_MEANINGS = {
    "frequency (Hz)": Label.stated("frequency", "Hz"),
    "response re": Label.stated("real"),
    "response im": Label.stated("imaginary"),
}


def spectrum(table: Table, options: Options) -> Table:
    """The discrete Fourier transform of an impulse response, within `options.window`.

    A single sample of full scale gives 0 dB at every frequency.
    """
    assert table.sample_rate
    times, samples = table.numbers(0), table.numbers(1)
    if not samples.any():
        raise InputError(f"{shown(table.name)} is silent")
    loudest = 1e3 * times[np.abs(samples).argmax()]
    note = (
        f"Took the whole impulse response, which peaks at {loudest:.4g} ms; set window to cut it."
    )
    if options.window:
        start, stop = options.window
        samples = samples * time_window(times, options.window)
        if stop - start < 2 / table.sample_rate or not samples.any():
            raise InputError(
                f"window = {shown(options.window)} holds nothing of {shown(table.name)}, which "
                f"runs from {times[0]:g} to {times[-1]:.4g} s; give the window in seconds"
            )
        note = (
            f"Kept {1e3 * start:.4g} to {1e3 * stop:.4g} ms of the impulse response, which "
            f"resolves nothing below {spell_frequency(1 / (stop - start))}."
        )
    hertz = np.arange(1, len(samples) // 2 + 1) * table.sample_rate / len(samples)
    values = np.fft.rfft(samples)[1:] * np.exp(-2j * np.pi * hertz * times[0])
    return replace(
        table,
        labels=tuple(_MEANINGS),
        columns=(hertz, values.real, values.imag),
        lines=range(1, len(hertz) + 1),
        guesses=(*table.guesses, note),
        meanings=_MEANINGS,
    )


def on_one_grid(tables: Sequence[Table]) -> list[Table]:
    """Impulse responses padded with silence to one length, so that they share all frequencies."""
    rate = tables[0].sample_rate
    if odd := next((table for table in tables if table.sample_rate != rate), None):
        raise InputError(
            f"{shown(odd.name)} is not sampled like {shown(tables[0].name)}; leave it out"
        )
    if rate is None:
        return list(tables)
    block = min(math.ceil(rate / _STEP), 100_000)
    length = math.ceil(max(len(table.lines) for table in tables) / block) * block
    return [
        impulse_table(
            np.pad(t.numbers(1), (0, length - len(t.lines))), rate, t.name, t.numbers(0)[0]
        )
        for t in tables
    ]
