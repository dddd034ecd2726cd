"""The rays to all orders, beside rigorous fields: roofs, small bodies, impedances and cavities."""

import numpy as np
import pytest

import edgewave as ew
from edgewave.results.overlays import rays_to
from tests.cases import (
    NOTCHED,
    arc,
    case,
    far,
    field,
    line,
    misfit,
    plane,
    points,
    polar,
    polygon,
    reference,
    reference_names,
    screen,
    strip,
)
from tests.layouts import box, lit, pairs, separate_bodies, sheet

ROOFS = [-6, -6 - 100j, 38 - 100j, 38, 26, 26 - 20j, 6 - 20j, 6]
GRASS = ew.Impedance(0.08 + 0.09j)


def rays_and_truth(problem, tolerance=1e-5):
    return ew.solve(problem, "utd"), ew.solve(problem, tolerance=tolerance).field


@pytest.mark.parametrize(("boundary", "loss", "within"), [("soft", 67.1, 2), ("hard", 33.9, 1)])
def test_the_rays_cross_two_level_roofs(boundary, loss, within):
    # The losses are those of `exact`, which takes seconds here.
    roofs = case(polygon(ROOFS, boundary), line(-100 - 10j), points([50 - 18.5j]))
    assert ew.solve(roofs, "utd").insertion_loss_db[0] == pytest.approx(loss, abs=within)
    assert ew.solve(roofs, "utd-double").insertion_loss_db[0] > loss + 10
    paths = {ray.name: ray.paths for ray in rays_to(roofs, 50 - 18.5j, "utd", 10)}
    np.testing.assert_allclose(paths["higher orders"][0], [-100 - 10j, -6, 6, 26, 38, 50 - 18.5j])


@pytest.mark.parametrize("count", [1, 2, 5, 9])
def test_a_row_of_level_knife_edges_passes_one_over_one_more_than_their_number(count):
    # Lee (1978), for equal gaps. The screens lean, so that no ray goes to and fro between two.
    gap = 1e4 + 0.123
    screens = [
        sheet([i * gap - 1e4j * (i + 7) + 3e3, i * gap], "black") for i in range(1, count + 1)
    ]
    result = ew.solve(lit(screens, line(0), points([(count + 1) * gap])), "utd")
    assert 10 ** (-result.insertion_loss_db[0] / 20) == pytest.approx(1 / (count + 1), rel=0.02)


@pytest.mark.parametrize(
    ("name", "within"),
    [
        *((name, 0.01) for name in reference_names("impedance")),
        ("layout-berm-on-grass", 0.002),
        ("layout-impedance-box", 1e-4),
        ("layout-two-roofs", 1e-4),
        ("layout-tee-on-hard-ground", 0.01),
        ("point-wall-on-grass", 0.01),
        ("polygon-u-shape", 0.03),
    ],
)
def test_the_references_are_met_within_the_band(name, within):
    problem, truth, accuracy = reference(name)
    rays = ew.solve(problem, "utd")
    assert misfit(rays.field, truth) < within
    band = rays.error_band + accuracy * np.abs(truth).max()
    assert np.mean(np.abs(rays.field - truth) <= band) > 0.9
    assert band.max() < 0.1 * np.abs(truth).max()


@pytest.mark.parametrize(
    ("scene", "source", "scan"),
    [
        (polygon([0, 0.5, 0.5 + 0.06j], "hard"), plane(180), far(range(0, 360, 10))),
        (polygon(polar(1, np.arange(64) * 5.625), "soft"), plane(20), arc(2)),
        (polygon([-1j, 2 - 1j, 2, 1 + 1e-3j, 0], "hard"), line(-4.4 - 0.05j), arc(7)),
        (
            polygon([-1j, 2 - 1j, 2, 1, 0], ["soft", "soft", "hard", "soft", "soft"]),
            plane(179),
            arc(7),
        ),
        (screen(1e-3, "hard", "soft"), plane(80), arc(3)),
        (strip(2, 0.01, ew.Impedance(0.3 + 0.2j)), line(-2 - 1j), arc(3)),
        # Rays run along a face into a corner of 60°, which does not diffract, and out again.
        (polygon([-2 - 3j, 2 - 3j, 2, 1, -1j * 3**0.5, -1, -2], "hard"), line(0.4 + 3j), arc(5)),
    ],
)
def test_small_bodies_and_nearly_flat_corners_are_right_with_no_warning(scene, source, scan):
    rays, truth = rays_and_truth(case(scene, source, scan))
    assert misfit(rays.field, truth) < 3e-3
    assert rays.notes == ()


