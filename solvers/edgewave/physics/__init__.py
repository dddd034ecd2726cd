"""Media, boundaries, materials and Green's functions."""

from edgewave.physics.boundaries import BLACK, HARD, SOFT, Boundary, Impedance
from edgewave.physics.materials import CONDUCTIVITIES, MATERIALS, Absorber, Conductor
from edgewave.physics.media import SPEED_OF_LIGHT, SPEED_OF_SOUND, WAVES, Medium, Wave
from edgewave.physics.surfaces import casts_endless_shadow

__all__ = [
    "BLACK",
    "CONDUCTIVITIES",
    "HARD",
    "MATERIALS",
    "SOFT",
    "SPEED_OF_LIGHT",
    "SPEED_OF_SOUND",
    "WAVES",
    "Absorber",
    "Boundary",
    "Conductor",
    "Impedance",
    "Medium",
    "Wave",
    "casts_endless_shadow",
]
