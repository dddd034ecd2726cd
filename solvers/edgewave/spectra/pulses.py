"""The field in time, for a source that sends one impulse."""

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, special

from edgewave.case import METRES, Case, speed_of
from edgewave.case.case import check_is_case
from edgewave.case.fields import Number
from edgewave.case.limits import MOST_FREQUENCIES
from edgewave.errors import InputError
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.spectra.delays import direct_paths, scattered_paths
from edgewave.spectra.sampling import spectrum

# As fractions of the sample rate: the band that is kept whole.
_LOWEST, _HIGHEST = 0.01, 0.4
# In samples: how long the band's edge rings before an arrival, and a 2-D wake after the last.
_RINGING, _WAKE = 64, 400
# In samples: how long the lower edge rings, where the band has one.
_LOW_RINGING = 600

_IN_QUADRATURE = (
    "In 2-D, a line source's field and a plane wave's F are a quarter period ahead of a causal "
    "wave at every frequency. So each arrival spreads to both sides; read it from the envelope."
)
POSITIVE = Number("", "", (0, 1), low=0, exclusive=True)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ImpulseResponse:
    """A real response in time. The sum of `values`·exp(-jω·`time`) is the field at ω.

    That holds from 1 % to 40 % of the sample rate. Above it the band fades out, so a sharp
    arrival rings for some 20 samples on both sides. Otherwise the response is causal, except
    where the field's own definition has a factor j, as a note then says.

    Attributes:
        time: In seconds from the impulse, or from when a plane wave passes the origin.
        values: With the time axis first, and then the scan's. NaN where there is no field.
        parts: For a ray method, the response of each named ray.
    """

    case: Case
    method: str
    sample_rate: float
    time: FloatArray
    values: FloatArray
    parts: Mapping[str, FloatArray]
    notes: tuple[str, ...]

    @property
    def range(self) -> FloatArray:
        """Half the way travelled at each time, in the case's unit: backscatter's range profile."""
        return np.asarray(self.time * wave_speed(self.case) / 2)

    @property
    def envelope(self) -> FloatArray:
        """The magnitude of the analytic signal, which peaks at each arrival whatever its phase."""
        from scipy.signal import hilbert  # which is slow to import

        return np.asarray(np.abs(hilbert(self.values, axis=0)))

    def __repr__(self) -> str:
        return (
            f"<ImpulseResponse {self.method!r} on {self.case.scene.kind}; {len(self.time):,} "
            f"samples at {self.sample_rate:g} Hz; {self.values[0].size} points>"
        )


