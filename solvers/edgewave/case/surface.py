"""The impedance face that stands in for a body or a layer of some material."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from edgewave.case.materials import Material
from edgewave.errors import InputError
from edgewave.physics.boundaries import Boundary, Impedance, short_number
from edgewave.physics.media import Wave


@dataclass(frozen=True)
class Surface(Boundary):
    """The impedance face that stands in for a material: a half-space of it, or a layer.

    A layer has a `thickness`, in the case's unit, and lies on metal or, for sound, on a hard wall.

    Examples:
        >>> ew.Surface(ew.NamedMaterial("mineral wool"), thickness=0.05).label
        'mineral wool, 0.05 thick'
    """

    material: Material
    thickness: float | None = None

    @property
    def label(self) -> str:
        return self.material.label + (f", {self.thickness:.4g} thick" if self.thickness else "")

    def to_plain(self) -> dict[str, Any]:
        return self.material.to_dict() | ({"thickness": self.thickness} if self.thickness else {})

    @property
    def is_mirror(self) -> bool:
        return False

    def scaled(self, factor: float) -> Self:
        return replace(self, thickness=self.thickness and self.thickness * factor)

    def at(self, wave: Wave) -> Boundary:
        admittance = self.material.admittance_at(wave)
        if self.thickness:
            tangent = cmath.tan(self._depth(wave))
            # Metal is soft for the wave "E", and every other backing is hard.
            admittance *= -1j / tangent if wave.kind == "E" else 1j * tangent
        if admittance.real < -1e-12 * abs(admittance):
            raise InputError(
                f"the model of {self.label!r} gives an active face at this frequency, with the "
                f"admittance {short_number(admittance)}; give the admittance yourself"
            )
        return Impedance(complex(max(admittance.real, 0.0), admittance.imag))

    def _depth(self, wave: Wave) -> complex:
        """The layer's thickness in radians of its own wave."""
        index = self.material.medium(wave).index
        return math.tau * index * (self.thickness or math.inf) / wave.wavelength

    def caveats(self, wave: Wave) -> tuple[str, ...]:
        if getattr(self.material, "admittance", None):
            return ()
        index = self.material.medium(wave).index
        # At grazing incidence the true admittance is sqrt(1 - 1/n²) times this one.
        worst = abs(cmath.sqrt(1 - index**-2) - 1)
        note = f"An impedance face stands in for {self.material.label}"
        if worst > 0.02:
            note += (
                f", with an admittance that is up to {100 * worst:.0f} % off at grazing incidence"
            )
        return (f"{note}.", *self.material.caveats(wave))


def caveats_on_a_body(face: Surface, wave: Wave) -> Iterator[str]:
    """The sentence that warns of the wave through a body. A ground has no far side."""
    if face.thickness or getattr(face.material, "admittance", None):
        return
    decay = -1 / (math.tau * min(face.material.medium(wave).index.imag, -1e-9))
    if decay > 0.1:
        bodies = f"a body under {3 * decay:.2g} λ thick" if decay < 1e6 else "any body"
        yield (
            f"A face of {face.material.label} lets no wave through, which is poor for "
            f"{bodies}; give such a body a fill."
        )
