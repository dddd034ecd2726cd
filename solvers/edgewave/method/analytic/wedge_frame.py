"""A wedge problem in polar form, as the integral, the series and the Fresnel form all want it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, FloatArray, peak
from edgewave.numerics.hankel import h0, scaled_h0
from edgewave.numerics.phase import cis
from edgewave.physics.media import UNIT_WAVENUMBER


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
    # For a point source, how far each observer is from it along z.
    z: FloatArray | None = None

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
        z = None if problem.offsets is None else problem.wavenumber * problem.offsets
        return cls(corner.angle, r, phi, r0, phi0, sources.far, z)

    def wave(self, angle: FloatArray) -> ComplexArray:
        """The free field of a source that is `angle` away from the observer."""
        if self.plane_wave:
            return cis(self.r * np.cos(angle))
        chord = 2 * np.sqrt(self.r * self.r0) * np.sin(angle / 2)
        distance = np.hypot(np.hypot(self.r - self.r0, chord), 0 if self.z is None else self.z)
        distance = np.maximum(distance, 1e-300)
        return h0(distance) if self.z is None else self.envelope(distance) * cis(-distance)

    def envelope(self, distance: ComplexArray) -> ComplexArray:
        """The field of a line or a point source at a complex distance, without its phase."""
        return scaled_h0(distance) if self.z is None else UNIT_WAVENUMBER / (4 * np.pi * distance)


def wedge_solution(problem: PlanarProblem, total: ComplexArray, terms: FloatArray) -> Solution:
    """The solution that belongs to a total field in the frame, with its rounding error.

    `terms` is the size of what was summed, which beside a soft face far exceeds the sum.
    """
    rounding = problem.phase_rounding * max(peak(total), peak(terms))
    if problem.observers.far:
        return Solution(total - problem.free_field(), rounding)
    return Solution(total, rounding)
