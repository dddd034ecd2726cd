"""Where the rays run, for drawing: the boundaries of geometrical optics, and the ways to a point.

Lengths are in wavelengths. A line that goes to infinity is cut off after `reach`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from edgewave.geometry import Outline, Places
from edgewave.method.rays.beams import NONE, Beams, Legs, Obstacles
from edgewave.method.rays.links import Link
from edgewave.method.rays.network import Network
from edgewave.method.rays.part_names import HIGHER_ORDERS
from edgewave.method.rays.paths import Paths
from edgewave.method.rays.reflections import PATH_BY_PATH, Reflections, network_of
from edgewave.numerics.arrays import dot
from edgewave.physics.surfaces import without_black

Path = list[complex]

_ASIDE = 1e-9


class OpticalBoundary(NamedTuple):
    """The edge of the direct wave's shadow, or if `reflected` that of a reflected wave."""

    start: complex
    end: complex
    reflected: bool


def boundaries(outline: Outline, source: Places, reach: float) -> list[OpticalBoundary]:
    """The lines across which geometrical optics jumps.

    The sides of two beams may lie on one ray, and a black face reflects a wave and its opposite.
    So the jumps along each ray are summed, and those that cancel are left out.
    """
    rays: dict[tuple[complex, ...], tuple[complex, complex, bool]] = {}
    changes: dict[tuple[complex, ...], Counter[float]] = defaultdict(Counter)
    # A ray beside one that runs along an endless face meets that face beyond this.
    horizon = 1e4 * (1 + outline.extent + abs(source.values[0]))
    for each in without_black(outline):
        network = network_of(each, PATH_BY_PATH)
        obstacles, beams = network.obstacles, network.source_beams(source)[0]
        signs = Reflections(obstacles, beams).signs
        for labels, side in ((beams.low, 1), (beams.high, -1)):
            some, labels = beams.take(bounded := np.isfinite(labels)), labels[bounded]
            points, ways = some.rays(labels)
            inside = labels + side * _ASIDE
            near = obstacles.start(some, inside)
            far = np.where(
                some.stop == NONE, np.inf, obstacles.travel(*some.rays(inside), some.stop)
            )
            jumps = side * some.hand * signs[bounded]
            for point, way, order, start, end, jump in zip(
                points, ways, some.order, near, far, jumps, strict=True
            ):
                rays[key := tuple(np.round([point, way], 5).tolist())] = (
                    complex(point),
                    complex(way),
                    bool(order),
                )
                changes[key][float(np.clip(start, -horizon, horizon))] += jump
                changes[key][float(np.clip(end, -horizon, horizon))] -= jump
    lines = []
    for key, (point, way, reflected) in rays.items():
        marks = sorted(changes[key])
        for start, end, jump in zip(
            marks, marks[1:], accumulate(map(changes[key].__getitem__, marks)), strict=False
        ):
            if jump and start > -horizon and end - start > 1e-6 * (1 + abs(start)):
                lines.append(
                    OpticalBoundary(
                        point + start * way, point + min(end, start + reach) * way, reflected
                    )
                )
    return lines


def ray_paths(
    outline: Outline, source: Places, observer: Places, reach: float
) -> Iterator[tuple[str, Path]]:
    """Each ray from one source to one observer over two edges at most, with its part's name.

    The rays over more edges are stood for by the shortest, if no other ray is as short.
    """
    found = (
        ray for each in without_black(outline) for ray in _paths(each, source, observer, reach)
    )
    return iter({(name, *path): (name, path) for name, path in found}.values())


def _paths(
    outline: Outline, source: Places, observer: Places, reach: float
) -> Iterator[tuple[str, Path]]:
    network = network_of(outline, PATH_BY_PATH)
    obstacles, paths = network.obstacles, Paths(network, [(source, observer)], diffracted=True)

    def points(beams: Beams, legs: Legs, index: int, places: Places) -> Path:
        """The corners of one leg, from its emitter to its place."""
        path = _corners(obstacles, beams, legs.beam[index], legs.label[index])
        way = beams.take([legs.beam[index]]).rays(legs.label[[index]])[1][0]
        path.append(path[-1] + reach * way if places.far else complex(places.values[0]))
        return [path[1] + reach * source.values[0], *path[1:]] if beams.is_plane else path

    def over(before: Legs, i: int, links: list[Link], after: Legs, j: int) -> Path:
        between = [point for link in links for point in _link_corners(network, link)][1:]
        way_in, way_out = (
            points(network.beams, before, i, source),
            points(network.beams, after, j, observer),
        )
        return [*way_in[::-1], *between, *way_out[not links :]]

    for beams, legs in paths.optical:
        for index, order in enumerate(legs.order):
            yield "reflected" if order else "direct", points(beams, legs, index, observer)
    for family in (*paths.single(), *paths.double()):
        for name, chosen in family.by_name():
            for index in np.flatnonzero(chosen).tolist():
                yield (
                    name,
                    over(
                        family.before,
                        index,
                        [family.link] if family.link else [],
                        family.after,
                        index,
                    ),
                )
    if len(paths.outgoing.place):
        first, links, last = paths.shortest_diffracted()
        if len(links) > 1:
            yield HIGHER_ORDERS, over(paths.incoming, first, links, paths.outgoing, last)


def _corners(obstacles: Obstacles, beams: Beams, row: int, label: float) -> Path:
    """The emitter of a ray in a beam, and the points at which the ray has been reflected."""
    order = beams.order[row]
    while beams.parent[row] != NONE:
        row = beams.parent[row]
    # A little aside, since a ray that goes exactly into a corner meets neither face.
    ray, labels = beams.take([row]), np.array([label + _ASIDE])
    points = [complex(ray.origin[0])]
    for _ in range(order):
        if (face := obstacles.first_face(ray, labels))[0] == NONE:
            break
        start, way = ray.rays(labels)
        points.append(complex((start + obstacles.travel(start, way, face) * way)[0]))
        ray = obstacles.reflected(ray._replace(stop=face))
    return points


def _link_corners(network: Network, link: Link) -> Path:
    """The points of a link, without its end."""
    obstacles = network.obstacles
    if link.grazes == NONE or not link.order:
        return _corners(obstacles, network.beams, link.beam, link.departure)
    # Along a face, it turns back at a square corner.
    corner = obstacles.outline.corners[link.first]
    way = -corner.face0.heading * np.exp(1j * link.departure)
    ahead = dot(obstacles.vertices[link.second] - corner.position, way)
    return [corner.position, complex(corner.position + way * (link.length + ahead) / 2)]
