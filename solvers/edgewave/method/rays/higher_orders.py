"""Rays that run along hard faces and diffract three times or more, summed to all orders.

Without them a hard square one wavelength wide is 9 % off. Along soft faces they are negligible.

In the phase of such a ray only neighbouring edges are coupled, so its transition function is taken
as the product of the double ones of its links, over the single ones of the edges between them.
That keeps it uniform and reciprocal, and makes the sum over orders a geometric series of matrices.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from edgewave.geometry import Outline
from edgewave.method.rays.beams import Legs
from edgewave.method.rays.coefficients import (
    cylindrical,
    detour,
    keller_terms,
    merged,
    overlap,
    poles_at,
)
from edgewave.method.rays.links import Link
from edgewave.numerics.arrays import ComplexArray, IntArray
from edgewave.numerics.double_transition import double_transitions
from edgewave.numerics.phase import cis
from edgewave.numerics.transition import transition_over_root


class Turn(NamedTuple):
    """A diffraction from one link into the next: round the edge, or back."""

    before: Link
    after: Link
    detour: float
    gain: complex


@dataclass(frozen=True, eq=False)
class Circuit:
    """The turns between links along hard faces.

    `response[i, j]` sums every way from arriving at turn j to leaving turn i.
    """

    outline: Outline
    turns: list[Turn]
    response: ComplexArray
    link_signs: Mapping[Link, int]
    wavenumber: float

    def launched(
        self, legs: Mapping[int, Legs], signs: Mapping[int, IntArray], count: int, backwards: bool
    ) -> ComplexArray:
        """The wave at each turn from each place, by way of one edge, shape (turns, count).

        By reciprocity, `backwards` gives what each turn sends to those places.
        """
        columns, k = [], self.wavenumber
        for row, turn in enumerate(self.turns):
            link, onward = (turn.after.reversed(), turn.before) if backwards else turn[:2]
            leg = legs[link.first]
            poles = poles_at(self.outline.corners[link.first], link.departure, leg.label)
            spreading = np.where(leg.curvature, cylindrical(k) * np.sqrt(leg.curvature), 1)
            sign = self.link_signs[turn.after if backwards else turn.before]
            arriving = sign * signs[link.first][leg.beam] * spreading * cis(-k * leg.path)
            # Along a face the four terms are two equal pairs.
            x = detour(poles, leg.curvature + 1 / link.length, k)[:2]
            x, edge = merged(x, 2 * keller_terms(poles, k)[:2] * x * arriving)
            scalars = np.repeat([[link.length], [turn.detour], [onward.length]], x.size, 1)
            slots = np.tile(row * count + leg.place, len(x))
            columns.append(
                (edge.ravel(), x.ravel(), np.tile(leg.curvature, len(x)), slots, scalars)
            )
        # One call for all turns: a call costs as much as a hundred points.
        edge, x, curvature, slots, (length, next_detour, next_length) = (
            np.concatenate(column, axis=-1) for column in zip(*columns, strict=True)
        )
        amplitudes = np.zeros(len(self.turns) * count, complex)
        waves = edge * _travel(length, x, next_detour, curvature, 1 / next_length, k)
        np.add.at(amplitudes, slots, waves)
        return amplitudes.reshape(-1, count)

    def field(self, from_sources: ComplexArray, to_observers: ComplexArray) -> ComplexArray:
        """The field at the observers, from what `launched` gives for the two ends."""
        return np.asarray(
            (to_observers * (self.response @ from_sources)).sum(axis=0)
            / cylindrical(self.wavenumber)
        )


def circuit_of(outline: Outline, hard: Mapping[Link, int], k: float) -> Circuit:
    """The circuit of the links along hard faces, which come with their reflection coefficients."""
    turns = [_turn(outline, a, b, k) for a in hard for b in hard if a.second == b.first]
    gains = np.array([turn.gain for turn in turns], complex)
    travel = np.zeros((len(turns), len(turns)), complex)
    steps = [
        (i, j)
        for j, last in enumerate(turns)
        for i, turn in enumerate(turns)
        if turn.before is last.after
    ]
    if steps:
        length, a, b, p, q = np.array([_between(turns[j], turns[i]) for i, j in steps]).T
        sign = np.array([hard[turns[i].before] for i, _ in steps])
        travel[tuple(zip(*steps, strict=True))] = sign * _travel(length, a, b, p, q, k)
    response = gains[:, None] * np.linalg.inv(np.eye(len(turns)) - travel * gains)
    return Circuit(outline, turns, response, hard, k)


def _turn(outline: Outline, before: Link, after: Link, k: float) -> Turn:
    """The turn from one link into the next. From face to face, all four terms have one detour."""
    poles = poles_at(outline.corners[after.first], after.departure, before.arrival)
    x = float(detour(poles, 1 / before.length + 1 / after.length, k)[0, 0])
    return Turn(
        before, after, x, complex(keller_terms(poles, k).sum() * x / transition_over_root(x))
    )


def _between(last: Turn, turn: Turn) -> tuple[float, ...]:
    """The geometric arguments of `_travel`, for the link from one turn to the next."""
    link, ends = turn.before, (1 / last.before.length, 1 / turn.after.length)
    return link.length, last.detour, turn.detour, *ends


def _travel(length: Any, a: Any, b: Any, p: Any, q: Any, k: float) -> ComplexArray:
    """A link's phase, spreading and transition. Half of the field along a face is incident."""
    transition = double_transitions(a, b, *overlap(length, p, q))[0]
    return np.asarray(cis(-k * length) / (2 * length**0.5) * transition)
