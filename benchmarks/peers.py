"""edgewave beside other programs. Each row checks both answers against a much tighter solve."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import sfs
from scipy import special

import edgewave as ew
from benchmarks import finite_elements, layout_elements
from benchmarks.finite_elements import Tuning
from benchmarks.tables import header, row
from benchmarks.timing import best_times, duration
from edgewave.method import problem_of
from edgewave.method.bie.refinement import models
from edgewave.numerics.arrays import ComplexArray, batches, dot
from edgewave.physics.media import UNIT_WAVENUMBER as K
from tests import cases as c

# The quickest settings found that reach 1e-6, for each width.
TUNINGS = {
    4: Tuning(7, 0.7, 3, 0.17, 0.15, 0.3, 2, 2.5 - 6j, 10),
    40: Tuning(8, 0.82, 3, 0.16, 0.52, 0.67, 3, 8 - 10.6j, 10),
}
LAYOUT_TUNINGS = {
    "layout-glass-box-e": layout_elements.Tuning(9, 0.48, 0, 0.27, 0.18, 1.0, 0.51, 0.84, 2.17),
    "layout-berm-on-grass": layout_elements.Tuning(9, 0.72, 3, 0.2, 0.31, 0.82, 0.48, 1.23, 3.53),
}


class Race(NamedTuple):
    work: str
    beside: str
    ours: float
    theirs: float
    errors: tuple[float, float]
    tolerance: float
    target: float


def solver(case: ew.Case, tolerance: float) -> Callable[[], ComplexArray]:
    return lambda: ew.solve(case, tolerance=tolerance).field


def truth(case: ew.Case) -> ComplexArray:
    return ew.solve(case, tolerance=1e-9).field


def strip_races(width: int) -> Iterator[Race]:
    case = c.case(c.strip(width, width / 4, "hard"), c.plane(55), c.arc(1.25 * width, count=361))
    name, points = f"Hard strip {width}λ × {width // 4}λ", case.scan.places().values

    def theirs() -> ComplexArray:
        return finite_elements.total_field(width * (1 + 0.25j), 55, points, TUNINGS[width])

    ours, exact = solver(case, 1e-6), truth(case)
    times = best_times(theirs, ours, rounds=200 // (width + 4))
    errors = c.misfit(ours(), exact), c.misfit(theirs(), exact)
    yield Race(name, "NGSolve", times[1], times[0], errors, 1e-6, 12 if width == 4 else 15)

    turned = (replace(case, source=replace(case.source, angle=a)) for a in itertools.count(20.0))
    cases = list(itertools.islice(turned, 31))
    (warm,) = best_times(lambda: ew.solve(cases.pop()), rounds=10, cold=False)
    error = c.misfit(ew.solve(cases[0]).field, truth(cases[0]))
    yield Race(f"{name}, new angle", "our cold solve", warm, times[1], (error, errors[0]), 1e-6, 10)


def layout_race(name: str) -> Race:
    case = c.reference(name)[0]
    ours, exact = solver(case, 1e-6), truth(case)
    theirs = partial(layout_elements.total_field, case, LAYOUT_TUNINGS[name])
    errors = c.misfit(ours(), exact), c.misfit(theirs(), exact)
    return Race(f"`{name}`", "NGSolve", *best_times(ours, theirs, rounds=8), errors, 1e-6, 5)


def square_map(count: int) -> dict[str, object]:
    return dict(kind="grid", x=[-5, 5], y=[-5, 5], nx=count, ny=count)


def wedge_race() -> Race:
    source = c.polar(2.0, 45)
    case = c.case(c.wedge(270, "soft", "soft"), c.line(source), square_map(200))
    grid = sfs.util.as_xyz_components(
        [*np.meshgrid(*[np.linspace(-5, 5, 200)] * 2, sparse=True), 0]
    )

    def theirs() -> ComplexArray:
        position = [source.real, source.imag, 0]
        field = sfs.fd.source.line_dirichlet_edge(
            K, position, grid, alpha=1.5 * math.pi, Nc=133, c=1
        )
        return 4j * np.squeeze(field)

    ours, exact = solver(case, 1e-3), truth(case)
    times = best_times(ours, theirs, rounds=3)
    other = np.where(np.isnan(exact), np.nan, theirs())
    errors = c.misfit(ours(), exact), c.misfit(other, exact)
    return Race("200 × 200 map of a soft wedge", "SFS Toolbox", *times, errors, 1e-3, 100)


def strip_map_race() -> Race:
    case = c.case(c.strip(4, 1, "hard"), c.plane(55), square_map(300))
    ours, exact = solver(case, 1e-3), truth(case).ravel()
    problem = problem_of(case).select(~np.isnan(exact))
    # The sum gets the cruder of our two meshes, and its density for nothing.
    equations, density = next(models(problem, 1e-3)).surface_field()
    mesh, density = equations.mesh, density[:, 0]
    targets, points = mesh.nodes(), problem.observers.values
    nodes, normals = targets.anchor + targets.heading * targets.arc, mesh.per_node(mesh.normal)
    field = np.empty(len(points), complex)

    def theirs() -> None:
        for rows in batches(len(points), 200):
            offsets = points[rows, None] - nodes
            r = np.abs(offsets)
            kernel = special.hankel2(1, K * r) * (dot(offsets, normals) / r)
            field[rows] = kernel @ (
                -0.25j * K * (mesh.gauss_weights * mesh.speed).ravel() * density
            )
        field[:] += np.exp(1j * K * dot(points, problem.sources.values))

    times = best_times(ours, theirs, rounds=2)
    # The plain sum fails beside a face, so it is checked half a wavelength away and more.
    clear = problem.outline.locate(points).distance > 0.5
    errors = c.misfit(ours().ravel(), exact), c.misfit(field[clear], exact[~np.isnan(exact)][clear])
    return Race(
        "300 × 300 map of the 4λ × 1λ strip", "a sum of `hankel2`", *times, errors, 1e-3, 15
    )


def table() -> bool:
    """Whether all our answers were accurate."""
    header("Work", "Beside", "Ours", "Theirs", "Our error", "Their error", "Ratio", "Target")
    accurate = True
    layouts = map(layout_race, LAYOUT_TUNINGS)
    for race in (*strip_races(4), *strip_races(40), *layouts, wedge_race(), strip_map_race()):
        ratio, good = race.theirs / race.ours, race.errors[0] <= race.tolerance
        accurate &= good
        row(
            race.work,
            race.beside,
            duration(race.ours),
            duration(race.theirs),
            *(f"{error:.0e}" for error in race.errors),
            f"{ratio:.1f}",
            f"{race.target}, {'met' if good and ratio >= race.target else 'missed'}",
        )
    return accurate
