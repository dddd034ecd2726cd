"""Umul's (2011) junctions of a black half-plane with a soft or a hard one, in Fresnel integrals."""

from collections.abc import Iterator

import numpy as np

from edgewave.geometry import Shape
from edgewave.method.analytic.wedge_frame import WedgeFrame, wedge_solution
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.transition import scaled_erfc
from edgewave.physics import BLACK
from edgewave.physics.surfaces import (
    is_ideal,
)


def applies(problem: PlanarProblem) -> bool:
    """Whether it is a flat junction with one black half, and a plane wave at one end."""
    outline = problem.outline
    flat = outline.shape is Shape.WEDGE and is_ideal(outline) and outline.corners[0].angle == np.pi
    one_plane_wave = problem.sources.far != problem.observers.far
    return flat and outline.boundaries.count(BLACK) == 1 and one_plane_wave


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """The direct wave, and the one that the reflecting half returns, each with its Fresnel edge."""
    frame = WedgeFrame.of(problem)
    face0, face1 = problem.outline.faces
    if face1.boundary == BLACK:
        reflected = face0.boundary.sign * _edged_wave(frame, frame.phi + frame.phi0)
    else:
        reflected = face1.boundary.sign * _edged_wave(frame, 2 * np.pi - frame.phi - frame.phi0)
    direct = _edged_wave(frame, frame.phi - frame.phi0)
    yield wedge_solution(problem, direct + reflected, np.abs(direct))


def _edged_wave(frame: WedgeFrame, beta: FloatArray) -> ComplexArray:
    """Sommerfeld's exp(jkρ cos β)·erfc(-sqrt(2jkρ)·cos(β/2))/2."""
    x = np.sqrt(2 * frame.r) * np.cos(beta / 2)
    edge = np.exp(-1j * frame.r) * scaled_erfc(np.abs(x)) / 2
    return np.asarray(np.where(x > 0, frame.wave(beta) - edge, edge))