def test_a_patch_in_the_ground_and_a_slanted_sheet_are_right():
    bodies = [
        sheet([-3, -1], "hard"),
        sheet([2, 3.3 + 2.1j], "soft"),
        box(5.5, 7 + 1j, boundary="hard"),
    ]
    rays, truth = rays_and_truth(lit(bodies, line(-6 + 0.4j), arc(9, 1, 179), GRASS))
    assert misfit(rays.field, truth) < 3e-3


@pytest.mark.parametrize("seed", [0, 2, 3, 5, 25, 29, 31])
def test_random_layouts_are_within_two_per_cent_and_within_their_band(seed):
    rays, truth = rays_and_truth(separate_bodies(np.random.default_rng([17, seed])), 1e-4)
    assert misfit(rays.field, truth) < 0.02
    assert np.mean(np.abs(rays.field - truth) <= rays.error_band + 1e-4) > 0.9


@pytest.mark.parametrize("boundary", ["soft", "hard", GRASS, ew.Impedance(2 - 1j)])
def test_the_field_has_no_step_in_the_plane_of_roofs_nor_where_one_edge_hides_another(boundary):
    first, second = complex(*NOTCHED[2]), complex(*NOTCHED[4])
    roofs = [-2, -2 - 1j, 5 - 1j, 5, 3, 1.5 - 0.7j, 0]
    for vertices, source, place in (
        (roofs, -5 - 0.3j, 8),
        (roofs, -5, 8),
        (NOTCHED, 5 - 1j, 2 * second - first),
    ):
        across = points(place + np.array([-1e-7, 0, 1e-7]) * (0.3 + 1j))
        rays = ew.solve(case(polygon(vertices, boundary), line(source), across), "utd")
        assert np.abs(np.diff(rays.field)).max() < 1e-4 * np.abs(rays.incident).max()


LINED = ew.Impedance(0.5)


@pytest.mark.parametrize(
    ("bodies", "ground", "source", "scan"),
    [
        # Level roofs that are hard, between walls that are not.
        (
            [box(x, x + 2.3 + 3j, boundary=["hard", LINED, "hard", LINED]) for x in (0, 4.2)],
            LINED,
            line(-9 + 3j),
            arc(12, 1, 40, 20),
        ),
        # Waves go to and fro over the joint of a patch in the ground.
        (
            [
                box(-4, -2.7 + 1.4j, boundary=LINED),
                sheet([2.7, 2.7 + 1.4j], "soft"),
                sheet([1.4, 4], "hard"),
            ],
            ew.Impedance(2 - 1j),
            line(-2 + 2.7j),
            points([0, 0.7 + 0.4j, 5 + 3j]),
        ),
        # A ray comes square on to the joint of two faces, and returns along itself.
        (
            [
                box(0, 2 + 1.3j, boundary=GRASS),
                sheet([0, -1.3j], "hard"),
                sheet([-1.3 - 1.3j, -1.3 + 1.3j], LINED),
            ],
            None,
            line(-0.6 - 3j),
            arc(6),
        ),
        # An edge stands back to back with a square corner.
        (
            [box(-2.7, 2.7j, boundary="hard"), sheet([-1, 1.4, 1.4 + 1.4j], "hard")],
            None,
            line(3.4),
            arc(7),
        ),
        # Two unlike faces meet almost flat.
        (
            [
                ew.PolygonBody(
                    pairs([-3j, 6 - 3j, 6, 4, 2 + 1e-5j, 0]), [*["hard"] * 4, LINED, "hard"]
                )
            ],
            None,
            line(-3 + 0.1j),
            arc(8),
        ),
        # The wave along a hard ground is reflected exactly towards an observer at infinity.
        ([ew.PolygonBody([(1, 0), (2, 0), (2, 1)], LINED)], "hard", line(-1), far([89.9, 90])),
        # A notch between two bodies reaches the ground.
        (
            [ew.PolygonBody([(-1, 0), (1, 0), (-1, 2)], "hard"), box(1, 3 + 1j, boundary=LINED)],
            LINED,
            line(-5 + 1j),
            arc(6, 1, 179),
        ),
    ],
)
def test_exact_coincidences_of_edges_and_faces_are_right(bodies, ground, source, scan):
    rays, truth = rays_and_truth(lit(bodies, source, scan, ground), 1e-4)
    assert misfit(rays.field, truth) < 3e-3


