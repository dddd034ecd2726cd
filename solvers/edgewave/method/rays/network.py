"""All that the rays need to know of an outline, whatever the source and the scan."""

import math
from dataclasses import dataclass

import numpy as np

from edgewave.geometry import Outline
from edgewave.method.rays.beams import Beam, Image, Obstacles
from edgewave.method.rays.links import Link, links_along_faces, links_through_space

_MOST_REFLECTIONS = 12
_MOST_BEAMS = 1200
_MOST_LINKS = 400


@dataclass(frozen=True, eq=False)
class Network:
    """The beams from each diffracting corner, and the links between those corners.

    A ray takes at most `reflections` reflections, and a doubly diffracted one at most
    `double_reflections`. Either is inf where no ray is left out. They depend on the outline
    alone, which keeps the rays reciprocal.
    """

    obstacles: Obstacles
    beams: dict[int, list[Beam]]
    links: list[Link]
    reflections: float
    double_reflections: float

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        beams, links = sum(map(len, self.beams.values())), len(self.links)
        return 1000 * (beams + links + 10)

    @property
    def crosses_space(self) -> bool:
        """Whether some edge lights another other than along a face."""
        return self.double_reflections < math.inf or any(link.grazes is None for link in self.links)


def network_for(outline: Outline, edges: tuple[int, ...]) -> Network:
    """The network of an outline, of which the corners `edges` diffract."""
    obstacles = Obstacles(outline)
    emitters = [Image.of_corner(outline.corners[edge]) for edge in edges]
    trees, reflections = obstacles.follow(emitters, _MOST_REFLECTIONS, _MOST_BEAMS)
    beams = dict(zip(edges, trees, strict=True))
    links = [link for edge in edges for link in links_along_faces(outline, beams, edge)]
    deepest = max((tree[-1].image.order for tree in trees), default=0)
    for order in range(deepest + 1):
        more = [
            link
            for edge, tree in beams.items()
            for link in links_through_space(
                obstacles,
                np.array(edges),
                edge,
                [beam for beam in tree if beam.image.order == order],
            )
        ]
        if more and len(links) + len(more) > _MOST_LINKS:
            return Network(obstacles, beams, links, reflections, max(order - 1, 0))
        links += more
    return Network(obstacles, beams, links, reflections, reflections)


def source_beams(network: Network, source: Image) -> tuple[list[Beam], bool]:
    """The beams of geometrical optics, and whether that is all of them."""
    # The narrowest wedge takes 1800 reflections on each face.
    (beams,), cut_at = network.obstacles.follow([source], network.reflections, most_beams=4000)
    return beams, cut_at == math.inf