def impulse_response(
    case: Case,
    sample_rate: float,
    method: str = "utd",
    *,
    duration: float | None = None,
    tolerance: float = 1e-4,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> ImpulseResponse:
    """The field in time along a case's scan, from its spectrum up to half of `sample_rate`.

    Args:
        duration: The seconds to keep from the first arrival. By default there is room for a few
            ways across the scene; a resonant one needs more, and a note then says so.
        method, tolerance, executor, progress: As for `spectrum`.

    Examples:
        >>> corner = ew.Case(1.0, ew.Wedge(270, "hard", "hard"), ew.PointSource(2, 1, 0),
        ...                  ew.Points([(-1, -2)]), unit="m", wave="sound")
        >>> pulse = ew.impulse_response(corner, sample_rate=8000.0)
        >>> f"{1000 * pulse.time[abs(pulse.values).argmax()]:.0f} ms"
        '13 ms'
    """
    check_is_case(case)
    rate = POSITIVE.read("sample_rate", sample_rate)
    if case.unit is None:
        raise InputError("a pulse needs the unit of the case's lengths; give one, as unit = 'm'")
    if not case.source.has_phase:
        raise InputError("independent sources send no single pulse; use one source, or add fields")
    # H0 is 4j times the Green's function, and F is the factor of an H0.
    is_line = not (case.source.place().far or case.source.varies_along_z)
    in_quadrature = case.scene.dimensions == 2 and is_line != case.scan.places().far
    start, count = _span(case, rate, duration, _LOW_RINGING if in_quadrature else _RINGING)
    # The second half catches the wake that would otherwise wrap round onto the start.
    size = 2 * fft.next_fast_len(count, real=True)
    shares = np.arange(1, size // 2) / size
    lowest = _lowest_known(case, shares * rate, _LOWEST * rate)
    found = spectrum(
        case,
        shares[lowest:] * rate,
        method,
        tolerance=tolerance,
        executor=executor,
        progress=progress,
    )
    fade = special.erfc((shares - 0.45) / 0.018) / 2 * np.exp(2j * np.pi * shares * start)
    if in_quadrature:
        fade *= special.erfc((_LOWEST / 2 - shares) / (0.19 * _LOWEST)) / 2

    def in_time(field: ComplexArray) -> FloatArray:
        field = np.where(np.isfinite(field), field, np.nan)
        # Below a material's range, the field goes in a straight line to its real part.
        ramp = np.arange(1, lowest + 1).reshape(-1, *[1] * (field.ndim - 1)) / (lowest + 1)
        field = np.concatenate([field[:1].real + 1j * ramp * field[:1].imag, field])
        values = fft.irfft(np.concatenate([0 * field[:1], (field.T * fade).T]), size, axis=0)
        # The field at 0 Hz may not exist. Causality gives it: nothing comes before the first ray.
        return np.asarray(values - (0 if in_quadrature else values[: _RINGING // 2].mean(axis=0)))

    values = in_time(found.field)
    notes = [str(found.crossover)] if found.crossover else []
    notes = list(dict.fromkeys(notes + [n for each in found.notes.values() for n in each]))[:5]
    notes += [_IN_QUADRATURE] * in_quadrature
    if np.nanmax(np.abs(values[count:]), initial=0) > 3e-3 * np.nanmax(np.abs(values), initial=0):
        notes.append("The response has not died away by its end; give it a longer duration.")
    # A sudden end would show in the spectrum, so the wake fades out over the second half.
    closing = (
        special.erfc(6 * (np.arange(size) / (size - count) - count / (size - count) - 0.5)) / 2
    )
    return ImpulseResponse(
        case=case,
        method=found.method,
        sample_rate=rate,
        time=(start + np.arange(size)) / rate,
        values=(values.T * closing).T,
        parts={name: (in_time(part).T * closing).T for name, part in found.parts.items()},
        notes=tuple(notes),
    )


def wave_speed(case: Case) -> float:
    """The wave's speed, in the case's unit a second."""
    return speed_of(case) / METRES[case.unit or "m"]


def _span(case: Case, rate: float, duration: float | None, lead: int) -> tuple[int, int]:
    """The first sample's number, and how many samples hold the response."""
    cases = [replace(case, source=each) for each in case.source.singles().values()]
    samples, (shortest, longest) = (
        rate / wave_speed(case),
        np.hstack([*map(scattered_paths, cases)]),
    )
    direct = np.hstack([*map(direct_paths, cases)])
    across = 2 * float(np.abs(case.scene.landmarks()).max(initial=0))
    # A source's image in the ground, and a fill that is quicker than its surroundings, may lead.
    first = min(float(min(direct.min(), shortest.min())) - across, 0.0)
    start = math.floor(first * samples) - lead
    end = (float(longest.max()) + 4 * across) * samples + _WAKE
    if duration is not None:
        end = float(shortest.min()) * samples + POSITIVE.read("duration", duration) * rate
    if not end - start < (most := int(MOST_FREQUENCIES / 1.1)):
        raise InputError(
            f"this response would need {end - start:,.0f} samples, and the limit is {most:,}; "
            "use a lower sample_rate or a shorter duration"
        )
    return start, max(math.ceil(end) - start, 4 * _RINGING)


def _lowest_known(case: Case, frequencies: FloatArray, needed: float) -> int:
    """The index of the first frequency at which the case's materials are known, up to `needed`."""
    for index, frequency in enumerate(frequencies[frequencies < needed].tolist()):
        try:
            case.replace({"frequency": frequency})
        except InputError:
            continue
        return index
    return int((frequencies < needed).sum())
