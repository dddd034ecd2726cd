from dataclasses import dataclass
from typing import Annotated

import numpy as np

from edgewave.case.fields import BOUNDARIES, Boundary, ChoiceForEach, Pair, PointList
from edgewave.case.limits import MOST_VERTICES
from edgewave.case.scene import Scene
from edgewave.errors import InputError
from edgewave.geometry.outline import Outline
from edgewave.numerics.arrays import ComplexArray, cross


@dataclass(frozen=True)
class Polygon(Scene):
    """Any simple closed polygon. Side i runs from vertex i to vertex i + 1."""

    kind = "polygon"
    title = "Polygon"
    example = {
        "scene": {"vertices": [[-1.5, -1.0], [2.0, -1.0], [0.0, 1.5]], "boundary": "soft"},
        "source": {"kind": "line", "x": -4.0, "y": 2.0},
        "scan": {"kind": "arc", "radius": 3.0, "start": 0.0, "stop": 360.0, "count": 721},
    }

    vertices: Annotated[
        tuple[Pair, ...],
        PointList("Vertices", "[x, y] pairs, in order round the body", 3, MOST_VERTICES),
    ]
    boundary: Annotated[
        Boundary | tuple[Boundary, ...],
        ChoiceForEach("Boundary", "One for all sides, or one for each", BOUNDARIES, MOST_VERTICES),
    ]

    def _ring(self) -> ComplexArray:
        """The vertices, less a last one that only repeats the first, as drawing programs write."""
        ring = np.array(self.vertices).view(complex).ravel()
        return ring[:-1] if len(ring) > 3 and ring[0] == ring[-1] else ring

    def check(self) -> None:
        ring = self._ring()
        if not isinstance(self.boundary, str) and len(self.boundary) != len(ring):
            raise InputError(
                f"scene.boundary has {len(self.boundary)} entries for {len(ring)} sides; "
                "give one value, or one for each side"
            )
        _check_simple(_normalized(ring))

    def outline(self) -> Outline:
        ring = self._ring()
        sides = [self.boundary] * len(ring) if isinstance(self.boundary, str) else self.boundary
        order = list(range(len(ring)))
        shape = _normalized(ring)
        if cross(shape - shape[0], np.roll(shape, -1) - shape[0]).sum() < 0:
            order.reverse()
            sides = [sides[vertex - 1] for vertex in order]
        return Outline(
            tuple(ring[order].tolist()), tuple(sides), numbers=tuple(i + 1 for i in order)
        )


def _normalized(ring: ComplexArray) -> ComplexArray:
    coordinates = ring.view(float)
    return np.asarray((coordinates / (np.abs(coordinates).max() or 1.0)).view(complex))


def _check_simple(ring: ComplexArray) -> None:
    """Refuse sides that cross, touch or vanish. The coordinates are at most 1."""
    count, slack = len(ring), 1e-12
    steps = np.roll(ring, -1) - ring
    if (repeated := np.flatnonzero(np.abs(steps) < slack)).size:
        i = repeated[0]
        raise InputError(
            f"scene.vertices[{i}] and [{(i + 1) % count}] are the same point; remove one of them"
        )
    # Vertex j in the frame of side i, which runs from 0 to 1.
    local = (ring - ring[:, None]) / steps[:, None]
    gap = np.abs(local - np.clip(local.real, 0, 1)) * np.abs(steps)[:, None]
    ahead = (np.arange(count) - np.arange(count)[:, None]) % count
    side = np.sign(local.imag) * (np.abs(local.imag * steps[:, None]) > slack)
    straddles = side * np.roll(side, -1, axis=1) < 0
    if (crossing := np.argwhere(straddles & straddles.T)).size:
        i, j = crossing[0]
        raise InputError(
            f"scene.vertices cross themselves: the side from vertices[{i}] meets the side from "
            f"vertices[{j}]; list them in order round the body"
        )
    if (touch := np.argwhere((gap < slack) & (ahead > 1))).size:
        i, j = touch[0]
        raise InputError(
            f"scene.vertices[{j}] lies on the side from vertices[{i}]; "
            "a polygon must enclose an area and must not touch or cross itself"
        )
