"""Physical optics: each lit point of a face reflects as its tangent plane would."""

import math
from collections.abc import Iterator

import numpy as np

from edgewave.case.limits import MOST_OBSERVING_WORK
from edgewave.errors import InputError
from edgewave.geometry import Face, Places
from edgewave.geometry.visibility import is_blocked
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, FloatArray, batches, dot
from edgewave.numerics.hankel import hankels
from edgewave.numerics.phase import cis
from edgewave.numerics.quadrature import gauss

# The nodes on each panel, and the longest panel in wavelengths and in radians of an arc.
_ORDER, _LONGEST, _WIDEST = 8, 0.5, 0.1
_CLOSE = "Some points are within λ/10 of a face, where this quadrature of the currents is rough."


def applies(problem: PlanarProblem) -> bool:
    """Whether it has finite bodies in free space that let no wave in."""
    outline = problem.outline
    return bool(outline.chains) and outline.ends is None and len(outline.media) == 1


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """The field that the lit faces' currents radiate, with the source's own."""
    outline, observers = problem.outline, problem.observers
    nodes = _ORDER * sum(_panels_on(face) for face in outline.faces)
    # Each node is also tested for shadow against every face, once for each source.
    work = nodes * (len(observers) + len(problem.sources) * len(outline.faces))
    if work > MOST_OBSERVING_WORK / 10 or nodes > MOST_OBSERVING_WORK / 1000:
        raise InputError("physical optics would take too long on a scene this large; use 'utd'")
    direct, radiated = problem.incident(), np.zeros(len(observers), complex)
    for face in outline.faces:
        radiated += _radiated(problem, face)
    is_close = not observers.far and outline.locate(observers.values).distance.min() < 0.1
    parts = {"direct": direct, "lit faces": radiated}
    yield Solution(direct + radiated, parts=parts, notes=(_CLOSE,) * bool(is_close))


def _panels_on(face: Face) -> int:
    return math.ceil(face.high * max(1 / _LONGEST, abs(face.bend) / _WIDEST))


def _radiated(problem: PlanarProblem, face: Face) -> ComplexArray:
    """Green's integral over the lit part of one face, at each observer."""
    count, (t, weights), k = _panels_on(face), gauss(_ORDER), problem.wavenumber
    arcs = (np.arange(count)[:, None] + t).ravel() * face.high / count
    points, normals = face.point(arcs), face.normal_at(arcs)
    weights = np.tile(weights, count) * face.high / count
    lifted = points + 1e-9 * (1 + problem.outline.extent) * normals

    def currents(sources: Places) -> tuple[ComplexArray, ComplexArray]:
        value, slope, sine = _waves(sources, points, normals, k)
        which, node = np.nonzero(lit := sine > 0)
        lit[which, node] = ~is_blocked(problem.outline, sources[which], Places(lifted[node], False))
        reflection = face.boundary.reflection(np.where(lit, sine, 1))
        return lit * weights * (1 + reflection) * value, lit * weights * (1 - reflection) * slope

    shared = currents(problem.sources) if len(problem.sources) == 1 else None
    field = np.empty(len(problem.observers), complex)
    for rows in batches(len(field), 200_000 // len(arcs)):
        value, slope = shared or currents(problem.sources[rows])
        green, green_slope, _ = _waves(problem.observers[rows], points, normals, k)
        field[rows] = -0.25j * (value * green_slope - slope * green).sum(axis=1)
    return field


def _waves(
    places: Places, points: ComplexArray, normals: ComplexArray, k: float
) -> tuple[ComplexArray, ComplexArray, FloatArray]:
    """The wave of each place at the points, its normal derivative, and its grazing angle's sine."""
    if places.far:
        value = cis(k * dot(places.values[:, None], points))
        sine = dot(places.values[:, None], normals)
        return value, 1j * k * sine * value, sine
    towards = places.values[:, None] - points
    distance = np.maximum(np.abs(towards), 1e-9)
    (zeroth, first), sine = hankels(k * distance), dot(towards, normals) / distance
    return zeroth, k * first * sine, sine
