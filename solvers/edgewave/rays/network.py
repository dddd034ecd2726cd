"""All that the rays need to know of an outline, whatever the source and the scan."""

import math
from dataclasses import dataclass

from edgewave.cache import prepared
from edgewave.model.outline import Outline
from edgewave.rays.beams import Beam, Image, Obstacles
from edgewave.rays.links import Link, links_along_faces, links_through_space

_MOST_REFLECTIONS = 12
_MOST_BEAMS = 1200
_MOST_DOUBLE_REFLECTIONS = 2
_MOST_LINKS = 400


@dataclass(frozen=True, eq=False)
class Network:
    """The beams from each diffracting corner, and the links between those corners.

    A ray takes at most `reflections` reflections (inf if none ever takes more than is traced), and
    a doubly diffracted one at most `double_reflections`; -1 leaves only the links along faces.
    These depend on the outline alone, which keeps the rays reciprocal.
    """

    obstacles: Obstacles
    beams: dict[int, list[Beam]]
    links: list[Link]
    reflections: float
    double_reflections: int

    @property
    def nbytes(self) -> int:
        return 1000 * (sum(map(len, self.beams.values())) + len(self.links) + 10)

    @property
    def reflects(self) -> bool:
        """Whether any diffracted ray meets a face again."""
        return self.reflections == 0 or any(len(tree) > 1 for tree in self.beams.values())


def network_for(outline: Outline) -> Network:
    return prepared(("rays", outline), lambda: _build(outline))


def _build(outline: Outline) -> Network:
    obstacles = Obstacles(outline)
    edges = [index for index, corner in enumerate(outline.corners) if corner.diffracts]
    emitters = [Image.of_corner(outline.corners[edge]) for edge in edges]
    trees, reflections = obstacles.follow(emitters, _MOST_REFLECTIONS, _MOST_BEAMS)
    beams = dict(zip(edges, trees, strict=True))
    links = [link for edge in edges for link in links_along_faces(outline, edge)]
    reached = -1
    for order in range(int(min(_MOST_DOUBLE_REFLECTIONS, reflections)) + 1):
        more = [
            link
            for edge, tree in beams.items()
            for beam in tree
            if beam.image.order == order
            for link in links_through_space(obstacles, edge, beam)
        ]
        if more and len(links) + len(more) > _MOST_LINKS:
            break
        links, reached = links + more, order
    return Network(obstacles, beams, links, reflections, reached)


def source_beams(network: Network, source: Image) -> tuple[list[Beam], bool]:
    """The beams of geometrical optics, and whether that is all of them."""
    # The narrowest wedge takes 1800 reflections on each face.
    (beams,), cut_at = network.obstacles.follow([source], network.reflections, most_beams=4000)
    return beams, cut_at == math.inf
