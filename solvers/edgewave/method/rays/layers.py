"""What lies behind a face of a fill, as a stack of flat layers: the transmission-line model."""

from typing import Any, NamedTuple

import numpy as np

from edgewave.geometry import Face, Outline, Places
from edgewave.geometry.outline import once_per_outline
from edgewave.method.rays.beams import Beams, Obstacles
from edgewave.method.rays.facets import faceted
from edgewave.physics import Boundary, Medium
from edgewave.physics.media import UNIT_WAVENUMBER


class Layers(NamedTuple):
    """Media with their thicknesses in wavelengths, and the solid's boundary behind them, if any.

    `cosine` is that of the grazing angle in the surroundings.
    """

    stack: list[tuple[Medium, float]]
    backing: Boundary | None

    @property
    def passing(self) -> float:
        """The share of the amplitude that the losses leave to a wave that goes straight through."""
        losses = sum(medium.index.imag * thickness for medium, thickness in self.stack)
        return 0.0 if self.backing else float(np.exp(UNIT_WAVENUMBER * losses))

    def _in_front(self, cosine: Any, slope: Any, value: Any) -> tuple[Any, Any]:
        """∂u/∂n over jk, and u, in front of the stack from those behind it, less its delay."""
        for medium, thickness in reversed(self.stack):
            across = _across(medium, cosine)
            own, back = across / medium.p, np.exp(-2j * UNIT_WAVENUMBER * across * thickness)
            even, odd = (1 + back) / 2, (1 - back) / 2
            slope, value = even * slope + odd * own * value, even * value + odd * slope / own
        return slope, value

    def admittance(self, cosine: float) -> complex:
        """The admittance of the front face. With no solid behind it, the first layer's own."""
        if self.backing is None:
            return complex(_across(self.stack[0][0], cosine) / self.stack[0][0].p)
        backing = self.backing.mean_of()
        slope, value = self._in_front(
            cosine, *(backing[0].condition() if len(backing) == 1 else (1, 1))
        )
        return complex(slope / (value or 1e-12))

    def coefficients(self, cosine: Any) -> tuple[Any, Any]:
        """The reflection at the front face, and the transmission relative to free space."""
        sine = np.sqrt(np.maximum(1 - cosine**2, 1e-12))
        slope, value = self._in_front(cosine, sine, 1)
        delay = sum(
            (_across(medium, cosine) - sine) * thickness for medium, thickness in self.stack
        )
        arriving = (sine * value + slope) / (2 * sine)
        return value / arriving - 1, np.exp(-1j * UNIT_WAVENUMBER * delay) / arriving


def _across(medium: Medium, cosine: Any) -> Any:
    """The part of the refractive index that is at right angles to the layers."""
    root = np.sqrt(medium.index**2 - cosine**2 - 1e-14j)
    return np.where(root.imag > 0, -root, root)


@once_per_outline
def _obstacles(outline: Outline) -> Obstacles:
    return Obstacles(faceted(outline, 0.2))


def layers_behind(outline: Outline, face: Face) -> Layers:
    """The layers that a ray crosses which enters a face squarely, near its middle."""
    obstacles, stack, reached = _obstacles(outline), list[tuple[Medium, float]](), 0.0
    faces, twins = obstacles.outline.faces, obstacles.outline.twins
    # Off the middle, where the ray would often meet a corner.
    along = np.array([0.4817 * face.high])
    start, way = face.point(along), -face.normal_at(along)
    ray = Beams.of_source(Places(start, False)).take([0])
    for _ in faces:
        ray = ray._replace(origin=start + way * (reached + 1e-10 * (1 + outline.extent)), turn=way)
        face = faces[index := int(obstacles.first_face(ray, np.zeros(1))[0])]
        distance = float(obstacles.travel(start, way, index)[0])
        # The ray may start a hair outside the facets of an arc.
        stack += [(face.medium, distance - reached)] * (face.medium is not None)
        reached = distance
        if face.boundary is not None or (stack and faces[twins[index]].medium is None):
            break
    return Layers(stack, face.boundary)
