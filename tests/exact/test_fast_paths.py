"""Each shortcut of the rigorous solvers, against the plain way; and what they refuse."""

from dataclasses import replace

import numpy as np
import pytest

import edgewave as ew
from edgewave.method import tiles
from edgewave.method.bie import layers, multipoles, observing, refinement, symmetry, system
from edgewave.method.bie.body import Body, free_waves
from edgewave.method.bie.mesh import Targets
from edgewave.method.bie.refinement import LEVELS
from edgewave.method.planar import problem_of
from edgewave.method.problem import Answer
from tests.cases import (
    U_SHAPE,
    arc,
    case,
    corrugated,
    far,
    line,
    misfit,
    plane,
    polar,
    polygon,
    ridge,
    screen,
    strip,
    wedge,
)

TRIANGLE = [-1 - 0.6j, 1 - 0.6j, 1.1j]


def grid(half, count, centre=0j):
    x, y = ([middle - half, middle + half] for middle in (centre.real, centre.imag))
    return dict(kind="grid", x=x, y=y, nx=count, ny=count)


@pytest.mark.parametrize("level", [LEVELS[1], LEVELS[4]], ids=["even order", "odd order"])
@pytest.mark.parametrize(
    ("scene", "classes"),
    [
        (strip(17, 1, "hard"), 4),
        (strip(2, 15, "soft"), 4),
        (polygon(np.add(TRIANGLE, 3 + 2j), "hard"), 2),
        (polygon(TRIANGLE, ["hard", "soft", "hard"]), 1),
        (polygon(np.add(TRIANGLE, [0, 0, 1e-9]), "hard"), 1),
        (polygon([0, 9, 9 + 1j, 1 + 1j], "hard"), 1),
        (screen(0.5, "hard", "soft"), 2),
        (corrugated(grooves=1), 2),
    ],
)
def test_mirrors_and_repeated_blocks_solve_the_whole_system(scene, classes, level):
    problem = problem_of(case(scene, plane(33), arc(2.5, 60, 120)))
    mesh = refinement._kind(problem)(problem, level).mesh
    assert len(symmetry.symmetry_of(mesh).images) == classes
    weights, panels = system._slope_weights(mesh), np.arange(len(mesh.panels))
    targets = mesh.nodes(weights)
    matrix = layers.layer_matrix(mesh, targets, own=mesh.per_node(panels))
    blocks = matrix.reshape(len(panels), mesh.order, len(panels), mesh.order)
    blocks[panels, :, panels] = system._own_blocks(mesh, weights)
    drive = free_waves(targets, problem.sources)
    assert misfit(system.system_for(mesh).density(drive), np.linalg.solve(matrix, drive)) < 1e-9


@pytest.mark.parametrize(
    ("scene", "radius", "applies"),
    [
        (strip(4, 1, "hard"), 5, True),
        (strip(1e-3, 1e-3, "hard"), 3, True),
        (polygon(np.add(TRIANGLE, 0.5j), ["soft", "hard", "hard"]), 1e4, True),
        (strip(4, 1, "hard"), 2.2, False),
    ],
)
def test_multipoles_give_the_field_of_the_layers_or_stand_aside(scene, radius, applies):
    problem = problem_of(case(scene, plane(33), arc(radius)))
    points, body = problem.observers.values, Body(problem, LEVELS[4])
    found = multipoles.multipoles_for(problem.outline, points)
    assert (found is not None) == applies
    if found:
        density = body.density(problem.sources)[:, 0]
        plain = -layers.layer_matrix(body.mesh, Targets.at(points)) @ density
        assert misfit(found.scattered(body.mesh, density), plain) < 1e-10


@pytest.mark.parametrize("source", [plane(-30), line(0.03 + 1e-4j), line(-2 - 1j)])
@pytest.mark.parametrize("scene", [corrugated(grooves=1), screen(0.5, "soft", "hard")])
def test_the_top_of_a_screen_radiates_as_its_multipoles(scene, source, monkeypatch):
    lit, found = case(scene, source, arc(3, count=121)), []

    def recorded(*places):
        found.append(multipoles.multipoles_about(*places))
        return found[-1]

    monkeypatch.setattr(observing, "multipoles_about", recorded)
    quick = ew.solve(lit).field
    assert found
    assert all(found)
    monkeypatch.setattr(observing, "multipoles_about", lambda *_: None)
    assert misfit(quick, ew.solve(lit).field) < 1e-12


