"""The wedge's eigenfunction series; for a flat junction, Umul's (2011) eqs. (16) and (17)."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from edgewave.case.limits import MOST_SERIES_TERMS, MOST_SERIES_WORK
from edgewave.errors import InputError
from edgewave.method.analytic.wedge_frame import WedgeFrame, wedge_solution
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import ComplexArray, FloatArray, IntArray, batches
from edgewave.numerics.bessel_products import bessel_times_hankel
from edgewave.physics.surfaces import (
    signs,
)

_EFFORTS = (0.7, 1.0, 1.5)


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions, with ever more terms."""
    frame = WedgeFrame.of(problem)
    reflections = signs(problem.outline.corners[0])
    return with_estimates(
        wedge_solution(problem, *_sum(frame, reflections, effort)) for effort in _EFFORTS
    )


def _sum(
    frame: WedgeFrame, reflections: tuple[int, int], effort: float
) -> tuple[ComplexArray, FloatArray]:
    """The field, and the root of the sum of the squares of its radial factors."""
    first, second = reflections
    n = frame.exterior / np.pi
    harmonic = np.sin if first < 0 else np.cos
    rings = _rings(frame.r)
    lengths = [_length(frame, ring, effort) for ring in rings]
    counts = [int((full + fading) * n) + 2 for full, fading in lengths]
    if max(counts) > MOST_SERIES_TERMS * effort or sum(counts) > MOST_SERIES_WORK * effort:
        raise InputError(
            f"the series would need {sum(counts):,} Bessel functions this far from the edge; "
            "use the method 'exact', whose cost does not grow with distance"
        )
    field, terms = np.empty(frame.r.shape, complex), np.empty(frame.r.shape)
    for ring, (full, fading), count in zip(rings, lengths, counts, strict=True):
        orders = (np.arange(count) + (first != second) / 2) / n
        small, large = sorted((frame.r[ring[0]], frame.r0[0]))
        if frame.plane_wave:
            radial = np.exp(0.5j * np.pi * orders) * special.jv(orders, small)
        else:
            radial = bessel_times_hankel(orders, small, large)
        radial *= np.where(orders == 0, 2, 4) / n
        if fading:
            radial *= special.erfc(12 * ((orders - full) / fading - 0.5)) / 2
        terms[ring] = np.linalg.norm(radial)
        for rows in batches(len(ring), 1_000_000 // count):
            phi, phi0 = frame.phi[ring[rows], None], frame.phi0[ring[rows], None]
            field[ring[rows]] = (harmonic(orders * phi) * harmonic(orders * phi0)) @ radial
    return field, terms


def _rings(radii: FloatArray) -> list[IntArray]:
    """Indices of the points that share a radius, and so share their Bessel functions."""
    order = np.argsort(radii)
    ascending = radii[order]
    return np.split(order, np.flatnonzero(np.diff(ascending) > 1e-15 * ascending[1:]) + 1)


def _length(frame: WedgeFrame, ring: IntArray, effort: float) -> tuple[float, float]:
    """The highest order taken in full, and the span of orders over which the rest fades out.

    Near the source's radius the terms fall as 1/ν only, and a smooth window sums them.
    """
    small, large = sorted((frame.r[ring[0]], frame.r0[0]))
    full = small + effort * (12 * small ** (1 / 3) + 15)
    if frame.plane_wave or small == 0:
        return full, 0.0
    decay = np.log(large / small)
    apart = np.abs(frame.phi[ring] - frame.phi0[ring]).min()
    full += effort * min(32 / max(decay, 1e-9), 200 / max(apart, 4e-3))
    return full, full if decay * full < 100 else 0.0
