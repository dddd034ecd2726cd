"""The sum of the sector's rays, in named parts."""

import math
from collections.abc import Iterator

import numpy as np

from edgewave.method.rays.sector.first_order import edge_and_tip
from edgewave.method.rays.sector.paths import Paths
from edgewave.method.rays.sector.second_order import interaction
from edgewave.method.sector_problem import Bearings, SectorProblem, meets_plate
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, FloatArray

_GO = ("direct", "reflected")
_PARTS = {
    "utd": (*_GO, "edge 1", "edge 2", "tip", "second order"),
    "utd-single": (*_GO, "edge 1", "edge 2", "tip"),
    "utd-edges": (*_GO, "edge 1", "edge 2"),
    "go": _GO,
}
METHODS = tuple(_PARTS)

# In radians. The ways go in several directions, in case one runs along a cone.
_SIDESTEP = 1e-8
_WAYS = np.array([[math.cos(way), math.sin(way), 0] for way in (0.4, 1.2, 2.0, 2.8)])


def trace(problem: SectorProblem, method: str) -> Solution:
    """The total field by one of `METHODS`, in named parts.

    A step and its cure take their side from one sign.
    """
    source, observers = _bearings(problem)
    lit = meets_plate(source, observers, problem.reflex)
    parts = {
        "direct": np.where(lit & problem.across, 0, problem.incident()),
        "reflected": np.where(lit & ~problem.across, problem.reflection * problem.image(), 0),
    }
    diffracted: dict[str, ComplexArray] = {}
    if "edge 1" in _PARTS[method]:
        paths = Paths.of(problem)
        edges, tips = zip(
            *(
                edge_and_tip(paths, source.at(n), observers.at(n), problem.reflection)
                for n in (0, 1)
            ),
            strict=True,
        )
        diffracted = {"edge 1": edges[0], "edge 2": edges[1], "tip": tips[0] + tips[1]}
    if "second order" in _PARTS[method]:
        diffracted["second order"] = interaction(problem, source, observers)
    parts |= {name: problem.parity * part for name, part in diffracted.items()}
    parts = {name: parts[name] for name in _PARTS[method]}
    field = np.sum(list(parts.values()), axis=0)
    return Solution(field, parts=parts, notes=tuple(_caveats(problem, method, source, observers)))


def _bearings(problem: SectorProblem) -> tuple[Bearings, Bearings]:
    """The bearings of the source and the points, with a point on a cone moved a tiny step off it.

    Where a cone meets a shadow boundary the parts depend on the way of approach, and rounding
    would choose a different way for each. Their sum does not, so any step that clears it will do.
    """
    source = Bearings.of(problem.angle, problem.source_direction)

    def clearance(directions: FloatArray) -> FloatArray:
        start, end = source.polar, Bearings.of(problem.angle, directions).polar
        spans = np.vstack([start + end, start[::-1] + problem.narrow_angle + end])
        return np.asarray(np.abs(spans - np.pi).min(axis=0))

    directions = problem.directions.copy()
    if (on_cone := clearance(directions) < _SIDESTEP / 10).any():
        aside = directions[on_cone] + _SIDESTEP * _WAYS[:, None]
        aside /= np.linalg.norm(aside, axis=-1, keepdims=True)
        best = np.argmax([clearance(way) for way in aside], axis=0)
        directions[on_cone] = aside[best, np.arange(len(best))]
    return source, Bearings.of(problem.angle, directions)


def _caveats(
    problem: SectorProblem, method: str, source: Bearings, observers: Bearings
) -> Iterator[str]:
    if method == "go":
        return
    if method == "utd-edges":
        yield "Without the tip ray, the field jumps where the scan crosses a diffraction cone."
    if method != "utd" and problem.narrow_angle < math.radians(60):
        yield "The edges are less than 60° apart, and this method leaves out their interaction."
    if method == "utd" and not problem.narrow_is_hard and problem.narrow_angle < math.radians(20):
        yield "The edges are less than 20° apart, where rays diffracted more than twice matter."
    for radii, subject in ((problem.source_radius, "The source"), (problem.radii, "The scan")):
        if np.any(problem.wavenumber * radii < 1):
            yield f"{subject} comes within λ/2π of the tip, where ray theory is rough."
    if not problem.source_far:
        near_source = problem.wavenumber * problem.source_radius * _sine_from_edge(source) < 1
        if (
            near_source & (problem.wavenumber * problem.radii * _sine_from_edge(observers) < 1)
        ).any():
            yield "The source and the scan come within λ/2π of one edge, where ray theory is rough."


def _sine_from_edge(seen: Bearings) -> FloatArray:
    """The distance from each edge over that from the tip."""
    return np.sin(np.minimum(seen.polar, np.pi / 2))