def test_a_shadow_far_deeper_than_the_systems_tolerance_is_kellers_product():
    # Far from all transition zones, each edge multiplies a grazing wave by half of Keller's D.
    ring, n = polar(3e4, np.arange(0, 360, 15.0)), 195 / 180
    middles, side = (ring + np.roll(ring, 1)) / 2, abs(ring[1] - ring[0])
    behind = field(polygon(ring, "hard"), line(middles[0]), points([middles[9]]), "utd")
    half_d, doubled_source = np.tan(np.pi / (2 * n)) / (2 * np.pi * n), 2 / np.pi
    expected = doubled_source * half_d**9 / (side**4 * side / 2)
    assert abs(behind[0]) == pytest.approx(expected, rel=0.02, abs=0)


def test_impedances_are_reciprocal():
    bodies = [box(0, 2 + 1.5j, boundary=ew.Impedance(0.4 - 0.3j)), sheet([4, 4.5 + 2j], GRASS)]
    places = np.array([-3 + 0.2j, 3 + 1j, 7 + 4j])
    table = np.array(
        [ew.solve(lit(bodies, line(p), points(places), GRASS), "utd").field for p in places]
    )
    assert misfit(table, table.T) < 1e-4


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (
            lit(
                [box(-4, -1.25 + 3j, boundary="soft"), box(1.25, 4 + 3j, boundary="soft")],
                line(0.7 + 1.3j),
                points(-0.6 + 1j * np.arange(0.4, 6, 0.4)),
                "soft",
            ),
            "bouncing between facing walls",
        ),
        (
            case(
                ew.CorrugatedScreen(0.5, 3, 0.28, 0.25, "hard"), line(-2 - 1j), arc(3, -60, 0, 13)
            ),
            "stands in for the grooves",
        ),
        (case(strip(9, 2, ew.Impedance(0.4j)), line(-12 + 1.2j), arc(6)), "surface waves"),
    ],
)
def test_rays_that_are_far_off_name_the_place_and_the_cause(problem, cause):
    rays, truth = rays_and_truth(problem, 1e-4)
    assert np.abs(20 * np.log10(np.abs(rays.field / truth))).max() > 3
    assert "points, and most at " in rays.notes[-1]
    assert cause in rays.notes[-1]


@pytest.mark.parametrize("along", [0, pytest.param(4, marks=pytest.mark.slow)])
def test_a_point_source_crosses_several_roofs(along):
    bodies = [box(0, 1 + 2j, boundary="hard"), box(2.3, 3.4 + 2j, boundary=ew.Impedance(1.0))]
    scan = ew.Points([(x, 0.7, along) for x in (-2.0, 1.6, 6.0)])
    problem = lit(bodies, ew.PointSource2D(-4, 0.5, 0), scan, GRASS, "sound")
    rays, truth = rays_and_truth(problem, 1e-3)
    np.testing.assert_allclose(rays.field, truth, rtol=0.01)


def test_far_along_the_edge_the_rays_lie_on_kellers_cone():
    # A tiny admittance takes the way for impedances, and the closed forms give the hard wall's.
    wall, scan = (
        [(0, -900), (2, -900), (2, 0), (0, 0)],
        ew.Points([(40.0, -15.0, z) for z in (150, 300)]),
    )
    nearly, hard = (
        ew.solve(ew.Case(0.5, ew.Polygon(wall, face), ew.PointSource2D(-50, -10, 0), scan), method)
        for face, method in ((ew.Impedance(1e-5), "utd"), ("hard", "utd-double"))
    )
    np.testing.assert_allclose(nearly.parts["edges 4→3"], hard.parts["edges 4→3"], rtol=0.02)
