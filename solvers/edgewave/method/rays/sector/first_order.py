"""The ray of one edge, and the tip ray that heals it where it leaves the end of the edge.

Together they are the line integral of the half-plane's edge sources over half of the edge: exactly
under a plane wave, and to leading order under a point source. The tip ray is the end-point term,
with the generalized Fresnel integral as in Capolino, Maci, Tiberio and Toccafondi (1994), eq. (15).
"""

import numpy as np

from edgewave.method.rays.sector.paths import Paths
from edgewave.method.sector_problem import Bearings, edge_ray, lit_by
from edgewave.numerics.arrays import ComplexArray
from edgewave.numerics.generalized_fresnel import generalized_fresnel
from edgewave.numerics.transition import scaled_erfc


def edge_and_tip(
    paths: Paths, source: Bearings, observers: Bearings, reflection: int
) -> tuple[ComplexArray, ComplexArray]:
    """Both rays of one edge, whose row of the bearings is given, for source and points in z ≥ 0."""
    inside_cone, half_chord = edge_ray(source, observers)
    spread = 2 * np.sqrt(
        source.sin_polar * source.cos_polar * observers.sin_polar * observers.cos_polar
    )
    # The incident wave has no shadow boundary on this side of the plane, and the image has one.
    unshadowed = source.cos_turn * observers.cos_turn + source.sin_turn * observers.sin_turn
    lit = lit_by(source, observers)
    weights = -np.stack([np.ones_like(lit), np.where(lit > 0, reflection, -reflection)])
    offsets = spread * np.stack([unshadowed, np.abs(lit)])

    has_ray = inside_cone > 0
    stretch = paths.stretch(np.where(has_ray, half_chord, 1))
    wave = paths.wave(paths.delay(-(inside_cone**2), stretch), stretch)
    root_rate = np.sqrt(paths.tip_rate)
    transition = scaled_erfc(root_rate / np.sqrt(stretch) * offsets) / 2
    edge = np.where(has_ray, wave * (weights * transition).sum(axis=0), 0)

    end = generalized_fresnel(root_rate * np.abs(inside_cone), root_rate * offsets)
    tip = np.where(has_ray, -1, 1) * paths.tip_wave * (weights * end).sum(axis=0)
    return edge, tip
