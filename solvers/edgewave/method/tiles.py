"""Many points for the price of few, for any rigorous solver.

Where the points of a scan crowd into a square that is clear of the body and the source, the field
is solved at a few samples about the square only. Spare samples measure the error of the fit.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from edgewave.errors import InputError
from edgewave.geometry import Places
from edgewave.method.planar_problem import PlanarProblem, Refiner
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, batches, peak
from edgewave.numerics.local_waves import (
    RADIUS,
    REGULAR_WITHIN,
    LocalWaves,
    local_waves,
    sample_count,
)
from edgewave.physics.surfaces import (
    is_ideal,
)

_FEWEST_POINTS = 2000
# Across half a tile, a wave may die away by this exponent at most.
_STEEPEST = 1.5
# Half the side of each size of tile, in wavelengths.
_HALVES = 2.0 ** -np.arange(-1, 14)


class Tile(NamedTuple):
    """A square of half-side `half`, with the indices of the points that it holds."""

    centre: complex
    half: float
    waves: LocalWaves
    members: IntArray


def tiled(solver: Refiner) -> Refiner:
    """A solver that takes crowds of points through tiles, from one that takes each directly."""

    def solve(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
        tiles = lay_tiles(problem, tolerance)
        # Tiles that fit badly are given up once. If more then fail, all are.
        for _ in range(2):
            if not tiles:
                break
            try:
                for solution, misfits in _through(tiles, solver, problem, tolerance):
                    # A misfit within the solver's own error may go when the solver refines.
                    allowed = max(tolerance * peak(solution.field) / 2, 4 * (solution.error or 0.0))
                    if not misfits.max() <= allowed:
                        break
                    yield replace(solution, error=(solution.error or 0.0) + float(misfits.max()))
                else:
                    return
            except InputError:
                break  # the samples may reach past a limit that the scan itself keeps
            tiles = [tile for tile, good in zip(tiles, misfits <= allowed, strict=True) if good]
        yield from solver(problem, tolerance)

    return solve


def _through(
    tiles: list[Tile], solver: Refiner, problem: PlanarProblem, tolerance: float
) -> Iterator[tuple[Solution, FloatArray]]:
    """The solver's solutions at all observers, each with the error that every tile adds."""
    points = problem.observers.values
    alone = np.ones(len(points), bool)
    for tile in tiles:
        alone[tile.members] = False
    samples = [tile.centre + tile.half * tile.waves.samples for tile in tiles]
    asked = Places(np.concatenate([*samples, points[alone]]), far=False)
    for solution in solver(replace(problem, observers=asked), tolerance):
        field, misfits = np.empty(len(points), complex), np.empty(len(tiles))
        *sampled, field[alone] = np.split(solution.field, np.cumsum([len(s) for s in samples]))
        for index, (tile, values) in enumerate(zip(tiles, sampled, strict=True)):
            (series,), (misfits[index],) = tile.waves.fit(values[None])
            for rows in batches(len(tile.members), 2000):
                some = tile.members[rows]
                field[some] = tile.waves.at(series, (points[some] - tile.centre) / tile.half)
        yield replace(solution, field=field, profile=1.0), misfits


def lay_tiles(problem: PlanarProblem, tolerance: float) -> list[Tile]:
    """The largest clear squares of a quadtree that hold many more points than samples."""
    if (
        problem.offsets is not None
        or problem.observers.far
        or len(problem.observers) < _FEWEST_POINTS
    ):
        return []
    digits = math.ceil(-math.log10(tolerance) - 1e-9)
    points, tiles, k = problem.observers.values, [], problem.wavenumber
    members = np.arange(len(points))
    for half in _HALVES.tolist():
        if not len(members):
            break
        if abs(k.imag) * half > _STEEPEST:
            continue
        column, row = (np.floor(x / (2 * half)) for x in (points.real, points.imag))
        # Squares that lie very far apart may share a key, which only cuts them into more runs.
        order = np.argsort(column * 2**26 + row)
        points, members, cells = points[order], members[order], (column + 1j * row)[order]
        starts = np.flatnonzero(np.diff(cells, prepend=np.inf))
        counts, centres = np.diff(starts, append=len(cells)), half * (2 * cells[starts] + 1 + 1j)
        crowded = counts > 1.5 * sample_count(k * half, digits)
        chosen = crowded.copy()
        chosen[crowded] = _is_clear(problem, centres[crowded], half)
        tiles += [
            Tile(centre, half, local_waves(k * half, digits), members[start : start + count])
            for centre, start, count in zip(
                centres[chosen], starts[chosen], counts[chosen], strict=True
            )
        ]
        left = np.repeat(crowded & ~chosen, counts)
        points, members = points[left], members[left]
    return tiles


def _is_clear(problem: PlanarProblem, centres: ComplexArray, half: float) -> BoolArray:
    """Whether squares about these centres are in the surroundings, and clear of all singularities.

    A field continues through a straight mirror, so only corners and sources need more room.
    """
    where = problem.outline.locate(centres)
    # Beyond an arc or an interface it meets the source's image, or the other face of a layer.
    room = (
        1.02 * RADIUS
        if is_ideal(problem.outline) and not problem.outline.is_curved
        else 1.5 * RADIUS
    )
    clear = ~where.inside & (where.distance > room * half)
    clear &= problem.outline.regions_at(Places(centres, far=False)) == 0
    for singular in (
        *problem.outline.vertices,
        *(() if problem.sources.far else problem.sources.values),
    ):
        clear &= np.abs(centres - singular) > REGULAR_WITHIN * half
    return np.asarray(clear)
