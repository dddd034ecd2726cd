"""Laying panels on an outline: small at corners and near a source, never long for the wave."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edgewave.geometry.outline import Corner, Outline
from edgewave.method.bie.mesh import Panel
from edgewave.method.problem import K
from edgewave.numerics.arrays import dot

_GROWTH = 3
# Beyond those of the level.
_TAIL_DIGITS = 2
_TAIL_TILT = complex(np.exp(-0.25j * np.pi))


class Level(NamedTuple):
    """One grade of mesh, and the digits that it usually gives."""

    digits: float
    order: int
    longest: float
    corner: float


@dataclass(frozen=True)
class _Station:
    """A point from which panels grow, and its first panel. A size of 0 asks for none."""

    position: complex
    size: float = 0.0
    power: float = 1.0


def lay_panels(outline: Outline, level: Level, source: complex | None, depth: float) -> list[Panel]:
    """Semi-infinite faces are cut `depth` from their corners. `source` is a line source."""
    stations = [_corner_station(outline, i, level, source) for i in range(len(outline.corners))]
    singular = [station.position for station in stations if station.power > 1]
    foot_face, foot = _source_station(outline, level, source)
    if source is not None and not outline.locate(np.array([source])).touching[0]:
        singular.append(source)
    panels: list[Panel] = []
    for index, face in enumerate(outline.faces):
        chain = [stations[i] for i in outline.corners_of(index)]
        heading = -face.heading if face.low == -math.inf else face.heading
        if len(chain) == 1:
            chain.append(_Station(face.origin + depth * heading))
        if index == foot_face:
            chain.insert(1, foot)
        template = Panel(0j, heading, face.normal, face.boundary == "soft", index)
        for first, last in pairwise(chain):
            for panel in _between(first, last, template, level.longest):
                panels += split_near(panel, singular)
    return panels


def even_panels(template: Panel, start: float, stop: float, longest: float) -> list[Panel]:
    count = math.ceil((stop - start) / longest * (1 - 1e-9))
    length = (stop - start) / count
    return [template._replace(start=start + i * length, length=length) for i in range(count)]


def split_near(panel: Panel, singular: Sequence[complex]) -> list[Panel]:
    """Halve a plain panel until no piece is longer than twice its distance from a singularity."""
    if panel.power != 1:
        return [panel]
    length = panel.length.real

    def is_close(point: complex) -> bool:
        local = (point - panel.anchor) * panel.heading.conjugate() - panel.start
        return 2.001 * abs(local - min(max(local.real, 0), length)) < length

    middle = panel.anchor + panel.heading * (panel.start + length / 2)
    singular = [point for point in singular if abs(point - middle) < length and is_close(point)]
    if not singular:
        return [panel]
    halves = (panel._replace(start=panel.start + i * length / 2, length=length / 2) for i in (0, 1))
    return [piece for half in halves for piece in split_near(half, singular)]


def tail(template: Panel, start: float, level: Level, reach: float, rate: float) -> Iterator[Panel]:
    """Panels that go on from `start` into complex arc length, where outgoing waves die away.

    They end when a wave has died that is seen from `reach` to the side, and also one whose
    wavenumber along the face is only `rate` times k.
    """
    needed = (level.digits + _TAIL_DIGITS) * math.log(10) / K
    arc, length = 0.0, 0.75 * level.longest
    while min(-np.sqrt(reach**2 + (arc * _TAIL_TILT) ** 2).imag, rate * arc / 2**0.5) < needed:
        yield template._replace(
            start=start + arc * _TAIL_TILT, length=length * _TAIL_TILT, power=1.0
        )
        arc, length = arc + length, 2 * length


def tail_error(level: Level) -> float:
    """Of cutting a tail short: what is left of the wave there, with a factor to spare."""
    return float(20 * 10 ** -(level.digits + _TAIL_DIGITS))


def _power(corner: Corner) -> float:
    """The p of r = t**p that turns the corner's singular terms r**ν into whole powers of t."""
    step = corner.angle / math.pi * (2 if corner.mixed else 1)
    return step * math.ceil(3 / step - 1e-9)


def has_whole_power(corner: Corner) -> bool:
    power = _power(corner)
    return abs(power - round(power)) <= 1e-9


def _corner_station(outline: Outline, index: int, level: Level, source: complex | None) -> _Station:
    corner = outline.corners[index]
    to_source = math.inf if source is None else abs(source - corner.position)
    if not corner.diffracts and to_source > 0:
        near_source = to_source < outline.clearance[index] / 4
        # The source's foot may be the next station, and needs room for its own panels.
        return _Station(corner.position, min(to_source / 2, 0.25) if near_source else 0.0)
    power = _power(corner)
    size = min(float(outline.clearance[index]) / 4, 0.25)
    if not has_whole_power(corner):
        size *= level.corner  # smooth terms are then no polynomials in t, so they must be small
    size = min(size, to_source / 4 if to_source else size * _source_grading(level))
    return _Station(corner.position, size, power)


def _source_grading(level: Level) -> float:
    """How far to shrink the panel that holds the logarithm of a source on the outline."""
    return float(10 ** (-0.7 * level.digits))


def _source_station(outline: Outline, level: Level, source: complex | None) -> tuple[int, _Station]:
    """The face under a source that nearly touches it, or -1, and the station at its foot."""
    if source is None:
        return -1, _Station(0j)
    where = outline.locate(np.array([source]))
    face, gap = outline.faces[where.face[0]], float(where.distance[0])
    room = min(0.25, *(abs(source - vertex) for vertex in outline.vertices))
    if where.corner[0] >= 0 or gap > room / 100:
        return -1, _Station(0j)
    if where.touching[0]:
        return where.face[0], _Station(source, room / 4 * _source_grading(level), 3.0)
    foot = face.origin + face.heading * dot(source - face.origin, face.heading)
    return where.face[0], _Station(foot, gap)


def _between(first: _Station, last: _Station, template: Panel, longest: float) -> list[Panel]:
    span = abs(last.position - first.position)
    outward = template._replace(anchor=first.position)
    inward = template._replace(anchor=last.position, heading=-template.heading)
    room = span * (0.4 if first.size and last.size else 0.7)
    head, head_end = _ladder(first, outward, room, longest)
    foot, foot_end = _ladder(last, inward, room, longest)
    return head + even_panels(outward, head_end, span - foot_end, longest) + foot


def _ladder(
    station: _Station, template: Panel, room: float, longest: float
) -> tuple[list[Panel], float]:
    """The panels that grow away from a station within `room`, and where they end."""
    if not station.size:
        return [], 0.0
    end = station.size
    panels = [template._replace(length=end, power=station.power)]
    while (_GROWTH - 1) * end <= longest and _GROWTH * end <= room:
        panels.append(template._replace(start=end, length=(_GROWTH - 1) * end))
        end *= _GROWTH
    return panels, end
