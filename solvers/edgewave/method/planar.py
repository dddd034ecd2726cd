"""The methods of the 2-D scenes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from edgewave.case.case import Case
from edgewave.case.scans import Backscatter
from edgewave.case.scene import Scene
from edgewave.geometry.outline import TOUCHING, Outline
from edgewave.geometry.places import Places
from edgewave.method import bie, rays
from edgewave.method.adapters import mean_over_black, zero_where
from edgewave.method.analytic import (
    galerkin,
    junction,
    mathieu_series,
    thin,
    wedge_integral,
    wedge_series,
)
from edgewave.method.free_space import incident
from edgewave.method.plan import Plan
from edgewave.method.problem import Answer, Problem, Solver
from edgewave.method.tiles import tiled
from edgewave.numerics.arrays import BoolArray

_NO_POINTS = np.zeros(0, complex)
_HOLLOWS = "The rays see an idealized outline, and give no field in the hollows that it fills."


@dataclass(frozen=True)
class Method:
    name: str
    solver: Solver
    applies: Callable[[Problem], bool]
    rigorous: bool


def _always(problem: Problem) -> bool:
    return True


def _is_wedge(problem: Problem) -> bool:
    return len(problem.outline.vertices) == 1


def _is_thick_screen(problem: Problem) -> bool:
    return problem.outline.ends is not None and len(problem.outline.vertices) == 2


def _rigorous(name: str, solver: Solver, applies: Callable[[Problem], bool] = _always) -> Method:
    # On a soft face a solver would return its rounding noise, which no tolerance can describe.
    solver = zero_where(Outline.on_soft_face, solver, Answer(_NO_POINTS, error=0.0))
    return Method(name, tiled(mean_over_black(solver)), applies, rigorous=True)


def _has_no_rays(outline: Outline, places: Places) -> BoolArray:
    """An idealized outline may cover what the real one leaves open, such as its grooves.

    At a soft edge the field is known to vanish, and rays, which are rough there, would miss that.
    """
    return outline.hides(places) | outline.on_soft_edge(places)


def _rays(name: str, theory: rays.Theory, applies: Callable[[Problem], bool] = _always) -> Method:
    def once(problem: Problem, tolerance: float) -> Iterator[Answer]:
        yield rays.trace(problem, theory)

    solver = zero_where(_has_no_rays, once, Answer(_NO_POINTS, parts={"direct": _NO_POINTS}))
    return Method(name, mean_over_black(solver), applies, rigorous=False)


# The first row that applies gives a name its meaning.
METHODS = (
    _rigorous("exact", wedge_integral.refine, _is_wedge),
    _rigorous("exact", thin.refine, thin.applies),
    _rigorous("exact", bie.refine),
    _rigorous("series", wedge_series.refine, lambda p: _is_wedge(p) and not p.both_far),
    _rigorous("series", mathieu_series.refine, thin.applies),
    _rigorous("shanks", mathieu_series.refine_by_shanks, thin.applies),
    _rigorous("galerkin", galerkin.refine, galerkin.applies),
    Method("fresnel", junction.refine, junction.applies, rigorous=True),
    _rays("utd", rays.UTD),
    _rays("utd-single", rays.UTD_SINGLE),
    _rays("utd-cascade", rays.UTD_CASCADE, lambda p: not _is_wedge(p)),
    _rays("spectral", rays.SPECTRAL, lambda p: _is_thick_screen(p) and not p.both_far),
    _rays("gtd", rays.GTD),
    _rays("go", rays.GO),
)


def methods(case: Case) -> tuple[str, ...]:
    return tuple(_methods_for(problem_of(case)))


def plan(case: Case, name: str, tolerance: float) -> Plan:
    whole = problem_of(case)
    method, defined = _methods_for(whole)[name], _has_field(whole)
    problem = whole.select(defined)
    caveats: list[str] = []
    if not method.rigorous:
        seen = case.scene.ray_outline(case.wavelength)
        problem = replace(problem, outline=seen.in_units_of(case.wavelength))
        caveats += case.scene.ray_caveats(case.wavelength)
        if problem.outline != whole.outline and _is_partly_hidden(problem):
            caveats.append(_HOLLOWS)
    free = np.zeros(len(problem.observers), complex)
    if not problem.observers.far:
        free = incident(problem.sources, problem.observers)
    return Plan(defined, free, method.solver(problem, tolerance), (*caveats, *_notes(problem)))


def problem_of(case: Case) -> Problem:
    observers = case.scan.places().in_units_of(case.wavelength)
    source = case.source.place().in_units_of(case.wavelength)
    outline = _outline(case.scene, case.wavelength)
    return Problem(outline, observers if isinstance(case.scan, Backscatter) else source, observers)


@lru_cache(maxsize=16)
def _outline(scene: Scene, wavelength: float) -> Outline:
    """The same object for the same scene, since it keeps the faces and corners that it finds."""
    return scene.outline().in_units_of(wavelength)


def _methods_for(problem: Problem) -> dict[str, Method]:
    found: dict[str, Method] = {}
    for method in METHODS:
        if method.applies(problem):
            found.setdefault(method.name, method)
    return found


def _has_field(problem: Problem) -> BoolArray:
    """False inside the body and at the source."""
    sources, observers = problem.sources, problem.observers
    defined = ~problem.outline.hides(observers)
    if not (sources.far or observers.far):
        defined &= np.abs(observers.values - sources.values) > TOUCHING * np.abs(sources.values)
    return defined


def _is_partly_hidden(problem: Problem) -> bool:
    return any(problem.outline.hides(end).any() for end in (problem.sources, problem.observers))


def _notes(problem: Problem) -> Iterator[str]:
    if problem.both_far and problem.outline.ends:
        yield "The reflected plane waves are left out of the far field."
    if problem.both_far and problem.outline.casts_endless_shadow:
        yield (
            "Under a plane wave, the far field of an unbounded scene diverges in the shadow and "
            "specular directions."
        )
