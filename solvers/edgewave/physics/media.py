"""The wave, and the media that it travels in."""

import cmath
import math
from dataclasses import dataclass

# In m/s.
SPEED_OF_LIGHT = 299_792_458.0
SPEED_OF_SOUND = 343.0  # in air at 20 °C

# The solvers measure lengths in wavelengths, so this is k in the surroundings.
UNIT_WAVENUMBER = math.tau

# What the field u is: Ez, Hz or the pressure.
WAVES = ("E", "H", "sound")


@dataclass(frozen=True)
class Wave:
    """What a material needs to know of a case.

    Attributes:
        kind: One of `WAVES`, or None if the case does not say.
        frequency: In hertz, or None for a case without a unit.
        wavelength: In the case's unit.
    """

    kind: str | None
    frequency: float | None
    wavelength: float


@dataclass(frozen=True)
class Medium:
    """A homogeneous medium, in which div(∇u/p) + k²qu = 0 for the k of the surroundings.

    u and (∂u/∂n)/p are continuous across its surface. `name` keeps equal media apart.
    """

    p: complex
    q: complex
    name: str = ""

    @property
    def index(self) -> complex:
        """The refractive index, on the branch on which a wave does not grow."""
        root = cmath.sqrt(self.p * self.q)
        return -root if root.imag > 0 else root

    @property
    def admittance(self) -> complex:
        """The admittance β of a half-space of the medium, at normal incidence."""
        return self.index / self.p


SURROUNDINGS = Medium(1, 1)