@pytest.mark.parametrize(
    ("scene", "source", "scan", "tolerance"),
    [
        (wedge(270, "soft", "hard"), line(1 + 0.7j), grid(2, 90), 1e-3),
        (wedge(360, "black", "black"), plane(50), grid(0.01, 70), 1e-3),
        (wedge(300, "hard", "hard"), plane(50), grid(4, 60, 40j - 50), 1e-9),
        (strip(1, 0.5, "hard"), plane(55), grid(1.5, 91), 1e-3),
        (strip(2, 0, "hard"), line(0.3 + 0.4j), grid(1.5, 71), 1e-3),
        (ridge(0.7, "soft"), plane(20), grid(1.5, 100), 1e-6),
        (screen(0.25, "hard", "soft"), line(-1 - 0.5j), grid(1.5, 61), 1e-3),
        (polygon(np.divide(U_SHAPE, 3), "soft"), plane(10), grid(1.2, 101), 1e-3),
        (strip(1, 0.5, "soft"), plane(55), arc(1.5, count=5000), 1e-6),
    ],
)
def test_tiles_meet_the_tolerance_and_know_their_error(scene, source, scan, tolerance, monkeypatch):
    crowded = case(scene, source, scan)
    problem = problem_of(crowded)
    covered = sum(len(tile.members) for tile in tiles.lay_tiles(problem, tolerance))
    assert covered > len(problem.observers) / 5
    result = ew.solve(crowded, tolerance=tolerance)
    monkeypatch.setattr(tiles, "lay_tiles", lambda *_: [])
    plain = ew.solve(crowded, tolerance=max(tolerance / 100, 1e-10))
    assert misfit(result.field, plain.field) <= result.error <= tolerance


def test_a_tile_that_does_not_fit_is_given_up():
    problem, asked = problem_of(case(wedge(270, "soft", "soft"), plane(0), grid(3, 99, 5j))), []

    def waves(points):
        """One has a source that the tiles know nothing of."""
        hidden = layers.line_wave(Targets.at(points), 0.7 + 5.3j)[:, 0]
        return np.exp(2j * np.pi * points.real) + hidden

    def solver(part, tolerance):
        asked.append(len(part.observers))
        yield Answer(waves(part.observers.values), 0.0)

    answer = next(tiles.tiled(solver)(problem, 1e-3))
    truth = waves(problem.observers.values)
    assert np.abs(answer.field - truth).max() <= answer.error < 1e-3 * np.abs(truth).max()
    assert asked[0] < asked[1] < len(truth)


def test_a_kept_matrix_is_not_used_for_other_points():
    near = case(strip(2, 1, "hard"), plane(30), arc(1.3))
    ew.solve(near)
    turned = replace(near, scan=replace(near.scan, start=5, stop=365))
    assert misfit(ew.solve(turned).field[:-1], ew.solve(near).field[1:]) < 1e-9


@pytest.mark.parametrize(
    ("scene", "scan", "words"),
    [
        (strip(4000, 1000, "hard"), arc(5000), "use 'utd', or a longer wavelength"),
        (polygon(polar(300, [0, 100, 230]), "hard"), arc(500), "use 'utd', or a longer wavelength"),
        (screen(1, "hard", "hard"), arc(2000), "use 'utd', or a source and a scan closer"),
        (strip(400, 100, "hard"), far(np.arange(20_000) / 100, "backscatter"), "or fewer points"),
    ],
)
def test_too_costly_a_case_is_refused_before_any_matrix_is_made(scene, scan, words, monkeypatch):
    monkeypatch.delattr(system, "_factorize")
    with pytest.raises(ew.InputError, match=words):
        ew.solve(case(scene, plane(55), scan))
