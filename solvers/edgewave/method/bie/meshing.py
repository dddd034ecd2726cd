"""Laying panels on an outline: small at corners and near a source, never long for the wave."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edgewave.geometry import Face, Outline
from edgewave.geometry.arcs import arc_coordinate
from edgewave.method.bie.mesh import Panel
from edgewave.method.bie.singularities import admittance_of, gradings, narrows, wave_indices
from edgewave.physics.media import UNIT_WAVENUMBER

_GROWTH = 3
# With more, numpy picks out those that a panel must look at.
_FEW_FOCI = 12
# Beyond those of the level.
_TAIL_DIGITS = 2
_TAIL_TILT = complex(np.exp(-0.25j * np.pi))

# Over an admittance, the size of the corner panel within which a nearly soft face acts hard.
_SOFTENING = 2.0

# A point near which the field varies quickly, and the scale below which it no longer does.
Focus = tuple[complex, float]


class Level(NamedTuple):
    """One grade of mesh.

    Attributes:
        digits: The accuracy that it usually gives.
        order: The nodes on each panel.
        longest: The longest panel, in wavelengths.
        corner: How far to shrink a corner's panel where its map is not exact.
        slowest: The wavenumber in the plane over k, if it is less: tails must then be longer.
    """

    digits: float
    order: int
    longest: float
    corner: float
    slowest: float = 1.0


@dataclass(frozen=True)
class _Station:
    """A point from which panels grow, and its first panel. A size of 0 asks for none."""

    position: complex
    size: float = 0.0
    power: float = 1.0
    # Its arc length along the face in hand.
    arc: float = 0.0


class Mesher:
    """The panels of one outline at one level. `source` is a line source, which needs small ones."""

    def __init__(self, outline: Outline, level: Level, source: complex | None) -> None:
        self.outline, self.level, self.source = outline, level, source
        self.indices = wave_indices(outline)
        self._stations = {vertex: self._corner_station(vertex) for vertex in outline.junctions}
        self._foci = [(each.position, 0.0) for each in self._stations.values() if each.power > 1]
        self._foci += narrows(outline)
        if source is not None and not outline.locate(np.array([source])).touching[0]:
            self._foci.append((source, 0.0))
        self._places = np.array([place for place, _ in self._foci])

    def panels(self, depths: tuple[float, float] = (0, 0)) -> list[Panel]:
        """The panels of all faces, with the two semi-infinite ones cut at `depths`."""
        outline, by_face = self.outline, list[list[Panel]]()
        foot_face, foot = self._source_station()
        for index, face in enumerate(outline.faces):
            if 0 <= (twin := outline.twins[index]) < index:
                by_face.append([panel.turned_over(index) for panel in by_face[twin]])
                continue
            stations = [self._stations[outline.vertices[i]] for i in outline.corners_of(index)]
            heading = -face.heading if face.low == -math.inf else face.heading
            if len(stations) == 1:
                stations.append(_Station(face.origin + depths[face.low == 0] * heading))
            if face.bend:
                stations[1] = replace(stations[1], arc=face.high)
            if index == foot_face:
                stations.insert(1, foot)
            template = Panel(0j, heading, face.normal, index, bend=face.bend)
            by_face.append(
                self._through(stations, template, self.level.longest / self.indices[index])
            )
        return [panel for panels in by_face for panel in panels]

    def bridge(self, start: complex, end: complex, plane: Face) -> list[Panel]:
        """Panels on a plane between two of the outline's vertices, where it has no face.

        They have the first index of a face that the outline does not use.
        """
        template = Panel(
            0j, (end - start) / abs(end - start), plane.normal, len(self.outline.faces)
        )
        # A notch between two bodies may reach down to the plane.
        shares = {each: (each - start) / (end - start) for each in self._stations}
        on_it = [
            each for each, z in shares.items() if abs(z.imag) < 1e-12 and 0 < z.real < 1 - 1e-12
        ]
        panels = []
        for ends in pairwise([start, *sorted(on_it, key=lambda each: shares[each].real), end]):
            most = abs(ends[1] - ends[0]) / 4
            stations = [replace(s := self._stations[each], size=min(s.size, most)) for each in ends]
            panels += self._through(stations, template, self.level.longest / self.indices[0])
        return panels

    def tails(self, depths: tuple[float, float], reach: float, rate: float) -> Iterator[Panel]:
        """The complex tails that carry on the two semi-infinite faces; see `tail`."""
        for index, depth in zip(
            (0, len(self.outline.chains[0].boundaries) - 1), depths, strict=True
        ):
            face = self.outline.faces[index]
            heading = -face.heading if face.low == -math.inf else face.heading
            level = self.level._replace(longest=self.level.longest / self.indices[index])
            yield from tail(
                Panel(face.origin, heading, face.normal, index), depth, level, reach, rate
            )

    def _through(self, stations: list[_Station], template: Panel, longest: float) -> list[Panel]:
        whole = (p for ends in pairwise(stations) for p in _between(*ends, template, longest))
        pieces = []
        for panel in whole:
            foci = self._foci
            if len(foci) > _FEW_FOCI and panel.power == 1:
                middle, within = _neighbourhood(panel)
                foci = [foci[i] for i in np.flatnonzero(abs(self._places - middle) < within)]
            pieces += split_near(panel, foci)
        return pieces

    def _corner_station(self, vertex: complex) -> _Station:
        outline, level = self.outline, self.level
        corners, grading = outline.junctions[vertex], gradings(outline)[vertex]
        clearance = float(outline.clearance[corners].min())
        faces = [face for corner in corners for face in outline.faces_at(corner)]
        quarter = 0.25 / max(self.indices[face] for face in faces)
        to_source = math.inf if self.source is None else abs(self.source - vertex)
        if grading is None and to_source > 0:
            # The source's foot may be the next station, and needs room for its own panels.
            near_source = to_source < clearance / 4
            return _Station(vertex, min(to_source / 2, quarter) if near_source else 0.0)
        power, is_exact = grading or (3.0, True)
        size = min(clearance / 4, quarter)
        if not is_exact:
            size *= level.corner  # smooth terms are then no polynomials in t, so they must be small
        # Within 1/kβ of a corner, a large admittance no longer acts as a soft face.
        if admittance := max(abs(admittance_of(outline.faces[face])) for face in faces):
            size = min(
                size, max(_SOFTENING * level.corner / admittance, size * _source_grading(level))
            )
        size = min(size, to_source / 4 if to_source else size * _source_grading(level))
        return _Station(vertex, size, power)

    def _source_station(self) -> tuple[int, _Station]:
        """The face under a source that nearly touches it, or -1, and the station at its foot."""
        outline, source = self.outline, self.source
        if source is None:
            return -1, _Station(0j)
        where = outline.locate(np.array([source]))
        index, gap = int(where.face[0]), float(where.distance[0])
        room = min(0.25 / self.indices[index], *(abs(source - each) for each in outline.vertices))
        if where.corner[0] >= 0 or gap > room / 100:
            return -1, _Station(0j)
        if 0 <= outline.twins[index] < index:
            index = int(outline.twins[index])
        face = outline.faces[index]
        arc = float(face.foot(source))
        if where.touching[0]:
            return index, _Station(source, room / 4 * _source_grading(self.level), 3.0, arc)
        return index, _Station(complex(face.point(arc)), gap, arc=arc)


def even_panels(template: Panel, start: float, stop: float, longest: float) -> list[Panel]:
    """The fewest equal panels that reach from one arc length to another."""
    count = math.ceil((stop - start) / longest * (1 - 1e-9))
    length = (stop - start) / count
    return [template._replace(start=start + i * length, length=length) for i in range(count)]


def _neighbourhood(panel: Panel) -> tuple[complex, float]:
    """The centre and the radius of a circle beyond which no focus splits a panel."""
    middle = panel.anchor + panel.heading * (panel.start + panel.length / 2)
    return middle, abs(panel.length) + abs(panel.bend * (panel.start + panel.length) ** 2)


def split_near(panel: Panel, foci: Sequence[Focus]) -> list[Panel]:
    """A plain panel, halved until no piece is longer than twice its distance from a focus."""
    if panel.power != 1:
        return [panel]
    length = panel.length.real

    def is_close(point: complex, scale: float) -> bool:
        offset = point - panel.anchor
        local = offset * panel.heading.conjugate()
        if panel.bend:
            height = (offset * panel.normal.conjugate()).real
            local = complex(arc_coordinate(panel.bend, complex(local.real, height)))
        local -= panel.start
        return 2.001 * max(abs(local - min(max(local.real, 0), length)), scale) < length

    middle, within = _neighbourhood(panel)
    foci = [each for each in foci if abs(each[0] - middle) < within and is_close(*each)]
    if not foci:
        return [panel]
    halves = (panel._replace(start=panel.start + i * length / 2, length=length / 2) for i in (0, 1))
    return [piece for half in halves for piece in split_near(half, foci)]


def tail(template: Panel, start: float, level: Level, reach: float, rate: float) -> Iterator[Panel]:
    """Panels that go on from `start` into complex arc length, where outgoing waves die away.

    They end when a wave has died that is seen from `reach` to the side, and also one whose
    wavenumber along the face is only `rate` times k.
    """
    needed = (level.digits + _TAIL_DIGITS) * math.log(10) / (UNIT_WAVENUMBER * level.slowest)
    arc, length = 0.0, 0.75 * level.longest
    while min(-np.sqrt(reach**2 + (arc * _TAIL_TILT) ** 2).imag, rate * arc / 2**0.5) < needed:
        yield template._replace(
            start=start + arc * _TAIL_TILT, length=length * _TAIL_TILT, power=1.0
        )
        arc, length = arc + length, 2 * length


def tail_error(level: Level) -> float:
    """The error of cutting a tail short: what is left of the wave there, with a factor to spare."""
    return float(20 * 10 ** -(level.digits + _TAIL_DIGITS))


def _source_grading(level: Level) -> float:
    """How far to shrink the panel that holds the logarithm of a source on the outline."""
    return float(10 ** (-0.7 * level.digits))


def _between(first: _Station, last: _Station, template: Panel, longest: float) -> list[Panel]:
    """The panels from one station to the next. `template` has the frame at the face's start."""

    def anchored(station: _Station, way: int) -> Panel:
        turn = cmath.exp(-1j * template.bend * station.arc) if template.bend else 1
        heading, normal = way * turn * template.heading, turn * template.normal
        return template._replace(anchor=station.position, heading=heading, normal=normal)

    span = last.arc - first.arc if template.bend else abs(last.position - first.position)
    outward, room = anchored(first, 1), span * (0.4 if first.size and last.size else 0.7)
    head, head_end = _ladder(first, outward, room, longest)
    foot, foot_end = _ladder(last, anchored(last, -1), room, longest)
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
