"""The kernels of the single and the double layer, and the free waves that drive them.

G = -(j/4)·H0(kr) is Green's function. The wavenumber k is an argument, and may be complex.
"""

from typing import Any

import numpy as np

from edgewave.geometry import Places
from edgewave.method.bie.mesh import Targets
from edgewave.numerics.arrays import ComplexArray, dot
from edgewave.numerics.hankel import h0, h1, hankels
from edgewave.numerics.phase import cis, square_root

# Which layers a panel carries. They add as bits.
SINGLE, DOUBLE = 1, 2


def layer_kernels(
    layers: int, k: complex, along: Any, across: Any, coupling: tuple[Any, Any] | None
) -> list[ComplexArray]:
    """(1 - j·coupling·∇) of G for a single layer, and then of -∂G/∂n' for a double one.

    The target and the coupling are given in the frame of the source's heading and normal.
    """
    r = square_root(along * along + across * across)
    kr, kernels = k * r, []
    if coupling is None:
        if layers == SINGLE:
            return [-0.25j * h0(kr)]
        zeroth, first = (None, h1(kr)) if layers == DOUBLE else hankels(kr)
        double = first * (0.25j * k * (across / r))
        return [double] if zeroth is None else [-0.25j * zeroth, double]
    zeroth, first = hankels(kr)
    inverse = 1 / r
    radial = (along * coupling[0] + across * coupling[1]) * inverse
    if layers & SINGLE:
        kernels.append(-0.25j * zeroth + first * (0.25 * k * radial))
    if layers & DOUBLE:
        both = across * radial * inverse
        first *= (coupling[1] - 2 * both + 1j * across) * (0.25 * k * inverse)
        kernels.append(first + zeroth * (0.25 * k * k * both))
    return kernels


def plane_waves(targets: Targets, directions: ComplexArray, k: complex) -> ComplexArray:
    """The plane wave from each direction at each target, shape (targets, directions)."""
    slope = 1 + k * dot(targets.coupling[:, None], directions)
    return np.asarray(slope * cis(k * targets.coordinate(0j, directions)))


def line_waves(targets: Targets, sources: ComplexArray, k: complex) -> ComplexArray:
    """The wave H0 of each line source at each target, shape (targets, sources)."""
    x, y = targets.coordinate(sources, 1 + 0j), targets.coordinate(sources, 1j)
    coupling = targets.coupling[:, None]
    return 4j * layer_kernels(SINGLE, k, x, y, (coupling.real, coupling.imag))[0]


def free_waves(targets: Targets, sources: Places, k: complex) -> ComplexArray:
    """The free-space field of each source at each target, shape (targets, sources)."""
    return (plane_waves if sources.far else line_waves)(targets, sources.values, k)
