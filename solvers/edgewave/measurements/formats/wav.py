"""Impulse responses in WAV files, of any PCM or floating-point format."""

import io

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.archives import File, damage_refused
from edgewave.measurements.formats.table import Table, check_count, check_size
from edgewave.numerics.arrays import FloatArray


def matches(file: File) -> bool:
    """Whether a file is a WAV file."""
    return file.content[:4] in (b"RIFF", b"RIFX", b"RF64") and file.content[8:12] == b"WAVE"


def read_channels(file: File) -> tuple[FloatArray, float]:
    """The samples, shape (channels, times), and their rate in hertz. Full scale is 1."""
    from scipy.io import wavfile

    if not matches(file):
        raise InputError(f"{shown(file.name)} is not a WAV file; save the sound as one")
    with damage_refused(file.name, "a WAV file"):
        rate, samples = wavfile.read(io.BytesIO(file.content))
    if len(samples) < 4 or rate <= 0 or not np.isfinite(samples).all():
        raise InputError(f"{shown(file.name)} has no sound or impulse response of finite samples")
    channels = samples.reshape(len(samples), -1).T
    if samples.dtype.kind != "f":
        full_scale = 2.0 ** (8 * samples.dtype.itemsize - 1)
        channels = channels / full_scale - (samples.dtype.kind == "u")
    return channels.astype(float), float(rate)


def tables(file: File) -> dict[str, Table]:
    """A table of time and value for each channel."""
    channels, rate = read_channels(file)
    check_count(len(channels), file.name)
    check_size(channels.shape[1], len(channels), file.name)
    return {
        f"channel {number}": impulse_table(channel, rate, file.name)
        for number, channel in enumerate(channels, 1)
    }


def impulse_table(samples: FloatArray, rate: float, name: str, start: float = 0.0) -> Table:
    """The table of an impulse response at `rate` hertz, which begins at `start` seconds."""
    times = start + np.arange(len(samples)) / rate
    rows = range(1, len(samples) + 1)
    return Table(name, ("time (s)", "response"), (times, samples), rows, sample_rate=float(rate))
