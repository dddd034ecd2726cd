from dataclasses import replace

import numpy as np
import pytest

from edgewave.errors import InputError
from edgewave.method.rays.sector import METHODS, sector_tip_coefficient, trace
from edgewave.method.rays.sector.edge_pair import EdgePair
from edgewave.method.sector_problem import diffraction_cones
from edgewave.numerics import cache
from edgewave.physics.media import UNIT_WAVENUMBER as K
from tests.library.sector.cases import (
    half_plane,
    misfit,
    reference,
    scattered_directions,
    sector,
    series,
    unit,
)

SPHERE = 1.5 * scattered_directions(40)
PLATES = [(45, "hard"), (45, "soft"), (250, "hard"), (250, "soft")]


def utd(problem):
    return trace(problem, "utd").field


def on_cone(cone, turns, outside=0.0):
    """Directions at `turns` degrees about the cone's axis from the plate's plane."""
    up, turns = np.array([0, 0, 1.0]), np.radians(turns)[:, None]
    around = np.cos(turns) * np.cross(up, cone.axis) + np.sin(turns) * up
    angle = cone.half_angle + outside
    return np.cos(angle) * cone.axis + np.sin(angle) * around


@pytest.mark.parametrize(
    ("name", "bound"),
    [
        ("quarter-plane-hard", 0.02),
        ("acute-hard", 0.05),
        ("reflex-soft", 0.01),
        ("point-source", 0.03),
    ],
)
def test_each_further_ray_brings_the_field_closer_to_the_reference(name, bound):
    problem, truth, _ = reference(name)
    double, single, edges, go = (misfit(trace(problem, m).field, truth) for m in METHODS)
    assert double < single < edges < go
    assert single < bound
    assert double < 0.0025
    assert problem.boundary == "soft" or double < single / 2


@pytest.mark.parametrize("distance", [None, 4.0])
@pytest.mark.parametrize(
    ("degrees", "boundary"), [*PLATES, (5, "hard"), (355, "soft"), (90, "soft")]
)
def test_utd_follows_the_series_all_round_the_plate(degrees, boundary, distance):
    for towards in (unit(55, 20), unit(110, 250), unit(88, -30)):
        problem = sector(degrees, boundary, towards, SPHERE, distance)
        assert misfit(utd(problem), series(problem, 1e-4).field) < 0.01


@pytest.mark.parametrize("method", ["utd-single", "utd"])
@pytest.mark.parametrize("boundary", ["soft", "hard"])
def test_the_rays_of_a_sector_of_180_degrees_are_sommerfelds_solution(boundary, method):
    problem = sector(180, boundary, unit(125, 20), SPHERE)
    assert misfit(trace(problem, method).field, half_plane(problem)) < 1e-9


@pytest.mark.parametrize(("radius", "distance"), [(2, None), (2, 5.0), (1e4, None)])
@pytest.mark.parametrize(("degrees", "boundary"), PLATES)
def test_utd_is_continuous_across_every_cone(degrees, boundary, radius, distance):
    problem = sector(degrees, boundary, unit(60, -10), SPHERE, distance)
    cones, turns = diffraction_cones(problem), np.array([0, 1, 50, 179, 180, 250])
    assert {cone.order for cone in cones} == {1, 2}
    sides = [np.vstack([on_cone(c, turns, step) for c in cones]) for step in (-1e-8, 0, 1e-8)]
    problem = replace(problem, points=radius * np.vstack(sides))

    def jump(method):
        fields = (trace(problem, method).field / problem.incident()).reshape(3, -1)
        return np.abs(np.diff(fields, axis=0)).max()

    # The second term is the waves' own change of phase over the steps.
    assert jump("utd") < 2e-5 * radius**0.5 + 4e-8 * K * radius
    assert radius > 2 or jump("utd-edges") > 0.05


