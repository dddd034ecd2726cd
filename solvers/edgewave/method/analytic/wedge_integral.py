"""The wedge as its images plus Sommerfeld's integral along the path of steepest descent.

The cost does not depend on the distance, and nothing special happens where source and observer
have the same radius, at which the series hardly converges.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edgewave.method.analytic.wedge_frame import WedgeFrame, wedge_solution
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import (
    EPSILON,
    BoolArray,
    ComplexArray,
    FloatArray,
    batches,
    peak,
    ragged,
)
from edgewave.numerics.phase import cis, sine, square_root
from edgewave.numerics.transition import ROOT_J
from edgewave.numerics.wedge_poles import OBSERVER_SLOPE, SOURCE_SLOPE, Poles, lit_by, nearest_poles
from edgewave.physics.surfaces import (
    diffracts,
    signs,
)

# The error of the rule is about exp(-_RATE/step). Each attempt halves the step and keeps its nodes.
_RATE, _MOST_HALVINGS = 4.3, 3
# An angle below this is rounding. The image and its integral both take their side from it.
_SNAP = 1e-14


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions for a wedge between mirrors, with ever shorter steps along the path."""
    if problem.both_far:
        return iter([_keller(problem)])
    pieces = [problem.select(rows) for rows in batches(len(problem.observers), 1200)]
    frames = [WedgeFrame.of(piece) for piece in pieces]
    reflections = signs(problem.outline.corners[0])
    images = np.concatenate([_images(frame, reflections) for frame in frames])
    terms = _size_of_terms(WedgeFrame.of(problem), lit=images != 0)

    depth = 0.7 - math.log(tolerance)
    paths = [_Path(frame, reflections, math.sqrt(depth + 9)) for frame in frames]

    def attempts() -> Iterator[Solution]:
        step = _RATE / depth
        diffracted = np.concatenate([each.summed(step, 0.0) for each in paths])
        yield wedge_solution(problem, images + diffracted, terms)
        for _ in range(_MOST_HALVINGS):
            diffracted = (diffracted + np.concatenate([e.summed(step, 0.5) for e in paths])) / 2
            step /= 2
            solution = wedge_solution(problem, images + diffracted, terms)
            cut_off = math.exp(-depth - 9) * peak(diffracted)
            yield replace(solution, error=(solution.error or 0.0) + cut_off)

    return with_estimates(attempts())


def _size_of_terms(frame: WedgeFrame, lit: BoolArray) -> FloatArray:
    """The size of what is summed: the free wave, or in the shadow the edge's wave."""
    free = np.abs(frame.wave(frame.phi - frame.phi0))
    return np.where(lit, free, free / np.sqrt(1 + np.minimum(frame.r, frame.r0)))


def _snapped(angles: FloatArray) -> FloatArray:
    return np.where(np.abs(angles) < _SNAP, 0.0, angles)


def _poles(frame: WedgeFrame, reflections: tuple[int, int]) -> Poles:
    poles = nearest_poles(frame.phi, frame.phi0, frame.exterior, reflections)
    return poles._replace(offset=_snapped(poles.offset))


def _images(frame: WedgeFrame, reflections: tuple[int, int]) -> ComplexArray:
    """The field of geometrical optics, with half of a wave on its own boundary."""
    first, second = reflections
    field = np.zeros(frame.r.shape, complex)
    most = int(np.pi / (2 * frame.exterior)) + 2
    for beta, weight in ((frame.phi - frame.phi0, 1), (frame.phi + frame.phi0, first)):
        for index in range(-most, most + 1):
            sides = [
                np.sign(_snapped(lit_by(s * beta, s * index, frame.exterior))) for s in (1, -1)
            ]
            lit = (sides[0] + sides[1]) / 2
            if lit.any():
                wave = frame.wave(beta - 2 * frame.exterior * index)
                field += weight * (first * second) ** abs(index) * lit * wave
    return field


