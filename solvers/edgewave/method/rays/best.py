"""The best rays for any outline: what stands in for what they cannot take, and their doubts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edgewave.case.case import wave_of
from edgewave.case.limits import MOST_CLEAR_WALLS, MOST_FACETS, NARROWEST_IMPEDANCE_WEDGE
from edgewave.case.scene import ray_rivals_at
from edgewave.geometry import Shape
from edgewave.method.adapters import HOLLOWS, of_any_boundary
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays import caveats, creeping, engine, pictures, walls
from edgewave.method.rays.bases import guides_along_level_edges
from edgewave.method.rays.facets import facet_count, outside_of
from edgewave.method.rays.models import UTD_DOUBLE, UTD_SINGLE
from edgewave.method.rays.reflections import edge_corners
from edgewave.method.rays.slanted import Trace, trace_slanted
from edgewave.method.rays.stand_ins import (
    FILL,
    StandIn,
    is_opaque,
    leak_of,
    solid_for,
    straight_for,
)
from edgewave.method.solution import Solution, summed
from edgewave.physics import HARD
from edgewave.physics.surfaces import is_between_mirrors, is_ideal, without_black

# The error is taken to be this many times the difference from a rival.
_SAFETY = 2.5
_LEAK = "a little of the wave gets through a fill that the rays take as opaque"
_IN_A_FILL = "The rays give no field inside a fill."


def refusal(problem: PlanarProblem) -> str:
    """A clause that says why rays cannot treat a problem, or nothing if they can."""
    outline = problem.outline
    # The layers of a fill are sought on facets, so only a solid circle may be of any size.
    is_creeping = len(outline.media) == 1 and creeping.applies(problem, outline)
    if facet_count(outline) > MOST_FACETS and not is_creeping:
        return f"its curved faces would need more than {MOST_FACETS:,} facets"
    if outline.regions_at(problem.sources).any():
        return "rays cannot start inside a fill"
    if len(walls.walls_of(outline)) > MOST_CLEAR_WALLS:
        return f"rays pass through {MOST_CLEAR_WALLS} walls at most"
    while clear := walls.walls_of(outline):
        outline = walls.replaced(outline, clear[0], HARD)
    if not is_opaque(outline):
        return "rays cannot follow a wave through a clear body, unless that is a flat wall"
    narrowest = np.radians(NARROWEST_IMPEDANCE_WEDGE)
    if any(
        c.angle < narrowest and not is_between_mirrors(c)
        for c in solid_for(outline).outline.corners
    ):
        return f"two of its faces with an impedance meet at less than {NARROWEST_IMPEDANCE_WEDGE}°"
    if guides_along_level_edges(solid_for(outline).outline):
        return "rays cannot follow a surface wave with so little loss over level edges"
    return ""


def applies(problem: PlanarProblem) -> bool:
    """Whether the rays can treat a problem."""
    return not refusal(problem)


def is_classic_wedge(problem: PlanarProblem) -> bool:
    """Whether it is one wedge of mirrors, for which UTD means Kouyoumjian and Pathak's formula."""
    return problem.outline.shape is Shape.WEDGE and is_ideal(problem.outline)


def _has_own_cones(problem: PlanarProblem) -> bool:
    """Whether closed forms take a point source's rays, each on its own cone at any distance."""
    outline = problem.outline
    if problem.offsets is None or not is_ideal(outline):
        return False
    return len(edge_corners(outline)) <= 2 and not caveats.is_trapping(outline)


