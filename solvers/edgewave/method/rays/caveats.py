"""Sentences that say where ray theory is outside its range."""

import math
from collections.abc import Iterator

import numpy as np

from edgewave.geometry import Outline
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.links import Link
from edgewave.method.rays.models import GTD, RayModel
from edgewave.method.rays.reflections import Reflections, reflections_for
from edgewave.physics.surfaces import (
    diffracts,
    is_mixed,
)

UNCANCELLED_POLE = (
    "These rays diverge about a forward or specular direction, because the higher-order rays that "
    "would cancel the pole are left out. In that very direction only their finite part is given."
)


def caveats(problem: PlanarProblem, model: RayModel, complete: bool) -> Iterator[str]:
    """The sentences that hold for a problem and a model.

    `complete` says that every reflected ray was followed to its end.
    """
    reflections = reflections_for(problem.outline, problem.wavenumber)
    network, k = reflections.network, problem.wavenumber
    if not complete:
        yield "Ray orders run out in this cavity: rays are dropped after many reflections."
    if model.single is None:
        if problem.both_far:
            yield "Geometrical optics has no far field under a plane wave, only beams of no width."
        return
    if model.higher_orders and problem.offsets is not None and reflections.circuit.turns:
        yield "Under a point source the rays diffract twice at most, also along hard faces."
    if model is GTD:
        yield "Keller's GTD diverges on the shadow and reflection boundaries."
    if model.double and network.crosses_space:
        most = network.double_reflections
        limit = "" if most == math.inf else f", and then reflect at most {most:g} times"
        yield (
            "Ray orders run out where edges face each other across open space: such rays diffract "
            f"twice at most{limit}. Expect larger errors from a cavity, and a field that is tens "
            "of decibels too weak behind several roofs in a row."
        )
    edges = np.array([problem.outline.vertices[edge] for edge in network.beams])
    if problem.outline.ends is None and np.abs(edges - edges[0]).max() < 0.25:
        yield "The body is smaller than a quarter of a wavelength, too small for ray theory."
    elif model.double and any(_is_too_short(reflections, link) for link in network.links):
        yield (
            "A side is shorter than λ/8. The rays stay close to the peaks, but are rough "
            "where the field is weak, as when a thin body is lit edge-on."
        )
    if _has_shallow_bend(problem.outline, k):
        yield (
            "A corner between two other edges is flat, or nearly so. A wave that grazes it needs "
            "more than double diffraction, and there the rays can be wrong by tens of per cent."
        )
    for places, subject in ((problem.sources, "The source"), (problem.observers, "The scan")):
        if not places.far and any((k * np.abs(places.values - edge) < 1).any() for edge in edges):
            yield f"{subject} comes within λ/2π of an edge, where ray theory is rough."


def _is_too_short(reflections: Reflections, link: Link) -> bool:
    """Whether a link runs along a side that is too short for rays.

    A soft side between soft neighbours stays within a few per cent at any length.
    """
    mixed, along = is_mixed(reflections.outline.corners[link.first]), reflections.along(link)
    return link.length < 0.125 and (along > 0 or (along < 0 and mixed))


def _has_shallow_bend(outline: Outline, k: float) -> bool:
    """Whether the way over a corner is hardly longer than the straight way past it."""
    for corner in outline.corners:
        bend = abs(corner.angle - math.pi)
        curvature = sum(1 / (face.high - face.low) for face in (corner.face0, corner.face1))
        if diffracts(corner) and bend < math.pi / 6 and k * bend**2 / 2 < 0.15 * curvature:
            return True
    return False
