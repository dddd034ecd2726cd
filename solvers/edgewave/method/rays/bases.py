"""The choice of an angular basis for a problem."""

import math

import numpy as np

from edgewave.geometry import Outline
from edgewave.geometry.outline import once_per_outline
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.beams import NONE
from edgewave.method.rays.network import Network
from edgewave.method.rays.reflections import ALL_ORDERS, admittances, edge_corners, network_of
from edgewave.numerics.angular_basis import AngularBasis, angular_basis
from edgewave.numerics.arrays import FloatArray
from edgewave.physics.surfaces import is_ideal


def has_surface_waves(outline: Outline, stiffening: complex) -> bool:
    """Whether a face binds a wave whose pole would spoil the plain basis.

    That is a pole well past the path, which leaves the real axis at 45°. On the face of an edge,
    where waves may graze, it is also a pole near the path, as that of grass is.
    """
    if is_ideal(outline):
        return False
    slopes, fading = _poles(outline, stiffening)
    grazed = [face for edge in edge_corners(outline).tolist() for face in outline.faces_at(edge)]
    return bool((slopes > 56).any() or ((slopes > 22) & (fading < 1))[grazed].any())


def needs_a_rival(outline: Outline, stiffening: complex) -> bool:
    """Whether a surface wave's pole lies so far out that even the leaning basis may be poor."""
    return not is_ideal(outline) and bool((_poles(outline, stiffening)[0] > 56).any())


@once_per_outline
def guides_along_level_edges(outline: Outline) -> bool:
    """Whether a surface wave with hardly any loss runs on over edges, which no basis can follow."""
    if is_ideal(outline) or outline.is_curved or not (guiding := _poles(outline, 1)[0] > 70).any():
        return False
    links = network_of(outline, ALL_ORDERS).links
    along = links.take((links.grazes != NONE) & guiding[links.grazes])
    bends = np.abs(np.abs(along.arrival[:, None] - links.departure) - np.pi)
    return bool(((bends < 1e-3) & (along.second[:, None] == links.first)).any())


def _poles(outline: Outline, stiffening: complex) -> tuple[FloatArray, FloatArray]:
    """Each face's pole: its slope in degrees in the path's variable, and how its wave decays."""
    angles = np.arcsin(admittances(outline) * stiffening)
    return np.angle(np.sin(angles / 2), deg=True), np.abs(np.cos(angles).imag)


def basis_for(problem: PlanarProblem, margin: float, rival: bool, network: Network) -> AngularBasis:
    """A basis that resolves the narrowest transition zone of a problem, and its surface waves.

    That of a large network has a digit less. A `rival` leans otherwise, to gauge that.
    """
    ends, k = (problem.sources, problem.observers), problem.wavenumber
    near = [np.abs(each.values).max() for each in ends if not each.far]
    width = 1 / math.sqrt(1 + abs(k) * (2 * problem.outline.extent + max(near, default=0)))
    # A plane wave is flat only over angles well above the slowest rate.
    slowest = margin / 20 if problem.both_far else width * (0.3 if len(near) == 2 else 0.03)
    coarse, decades = network.is_large, math.log10(slowest)
    # Most problems share one basis, so that a point's field is the same in any scan.
    slowest = 10 ** (round(4 * decades) / 4 if coarse else min(math.floor(2 * decades) / 2, -3))
    # Rates above the period 4π of a knife edge serve sides down to 0.001 wavelengths.
    fastest = 5.0 if coarse and network.links.length.min() > 1 else 15.0
    tilt = min(round(-np.angle(k) * 4) / 4, 1.25)
    spacing = (0.4 if is_ideal(problem.outline) else 0.36) * (1.45 if coarse else 1)
    if has_surface_waves(problem.outline, problem.wavenumbers.full / k):
        # The basis is poor far from its path, so the path leans towards the poles.
        lean, spacing = (0.6, 0.28) if rival else (0.52, 0.21 * (1.3 if coarse else 1))
        tilt += lean * (np.pi / 2 - tilt)
    # Between plane waves the poles of one order must cancel those of another.
    return angular_basis(
        slowest, spacing, spacing * (0.45 if problem.both_far else 0.67), tilt, fastest
    )