def takes_band(problem: PlanarProblem) -> bool:
    """Whether the best rays are closed forms, at all the frequencies of a band."""
    if not engine.takes_band(problem):
        return False
    halves = (replace(problem, outline=each) for each in without_black(problem.outline))
    return is_classic_wedge(problem) or all(map(_has_own_cones, halves))


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """The one solution, with its doubts."""
    seen, case = problem.as_rays_see_it(), problem.case
    notes = list(case.scene.ray_caveats(case.wavelength)) if case else []
    rivals = ray_rivals_at(case.scene, wave_of(case)) if case else {}
    solution = _beside_rivals(_with_walls, seen, StandIn(seen.outline, rivals))
    if seen.outline != problem.outline and any(
        seen.outline.hides(end).any() for end in (seen.sources, seen.observers)
    ):
        notes.append(HOLLOWS)
    if (in_a_fill := problem.outline.regions_at(problem.observers) > 0).any():
        notes.append(_IN_A_FILL)
        parts, doubts = (
            summed([(table, ~in_a_fill)]) for table in (solution.parts, solution.doubts)
        )
        solution = replace(solution, field=solution.field * ~in_a_fill, parts=parts, doubts=doubts)
    yield replace(solution, notes=(*notes, *solution.notes))


def _with_walls(problem: PlanarProblem) -> Solution:
    if clear := walls.walls_of(problem.outline):
        return walls.through_wall(problem, clear[0], _with_walls)
    solution = _beside_rivals(_of_solids, problem, solid_for(problem.outline))
    if FILL not in solution.doubts:
        return solution
    leak = leak_of(problem.outline) * np.abs(problem.free_field()) * problem.shadow()
    more = {FILL: 0.2 * caveats.diffracted(problem, solution.parts), _LEAK: leak}
    return replace(solution, doubts=summed([(solution.doubts, 1), (more, 1)]))


def _beside_rivals(trace: Trace, problem: PlanarProblem, stand_in: StandIn) -> Solution:
    """The rays on a stand-in, with their differences from those on its rivals among the doubts."""
    solution = trace(replace(problem, outline=stand_in.outline))
    doubts = {
        cause: _SAFETY * np.abs(trace(replace(problem, outline=rival)).field - solution.field)
        for cause, rival in stand_in.rivals.items()
    }
    return replace(solution, doubts=solution.doubts | doubts)


def _of_solids(problem: PlanarProblem) -> Solution:
    """The rays of an outline that has no fills."""
    if creeping.applies(problem, problem.outline):
        return of_any_boundary(creeping.trace, problem)

    def on_facets(each: PlanarProblem) -> Solution:
        sources, observers = (
            outside_of(each.outline, problem.outline, end) for end in (each.sources, each.observers)
        )
        return of_any_boundary(_trace, replace(each, sources=sources, observers=observers))

    return _beside_rivals(on_facets, problem, straight_for(problem.outline))


def _trace(problem: PlanarProblem) -> Solution:
    outline = problem.outline
    if not outline.chains:
        free = problem.incident()
        parts = {"direct": free}
        return Solution(free, parts=parts, doubts=caveats.of_all_orders(parts, 0 * free, 0))
    if is_classic_wedge(problem):
        solution = engine.trace(problem, UTD_SINGLE)
        return replace(solution, doubts=caveats.of_one_wedge(problem, solution.parts))
    if problem.offsets is None:
        return engine.trace_all_orders(problem)
    if _has_own_cones(problem):
        solution = engine.trace(problem, UTD_DOUBLE)
        return replace(solution, doubts=caveats.of_two_edges(problem, solution.parts))
    return trace_slanted(problem, engine.trace_all_orders)


def paths(problem: PlanarProblem, reach: float) -> Iterator[tuple[str, pictures.Path]]:
    """The rays to the one observer of a problem, each with its part's name, for drawing."""
    solid, ends = solid_for(problem.outline).outline, (problem.sources, problem.observers)
    if creeping.applies(problem, solid):
        yield from creeping.paths(replace(problem, outline=solid), reach)
    elif solid.chains:
        yield from pictures.ray_paths(straight_for(solid).outline, *ends, reach)
    if walls.walls_of(problem.outline) and problem.shadow()[0]:
        source, observer = (complex(each.values[0]) for each in ends)
        yield caveats.THROUGH, [observer + reach * source if ends[0].far else source, observer]


def boundaries(problem: PlanarProblem, reach: float) -> list[pictures.OpticalBoundary]:
    """The shadow and reflection boundaries, which only straight faces make sharp."""
    outline = problem.outline
    if not outline.chains or outline.is_curved or refusal(problem):
        return []
    return pictures.boundaries(solid_for(outline).outline, problem.sources, reach)