class _Path:
    """The diffracted field as an integral in y, where the wave falls as exp(-(scale·sinh y)²).

    The sinh crowds the nodes about the saddle when a pole comes near it. The path ends where
    scale·sinh y is `last`.
    """

    def __init__(self, frame: WedgeFrame, reflections: tuple[int, int], last: float) -> None:
        self._frame, self._poles = frame, (poles := _poles(frame, reflections))
        # At the edge itself the limit is reached long before this radius.
        r, r0 = np.maximum(frame.r, 1e-70), np.maximum(frame.r0, 1e-70)
        nearest = np.where(poles.offset == 0, 1, np.minimum(np.abs(poles.offset), 1)).min(axis=0)
        # The ray over the edge, which under a point source is slanted on Keller's cone.
        self._ray = ray = r + r0 if frame.z is None else np.hypot(r + r0, frame.z)
        slant = 1 if frame.z is None else ray / (r + r0)
        self._scale = 0.5 * np.minimum(1, nearest / np.sqrt((1 / r + 1 / r0) * slant))
        self._ends = np.arcsinh(last / self._scale)
        # sin(w/2) on the path is z·rate, times the root of 2·ray - jz² under a near source.
        self._rate = 1 / np.sqrt(2 * r if frame.plane_wave else 4 * r * r0)
        wave = cis(-r) / r if frame.plane_wave else cis(-ray) / (r * r0)
        self._factor = 1j * wave * self._scale / (np.pi * poles.n)
        half = poles.offset / (2 * poles.n)
        self._tops = poles.weight * sine(half) * (1 if poles.mixed else 2 * np.cos(half))
        # A pole on the saddle adds nothing.
        self._gaps = np.where(poles.offset == 0, 1, 4 * sine(half) ** 2)

    def summed(self, step: float, shift: float) -> ComplexArray:
        """The rule with nodes at y = (shift + a whole number)·step. The integrand is even."""
        point, node = ragged(np.ceil(self._ends / step + 0.5).astype(int))
        y = (np.arange(node.max(initial=0) + 1) + shift) * step
        z = self._scale[point] * np.sinh(y)[node]
        weights = np.exp(-z * z) * (np.cosh(y) * np.where(y == 0, step / 2, step))[node]
        m, wave = self._rate[point] * ROOT_J.conjugate(), 1.0
        if not self._frame.plane_wave:
            ray = self._ray[point]
            m = m * square_root(ray + (distance := ray - 1j * z * z))
            wave = self._frame.envelope(distance) * distance
        half_cos = square_root(1 + (half_sin := m * z) * half_sin)
        t = _arcsinh(half_sin, half_cos) / self._poles.n
        # Each pole's term is its top over 4·sinh²(t) + its gap.
        falling = cis(1j * t)
        rising = 1 / falling
        odd = np.where(np.abs(t) < 1e-3, t * (2 + t * t / 3), rising - falling)
        odd *= odd
        pairs = zip(self._tops, self._gaps, strict=True)
        kernel = sum(top[point] / (odd + gap[point]) for top, gap in pairs)
        measure = wave * weights / (m * half_cos) * (rising + falling if self._poles.mixed else 1)
        return np.asarray(
            self._factor * np.add.reduceat(measure * kernel, np.flatnonzero(node == 0))
        )


def _arcsinh(x: ComplexArray, root: ComplexArray) -> ComplexArray:
    """arcsinh x in the right half-plane, from the root of 1 + x²; numpy's is many times slower."""
    total, values = x + root, np.empty(x.shape, complex)
    values.real, values.imag = np.log(np.abs(total)), np.angle(total)
    if (is_small := np.abs(x) < 0.01).any():
        values[is_small] = np.arcsinh(x[is_small])
    return values


def _keller(problem: PlanarProblem) -> Solution:
    """The far field under a plane wave, which is exactly Keller's (1962) coefficient."""
    (corner,) = problem.outline.corners
    if not diffracts(corner):
        return Solution(np.zeros(len(problem.observers), complex), 0.0)
    poles = _poles(WedgeFrame.of(problem), signs(corner))
    terms = 0.25j / poles.n * poles.weight * poles.angular()
    # Two poles may meet and cancel, so approach along a line that favours neither.
    residue = (poles.weight * (poles.offset == 0) / (OBSERVER_SLOPE + 0.3 * SOURCE_SLOPE)).sum(0)
    rounding = 4 * EPSILON * (np.abs(terms) + 2 * np.abs(terms) ** 2).sum(axis=0).max()
    return Solution(terms.sum(axis=0), float(rounding), residue=residue.astype(complex))
