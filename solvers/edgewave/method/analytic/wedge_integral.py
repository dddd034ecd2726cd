"""The wedge as its images plus Sommerfeld's integral along the path of steepest descent.

The cost does not depend on the distance, and nothing special happens where source and observer
have the same radius, at which the series hardly converges.
"""

from collections.abc import Iterator

import numpy as np

from edgewave.method.analytic.wedge_frame import WedgeFrame, wedge_solution
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import EPSILON, BoolArray, ComplexArray, FloatArray, batches, ragged
from edgewave.numerics.transition import ROOT_J
from edgewave.numerics.wedge_poles import OBSERVER_SLOPE, SOURCE_SLOPE, Poles, lit_by, nearest_poles
from edgewave.physics.surfaces import (
    diffracts,
    signs,
)

_STEPS = (0.4, 0.25, 0.15, 0.1, 0.06)
# An angle below this is rounding. The image and its integral both take their side from it.
_SNAP = 1e-14


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions for a wedge between mirrors, with ever shorter steps along the path."""
    if problem.both_far:
        return iter([_keller(problem)])
    pieces = [problem.select(rows) for rows in batches(len(problem.observers), 2000)]
    frames = [WedgeFrame.of(piece) for piece in pieces]
    reflections = signs(problem.outline.corners[0])
    images = np.concatenate([_images(frame, reflections) for frame in frames])
    terms = _size_of_terms(WedgeFrame.of(problem), lit=images != 0)

    def attempt(step: float) -> Solution:
        diffracted = np.concatenate([_diffracted(frame, reflections, step) for frame in frames])
        return wedge_solution(problem, images + diffracted, terms)

    return with_estimates(map(attempt, _STEPS[int(tolerance < 1e-4) + int(tolerance < 1e-7) :]))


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


def _diffracted(frame: WedgeFrame, reflections: tuple[int, int], step: float) -> ComplexArray:
    """The diffracted field, by the midpoint rule in y. The wave falls as exp(-(scale·sinh y)²).

    The sinh crowds the nodes about the saddle when a pole comes near it.
    """
    poles = _poles(frame, reflections)
    # At the edge itself the limit is reached long before this radius.
    r, r0 = np.maximum(frame.r, 1e-70), np.maximum(frame.r0, 1e-70)
    nearest = np.where(poles.offset == 0, 1, np.minimum(np.abs(poles.offset), 1)).min(axis=0)
    # The ray over the edge, which under a point source is slanted on Keller's cone.
    ray = r + r0 if frame.z is None else np.hypot(r + r0, frame.z)
    slant = 1 if frame.z is None else ray / (r + r0)
    scale = 0.25 * np.minimum(1, nearest / np.sqrt((1 / r + 1 / r0) * slant))
    point, node = ragged(np.ceil(np.arcsinh(6 / scale) / step).astype(int))
    y = (node + 0.5) * step
    z, dz = scale[point] * np.sinh(y), scale[point] * np.cosh(y) * step
    r, r0, ray = r[point], r0[point], ray[point]
    if frame.plane_wave:
        m = 1 / (np.sqrt(2 * r) * ROOT_J)
        wave = np.exp(-1j * r) / r
    else:
        distance = ray - 1j * z * z
        m = np.sqrt((ray + distance) / (4 * r * r0)) / ROOT_J
        wave = frame.envelope(distance) * np.exp(-1j * ray) * distance / (r * r0)
    measure = -1j * wave * np.exp(-z * z) * dz / (m * np.sqrt(1 + (m * z) ** 2))
    t = 2 * np.arcsinh(m * z) / poles.n
    decay, gap = np.exp(-t), np.expm1(-t) ** 2
    half = poles.offset / (2 * poles.n)
    sine = np.sin(half)[:, point]
    top = np.exp(-t / 2) * (1 + decay) if poles.mixed else 2 * decay * np.cos(half)[:, point]
    kernel = (poles.weight[:, point] * sine * top / (gap + 4 * decay * sine**2)).sum(axis=0)
    return -np.add.reduceat(measure * kernel, np.flatnonzero(node == 0)) / (np.pi * poles.n)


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
