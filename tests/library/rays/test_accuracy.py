from itertools import product

import numpy as np
import pytest

import edgewave as ew
from tests.cases import (
    L_SHAPE,
    NOTCHED,
    U_SHAPE,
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
    random_polygon,
    screen,
    strip,
    wedge,
)

ALL_ROUND = np.arange(0, 360, 2.0)


def ray_error(scene, source, scan, method="utd"):
    return misfit(field(scene, source, scan, method), field(scene, source, scan, tolerance=1e-3))


@pytest.mark.parametrize("boundary", ["soft", "hard", "black"])
@pytest.mark.parametrize("sides", [(1, 1), (1.25, 1), (1.3, 1.7), (6, 1)])
def test_rectangles_are_within_one_per_cent_in_the_far_field(sides, boundary):
    scene = strip(*sides, boundary)
    for angle in (0, 3, 30, 45, 90):
        assert ray_error(scene, plane(angle), far(ALL_ROUND)) < 0.01
    if boundary != "black":
        assert ray_error(scene, plane(0), far(ALL_ROUND, "backscatter")) < 0.01


@pytest.mark.parametrize("boundary", ["soft", "hard"])
@pytest.mark.parametrize("thickness", [1e-6, 1e-3, 0.03, 0.2])
def test_a_very_short_side_costs_three_per_cent_at_most(thickness, boundary):
    assert ray_error(strip(3, thickness, boundary), plane(40), far(ALL_ROUND)) < 0.03


@pytest.mark.parametrize("boundary", ["soft", "hard"])
@pytest.mark.parametrize("gigahertz", [2.56, 5.12, 7, 10.24])
def test_the_austin_plate_is_within_a_decibel_up_to_45_degrees(gigahertz, boundary):
    scan = far(np.linspace(45, 90, 181), "backscatter")
    plate = case(strip(266.7, 1.6256, boundary), plane(0), scan, wavelength=299.792458 / gigahertz)
    exact, rays = (ew.solve(plate, m, tolerance=1e-3).level_db for m in ("exact", "utd"))
    assert np.abs(exact - rays).mean() < 1.0


@pytest.mark.parametrize("boundary", ["soft", "hard"])
@pytest.mark.parametrize("vertices", [L_SHAPE, NOTCHED])
def test_concave_bodies_need_and_get_rays_that_reflect_and_diffract(vertices, boundary):
    for source, scan in product([plane(20), line(6 + 1.3j)], [arc(5), far(ALL_ROUND)]):
        problem = case(polygon(vertices, boundary), source, scan)
        rays, exact = ew.solve(problem, "utd"), ew.solve(problem, tolerance=1e-3).field
        assert misfit(rays.field, exact) < 0.03
        unreflected = sum(part for name, part in rays.parts.items() if ", reflected" not in name)
        assert misfit(unreflected, exact) > 0.03


def test_a_cavity_stays_finite_and_says_that_the_orders_run_out():
    cavity = case(polygon(U_SHAPE, "hard"), plane(0), far(range(0, 360, 15), "backscatter"))
    result = ew.solve(cavity, "utd-double")
    assert np.abs(result.field).max() < 40
    assert any("run out" in note for note in result.notes)
    assert ew.solve(case(strip(2, 1, "hard"), plane(20), arc(3)), "utd").notes == ()


@pytest.mark.parametrize("seed", range(8))
def test_the_rays_are_reciprocal(seed):
    rng = np.random.default_rng(seed)
    scenes = [
        random_polygon(rng),
        polygon(np.array(U_SHAPE) / 3, "hard"),
        screen(0.4, *rng.choice(["soft", "hard"], 2)),
    ]
    scene, places = scenes[seed % 3], polar(rng.uniform(2, 5, 4), rng.uniform(-70, 250, 4))
    table = np.array([field(scene, line(p), points(places), "utd") for p in places])
    assert misfit(table, table.T) < 1e-9
    angles = rng.uniform(0, 360, 4)
    table = np.array([field(scene, plane(a), far(angles), "utd") for a in angles])
    assert misfit(table, table.T) < 1e-9


def test_the_parts_name_the_rays():
    parts = ew.solve(case(screen(1, "hard", "hard"), line(-2 - 1j), arc(3, -80, -20)), "utd").parts
    present = {name for name, part in parts.items() if part.any()}
    assert present == {"edges 1→2", "higher orders"}


@pytest.mark.parametrize("angle", [0.5, 7.5, 36])
def test_a_narrow_wedge_keeps_all_its_reflections(angle):
    # These angles divide 180°, so the images are the whole field.
    scene, scan = wedge(angle, "hard", "hard"), arc(4, stop=angle, count=9)
    series = field(scene, plane(angle / 3), scan, "series")
    assert misfit(field(scene, plane(angle / 3), scan, "utd"), series) < 1e-9


@pytest.mark.parametrize("source", [line(-4 + 0j), plane(180), line(-2 - 1j)])
def test_the_spectral_integrals_lack_only_the_higher_orders(source):
    problem = case(screen(2, "hard", "hard"), source, arc(3, -90, 270))
    spectral, higher = (
        ew.solve(problem, "spectral").field,
        ew.solve(problem, "utd").parts["higher orders"],
    )
    exact = ew.solve(problem).field
    assert misfit(spectral + higher, exact) < misfit(spectral, exact) / 4
