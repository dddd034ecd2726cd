"""A wedge problem in polar form, as the integral, the series and the Fresnel form all want it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, FloatArray, peak
from edgewave.numerics.hankel import h0
from edgewave.numerics.phase import cis


@dataclass(frozen=True, eq=False)
class WedgeFrame:
    """The polar coordinates of the observers (r, phi) and of the source (r0, phi0) at a wedge.

    Radii are multiplied by k, and `r0` is infinite for a plane wave.
    """

    exterior: float
    r: FloatArray
    phi: FloatArray
    r0: FloatArray
    phi0: FloatArray
    plane_wave: bool

    @classmethod
    def of(cls, problem: PlanarProblem) -> Self:
        """The frame of a problem.

        The far field of a line source is, by reciprocity, a plane wave's field at the source.
        """
        (corner,) = problem.outline.corners
        observers, sources = problem.observers, problem.sources
        if observers.far and not sources.far:
            observers, sources = sources, observers
        polar = []
        for places in (observers, sources):
            offsets = np.broadcast_to(places.seen_from(corner.position), len(problem.observers))
            polar += [
                np.abs(offsets) * (np.inf if places.far else problem.wavenumber),
                corner.azimuth(offsets),
            ]
        r, phi, r0, phi0 = polar
        return cls(corner.angle, r, phi, r0, phi0, sources.far)

    def wave(self, angle: FloatArray) -> ComplexArray:
        """The free field of a source that is `angle` away from the observer."""
        if self.plane_wave:
            return cis(self.r * np.cos(angle))
        chord = 2 * np.sqrt(self.r * self.r0) * np.sin(angle / 2)
        return h0(np.maximum(np.hypot(self.r - self.r0, chord), 1e-300))


def wedge_solution(problem: PlanarProblem, total: ComplexArray, terms: FloatArray) -> Solution:
    """The solution that belongs to a total field in the frame, with its rounding error.

    `terms` is the size of what was summed, which beside a soft face far exceeds the sum.
    """
    rounding = problem.phase_rounding * max(peak(total), peak(terms))
    if problem.observers.far:
        return Solution(total - problem.free_field(), rounding)
    return Solution(total, rounding)
