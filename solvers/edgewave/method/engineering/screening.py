"""Rules of thumb for the loss behind obstacles, in decibels. Lengths are in wavelengths."""

from collections.abc import Callable, Iterator

import numpy as np

from edgewave.geometry import face_line
from edgewave.method.engineering.profile import Profile
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, batches

Formula = Callable[[Profile], FloatArray]

_LEVEL_ONLY = (
    "This formula gives a level only, so the phase is that of free space. It knows no material, "
    "and no reflection from the ground or a face."
)
_NO_PROFILE = "Some points are hidden with no edge between them and the source, and have no value."


def knife_edge_loss(detour: FloatArray) -> FloatArray:
    """J(ν) of ITU-R P.526, with ν = ±2·sqrt(detour) for a detour in wavelengths."""
    nu = np.maximum(np.copysign(2 * np.sqrt(np.abs(detour)), detour), -1)
    return np.where(nu > -0.78, 6.9 + 20 * np.log10(np.hypot(nu - 0.1, 1) + nu - 0.1), 0.0)


def deygout(profile: Profile) -> FloatArray:
    """The main edge's loss and, if it hides the receiver, that of one edge on each side of it."""
    source = np.zeros_like(profile.receivers)
    main, detour = profile.main_edge(source, profile.receivers)
    sides = profile.main_edge(source, main), profile.main_edge(main, profile.receivers)
    # An edge below a side's straight way is mostly the main edge's own foot, or its shoulder. And
    # the two corners of a wall under half a wavelength thick are one knife edge.
    lesser = sum(
        np.where((each > 0) & (np.abs(edge - main) > 0.5), knife_edge_loss(each), 0)
        for edge, each in sides
    )
    return np.asarray(knife_edge_loss(detour) + (detour > 0) * lesser)


def bullington(profile: Profile) -> FloatArray:
    """The loss of one knife edge where the horizons of the source and the receiver cross."""
    end, (_, first, last) = profile.receivers, profile.taut_string()
    hidden = last != 0
    crossing = np.where(hidden, (first * (last - end).conj()).imag, 1)
    top = first * (end * (last - end).conj()).imag / crossing
    return knife_edge_loss(_detour_of(profile, np.abs(top) + np.abs(end - top), hidden))


def maekawa(profile: Profile) -> FloatArray:
    """Maekawa's chart against the Fresnel number, by Kurze and Anderson's (1971) formula."""
    length, _, last = profile.taut_string()
    number = np.maximum(2 * _detour_of(profile, length, last != 0), -0.2)
    root = np.sqrt(2 * np.pi * number + 1e-30j)
    return np.asarray(np.maximum(5 + 20 * np.log10(np.abs(root / np.tanh(root))), 0))


def iso_9613_2(profile: Profile) -> FloatArray:
    """The screening Dz of ISO 9613-2:1996, section 7.4, in still air and with C2 = 20."""
    length, first, last = profile.taut_string()
    hidden = last != 0
    width = hidden * np.abs(last - first)
    thick = (width**2 + 25) / (width**2 / 3 + 25)
    loss = 10 * np.log10(np.maximum(3 + 20 * thick * _detour_of(profile, length, hidden), 1))
    return np.asarray(np.minimum(loss, np.where(width > 0, 25, 20)))


def _detour_of(profile: Profile, way: FloatArray, hidden: BoolArray) -> FloatArray:
    """The detour of a way to a hidden receiver, and elsewhere the nearest edge's, negative."""
    in_sight = profile.main_edge(np.zeros_like(profile.receivers), profile.receivers)[1]
    return np.where(hidden, profile.detour(way, np.abs(profile.receivers)), in_sight)


def applies(problem: PlanarProblem) -> bool:
    """Whether a near source and near receivers look over obstacles, and not through slits."""
    outline, is_near = problem.outline, not (problem.sources.far or problem.observers.far)
    return is_near and bool(outline.vertices) and len(outline.horizons) < 2


def refine(formula: Formula, problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """The free field, weakened by what a formula gives."""
    finite = (face for face in problem.outline.faces if face.bend)
    edges = np.unique(
        np.concatenate([problem.outline.vertices, *(face_line(f, 0) for f in finite)])
    )
    parts = batches(len(problem.observers), 500_000 // len(edges))
    loss = np.concatenate([_loss(formula, problem.select(rows), edges) for rows in parts])
    notes = (_LEVEL_ONLY, *[_NO_PROFILE] * bool(np.isnan(loss).any()))
    field = problem.free_field() * 10 ** (-loss / 20)
    yield Solution(field, parts={"screened": field}, notes=notes)


def _loss(formula: Formula, problem: PlanarProblem, edges: ComplexArray) -> FloatArray:
    """The loss over the top, or round a body in free space by its easier side."""
    source, hidden = problem.sources.values[0], problem.shadow()
    receivers = problem.observers.values - source
    offsets = np.zeros(len(receivers)) if problem.offsets is None else problem.offsets
    if problem.outline.ends:
        ups = [np.full(len(receivers), problem.outline.horizon.bisector)]
    else:
        ups = [side * np.exp(1j * np.angle(receivers)) for side in (1j, -1j)]
    losses = []
    for up in ups:
        profile = Profile.of(receivers, edges - source, up, ~hidden, offsets)
        is_screened = profile.main_edge(0 * receivers, profile.receivers)[1] > -1e-9
        losses.append(np.where(hidden & ~is_screened, np.nan, formula(profile)))
    return np.asarray(np.where(hidden, np.fmin.reduce(losses), np.max(losses, axis=0)))