@pytest.mark.parametrize("distance", [None, 5.0])
@pytest.mark.parametrize(("degrees", "boundary"), PLATES)
def test_utd_is_continuous_across_the_shadow_and_reflection_boundaries(degrees, boundary, distance):
    problem = sector(degrees, boundary, unit(60, 10), SPHERE, distance)
    # Straight on from the source through the edges and the tip, and the mirror images of that.
    touched = np.vstack([unit(90, [0, degrees]), np.zeros(3)])
    onward = touched - problem.source if distance else -problem.source
    places = touched + 1.5 * onward / np.linalg.norm(onward, axis=-1, keepdims=True)
    places = np.vstack([places, places * [1, 1, -1]])
    steps = np.vstack([np.zeros(3), 1e-7 * scattered_directions(8)])
    problem = replace(problem, points=(places + steps[:, None]).reshape(-1, 3))
    go, total = (
        (trace(problem, method).field / problem.incident()).reshape(9, -1)
        for method in ("go", "utd")
    )
    assert np.abs(go - go[0]).max(axis=0)[[0, 1, 3, 4]].min() > 0.3
    assert np.abs(total - total[0]).max() < 1e-5


@pytest.mark.parametrize("distance", [None, 5.0])
@pytest.mark.parametrize("degrees", [10, 45, 120, 250])
def test_in_the_gap_of_a_hard_plate_utd_is_the_incident_field_from_both_sides(degrees, distance):
    gap = 2 * unit(90, np.linspace(degrees, 360, 15)[1:-1])
    problem = sector(degrees, "hard", unit(60, 10), np.vstack([gap, gap - [0, 0, 1e-20]]), distance)
    assert misfit(utd(problem), problem.incident()) < 1e-6


@pytest.mark.parametrize("degrees", [45, 250, 350])
def test_utd_vanishes_on_a_soft_plate_its_edges_and_its_tip(degrees):
    plate = np.vstack([2 * unit(90, np.linspace(0, degrees, 15)), np.zeros(3)])
    assert np.abs(utd(sector(degrees, "soft", unit(60, 10), plate))).max() < 1e-4


@pytest.mark.parametrize("distance", [None, 4.0])
@pytest.mark.parametrize(("degrees", "boundary"), [(45, "hard"), (90, "hard"), (250, "soft")])
def test_utd_follows_the_series_with_source_and_scan_in_the_plane(degrees, boundary, distance):
    circle = np.vstack([1.5 * unit(90, np.arange(0, 360, 15)), SPHERE[:4], np.zeros(3)])
    for azimuth in (0, 15, 180, degrees, degrees + 180, 330):
        problem = sector(degrees, boundary, unit(90, azimuth), circle, distance)
        error = np.abs(utd(problem) - series(problem, 1e-4).field).max()
        assert error < 0.015 * np.abs(problem.incident()).max()


@pytest.mark.parametrize(("degrees", "boundary"), [(30, "soft"), (30, "hard"), (330, "hard")])
def test_utd_is_continuous_where_a_grazing_wave_goes_straight_past_the_tip(degrees, boundary):
    towards = unit(90, 285) + np.array([0, 0, 1e-7])
    steps = 1e-7 * np.abs(scattered_directions(6))
    points = 2 * unit(90, 105) + np.vstack([steps, steps * [-1, -1, 1]])
    problem = sector(degrees, boundary, towards, points)
    assert np.abs(utd(problem) - series(problem, 1e-4).field).max() < 0.015


@pytest.mark.parametrize(("degrees", "boundary"), PLATES)
def test_utd_is_reciprocal(degrees, boundary):
    place, others = np.array([3.0, -1.0, 0.8]), SPHERE[:4]
    forth = utd(sector(degrees, boundary, place, others, 1))
    back = np.array([utd(sector(degrees, boundary, other, [place], 1))[0] for other in others])
    assert misfit(back, forth) < 2e-4


@pytest.mark.parametrize("distance", [None, 0.0, 1e8])
@pytest.mark.parametrize("method", METHODS)
def test_the_parts_are_finite_at_any_distance_and_sum_to_the_field(method, distance):
    points = SPHERE[:8] * np.logspace(-12, 7, 8)[:, None]
    answer = trace(sector(45, "hard", unit(55, 20), points, distance), method)
    names = ["direct", "reflected", "edge 1", "edge 2", "tip", "second order"]
    assert (
        list(answer.parts) == names[: {"go": 2, "utd-edges": 4, "utd-single": 5, "utd": 6}[method]]
    )
    assert np.isfinite(answer.field).all()
    assert sum(answer.parts.values()) == pytest.approx(answer.field)
    assert method == "go" or any("of the tip" in note for note in answer.notes)


def test_an_edges_ray_exists_exactly_inside_its_cone():
    problem = sector(60, "hard", unit(55, 20), SPHERE, 4)
    parts = trace(problem, "utd-edges").parts
    for cone in diffraction_cones(problem)[:2]:
        assert np.array_equal(cone.signed_angle(SPHERE) > 0, parts[cone.name] != 0)
        assert cone.signed_angle(on_cone(cone, [40], 0.1)) == pytest.approx(-0.1)


