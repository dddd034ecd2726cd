"""What the boundaries do to the rays of an outline: which corners diffract, and the rays' signs."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from edgewave.geometry import Outline
from edgewave.method.rays.beams import Beam
from edgewave.method.rays.higher_orders import Circuit, circuit_of
from edgewave.method.rays.links import Link
from edgewave.method.rays.network import network_for
from edgewave.numerics.arrays import IntArray
from edgewave.numerics.cache import prepared
from edgewave.physics.surfaces import diffracts


class Reflections:
    """An outline's network of rays, with the reflection coefficients along its ways.

    Attributes:
        of_edge: For each diffracting corner, the coefficient of each of its beams.
    """

    def __init__(self, outline: Outline, wavenumber: float) -> None:
        self.outline, self.wavenumber = outline, wavenumber
        self._signs = [face.boundary.sign for face in outline.faces]
        edges = tuple(index for index, corner in enumerate(outline.corners) if diffracts(corner))
        self.network = network_for(outline, edges)
        self.of_edge = {edge: self.of_beams(beams) for edge, beams in self.network.beams.items()}
        self.nbytes = self.network.nbytes + 16 * (4 * len(edges)) ** 2

    def of_faces(self, faces: Sequence[int]) -> int:
        """The product of the coefficients of some faces."""
        return math.prod(self._signs[face] for face in faces)

    def of_beams(self, beams: Sequence[Beam]) -> IntArray:
        """The coefficient of each beam."""
        return np.array([self.of_faces(beam.image.faces) for beam in beams])

    def along(self, link: Link) -> int:
        """The coefficient of the face that a link grazes, or 0 if it crosses open space."""
        return 0 if link.grazes is None else int(self._signs[link.grazes])

    @cached_property
    def circuit(self) -> Circuit:
        """The rays that run on along hard faces."""
        hard = {
            link: self.of_faces(link.faces) for link in self.network.links if self.along(link) > 0
        }
        return circuit_of(self.outline, hard, self.wavenumber)


def reflections_for(outline: Outline, wavenumber: float) -> Reflections:
    """The reflections of an outline, which are kept for the next source."""
    return prepared(("rays", outline, wavenumber), lambda: Reflections(outline, wavenumber))
