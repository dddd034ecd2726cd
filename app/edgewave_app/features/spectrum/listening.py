"""The sounds that the Spectrum tab plays, as a worker makes them."""

from dataclasses import dataclass

import numpy as np

import edgewave as ew
from edgewave.case import Case
from edgewave.measurements import File
from edgewave.spectra import Sound, noise, read_sound

NOISE, CLAPS, UPLOADED = "noise", "claps", "uploaded"
RATE, BAND = 16_000, (50.0, 7000.0)
NOISE_SECONDS, LONGEST_SECONDS = 3, 10
MOST_SOUND_BYTES = 20_000_000


@dataclass(frozen=True)
class Heard:
    """Two WAV files at one gain, so that their loudness can be compared."""

    method: str
    with_bodies: bytes
    without: bytes
    loss_db: float
    notes: tuple[str, ...]


def opened(file: File) -> tuple[str, bytes]:
    """An upload's name, and its first seconds as a small WAV file."""
    from scipy.signal import resample

    samples, rate = read_sound(file)
    samples = samples[: round(LONGEST_SECONDS * rate)]
    if len(samples) < rate / 100 or not np.ptp(samples):
        raise ew.InputError(f"{file.name!r} is silent or too short to hear; choose another")
    samples = resample(samples / np.abs(samples).max(), round(len(samples) * RATE / rate))
    return file.name, Sound(samples / np.abs(samples).max(), RATE).wav()


def heard(case: Case, method: str, sound: str | bytes, source: str) -> Heard:
    """A sound as the receiver hears it, with the bodies and without.

    `sound` is NOISE with the spectrum `source`, CLAPS, or what `opened` gave.
    """
    if isinstance(sound, bytes):
        samples = read_sound(File(UPLOADED, sound)).samples
    else:
        samples = noise(source if sound == NOISE else "pink", NOISE_SECONDS, RATE).samples
        time = np.arange(len(samples)) / RATE
        if sound == CLAPS:
            samples = samples * np.exp(-((time - 0.2) % 0.6) / 0.008) * (time >= 0.2)
        samples = samples * np.clip(np.minimum(time, time[::-1]) / 0.05, 0, 1)
    both = ew.auralize(case, samples, RATE, method, band=BAND, tolerance=1e-3)
    sounds = both.heard.samples, both.unobstructed.samples
    gain = 0.8 / (np.abs(sounds).max() or 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        loss = float(20 * np.log10(sounds[1].std() / sounds[0].std()))
    with_bodies, without = (Sound(gain * each, RATE).wav() for each in sounds)
    return Heard(method, with_bodies, without, loss, both.notes)