def far_tip_ray(degrees, towards, directions):
    """As a coefficient, where no doubly diffracted ray arrives."""
    radius = 1e7
    parts = trace(sector(degrees, "hard", towards, radius * directions), "utd").parts
    return (parts["tip"] + parts["second order"]) * 4j * np.pi * K * radius


def papers_coefficient(degrees, theta0, phi0, directions):
    x, y, z = directions.T
    return sector_tip_coefficient(
        degrees, theta0, phi0, *np.degrees([np.arccos(z), np.arctan2(y, x)])
    )


def test_the_papers_coefficient_has_the_poles_of_the_tip_ray_and_half_its_branch_points():
    towards = unit(45, 20)
    for cone in diffraction_cones(sector(45, "hard", towards, SPHERE)):
        beside = np.vstack([on_cone(cone, [90, 290], outside) for outside in (0.002, 0.004)])
        paper, rays = papers_coefficient(45, 45, 20, beside), far_tip_ray(45, towards, beside)
        growth = (paper[:2] - paper[2:]) / (rays[:2] - rays[2:])
        if cone.name != "edge 2, then edge 1":  # That cone lies within the other of its order.
            assert growth == pytest.approx(1 / cone.order, abs=0.02)


def test_the_papers_coefficient_is_reciprocal_and_vanishes_for_the_half_plane():
    theta, phi = np.linspace(10, 170, 8), np.linspace(15, 340, 8)
    forth = sector_tip_coefficient(70, 55, 20, theta, phi)
    assert forth == pytest.approx(sector_tip_coefficient(70, theta, phi, 55, 20))
    assert (
        np.abs(sector_tip_coefficient(180, 55, 20, theta, phi)).max() < 1e-12 < np.abs(forth).min()
    )


@pytest.mark.parametrize(("degrees", "boundary", "towards"), [(270, "hard", 0), (45, "soft", 45)])
def test_utd_is_right_about_an_edge_along_which_the_wave_travels(degrees, boundary, towards):
    ahead, aside = unit(90, towards), unit(90, towards + 90)
    ways = [aside, -aside, np.array([0, 0, 1]), np.array([0, 0, -1]) - aside]
    points = [2 * ahead + gap * way for gap in (0, 1e-9, 1e-7, 1e-5, 1e-2) for way in ways]
    problem = sector(degrees, boundary, -ahead, points)
    assert np.abs(utd(problem) - series(problem).field).max() < 2e-3


@pytest.mark.parametrize("distance", [None, 4])
@pytest.mark.parametrize("boundary", ["hard", "soft"])
def test_a_nearby_wavelength_reuses_the_weights_of_the_paths(boundary, distance, monkeypatch):
    first = sector(60, boundary, unit(55, 20), SPHERE, distance)
    second = replace(first, wavelength=1.003)
    fresh = utd(second)
    assert misfit(fresh, series(second).field) < 0.005
    cache.set_capacity(cache.CAPACITY_BYTES)
    utd(first)
    monkeypatch.delattr(EdgePair, "_integrate_beyond")
    assert misfit(utd(second), fresh) < 1e-14


@pytest.mark.parametrize(("degrees", "boundary"), PLATES)
def test_the_second_order_does_not_step_where_its_window_moves(degrees, boundary):
    # The window moves as 16/kr passes an odd power of 2**0.25.
    at_step = 16 / K * 2**-0.25 * scattered_directions(40)
    inside, outside = (
        utd(sector(degrees, boundary, unit(55, 20), at_step * (1 + step))) for step in (-1e-9, 1e-9)
    )
    assert misfit(inside, outside) < 1e-7


def test_mistakes_are_named():
    for angles in [("wide", 5, 5, 5, 5), (90, np.nan, 5, 5, 5), (90, [5, 6], [5, 6, 7], 5, 5)]:
        with pytest.raises(InputError, match="number"):
            sector_tip_coefficient(*angles)
    with pytest.raises(InputError, match="angle = 250"):
        sector_tip_coefficient(250, 55, 20, 30, 40)
    with pytest.raises(InputError, match="60,000 points"):
        utd(sector(45, "hard", unit(55, 20), np.tile(SPHERE, (1500, 1))))
