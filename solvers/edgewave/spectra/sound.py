"""Sounds: what a scene does to one, some to try, and their WAV files."""

import io
import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from edgewave.case import Case
from edgewave.case.case import check_is_case
from edgewave.case.fields import Interval
from edgewave.errors import InputError, shown
from edgewave.measurements.formats.archives import File
from edgewave.measurements.formats.wav import read_channels
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.spectra.acoustics import bands_within
from edgewave.spectra.bands import source_levels
from edgewave.spectra.delays import direct_paths, scattered_paths
from edgewave.spectra.pulses import POSITIVE, wave_speed
from edgewave.spectra.sampling import spectrum

# In seconds: the shortest and the longest filter. Half of it comes after the direct sound.
_SHORTEST, _LONGEST = 0.2, 4.0


class Sound(NamedTuple):
    """Samples, of which full scale is 1, and their rate in hertz."""

    samples: FloatArray
    sample_rate: float

    def wav(self, *, floating: bool = False) -> bytes:
        """A WAV file: of 16 bits, or of floating-point numbers, which keep any scale."""
        from scipy.io import wavfile

        if not 1 <= (rate := round(self.sample_rate)) < 2**28:
            raise InputError(f"a WAV file cannot hold {self.sample_rate:.3g} samples a second")
        whole = np.clip(self.samples * 32767, -32767, 32767).round().astype(np.int16)
        wavfile.write(file := io.BytesIO(), rate, self.samples.astype("f4") if floating else whole)
        return file.getvalue()


@dataclass(frozen=True, eq=False, kw_only=True)
class Auralization:
    """A sound at one receiver. In free space it would be the source's, within the band.

    Attributes:
        heard: With the bodies.
        unobstructed: With the ground alone, or in free space.
    """

    heard: Sound
    unobstructed: Sound
    notes: tuple[str, ...]


def read_sound(file: File) -> Sound:
    """The mean of the channels of a WAV file."""
    channels, rate = read_channels(file)
    return Sound(channels.mean(axis=0), rate)


def noise(source: Any, seconds: float, sample_rate: float) -> Sound:
    """Noise with a source's spectrum, as `Spectrum.bands` takes it. It is always the same."""
    frequencies = fft.rfftfreq(count := round(seconds * sample_rate), 1 / sample_rate)
    centres, edges = bands_within(20, sample_rate / 2, 1)
    density = 10 ** (source_levels(source, centres, edges) / 20) / np.sqrt(np.diff(edges)[:, 0])
    shape = np.interp(frequencies, centres, density, 0, 0)
    samples = fft.irfft(shape * fft.rfft(np.random.default_rng(0).normal(size=count)), count)
    return Sound(samples / np.abs(samples).max(), sample_rate)


def auralize(
    case: Case,
    samples: Any,
    sample_rate: float,
    method: str = "utd",
    *,
    band: tuple[float, float] = (50.0, 8000.0),
    tolerance: float = 1e-3,
) -> Auralization:
    """What the one point of a case's scan hears of a sound, with and without the bodies.

    Args:
        method, tolerance: As for `spectrum`.
        band: In hertz. Outside it the sound is silenced, and at its ends it fades.

    Examples:
        >>> corner = ew.Case(1.0, ew.Wedge(270, "hard", "hard"), ew.PointSource(2, 1, 0),
        ...                  ew.Points([(-1, -2)]), unit="m", wave="sound")
        >>> both = ew.auralize(corner, [0] * 99 + [1] + [0] * 900, 8000.0)
        >>> bool(both.heard.samples.std() < both.unobstructed.samples.std() / 2)
        True
    """
    from scipy.signal import oaconvolve  # which is slow to import

    check_is_case(case)
    rate, samples = POSITIVE.read("sample_rate", sample_rate), _read_samples(samples)
    low, high = Interval("", "", (0, 0)).read("band", band)
    if case.unit is None:
        raise InputError("a sound needs the unit of the case's lengths; give one, as unit = 'm'")
    if case.scene.is_vector:
        raise InputError("a metal plate's field is a vector, not a sound; make it 'hard' or 'soft'")
    if math.prod(case.scan.shape) != 1 or case.scan.places().far:
        raise InputError("a sound is heard at one near point; use a scan of 'points' with just one")
    count, high = _filter_length(case, rate), min(high, 0.48 * rate)
    frequencies = fft.rfftfreq(count, 1 / rate)
    inside = (frequencies >= max(low, 1e-9)) & (frequencies <= high)
    if inside.sum() < 8:
        raise InputError(f"band = {shown(band)} holds too little of this sound; widen it")
    found = spectrum(case, frequencies[inside], method, tolerance=tolerance)
    if not (np.isfinite(found.field).all() and found.incident.all()):
        raise InputError("the receiver has no finite field; move it")
    rise = np.minimum(np.log(found.frequencies / max(low, 1e-9)), np.log(high / found.frequencies))
    fade = np.sin(np.pi / 2 * np.clip(rise / 0.2, 0, 1)) ** 2 / found.incident.ravel()

    def filtered(field: ComplexArray) -> Sound:
        gain = np.zeros(len(frequencies), complex)
        gain[inside] = fade * field.ravel()
        taps = fft.fftshift(fft.irfft(gain, count))
        return Sound(oaconvolve(samples, taps)[count // 2 :][: len(samples)], rate)

    heard, unobstructed = map(filtered, found._with_and_without())
    notes = (str(found.crossover),) if found.crossover else ()
    return Auralization(heard=heard, unobstructed=unobstructed, notes=notes)


def _read_samples(given: Any) -> FloatArray:
    try:
        samples = np.asarray(given).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        samples = np.zeros(0)
    if samples.ndim != 1 or not samples.size or not np.isfinite(samples).all():
        raise InputError(f"samples = {shown(given)} is not a list of finite numbers, one channel")
    return samples


def _filter_length(case: Case, rate: float) -> int:
    """Room for the latest corner's wave, and for a few more ways across the scene."""
    cases = [replace(case, source=each) for each in case.source.singles().values()]
    latest = max(scattered_paths(each)[1].max() for each in cases)
    way = latest - min(direct_paths(each).min() for each in cases)
    way += 8 * float(np.abs(case.scene.landmarks()).max(initial=0))
    seconds = float(np.clip(2 * way / wave_speed(case), _SHORTEST, _LONGEST))
    return 2 * int(fft.next_fast_len(math.ceil(seconds * rate / 2), real=True))
