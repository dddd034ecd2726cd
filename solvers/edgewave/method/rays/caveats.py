"""Where rays are outside their range: in sentences, and as an error at each observer."""

import math
from collections.abc import Iterator

import numpy as np

from edgewave.geometry import Outline
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays.closed_forms import Coefficients
from edgewave.method.rays.models import GTD
from edgewave.method.rays.reflections import PATH_BY_PATH, network_of
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, peak

UNCANCELLED_POLE = (
    "These rays diverge about a forward or specular direction, because the higher-order rays that "
    "would cancel the pole are left out. In that very direction only their finite part is given."
)
SURFACE_WAVES = "a face with little loss binds surface waves, which the rays follow only roughly"
_SMALL_BODY = "The body is smaller than a quarter of a wavelength, too small for so few rays."
THROUGH = "through the wall"
_OPTICAL = "direct", "reflected", THROUGH
_RUN_OUT = "rays go on bouncing between facing walls for more reflections than are followed"
_CANCEL = "the field there is the small remainder of rays that cancel"
_NEAR_EDGE = "the source or the scan is so near an edge that its wave is not yet a ray"


def of_closed_forms(problem: PlanarProblem, model: Coefficients, complete: bool) -> Iterator[str]:
    """The sentences that hold for a method with few orders of diffraction.

    `complete` says that every reflected ray was followed to its end.
    """
    network = network_of(problem.outline, PATH_BY_PATH)
    if not complete:
        yield "Ray orders run out in this cavity: rays are dropped after many reflections."
    if model.single is None:
        if problem.both_far:
            yield "Geometrical optics has no far field under a plane wave, only beams of no width."
        return
    if model is GTD:
        yield "Keller's GTD diverges on the shadow and reflection boundaries."
    if model.double and (len(network.edges) > 2 or network.crosses_space):
        most = network.link_reflections
        limit = "" if most == math.inf else f", and then reflect at most {most:g} times"
        yield (
            f"These rays diffract twice at most{limit}. They are rough on short sides and in "
            "cavities, and tens of decibels too weak behind several roofs; 'utd' has all orders."
        )


def of_long_waves(problem: PlanarProblem, model: Coefficients) -> dict[str, BoolArray]:
    """The sentences that hold below some frequency, each with the observers for which it does."""
    if model.single is None:
        return {}
    network = network_of(problem.outline, PATH_BY_PATH)
    edges = network.obstacles.vertices[network.edges]
    shares = np.ones(len(problem.observers)) if problem.shares is None else problem.shares
    found = {}
    if problem.outline.ends is None:
        found[_SMALL_BODY] = np.abs(edges - edges[0]).max() * shares < 0.25
    for places, subject in ((problem.sources, "The source"), (problem.observers, "The scan")):
        if not places.far:
            gap = min((np.abs(places.values - edge).min() for edge in edges), default=np.inf)
            sentence = f"{subject} comes within λ/2π of an edge, where ray theory is rough."
            found[sentence] = problem.wavenumber * shares * gap < 1
    return {sentence: holds for sentence, holds in found.items() if holds.any()}


def of_all_orders(
    parts: dict[str, ComplexArray], left_out: ComplexArray, accuracy: float
) -> dict[str, FloatArray]:
    """The doubts of the sum to all orders: the reflections that it lacks, and its basis's error."""
    # The poles of a far field's parts cancel together with their errors.
    gross = np.minimum(sum(map(np.abs, parts.values())), 3 * peak(np.asarray(sum(parts.values()))))
    return {_RUN_OUT: np.abs(left_out), _CANCEL: accuracy * gross}


def of_one_wedge(problem: PlanarProblem, parts: dict[str, ComplexArray]) -> dict[str, FloatArray]:
    """The doubts of Kouyoumjian and Pathak's coefficient, whose next term is smaller by 1/kL."""
    (edge,), k = problem.outline.vertices, problem.own_wavenumbers
    reaches = [
        k * np.abs(each.values - edge)
        for each in (problem.sources, problem.observers)
        if not each.far
    ]
    nearness = sum(1 / (0.3 + each) for each in reaches)
    return {
        _NEAR_EDGE: 0.2 * nearness * diffracted(problem, parts) + 1e-9 * np.abs(parts["direct"])
    }


def is_trapping(outline: Outline) -> bool:
    """Whether rays can go on being reflected for ever."""
    return network_of(outline, PATH_BY_PATH).reflections < math.inf


def diffracted(
    problem: PlanarProblem, parts: dict[str, ComplexArray], kind: str = ""
) -> FloatArray:
    """The size of the diffracted rays whose names start with `kind`, summed as unrelated ones."""
    named = (part for name, part in parts.items() if name.startswith(kind) and name not in _OPTICAL)
    sizes = np.sqrt(sum(np.abs(part) ** 2 for part in named))
    # The poles of a far field's parts cancel, and their errors with them.
    return np.asarray(np.minimum(sizes, _peaks(problem, np.asarray(sum(parts.values())))))


def _peaks(problem: PlanarProblem, field: ComplexArray) -> FloatArray | float:
    """The peak of a curve, or over a band that of each observer's own curve."""
    if problem.shares is None:
        return peak(field)
    curve, peaks = np.unique(problem.shares, return_inverse=True)[1], np.zeros(len(field))
    np.maximum.at(peaks, curve, np.where(np.isfinite(field), np.abs(field), 0))
    return peaks[curve]


def of_two_edges(problem: PlanarProblem, parts: dict[str, ComplexArray]) -> dict[str, FloatArray]:
    """The doubts of the closed forms for two edges, from the size of their last rays."""
    sizes = 0.02 * diffracted(problem, parts) + 0.2 * diffracted(problem, parts, "edges ")
    return {"rays over three edges are left out under a point source": sizes}
