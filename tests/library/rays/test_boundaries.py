"""The rays must be finite and continuous on every shadow and reflection boundary."""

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
    screen,
    strip,
    wedge,
)

PAIRINGS = list(product(["soft", "hard"], repeat=2))
ACROSS = np.array([-1e-7, -1e-11, -1e-14, 0, 1e-14, 1e-11, 1e-7])


def spread(values):
    assert np.isfinite(values).all()
    return np.abs(values - values[len(values) // 2]).max()


@pytest.mark.parametrize("faces", [*PAIRINGS, ("black", "hard")])
@pytest.mark.parametrize(
    ("angle", "towards"), [(270, 40), (270, 135), (360, 180), (330, 200), (70, 25), (200, 90)]
)
def test_a_wedge_is_continuous_across_each_of_its_boundaries(angle, towards, faces):
    candidates = [
        s * 180 + t * towards + 2 * angle * m
        for s in (1, -1)
        for t in (1, -1)
        for m in range(-3, 4)
    ]
    boundaries = [a for a in candidates if 0 <= a <= angle]
    assert boundaries
    for source, boundary in product([plane(towards), line(polar(2, towards))], boundaries):
        angles = np.clip(boundary + ACROSS, 0, angle)
        rays, exact = (
            field(wedge(angle, *faces), source, points(polar(3, angles)), m)
            for m in ("utd", "exact")
        )
        assert spread(rays) < 1e-6
        assert np.abs(rays - exact).max() < 0.01


def test_on_its_boundary_optics_gives_half_a_wave_and_keller_diverges():
    problem = case(wedge(270, "soft", "soft"), plane(40), arc(3, 219, 221, 3))
    assert np.abs(ew.solve(problem, "go").field) == pytest.approx([1, 0.5, 0])
    keller = ew.solve(problem, "gtd")
    assert np.isinf(keller.field).tolist() == [False, True, False]
    np.testing.assert_array_equal(sum(keller.parts.values()), keller.field)


@pytest.mark.parametrize("method", ["utd", "spectral"])
@pytest.mark.parametrize(("walls", "top"), PAIRINGS)
def test_a_screen_is_right_with_source_and_observer_in_the_plane_of_its_top(walls, top, method):
    scene = screen(1, walls, top)
    sources = [*(line(-3 + 1j * gap) for gap in ACROSS), *(plane(180 + gap) for gap in ACROSS)]
    for group in (sources[:7], sources[7:]):
        table = np.array(
            [field(scene, source, points(2.5 + 1j * ACROSS), method) for source in group]
        )
        exact = field(scene, group[3], points([2.5]))[0]
        assert spread(table.ravel()) < (3e-5 if method == "utd" else 2e-2)
        assert abs(table[3, 3] - exact) < 0.02


@pytest.mark.parametrize(("walls", "top"), PAIRINGS)
def test_a_screen_is_continuous_where_single_rays_end(walls, top):
    scene, source = screen(0.7, walls, top), line(-2 - 1j)
    shadow_of_first_edge = -0.35 + 2 * (1.65 + 1j)
    reflection_off_the_wall = -0.35 + 2 * (-1.65 + 1j)
    for place in (shadow_of_first_edge, reflection_off_the_wall):
        assert spread(field(scene, source, points(place + 1j * ACROSS), "utd")) < 2e-6
    behind_second_edge = points(3 + 1j * ACROSS)
    jump = spread(field(scene, source, behind_second_edge, "utd"))
    assert jump < 1e-4
    if top == "hard":
        assert spread(field(scene, source, behind_second_edge, "utd-single")) > 100 * jump


@pytest.mark.parametrize("boundary", ["soft", "hard"])
def test_an_edge_heals_the_shadow_that_it_casts_in_the_ray_of_another(boundary):
    # Edge 3 lights edge 5 across the notch; the boundary goes on beyond it.
    first, second = complex(*NOTCHED[2]), complex(*NOTCHED[4])
    beyond = second + (second - first) * (1 + 1j * ACROSS)
    parts = ew.solve(case(polygon(NOTCHED, boundary), line(5 - 1j), points(beyond)), "utd").parts
    assert spread(parts["edge 3"]) > 1e-4
    assert spread(parts["edge 3"] + parts["edges 3→5"]) < 1e-7


@pytest.mark.parametrize("boundary", ["soft", "hard"])
def test_a_ray_that_a_square_corner_returns_to_its_own_edge_is_healed(boundary):
    edge, corner = complex(*U_SHAPE[2]), complex(*U_SHAPE[4])
    beyond = edge + (edge - corner) * (1 + 1j * ACROSS)
    parts = ew.solve(case(polygon(U_SHAPE, boundary), line(9 + 0.3j), points(beyond)), "utd").parts
    single = parts["edge 3, reflected"]
    # What is left is the double ray's own return, which only a triple one would heal.
    assert spread(single + parts["edges 3→3, reflected"]) < spread(single) / 10


@pytest.mark.parametrize("boundary", ["soft", "hard"])
def test_the_slope_term_keeps_the_gradient_continuous_across_open_space(boundary):
    first, second = complex(*NOTCHED[2]), complex(*NOTCHED[4])
    beyond = second + (second - first) * (1 + 1j * np.array([-2e-5, -1e-5, 1e-5, 2e-5]))
    parts = ew.solve(case(polygon(NOTCHED, boundary), line(4 + 3j), points(beyond)), "utd").parts
    ray = np.diff(parts["edge 3"])
    healed = ray + np.diff(parts["edges 3→5"])
    assert abs(healed[0] - healed[2]) < abs(ray[0] - ray[2]) / 20


@pytest.mark.parametrize(
    "scene", [strip(3, 2, "hard"), strip(3, 2, "soft"), polygon(L_SHAPE, "soft")]
)
@pytest.mark.parametrize(("towards", "away"), [(90, 90), (90, 270), (30, 210), (30, 150), (45, 45)])
def test_the_poles_of_two_edges_cancel_in_forward_and_specular_directions(scene, towards, away):
    scan = far(away + np.array([-1e-2, -1e-4, -1e-6, 0, 1e-9, 1e-5, 1e-3]))
    assert (
        misfit(
            field(scene, plane(towards), scan, "utd"),
            field(scene, plane(towards), scan, tolerance=1e-3),
        )
        < 0.03
    )
