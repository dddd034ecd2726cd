"""The standard curves of noise: bands, the A-weighting, road traffic and the air's absorption."""

import numpy as np

from edgewave.numerics.arrays import FloatArray

# The nominal centres of the third-octave bands of one decade.
_NOMINAL = np.array([1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8])

# EN 1793-3: the A-weighted level of road traffic in each third-octave band, 100 Hz to 5 kHz.
ROAD_TRAFFIC = dict(
    zip(
        (10 ** (number / 10) for number in range(20, 38)),
        (-20, -20, -18, -16, -15, -14, -13, -12, -11, -9, -8, -9, -10, -11, -13, -15, -16, -18),
        strict=True,
    )
)


def bands_within(low: float, high: float, thirds: int) -> tuple[FloatArray, FloatArray]:
    """The nominal centres and the edges, shape (bands, 2), of IEC 61260's bands in a range.

    A band is `thirds` thirds of an octave wide. It may reach 1 % past the range, as nominal
    edges do.
    """
    numbers = np.arange(-30, 150, thirds)
    edges = 10 ** ((numbers[:, None] + np.array([-thirds, thirds]) / 2) / 10)
    kept = (edges[:, 0] >= low / 1.01) & (edges[:, 1] <= high * 1.01)
    centres = _NOMINAL[numbers % 10] * 10.0 ** (numbers // 10)
    return np.array([float(f"{each:.3g}") for each in centres[kept]]), edges[kept]


def a_weighting(frequencies: FloatArray) -> FloatArray:
    """The A-weighting of IEC 61672-1, in decibels."""
    square = np.asarray(frequencies, float) ** 2
    poles = (square + 20.6**2) * np.sqrt((square + 107.7**2) * (square + 737.9**2))
    return np.asarray(20 * np.log10(12194**2 * square**2 / (poles * (square + 12194**2))) + 2.0)


def air_absorption(frequencies: FloatArray, celsius: float, humidity: float) -> FloatArray:
    """The absorption of sound in air at sea level, in dB/m: ISO 9613-1. Humidity is in per cent."""
    kelvin, square = celsius + 273.15, np.asarray(frequencies, float) ** 2
    warmth = kelvin / 293.15
    vapour = humidity * 10 ** (4.6151 - 6.8346 * (273.16 / kelvin) ** 1.261)
    oxygen = 24 + 4.04e4 * vapour * (0.02 + vapour) / (0.391 + vapour)
    nitrogen = (9 + 280 * vapour * np.exp(-4.17 * (warmth ** (-1 / 3) - 1))) / warmth**0.5
    relaxation = 0.01275 * np.exp(-2239.1 / kelvin) / (oxygen + square / oxygen)
    relaxation += 0.1068 * np.exp(-3352 / kelvin) / (nitrogen + square / nitrogen)
    return np.asarray(8.686 * square * (1.84e-11 * warmth**0.5 + relaxation / warmth**2.5))
