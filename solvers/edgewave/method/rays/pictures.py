"""Where the rays run, for drawing: the boundaries of geometrical optics, and the ways to a point.

Lengths are in wavelengths. A line that goes to infinity is cut off after `reach`.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from edgewave.geometry import Outline, Places
from edgewave.method.rays.beams import Beam, Image, Legs, Obstacles
from edgewave.method.rays.links import Link
from edgewave.method.rays.network import source_beams
from edgewave.method.rays.paths import Paths
from edgewave.method.rays.reflections import reflections_for
from edgewave.numerics.arrays import dot
from edgewave.physics.media import UNIT_WAVENUMBER
from edgewave.physics.surfaces import (
    without_black,
)

Path = list[complex]

_ASIDE = 1e-9


class OpticalBoundary(NamedTuple):
    """The edge of the direct wave's shadow, or if `reflected` that of a reflected wave."""

    start: complex
    end: complex
    reflected: bool


def boundaries(outline: Outline, source: Places, reach: float) -> list[OpticalBoundary]:
    """The lines across which geometrical optics jumps.

    Two beams may make up one wave, as in a square corner, and a black face reflects a wave and
    its opposite. So jumps of the same wave are summed, and those that cancel are left out.
    """
    lines: dict[Hashable, OpticalBoundary] = {}
    jumps: Counter[Hashable] = Counter()
    for each in without_black(outline):
        reflections = reflections_for(each, UNIT_WAVENUMBER)
        network = reflections.network
        for beam in source_beams(network, Image.of_source(source))[0]:
            for key, line, jump in _beam_edges(network.obstacles, beam, reach):
                lines[key] = line
                jumps[key] += jump * reflections.of_faces(beam.image.faces)
    return [line for key, line in lines.items() if jumps[key]]


def _beam_edges(
    obstacles: Obstacles, beam: Beam, reach: float
) -> Iterator[tuple[Hashable, OpticalBoundary, int]]:
    """Where the rays on one side of a cut run farther than those on the other.

    Each line comes with a key, which is equal for equal waves, and the side that runs farther.
    """
    image = beam.image
    for cut in beam.cuts:
        labels = cut + _ASIDE * np.array([-1, 1])
        start, travel = obstacles.crossings(image, labels)
        lit = np.searchsorted(image.spans.ravel(), labels) % 2 == 1
        ends = np.where(lit, travel.min(axis=1), start)
        near, far = ends.min(), min(ends.max(), ends.min() + reach)
        if np.isfinite(near) and far - near > 1e-6 * (1 + abs(near)):
            (point,), (way,) = image.rays(np.array([cut]))
            side = image.handedness * (1 if ends[1] > ends[0] else -1)
            line = OpticalBoundary(point + near * way, point + far * way, image.order > 0)
            yield tuple(np.round([line.start, way, near], 5).tolist()), line, side


def ray_paths(
    outline: Outline, source: Places, observer: Places, reach: float
) -> Iterator[tuple[str, Path]]:
    """Each ray from one source to one observer, up to double diffraction, with its part's name."""
    found = (
        ray for each in without_black(outline) for ray in _paths(each, source, observer, reach)
    )
    return iter({(name, *path): (name, path) for name, path in found}.values())


def _paths(
    outline: Outline, source: Places, observer: Places, reach: float
) -> Iterator[tuple[str, Path]]:
    network = reflections_for(outline, UNIT_WAVENUMBER).network
    obstacles, paths = network.obstacles, Paths(network, [(source, observer)], diffracted=True)

    def points(emitter: Image, legs: Legs, index: int, places: Places) -> Path:
        """The corners of one leg, from its emitter to its place."""
        path = _bounces(obstacles, emitter, legs.label[index], legs.order[index])
        end = complex(places.values[0])
        path.append((path or [emitter.origin])[-1] + reach * end if places.far else end)
        return [path[0] - reach * emitter.turn if emitter.plane else emitter.origin, *path]

    for _, legs in paths.optical:
        for index, order in enumerate(legs.order):
            name = "reflected" if order else "direct"
            yield name, points(Image.of_source(source), legs, index, observer)
    for family in (*paths.single(), *paths.double()):
        first, last = (Image.of_corner(outline.corners[i]) for i in (family.first, family.last))
        between = _link_bounces(obstacles, first, family.link) if family.link else []
        for name, chosen in family.by_name():
            for index in np.flatnonzero(chosen).tolist():
                way_in = points(first, family.before, index, source)
                yield name, [*way_in[::-1], *between, *points(last, family.after, index, observer)]


def _bounces(obstacles: Obstacles, image: Image, label: float, count: int) -> Path:
    # A little aside, since a ray that goes exactly into a corner meets neither face.
    labels, points = np.array([label + _ASIDE]), []
    for _ in range(count):
        travel = obstacles.crossings(image, labels)[1][0]
        if not np.isfinite(travel.min()):
            break
        (point,), (way,) = image.rays(labels)
        points.append(complex(point + travel.min() * way))
        image = image.reflected(obstacles.outline, int(travel.argmin()), image.spans)
    return points


def _link_bounces(obstacles: Obstacles, corner: Image, link: Link) -> Path:
    if link.grazes is None:
        return _bounces(obstacles, corner, link.departure, link.order)
    (start,), (way,) = corner.rays(np.array([link.departure]))
    ahead = dot(obstacles.vertices[link.second] - start, way)
    return [complex(start + way * (link.length + ahead) / 2)]  # where it turns back, if it does
