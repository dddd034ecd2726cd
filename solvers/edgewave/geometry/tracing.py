"""An outline as lines and filled polygons, for drawing."""

import math
from typing import Any

import numpy as np

from edgewave.geometry.faces import Face
from edgewave.geometry.outline import Chain, Outline
from edgewave.numerics.arrays import ComplexArray

# An outer ring of points, followed by the rings of its holes.
Rings = list[ComplexArray]

_STEP = math.radians(3)


def face_line(face: Face, reach: float) -> ComplexArray:
    """Points along a face, both ends included. One that goes to infinity ends after `reach`."""
    count = 1 + max(math.ceil(abs(face.bend * face.high) / _STEP) if face.bend else 1, 1)
    low, high = (
        math.copysign(reach, end) if math.isinf(end) else end for end in (face.low, face.high)
    )
    return np.asarray(face.point(np.linspace(low, high, count)))


def regions_of(outline: Outline, reach: float) -> list[tuple[Any, list[Rings]]]:
    """The polygons of the solids, under the label None, and then those of each fill.

    What goes to infinity ends after `reach`.
    """
    import shapely

    def enclosed(chains: list[Chain]) -> Any:
        """The area inside an odd number of the chains."""
        area = shapely.Polygon()
        for chain in chains:
            ring = _ring(outline, chain, reach)
            if len(ring) > 2:
                polygon = shapely.Polygon(np.c_[ring.real, ring.imag])
                area ^= shapely.make_valid(polygon, method="structure", keep_collapsed=False)
        return area

    def rings(area: Any) -> list[Rings]:
        parts = (each for each in shapely.get_parts(area) if each.area > 1e-12 * outline.extent**2)
        return [[shapely.get_coordinates(r) @ [1, 1j] for r in shapely.get_rings(p)] for p in parts]

    areas = {
        medium: enclosed([c for c in outline.chains if c.medium == medium])
        for medium in outline.media
    }
    # What the surroundings' chains enclose is every body, whether solid or filled.
    areas[None] -= shapely.union_all([area for medium, area in areas.items() if medium is not None])
    return [(medium, found) for medium, area in areas.items() if (found := rings(area))]


def _ring(outline: Outline, chain: Chain, reach: float) -> ComplexArray:
    """Points round a chain. One with ends is closed through the body, far away."""
    lines = [face_line(face, reach) for face in chain.faces()]
    if not chain.ends:
        return np.concatenate([line[:-1] for line in lines])
    inside = np.linspace(0, math.tau - outline.horizon.angle, 12)[1:-1]
    far_side = reach * chain.ends[1] * np.exp(1j * inside) if inside[-1] > 1e-9 else []
    return np.concatenate([*(line[:-1] for line in lines), lines[-1][-1:], far_side])
