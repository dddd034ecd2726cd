"""The table of named materials, and the models that give their constants at a frequency."""

import math
from dataclasses import dataclass

from scipy import constants

# In S/m, at 20 °C. None of these is magnetic.
CONDUCTIVITIES = {
    "silver": 6.30e7,
    "copper": 5.96e7,
    "gold": 4.11e7,
    "aluminium": 3.77e7,
    "brass": 1.59e7,
    "stainless steel": 1.45e6,
}

# Z/ρc = 1 + A - jB and k/k0 = 1 + C - jD. Each of the four is a·(1000·f/σ)^-n, given as (a, n).
POROUS_MODELS = {
    "miki": ((5.50, 0.632), (8.43, 0.632), (7.81, 0.618), (11.41, 0.618)),
    "delany-bazley": ((9.08, 0.75), (11.9, 0.73), (10.8, 0.70), (10.3, 0.59)),
}
# The f/σ, in m³/kg, over which Delany and Bazley measured.
POROUS_RANGE = (0.01, 1.0)


@dataclass(frozen=True)
class Entry:
    """A named material: where its figures come from, and for which frequencies, in hertz."""

    source: str
    low: float
    high: float


@dataclass(frozen=True)
class Conductor(Entry):
    """A non-magnetic material with ε' = a·f^b and a conductivity of c·f^d S/m, for f in GHz."""

    a: float
    b: float
    c: float
    d: float

    def permittivity(self, frequency: float) -> complex:
        """The relative permittivity at a frequency in hertz."""
        gigahertz = frequency / 1e9
        loss = self.c * gigahertz**self.d / (math.tau * frequency * constants.epsilon_0)
        return complex(self.a * gigahertz**self.b, -loss)


@dataclass(frozen=True)
class Absorber(Entry):
    """A porous material for sound, by its flow resistivity in Pa·s/m²."""

    flow_resistivity: float


def porous(flow_resistivity: float, frequency: float, model: str) -> tuple[complex, complex]:
    """The characteristic impedance and the wavenumber of a porous medium, relative to air.

    The power laws are those of Delany and Bazley (1970) and of Miki (1990).
    """
    x = 1000 * frequency / flow_resistivity
    resistance, reactance, phase, decay = (a * x**-n for a, n in POROUS_MODELS[model])
    return complex(1 + resistance, -reactance), complex(1 + phase, -decay)


def _itu(low: float, high: float, *law: float) -> Conductor:
    return Conductor("ITU-R P.2040-3, table 3", 1e9 * low, 1e9 * high, *law)


def _ground(letter: str, kilo: float) -> Absorber:
    return Absorber(f"CNOSSOS-EU ground class {letter}, with Miki's model", 20, 20e3, 1e3 * kilo)


MATERIALS: dict[str, Conductor | Absorber] = {
    **{
        name: Conductor("its conductivity at 20 °C", 1e3, 1e12, 1, 0, conductivity, 0)
        for name, conductivity in CONDUCTIVITIES.items()
    },
    "concrete": _itu(1, 100, 5.24, 0, 0.0462, 0.7822),
    "brick": _itu(1, 40, 3.91, 0, 0.0238, 0.16),
    "plasterboard": _itu(1, 100, 2.73, 0, 0.0085, 0.9395),
    "wood": _itu(0.001, 100, 1.99, 0, 0.0047, 1.0718),
    "glass": _itu(0.1, 100, 6.31, 0, 0.0036, 1.3394),
    "ceiling board": _itu(1, 100, 1.48, 0, 0.0011, 1.075),
    "chipboard": _itu(1, 100, 2.58, 0, 0.0217, 0.78),
    "plywood": _itu(1, 40, 2.71, 0, 0.33, 0),
    "marble": _itu(1, 60, 7.074, 0, 0.0055, 0.9262),
    "floorboard": _itu(50, 100, 3.66, 0, 0.0044, 1.3515),
    "very dry ground": _itu(1, 10, 3, 0, 0.00015, 2.52),
    "medium dry ground": _itu(1, 10, 15, -0.1, 0.035, 1.63),
    "wet ground": _itu(1, 10, 30, -0.4, 0.15, 1.30),
    "snow": _ground("A", 12.5),
    "forest floor": _ground("B", 31.5),
    "loose soil": _ground("C", 80),
    "grass": _ground("D", 200),
    "compacted field": _ground("E", 500),
    "gravel road": _ground("F", 2000),
    "asphalt": _ground("G", 20000),
    "mineral wool": Absorber("a typical flow resistivity, with Miki's model", 20, 20e3, 20e3),
}
