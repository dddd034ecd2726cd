"""Scenes with an endless plane, reduced to the simplest problem for the integral equation."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import repeat

import numpy as np

from edgewave.geometry import Chain, Face, Outline, Places, Shape
from edgewave.geometry.linking import Edge, chain_of, edges_of, linked
from edgewave.geometry.symmetry import with_mirrors
from edgewave.method import bie
from edgewave.method.adapters import off_soft_faces
from edgewave.method.bie.grounded import on_plane, open_ground
from edgewave.method.images import by_images
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import peak
from edgewave.physics import HARD, SOFT, Boundary

# Of the Green's function of an impedance plane.
_GREEN_ERROR = 1e-10


def applies(problem: PlanarProblem) -> bool:
    """Whether the integral equation can treat a problem, as it is or once it is reduced."""
    return problem.outline.shape is Shape.SLITS or bie.applies(problem)


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions by the integral equation, for any outline that `applies` accepts."""
    outline = problem.outline
    if outline.shape is Shape.SLITS:
        return _through_slits(problem, tolerance)
    if not outline.chains or (outline.ground and open_ground(outline).all()):
        return repeat(_with_no_bodies(problem), 9)
    if outline.ground and (doubled := _doubled(outline)):
        return by_images(bie.refine, problem, doubled, tolerance)
    return bie.refine(problem, tolerance)


def _with_no_bodies(problem: PlanarProblem) -> Solution:
    field = problem.unobstructed_field() - problem.observers.far * problem.free_field()
    return Solution(field, (problem.phase_rounding + _GREEN_ERROR / 10) * peak(field))


@lru_cache(maxsize=16)
def _doubled(outline: Outline) -> Outline | None:
    """The bodies with their images in free space, or None unless the whole ground is one mirror."""
    ground, level = outline.ground, on_plane(outline)
    assert ground is not None
    if not ground.boundary.is_mirror or any(
        outline.boundaries[i] != ground.boundary for i in np.flatnonzero(level)
    ):
        return None
    edges = [edge for index, edge in edges_of(outline).items() if not level[index]]
    images = [Edge(ground.mirrored(e.end), ground.mirrored(e.start), *e[2:]) for e in edges]
    return with_mirrors(Outline(tuple(map(chain_of, linked([*edges, *images])))))


def _through_slits(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """The field as its even and its odd part in y, each the field over a plane with patches.

    For the even part the slits are hard patches, and for the odd part soft ones.
    """
    ends = problem.sources, problem.observers
    sources, observers = (
        Places(each.values.real + 1j * np.abs(each.values.imag), each.far) for each in ends
    )
    parity = np.where((ends[0].values.imag < 0) == (ends[1].values.imag < 0), 1, -1)
    halves = [
        PlanarProblem(_patched(problem.outline, patch), sources, observers, problem.wavenumbers)
        for patch in (HARD, SOFT)
    ]
    # F leaves out the source's own pattern, which is not the same once it is folded.
    folded, own = (observers.far * each.free_field() for each in (halves[0], problem))
    for even, odd in zip(
        *(off_soft_faces(refine)(each, tolerance) for each in halves), strict=False
    ):
        field = (even.field + folded + parity * (odd.field + folded)) / 2 - own
        error = ((even.error or 0.0) + (odd.error or 0.0)) / 2
        yield replace(even, field=field, error=error, profile=np.maximum(even.profile, odd.profile))


@lru_cache(maxsize=16)
def _patched(slits: Outline, patch: Boundary) -> Outline:
    """The upper side of a slit screen, as a ground with a patch in each slit."""
    screen, edges = slits.boundaries[0], sorted(slits.vertices, key=lambda each: -each.real)
    chain = Chain(tuple(edges), (*(screen, patch) * (len(edges) // 2), screen), (1 + 0j, -1 + 0j))
    return Outline((chain,), mirrors=(1,), ground=Face(0j, -1 + 0j, -math.inf, math.inf, screen))
