"""The error estimate that needs no second matrix."""

import numpy as np
import pytest
from scipy import linalg

import edgewave as ew
from edgewave.method.bie import layers, refinement, system, truncation
from edgewave.method.bie.body import free_waves
from edgewave.method.planar import problem_of
from edgewave.numerics.quadrature import gauss, interpolation
from tests.cases import (
    U_SHAPE,
    arc,
    case,
    corrugated,
    far,
    line,
    misfit,
    plane,
    points,
    polygon,
    screen,
    strip,
)

BESIDE_FACES = points([1 + 0.5001j, 1.0001 + 0.5j, 0.3 + 0.5j, -0.2 - 0.51j])


@pytest.mark.parametrize("level", [1, 4], ids=["even order", "odd order"])
@pytest.mark.parametrize(
    "scene",
    [strip(2, 1, "hard"), polygon([0, 1, 1j], ["hard", "soft", "hard"]), screen(1, "hard", "soft")],
)
def test_truncation_collocates_a_lower_order_at_its_own_nodes(scene, level):
    problem = problem_of(case(scene, plane(33), arc(2.5, 60, 120)))
    mesh = refinement._kind(problem)(problem, refinement.LEVELS[level]).mesh
    weights, panels = system._slope_weights(mesh), np.arange(len(mesh.panels))
    matrix = layers.layer_matrix(mesh, mesh.nodes(weights), own=mesh.per_node(panels))
    blocks = matrix.reshape(len(panels), mesh.order, len(panels), mesh.order)
    blocks[panels, :, panels] = system._own_blocks(mesh, weights)
    orders = mesh.order, mesh.order - truncation.DROPPED
    down, up = (
        linalg.block_diag(*[interpolation(start, gauss(end)[0])] * len(panels))
        for start, end in (orders, orders[::-1])
    )
    drive = free_waves(mesh.nodes(weights), problem.sources)
    plain = up @ np.linalg.solve(down @ matrix @ up, down @ drive)
    assert misfit(truncation.equations_for(mesh, truncated=True).density(drive), plain) < 1e-10


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
@pytest.mark.parametrize(
    ("scene", "source", "scan"),
    [
        (strip(2, 1, "hard"), plane(55), BESIDE_FACES),
        (strip(2, 1, "soft"), line(1.001 + 0.501j), arc(2)),
        (strip(2, 1e-3, "hard"), line(0.3 + 0.002j), far(range(0, 360, 9))),
        (strip(25, 2, "hard"), plane(3), arc(30)),
        (polygon(np.divide(U_SHAPE, 2), "hard"), plane(0), far(range(0, 360, 30), "backscatter")),
        (screen(0.25, "hard", "soft"), line(-2 - 1j), arc(3)),
        (corrugated(grooves=1), plane(-20), arc(1)),
    ],
)
def test_the_estimate_covers_the_error(scene, source, scan, tolerance):
    lit = case(scene, source, scan)
    result, truth = (ew.solve(lit, tolerance=asked) for asked in (tolerance, 1e-9))
    assert misfit(result.field, truth.field) <= result.error <= tolerance


@pytest.mark.parametrize(
    ("scene", "source", "tolerance", "matrices"),
    [
        (strip(2, 1, "hard"), plane(55), 1e-6, 1),
        (screen(0.25, "hard", "hard"), line(-2 - 1j), 1e-6, 1),
        (screen(0.01, "hard", "hard"), line(-2 - 1j), 1e-6, 2),
        (strip(2, 1, "soft"), plane(55), 1e-8, 2),
        (strip(2, 1, "hard"), line(0.3 + 0.5j), 1e-3, 2),
        (polygon([0, 1, 1j], "hard"), plane(55), 1e-3, 2),
    ],
)
def test_a_second_matrix_is_made_where_truncation_is_blind(
    scene, source, tolerance, matrices, monkeypatch
):
    meshes = set()
    monkeypatch.setattr(truncation, "system_for", lambda m: meshes.add(m) or system.system_for(m))
    ew.solve(case(scene, source, arc(3)), tolerance=tolerance)
    assert len(meshes) == matrices
