"""Where the rays run, for drawing: the boundaries of geometrical optics, and the ways to a point.

Lengths are in wavelengths. A line that goes to infinity is cut off after `reach`.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from edgewave.geometry.outline import Outline
from edgewave.geometry.places import Places
from edgewave.method.rays.beams import Beam, Image, Obstacles
from edgewave.method.rays.links import Link
from edgewave.method.rays.network import network_for, source_beams
from edgewave.numerics.arrays import dot

Path = list[complex]

_ASIDE = 1e-9


class Boundary(NamedTuple):
    """The edge of the direct wave's shadow, or if `reflected` that of a reflected wave."""

    start: complex
    end: complex
    reflected: bool


def boundaries(outline: Outline, source: Places, reach: float) -> list[Boundary]:
    """The lines across which geometrical optics jumps.

    Two beams may make up one wave, as in a square corner, and a black face reflects a wave and
    its opposite. So jumps of the same wave are summed, and those that cancel are left out.
    """
    lines: dict[Hashable, Boundary] = {}
    jumps: Counter[Hashable] = Counter()
    for each in outline.without_black():
        network = network_for(each)
        for beam in source_beams(network, Image.of_source(source))[0]:
            for key, line, jump in _beam_edges(network.obstacles, beam, reach):
                lines[key] = line
                jumps[key] += jump
    return [line for key, line in lines.items() if jumps[key]]


def _beam_edges(
    obstacles: Obstacles, beam: Beam, reach: float
) -> Iterator[tuple[Hashable, Boundary, int]]:
    """Where the rays on one side of a cut run farther than those on the other.

    Each line comes with a key, which is equal for equal waves, and the sign of its jump.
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
            line = Boundary(point + near * way, point + far * way, image.order > 0)
            yield tuple(np.round([line.start, way, near], 5).tolist()), line, image.sign * side


def ray_paths(
    outline: Outline, source: Places, observer: Places, reach: float
) -> Iterator[tuple[str, Path]]:
    """Each ray from one source to one observer, up to double diffraction, with its part's name."""
    found = (
        ray for each in outline.without_black() for ray in _paths(each, source, observer, reach)
    )
    return iter({(name, *path): (name, path) for name, path in found}.values())


def _paths(
    outline: Outline, source: Places, observer: Places, reach: float
) -> Iterator[tuple[str, Path]]:
    network = network_for(outline)
    obstacles, lamp = network.obstacles, Image.of_source(source)

    def ways(beams: list[Beam], emitter: Image, places: Places) -> Iterator[tuple[int, Path]]:
        # A place on an edge is at no distance from it, and its curvature is not needed here.
        with np.errstate(divide="ignore"):
            legs, end = obstacles.legs(beams, places)[0], complex(places.values[0])
        for label, order in zip(legs.label.tolist(), legs.order.tolist(), strict=True):
            path = _bounces(obstacles, emitter, label, order)
            path.append((path or [emitter.origin])[-1] + reach * end if places.far else end)
            first = path[0] - reach * emitter.turn if emitter.plane else emitter.origin
            yield order, [first, *path]

    for order, path in ways(source_beams(network, lamp)[0], lamp, observer):
        yield "reflected" if order else "direct", path
    corners = {edge: Image.of_corner(obstacles.outline.corners[edge]) for edge in network.beams}
    incoming, outgoing = (
        {edge: list(ways(network.beams[edge], image, places)) for edge, image in corners.items()}
        for places in (source, observer)
    )

    def joined(
        name: str, first: int, last: int, between: Path, order: int, most: float
    ) -> Iterator[tuple[str, Path]]:
        for (before, way_in), (after, way_out) in product(incoming[first], outgoing[last]):
            if (orders := before + order + after) <= most:
                yield name + ", reflected" * (orders > 0), [*way_in[::-1], *between, *way_out]

    for edge in corners:
        yield from joined(f"edge {outline.number(edge)}", edge, edge, [], 0, network.reflections)
    for link in network.links:
        name = f"edges {outline.number(link.first)}→{outline.number(link.second)}"
        between = _link_bounces(obstacles, corners[link.first], link)
        yield from joined(name, *link[:2], between, link.order, network.double_reflections)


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
    if not link.along:
        return _bounces(obstacles, corner, link.departure, link.order)
    (start,), (way,) = corner.rays(np.array([link.departure]))
    ahead = dot(obstacles.vertices[link.second] - start, way)
    return [complex(start + way * (link.length + ahead) / 2)]  # where it turns back, if it does
