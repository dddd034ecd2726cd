"""A spectrum in octave or third-octave bands."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from edgewave.case import METRES, Road
from edgewave.case.fields import Choice, Number, read_list, read_number
from edgewave.case.materials import in_hertz
from edgewave.errors import InputError
from edgewave.numerics.arrays import FloatArray
from edgewave.results.result import Result
from edgewave.spectra.acoustics import ROAD_TRAFFIC, a_weighting, air_absorption, bands_within
from edgewave.spectra.delays import direct_paths

_THIRDS = {"octave": 3, "third-octave": 1}
_FEWEST_IN_A_BAND = 3
_AIR_OF_A_ROAD = (
    "The air's absorption is that from the road's nearest point, so the high bands are too loud."
)
_LEVEL = Number("", "", (0, 1), -1000, 1000)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Bands:
    """The levels of a source's noise in each band, with and without the bodies.

    The arrays have the bands first, and then the scan's axes. Each level is that of the mean of
    abs(u)² over its band, plus the source's band level and the weighting. A flat source is 0 dB
    in the band at 1 kHz.

    Attributes:
        centres: The nominal frequency of each band, in hertz.
        level_db: The level with the bodies.
        unobstructed_db: The level with the ground alone, or in free space.
        weighting: "A" or None.
    """

    centres: FloatArray
    level_db: FloatArray
    unobstructed_db: FloatArray
    weighting: str | None
    notes: tuple[str, ...]

    @property
    def insertion_loss_db(self) -> FloatArray:
        """The insertion loss in each band."""
        return np.asarray(self.unobstructed_db - self.level_db)

    @property
    def total_db(self) -> FloatArray:
        """The level of all the bands together, at each point."""
        return _summed(self.level_db)

    @property
    def total_insertion_loss_db(self) -> FloatArray:
        """The insertion loss of all the bands together: with the A-weighting, in dB(A)."""
        return np.asarray(_summed(self.unobstructed_db) - self.total_db)

    def __repr__(self) -> str:
        ends = " to ".join(map(in_hertz, self.centres[[0, -1]]))
        weighted = f"; {self.weighting}-weighted" if self.weighting else ""
        return f"<Bands {len(self.centres)} from {ends}; {self.level_db[0].size} points{weighted}>"


def bands_of(spectrum: Result, kind: str, source: Any, weighting: str | None, air: Any) -> Bands:
    """The bands that `Spectrum.bands` returns."""
    thirds = _THIRDS[Choice("", "", tuple(_THIRDS)).read("kind", kind)]
    frequencies, first = np.unique(spectrum.parameters["frequency"], return_index=True)
    centres, edges = bands_within(frequencies[0], frequencies[-1], thirds)
    gains = source_levels(source, centres, edges)
    if not (known := np.isfinite(gains)).any():
        span = " to ".join(map(in_hertz, frequencies[[0, -1]]))
        raise InputError(
            f"the spectrum from {span} covers no whole {kind} band of the source; widen it"
        )
    centres, edges, gains = centres[known], edges[known], gains[known]
    if weighting is not None:
        Choice("", "", ("A",)).read("weighting", weighting)
        gains = gains + a_weighting(np.sqrt(edges.prod(axis=1)))
    absorbed = _absorbed(spectrum, frequencies, air)
    air_of_a_road = air is not None and isinstance(spectrum.case.source, Road)
    weights = np.array([_mean_weights(frequencies, *band) for band in edges]) * 10 ** (
        gains[:, None] / 10
    )

    def levels(field: FloatArray) -> FloatArray:
        power = (np.abs(field[first]) ** 2).sum(axis=-1 if spectrum.components else ())
        with np.errstate(divide="ignore"):
            return np.asarray(10 * np.log10(np.tensordot(weights, power * absorbed, 1)))

    total, unobstructed = spectrum._with_and_without()
    return Bands(
        centres=centres,
        level_db=levels(total),
        unobstructed_db=levels(unobstructed),
        weighting=weighting,
        notes=(*_notes(frequencies, centres, edges), *[_AIR_OF_A_ROAD] * air_of_a_road),
    )


def _summed(levels: FloatArray) -> FloatArray:
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10((10 ** (levels / 10)).sum(axis=0)))


def _mean_weights(frequencies: FloatArray, low: float, high: float) -> FloatArray:
    """The weights that give the mean over a band of the straight lines through some samples."""
    start, stop = np.clip(frequencies[:-1], low, high), np.clip(frequencies[1:], low, high)
    share = ((start + stop) / 2 - frequencies[:-1]) / np.diff(frequencies)
    weights = np.append((stop - start) * (1 - share), 0) + np.append(0, (stop - start) * share)
    return np.asarray(weights / weights.sum())


def source_levels(source: Any, centres: FloatArray, edges: FloatArray) -> FloatArray:
    """The source's unweighted level in each band, or -inf where it gives none."""
    if isinstance(source, Mapping):
        table = {
            read_number("a band of the source", f): _LEVEL.read(f"source[{f}]", v)
            for f, v in source.items()
        }
    elif Choice("", "", ("flat", "pink", "road-traffic")).read("source", source) == "road-traffic":
        exact = np.array(list(ROAD_TRAFFIC))
        table = dict(zip(exact, list(ROAD_TRAFFIC.values()) - a_weighting(exact), strict=True))
    else:
        return np.asarray(10 * np.log10(np.sqrt(edges.prod(axis=1)) / 1000) * (source == "flat"))
    given, levels = np.array(list(table)), np.array(list(table.values()))
    inside = (given[:, None] >= edges[:, 0]) & (given[:, None] < edges[:, 1])
    return _summed(np.where(inside, levels[:, None], -np.inf))


def _absorbed(spectrum: Result, frequencies: FloatArray, air: Any) -> Any:
    """The share of the power that the air leaves, for each frequency and point."""
    if air is None:
        return 1.0
    case = spectrum.case
    if case.wave != "sound" or case.source.place().far or case.scan.places().far:
        raise InputError("the air's absorption needs wave = 'sound', and a near source and scan")
    if len(case.source.singles()) > 1:
        raise InputError(
            "the air's absorption needs a single source, as each has a way of its own; "
            "take the sources one by one"
        )
    celsius, humidity = read_list("air", air, "numbers, [°C, per cent]", 2, 2)
    celsius = Number("", "", (0, 1), -20, 50).read("the air's temperature", celsius)
    humidity = Number("", "", (0, 1), 1, 100).read("the air's humidity", humidity)
    metres = case.scan.arranged(direct_paths(case)) * METRES[case.unit or "m"]
    return 10 ** (-np.multiply.outer(air_absorption(frequencies, celsius, humidity), metres) / 10)


def _notes(frequencies: FloatArray, centres: FloatArray, edges: FloatArray) -> Iterator[str]:
    counts = np.diff(np.searchsorted(frequencies, edges)).ravel()
    if (sparse := centres[counts < _FEWEST_IN_A_BAND]).size:
        yield (
            f"In {len(sparse)} of the bands, from that at {in_hertz(sparse[0])}, there are fewer "
            f"than {_FEWEST_IN_A_BAND} frequencies, so the level may miss interference."
        )
