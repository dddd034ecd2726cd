"""All that the rays need to know of an outline, whatever the source and the scan."""

import math
from dataclasses import dataclass

import numpy as np

from edgewave.geometry import Outline, Places
from edgewave.method.rays.beams import NONE, Beams, Depth, Fading, Obstacles
from edgewave.method.rays.links import Link, links_of
from edgewave.method.rays.retracing import beams_of
from edgewave.numerics.arrays import IntArray


@dataclass(frozen=True, eq=False)
class Network:
    """The beams from the corners that diffract, and the table of links between those `edges`.

    A beam takes at most `reflections` reflections, and a link at most `link_reflections`. Either
    is inf where no ray is left out. They depend on the outline alone, which keeps the rays
    reciprocal.
    """

    obstacles: Obstacles
    fading: Fading | None
    edges: IntArray
    beams: Beams
    links: Link
    reflections: float
    link_reflections: float

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return 200 * (self.beams.size + len(self.links.first) + 50)

    @property
    def is_large(self) -> bool:
        """Whether it has so many links that detail must give way to speed."""
        return len(self.links.first) > 600

    @property
    def crosses_space(self) -> bool:
        """Whether some edge lights another other than along a face."""
        return self.link_reflections < math.inf or bool((self.links.grazes == NONE).any())

    def source_beams(self, source: Places) -> tuple[Beams, float]:
        """The beams of geometrical optics, and the order at which they were cut off, or inf."""
        # The narrowest wedge takes 1800 reflections on each face.
        depth = Depth(self.reflections, 30_000)
        return beams_of(self.obstacles, Beams.of_source(source), depth, self.fading)


def network_for(
    outline: Outline,
    edges: IntArray,
    fading: Fading | None,
    depth: Depth,
    most_links: int,
    trims: bool,
) -> Network:
    """The network of an outline, of which the corners `edges` diffract."""
    obstacles = Obstacles(outline)
    rays = Beams.of_corners({edge: outline.corners[edge] for edge in edges.tolist()})
    beams, reflections = beams_of(obstacles, rays, depth, fading)
    links, deepest = links_of(obstacles, beams, edges), reflections
    counts = np.bincount(links.order[links.grazes == NONE]).cumsum()
    if len(counts) > 1 and counts[-1] > most_links:
        deepest = max(int(np.searchsorted(counts, most_links, "right")) - 1, 0)
        links = links.take((links.order <= deepest) | (links.grazes != NONE))
        if trims:
            last = max(deepest, links.order.max())
            beams, reflections = beams.take(beams.order <= last), deepest
    return Network(obstacles, fading, edges, beams, links, reflections, deepest)
