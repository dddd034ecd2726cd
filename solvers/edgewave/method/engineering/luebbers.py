"""Luebbers' (1984) rays for a lossy wedge: the mirror's coefficient with its reflections scaled."""

import math
from collections.abc import Iterator

import numpy as np

from edgewave.geometry import Shape
from edgewave.method.analytic.wedge_frame import WedgeFrame
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.hankel import h0
from edgewave.numerics.phase import cis
from edgewave.numerics.transition import ROOT_J, transition_over_root
from edgewave.physics.surfaces import is_ideal

_HEURISTIC = "Luebbers' coefficient is a heuristic: it lacks surface waves and errs near faces."


def applies(problem: PlanarProblem) -> bool:
    """Whether it is a convex wedge with an impedance, and the source or the scan is near."""
    outline = problem.outline
    is_convex_wedge = outline.shape is Shape.WEDGE and outline.corners[0].angle >= math.pi
    return is_convex_wedge and not (is_ideal(outline) or problem.both_far)


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """The direct, the reflected and the diffracted ray."""
    frame, (corner,) = WedgeFrame.of(problem), problem.outline.corners
    phi, phi0, angle = frame.phi, frame.phi0, frame.exterior
    r = np.maximum(frame.r, 1e-12)
    distance = 1 / (1 / r + 1 / np.maximum(frame.r0, 1e-12))

    def term(margin: FloatArray) -> ComplexArray:
        """A cotangent with its transition function, `margin` on the lit side of its boundary."""
        margin = margin - 2 * angle * np.round(margin / (2 * angle))
        x = np.sqrt(2 * distance) * np.abs(np.sin(margin / 2))
        slope = np.tan(np.pi * np.where(margin == 0, 1, margin) / (2 * angle))
        return np.asarray(x * transition_over_root(x) / slope)

    def ray(apart: FloatArray) -> ComplexArray:
        return np.asarray(np.heaviside(np.pi - apart, 0.5) * frame.wave(apart))

    # Each face reflects at the grazing angle of whichever end is nearer to it, for reciprocity.
    grazing = np.minimum(phi, phi0), angle - np.maximum(phi, phi0)
    edge, reflected = term(np.pi + (phi - phi0)) + term(np.pi - (phi - phi0)), 0 * r + 0j
    aparts = phi + phi0, 2 * angle - phi - phi0
    for face, least, apart in zip((corner.face0, corner.face1), grazing, aparts, strict=True):
        edge += face.boundary.reflection(np.abs(np.sin(least))) * term(np.pi - apart)
        # The specular ray runs from the source's image to the observer.
        ratio = 0 if frame.plane_wave else r / np.maximum(frame.r0, 1e-12)
        start = phi0 if face is corner.face0 else angle - phi0
        way = cis(start) - ratio * cis(start - apart)
        reflected += face.boundary.reflection(np.abs(np.sin(np.angle(way)))) * ray(apart)
    arriving = 1 if frame.plane_wave else h0(np.maximum(frame.r0, 1e-12))
    edge *= -arriving * cis(-r) * np.pi / (2 * angle * ROOT_J * np.sqrt(2 * np.pi * r))
    direct = ray(np.abs(phi - phi0)) - problem.observers.far * problem.free_field()
    parts = {"direct": direct, "reflected": reflected, "edge 1": edge}
    yield Solution(direct + reflected + edge, parts=parts, notes=(_HEURISTIC,))
