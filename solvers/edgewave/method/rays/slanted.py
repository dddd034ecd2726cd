"""The rays to all orders under a point source, from those of line sources with other wavenumbers.

Where few nodes suffice, the integral over the wavenumber along z is taken as it stands. Far along
z it has one saddle for each ray, on Keller's cone. Then that of the shortest ray serves for all.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from edgewave.geometry import Places
from edgewave.method.axial import AxialPath
from edgewave.method.planar_problem import PlanarProblem, Wavenumbers
from edgewave.method.rays.paths import Paths
from edgewave.method.rays.reflections import ALL_ORDERS, network_of
from edgewave.method.rays.retracing import tracing_once
from edgewave.method.solution import Solution, summed
from edgewave.numerics.arrays import FloatArray
from edgewave.numerics.phase import cis
from edgewave.numerics.progress import steps

Trace = Callable[[PlanarProblem], Solution]

# The most line sources for the integral itself, and for the saddles.
_MOST_NODES, _MOST_SLANTS = 200, 48
# The sine of the flattest cone. Below it, k² - kz² would round to nothing, as at a road's ends.
_FLATTEST = 1e-5
_RULE = "the sum over the point source's wavenumbers along z is a coarse one"
_CONE = "rays of very different lengths are given the slant of the shortest"


@tracing_once()
def trace_slanted(problem: PlanarProblem, trace: Trace) -> Solution:
    """The field of a point source, from a way to trace the rays of a line source."""
    offsets, k = problem.offsets, problem.wavenumber
    assert offsets is not None
    # In line with the source along z, only the rays that leave that line are finite.
    points, source = problem.observers.values, problem.sources.values
    points = np.where(np.abs(points - source) < 1e-6, source + 1e-6j, points)
    line = replace(problem, observers=Places(points, far=False), offsets=None)
    lengths = _shortest(line)
    some = np.unique(
        np.log2([lengths, np.abs(offsets) + 1e-9]).round(1), axis=1, return_index=True
    )[1]
    path = AxialPath(k, 1.0, np.tile(lengths[some], (2, 1)), offsets[some], 4.0)
    if (count := math.ceil(2.6 * path.end)) <= _MOST_NODES:
        terms = []
        for node in steps(range(count), "summing line sources"):
            axial, rate = path.at(node * path.end / count)
            weight = rate * np.cos(axial * offsets) * path.end / count / (4j * np.pi)
            slanted = replace(line, wavenumbers=Wavenumbers(k, axial))
            terms.append((trace(slanted), weight if node else weight / 2))
        parts = summed((each.parts, weight) for each, weight in terms)
        doubts = summed((each.doubts, np.abs(weight)) for each, weight in terms)
        direct = terms[0][0].parts["direct"] / line.free_field()
        parts["direct"] = direct.real * problem.free_field()
        doubts[_RULE] = 2e-3 * np.abs(list(parts.values())).sum(axis=0)
        solution = replace(terms[0][0], parts=parts, doubts=doubts)
    else:
        solution = _on_cone(problem, line, lengths, trace)
    return replace(solution, field=np.asarray(sum(solution.parts.values())))


def _shortest(problem: PlanarProblem) -> FloatArray:
    """The length in the plane of the shortest ray to each observer that is not the direct one."""
    with np.errstate(invalid="ignore"):
        paths = Paths(
            network_of(problem.outline, ALL_ORDERS), [(problem.sources, problem.observers)], True
        )
    lengths = np.full(len(problem.observers), np.inf)
    np.minimum.at(lengths, paths.outgoing.place, paths.diffracted_lengths())
    ((_, legs),) = paths.optical
    np.minimum.at(lengths, legs.place[legs.order > 0], legs.path[legs.order > 0])
    straight = np.abs(problem.observers.values - problem.sources.values)
    return np.maximum(np.where(np.isfinite(lengths), lengths, straight), 1e-3)


def _on_cone(
    problem: PlanarProblem, line: PlanarProblem, lengths: FloatArray, trace: Trace
) -> Solution:
    """The leading term of the method of stationary phase, with the next as its doubt.

    Without the phase of the shortest ray, the field is smooth in the wavenumber in the plane. So
    three wavenumbers of an even row give it, and its two derivatives, for each observer.
    """
    offsets, k = problem.offsets, problem.wavenumber
    assert offsets is not None
    distances = np.hypot(lengths, offsets)
    slants = k * np.maximum(lengths / distances, _FLATTEST)
    bend = k * offsets**2 / distances**3
    step = max(min(math.sqrt(bend.max()), 0.03 * slants.min()) / 4, np.ptp(slants) / _MOST_SLANTS)
    places = (slants - slants.min()) / step
    middle = np.maximum(places.round(), 1)
    t, terms = places - middle, []
    slope, curve = np.zeros((2, len(t)), complex)
    # A line source's wave has the size sqrt(2j/(π·slant·length)), and a point's 1/(4π·distance).
    scale = np.sqrt(np.pi * lengths / 2j) * cis(-k * distances) / (4 * np.pi * distances)
    for node in steps(np.unique([middle - 1, middle, middle + 1]).tolist(), "summing line sources"):
        slant, rows = slants.min() + node * step, np.flatnonzero(np.abs(middle - node) < 2)
        each = trace(
            replace(line.select(rows), wavenumbers=Wavenumbers(k, np.emath.sqrt(k * k - slant**2)))
        )
        side, gain = (node - middle)[rows], (scale * math.sqrt(slant) * cis(slant * lengths))[rows]
        each.parts["direct"] = 0 * gain
        rest = gain * sum(each.parts.values())
        slope[rows] += side * rest / (2 * step)
        curve[rows] += np.where(side, 1, -2) * rest / step**2
        weight = gain * np.where(side, t[rows] * (t[rows] + side) / 2, 1 - t[rows] ** 2)
        terms.append((each, rows, weight))

    def gathered(
        table: Callable[[Solution], dict[str, FloatArray]], size: Callable[[FloatArray], FloatArray]
    ) -> dict[str, FloatArray]:
        total: dict[str, FloatArray] = {}
        for each, rows, weight in terms:
            for name, values in table(each).items():
                total.setdefault(name, 0 * size(scale))[rows] += size(weight) * values
        return total

    parts, doubts = (
        gathered(lambda each: each.parts, np.asarray),
        gathered(lambda each: each.doubts, np.abs),
    )
    parts["direct"] = ~line.shadow() * problem.free_field()
    doubts[_CONE] = np.abs(slope) / lengths + np.abs(curve) * (bend + step**2 / 4)
    return replace(terms[0][0], parts=parts, doubts=doubts)
