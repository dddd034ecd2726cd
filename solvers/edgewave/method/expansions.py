"""A beam as a sum of plane waves, and a directional source as one of line sources.

Lengths are in wavelengths.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import special

from edgewave.case import DirectionalSource, GaussianBeam
from edgewave.case.compound_sources import pattern_values
from edgewave.case.limits import MOST_BEAM_WAVES
from edgewave.errors import InputError
from edgewave.geometry import Outline, Places
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, direction, dot
from edgewave.physics.media import UNIT_WAVENUMBER

# As shares of the source's radius and of a monopole: its outer ring, and the weakest harmonic
# that the rings are driven hard enough to radiate in full.
_RING, _WEAKEST = 0.7, 0.01
_PATTERN_POINTS = 8192


class Expansion(Protocol):
    """A source that is a sum of plane waves, or of line sources."""

    def sources(self, observers: Places, digits: float) -> tuple[ComplexArray, ComplexArray]:
        """Their directions or places, and their amplitudes: enough for that many digits."""

    def covers(self, observers: Places) -> BoolArray:
        """Whether each observer is inside the source."""

    def notes(self) -> Iterator[str]:
        """Where the source differs from what was asked for."""


class BeamWaves:
    """u = kw/(2√π)·∫ exp(-(kw·sin θ/2)²)·cos θ·(the plane wave from θ off the axis) dθ."""

    def __init__(self, beam: GaussianBeam, outline: Outline) -> None:
        self._axis, self._focus = complex(direction(beam.angle)), complex(beam.x, beam.y)
        self._size, self._outline = UNIT_WAVENUMBER * beam.waist / 2, outline
        low, high = -math.pi / 2, math.pi / 2
        for end in outline.ends or ():
            # Along a face that it grazes, the beam goes on to the side that is open.
            turn = float(np.angle(end / self._axis))
            is_below = turn < 0 if abs(turn) > 1e-9 else self._is_open(1e-6)
            low, high = (max(low, turn), high) if is_below else (low, min(high, turn))
        self._open = low, high

    def _is_open(self, turn: float) -> bool:
        towards = Places(np.array([self._axis * np.exp(1j * turn)]), far=True)
        return not self._outline.hides(towards)[0]

    def sources(self, observers: Places, digits: float) -> tuple[ComplexArray, ComplexArray]:
        depth = digits * math.log(10)
        widest = math.asin(min(math.sqrt(depth) / self._size, 1))
        low, high = max(self._open[0], -widest), min(self._open[1], widest)
        # The field changes with the direction as fast as a wave's phase at the farthest point.
        farthest = 0.0 if observers.far else float(np.abs(observers.values).max(initial=0))
        reach = abs(self._focus) + max(self._outline.extent, farthest)
        phase = UNIT_WAVENUMBER * reach * (high - low) / 2
        count = math.ceil(phase / 2 + 0.45 * digits * phase ** (1 / 3) + depth)
        if count > MOST_BEAM_WAVES:
            raise InputError(
                f"this beam would need over {MOST_BEAM_WAVES:,} plane waves, as the case reaches "
                f"{reach:.3g} wavelengths from its focus; use a wider waist or a nearer scan"
            )
        nodes, weights = special.roots_legendre(count)
        turns = (low + high + nodes * (high - low)) / 2
        directions = self._axis * np.exp(1j * turns)
        spectrum = np.exp(-((self._size * np.sin(turns)) ** 2)) * np.cos(turns)
        spectrum = spectrum * np.exp(-1j * UNIT_WAVENUMBER * dot(directions, self._focus))
        return directions, spectrum * weights * (high - low) / 2 * self._size / math.sqrt(math.pi)

    def covers(self, observers: Places) -> BoolArray:
        return np.zeros(len(observers), bool)

    def notes(self) -> Iterator[str]:
        whole = math.erf(self._size)
        kept = sum(math.erf(self._size * abs(math.sin(each))) for each in self._open) / 2
        if whole < 0.99:
            yield f"No beam is so narrow beside its wavelength: its focus has only {whole:.2f}."
        if whole - kept > 0.01:
            yield (
                f"{1 - kept / whole:.0%} of the beam would come from inside the scene, and is "
                "left out; turn it, or widen its waist."
            )


class Rings:
    """The multipoles Σ dₙ·j⁻ⁿ·Hₙ(kρ)·exp(jnφ) of a pattern Σ dₙ·exp(jnφ), from two rings.

    A ring of radius r radiates harmonic n as Jₙ(kr) (DLMF 10.23.7); where that vanishes on one
    ring it does not on the other. Harmonics that are too high for the rings fade out smoothly.
    """

    def __init__(self, source: DirectionalSource, outline: Outline) -> None:
        self._source, self._centre, self._outline = source, complex(source.x, source.y), outline
        outer = UNIT_WAVENUMBER * _RING * source.radius
        self._sizes = np.array([[outer], [outer - math.pi / 2 * math.tanh(outer / math.pi)]])
        highest = math.ceil(outer + 10 * outer ** (1 / 3) + 8)
        self._orders = np.arange(-highest, highest + 1)

    @cached_property
    def _harmonics(self) -> tuple[ComplexArray, ComplexArray]:
        """The harmonics of the pattern that is radiated, and those of each ring's density."""
        turns = 2 * np.pi * np.arange(_PATTERN_POINTS) / _PATTERN_POINTS
        wanted = np.interp(turns, *pattern_values(self._source), period=2 * np.pi)
        gains = special.jv(self._orders, self._sizes)
        powers = np.maximum((gains**2).sum(axis=0), 1e-300)
        radiated = np.fft.fft(wanted, norm="forward")[self._orders]
        radiated *= -np.expm1(-powers / _WEAKEST**2)
        return radiated, radiated * gains / powers * (-1j) ** (self._orders % 4)

    def sources(self, observers: Places, digits: float) -> tuple[ComplexArray, ComplexArray]:
        near = [] if observers.far else [np.abs(observers.values - self._centre)]
        distances = np.concatenate([self._outline.locate(np.array([self._centre])).distance, *near])
        nearest = UNIT_WAVENUMBER * float(np.clip(distances.min(), self._source.radius, 1e6))
        places, weights = [], []
        for size, density in zip(self._sizes[:, 0], self._harmonics[1], strict=True):
            count = self._count(size, nearest, np.abs(density), digits)
            turns = 2 * np.pi * np.arange(count) / count
            places.append(self._centre + size / UNIT_WAVENUMBER * np.exp(1j * turns))
            weights.append(np.exp(1j * np.outer(turns, self._orders)) @ density / count)
        return np.concatenate(places), np.concatenate(weights)

    def _count(self, size: float, nearest: float, density: FloatArray, digits: float) -> int:
        """How many sources a ring needs. With M, its harmonic n also radiates that of M - n."""
        orders = np.arange(len(self._orders) + 200)
        with np.errstate(all="ignore"):
            aliases = np.abs(special.jv(orders, size) * special.hankel2(orders, nearest))
        aliases = np.where(
            np.isfinite(aliases) & (aliases > 0), aliases, (size / nearest) ** orders
        )
        counts = np.arange(1, len(orders) - self._orders[-1])
        errors = aliases[np.abs(counts[:, None] - np.abs(self._orders))] @ density
        allowed = 10**-digits * abs(special.hankel2(0, nearest)) * np.abs(self._harmonics[0]).max()
        return int(counts[errors > allowed].max(initial=1)) + 1

    def covers(self, observers: Places) -> BoolArray:
        inside = np.abs(observers.values - self._centre) < self._source.radius * (1 - 1e-9)
        return np.asarray(inside & (not observers.far))

    def notes(self) -> Iterator[str]:
        turns, wanted = pattern_values(self._source)
        radiated = np.exp(1j * np.outer(turns, self._orders)) @ self._harmonics[0]
        if (misfit := np.abs(radiated - wanted).max() / np.abs(wanted).max()) > 0.03:
            yield (
                f"The source's pattern departs from its table by up to {misfit:.0%} of the peak, "
                "as a source of its radius can be no sharper at this wavelength."
            )
