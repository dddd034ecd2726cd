"""A plane wave on a wedge with impedance faces: Maliuzhinets (1958).

The field is Sommerfeld's integral of a spectrum s(α), with angles from the wedge's bisector. On
the two paths of steepest descent it leaves the rays and the surface waves as residues.
"""

import math
from collections.abc import Iterator

import numpy as np

from edgewave.case.limits import NARROWEST_IMPEDANCE_WEDGE
from edgewave.errors import InputError
from edgewave.geometry import Shape
from edgewave.method.analytic.wedge_frame import WedgeFrame, wedge_solution
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import ComplexArray, FloatArray, batches, peak
from edgewave.numerics.maliuzhinets import maliuzhinets
from edgewave.numerics.saddle import SaddleRule
from edgewave.physics import Boundary
from edgewave.physics.green import brewster_angle
from edgewave.physics.surfaces import diffracts

_STEPS = (0.45, 0.3, 0.21, 0.15, 0.1)
# Of the function's table.
_ACCURACY = 2e-11


def applies(problem: PlanarProblem) -> bool:
    """Whether it is a wedge with a plane wave at one end or both."""
    has_plane_wave = problem.sources.far or problem.observers.far
    return problem.outline.shape is Shape.WEDGE and has_plane_wave


class Spectrum:
    """Maliuzhinets' spectrum of one wedge. `face0` lies at the angle -Φ, and `face1` at +Φ."""

    def __init__(self, angle: float, faces: tuple[Boundary, Boundary]) -> None:
        if math.degrees(angle) < NARROWEST_IMPEDANCE_WEDGE:
            raise InputError(
                f"an impedance wedge needs an exterior angle of {NARROWEST_IMPEDANCE_WEDGE}° "
                f"or more, and this one has {math.degrees(angle):.3g}°"
            )
        self.half, self._rate = angle / 2, math.pi / angle
        self._faces = {-1: faces[0], 1: faces[1]}

    def __call__(self, angles: ComplexArray, arrival: FloatArray) -> ComplexArray:
        """s at complex angles, for a wave from `arrival`."""
        return np.asarray(self._source(arrival) * self._shape(angles, arrival))

    def _brewster(self, side: int) -> complex:
        """The angle whose sine is a face's admittance."""
        a, b = self._faces[side].condition()
        return brewster_angle(a / b)

    def _logarithm(self, side: int, angles: ComplexArray) -> ComplexArray | float:
        """The logarithm of one face's factor of Ψ, but for a constant."""
        if self._faces[side].is_soft:
            return 0.0
        from_other = self.half + side * np.asarray(angles, complex)
        if self._faces[side].is_mirror:
            return np.asarray(np.log(np.cos(self._rate * from_other / 2) + 1e-300))
        shift, psi = math.pi / 2 - self._brewster(side), maliuzhinets(self.half).logarithm
        both = np.append(self.half, from_other) + np.array([[shift], [-shift]])
        values = psi(both).sum(axis=0)
        return np.asarray((values[1:] - values[0]).reshape(np.shape(angles)))

    def product(self, angles: ComplexArray) -> ComplexArray:
        """Ψ, which is a product of four of his functions, but for a constant."""
        logarithm = self._logarithm(-1, angles) + self._logarithm(1, angles)
        return np.asarray(np.exp(logarithm) + 0 * angles)

    def _source(self, arrival: FloatArray) -> ComplexArray:
        """μ·cos(μφ0)/Ψ(φ0), with the zero of a hard face cancelled beforehand."""
        factor = np.full(np.shape(arrival), 2 * self._rate, complex)
        for side, face in self._faces.items():
            if face.is_soft or not face.is_mirror:
                factor *= np.cos(self._rate * (self.half + side * arrival) / 2)
                factor /= np.exp(self._logarithm(side, arrival))
        return factor

    def _shape(self, angles: ComplexArray, arrival: FloatArray) -> ComplexArray:
        # Far up the path the quotient is nothing beside its neighbours, but each part overflows.
        limit = 300 / self._rate
        angles = angles.real + 1j * np.clip(angles.imag, -limit, limit)
        return np.asarray(self.product(angles) / self._denominator(angles, arrival))

    def _denominator(self, angles: ComplexArray, arrival: FloatArray) -> ComplexArray:
        rate = self._rate / 2
        return np.asarray(2 * np.cos(rate * (angles + arrival)) * np.sin(rate * (angles - arrival)))

    def poles(self, arrival: FloatArray) -> Iterator[tuple[ComplexArray, ComplexArray]]:
        """The poles of s that the paths can come near, each with its residue.

        Beyond a face, s is its own mirror image times that face's reflection coefficient. So
        each ray and each surface wave has a row of images, which the faces make in turn.
        """
        ones = np.ones(np.shape(arrival), complex)
        yield arrival * ones, ones
        for side, face in self._faces.items():
            yield from self._images(arrival * ones, ones, side)
            if face.is_mirror:
                continue
            brewster = self._brewster(side)
            for beyond in (math.pi + brewster, 2 * math.pi - brewster):
                strength = 2 * side * np.sin(brewster) / np.cos(beyond)
                residue = strength * self(side * (self.half - beyond) * ones, arrival)
                yield (pole := side * (self.half + beyond) * ones), residue
                yield from self._images(pole, residue, -side)

    def _images(
        self, pole: ComplexArray, residue: ComplexArray, side: int
    ) -> Iterator[tuple[ComplexArray, ComplexArray]]:
        while True:
            grazing = self.half - side * pole
            residue = residue * self._faces[side].reflection(np.sin(grazing))
            pole, side = side * (self.half + grazing), -side
            if np.abs(pole.real).min() > 2 * math.pi + self.half:
                return
            yield pole, residue


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions, with ever shorter steps along the paths."""
    corner = problem.outline.corners[0]
    spectrum = Spectrum(corner.angle, (corner.face0.boundary, corner.face1.boundary))
    if problem.both_far:
        return iter([_pattern(problem, spectrum)])

    def attempt(step: float) -> Solution:
        pieces = (problem.select(rows) for rows in batches(len(problem.observers), 2000))
        total = np.concatenate([_total(WedgeFrame.of(each), spectrum, step) for each in pieces])
        solution = wedge_solution(problem, total, np.ones(1))
        return Solution(solution.field, (solution.error or 0.0) + _ACCURACY * peak(total))

    return with_estimates(map(attempt, _STEPS[int(tolerance < 1e-4) + int(tolerance < 1e-6) :]))


def _total(frame: WedgeFrame, spectrum: Spectrum, step: float) -> ComplexArray:
    # At the edge itself the limit is reached long before this radius.
    rule = SaddleRule(np.maximum(frame.r, 1e-24), step)
    seen, arrival = frame.phi - spectrum.half, frame.phi0 - spectrum.half
    if np.ptp(arrival) == 0:
        arrival = arrival[:1]
    w = 2 * np.arcsin(rule.half_sin)
    paths = np.array([[np.pi], [-np.pi]])[:, None] + np.stack([w, -w]) + seen[rule.point]
    right, left = spectrum(paths, arrival[rule.point % len(arrival)]).sum(axis=1)
    field = rule.integrate(left - right) / (2j * np.pi)
    for pole, residue in spectrum.poles(arrival):
        (on_right, before), (on_left, past) = (
            rule.missed(pole - seen - way) for way in (np.pi, -np.pi)
        )
        between = rule.wave(pole - seen - np.pi, before & ~past)
        field += residue * (between + (on_left - on_right) / (2j * np.pi))
    return np.asarray(field)


def _pattern(problem: PlanarProblem, spectrum: Spectrum) -> Solution:
    """Under a plane wave, the far field is the spectrum at the two saddle points."""
    frame, count = WedgeFrame.of(problem), len(problem.observers)
    if not diffracts(problem.outline.corners[0]):
        return Solution(np.zeros(count, complex), 0.0)
    seen, arrival = frame.phi - spectrum.half, frame.phi0 - spectrum.half
    residue, nearest = np.zeros(count, complex), np.ones(count)
    for pole, strength in spectrum.poles(arrival):
        for way in (1, -1):
            gap = np.abs(pole - seen - way * np.pi)
            residue += way * strength * (gap < 1e-13)
            nearest = np.minimum(nearest, gap)
    # On a pole, the mean of the two sides is the finite part.
    aside = np.where(nearest < 1e-13, 1e-5, 0) * np.array([[1], [-1]])
    right, left = (
        spectrum(seen + way + aside + 0j, arrival).mean(axis=0) for way in (np.pi, -np.pi)
    )
    field, on_pole = 0.5j * (right - left), nearest < 1e-13
    rounding = np.where(on_pole, 1e-5, 1e-15 * np.abs(field) / np.maximum(nearest, 1e-13))
    residue[np.abs(residue) < 1e-12] = 0
    error = _ACCURACY * peak(field) + float(rounding[residue == 0].max(initial=0))
    return Solution(field, error, residue=residue)
