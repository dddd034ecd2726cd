from itertools import product

import numpy as np
import pytest

import edgewave as ew
from tests.cases import (
    arc,
    case,
    corrugated,
    far,
    field,
    line,
    misfit,
    plane,
    points,
    polar,
    screen,
    wedge,
)

PAIRINGS = list(product(["soft", "hard"], repeat=2))


@pytest.mark.parametrize("boundary", ["soft", "hard"])
@pytest.mark.parametrize("kind", ["line", "rising", "falling"])
def test_a_screen_of_no_thickness_is_the_half_plane(boundary, kind):
    def source(turn):
        return (
            line(polar(2, 200 + turn))
            if kind == "line"
            else plane((215 if kind == "rising" else 120) + turn)
        )

    half_plane = field(wedge(360, boundary, boundary), source(90), arc(3, 5, 355))
    errors = [
        misfit(field(screen(t, boundary, boundary), source(0), arc(3, -85, 265)), half_plane)
        for t in (1e-3, 1e-6)
    ]
    assert errors[0] < 2e-2
    assert errors[1] < 3e-5


@pytest.mark.parametrize("boundary", ["soft", "hard"])
@pytest.mark.parametrize("angle", [-62, -3, 41, 88, 233])
def test_the_far_field_of_a_very_thin_screen_is_kellers(boundary, angle):
    angles = np.arange(-90.0, 271, 15)[1:-1] + 0.5
    keller = field(wedge(360, boundary, boundary), plane(angle + 90), far(angles + 90))
    assert (
        misfit(
            field(screen(1e-5, boundary, boundary), plane(angle), far(angles), tolerance=1e-4),
            keller,
        )
        < 1e-3
    )


@pytest.mark.parametrize(("walls", "top"), PAIRINGS)
def test_reciprocity_holds_between_any_sides(walls, top):
    scene, places = screen(0.6, walls, top), [-1.5 - 2j, 0.3001 - 1.2j, 0.1 + 0.01j, 2 + 3j]
    table = np.array([field(scene, line(p), points(places), tolerance=1e-7) for p in places])
    assert misfit(table, table.T) < 2e-7


@pytest.mark.parametrize(("walls", "top"), PAIRINGS)
def test_the_far_field_under_a_plane_wave_agrees_with_the_rays(walls, top):
    scene, scan = screen(2, walls, top), far(np.arange(-90, 271, 20))
    for angle in (-55, 4, 75):
        exact, rays = (field(scene, plane(angle), scan, m, 1e-4) for m in ("exact", "utd"))
        assert np.abs(exact - rays).max() < 0.01


@pytest.mark.parametrize("walls", ["soft", "hard"])
def test_the_field_is_continuous_across_the_plane_of_a_lit_wall(walls):
    places = 0.25 + 1j + np.array([-1e-7, 0, 1e-7])
    left, middle, right = field(
        screen(0.5, walls, "hard"), plane(-30), points(places), tolerance=1e-8
    )
    assert middle == pytest.approx((left + right) / 2, abs=1e-7)
    assert left == pytest.approx(right, abs=1e-5)


def test_points_on_every_face_and_corner_continue_the_field_beside_them():
    places = np.array([0.25 - 2j, 0.25, 0.1, -0.25, -0.25 - 1j])
    outwards = np.array([1, 1 + 1j, 1j, -1 + 1j, -1])
    scene = screen(0.5, "hard", "hard")
    on, beside = (field(scene, plane(-30), points(places + gap * outwards)) for gap in (0, 1e-5))
    assert misfit(on, beside) < 2e-3
    assert misfit(on[::2], beside[::2]) < 2e-6


@pytest.mark.parametrize(
    ("scene", "least", "most"),
    [(screen(0.25, "hard", "soft"), 8.6, 12.3), (corrugated(), 7.4, 10.4)],
)
def test_a_soft_top_shields_about_ten_decibels_more(scene, least, most):
    hard, soft = (
        ew.solve(case(s, line(-2 - 1j), arc(3, -85, -25, 13)), tolerance=1e-4).level_db
        for s in (screen(0.25, "hard", "hard"), scene)
    )
    extra = hard - soft
    assert (extra.min(), extra.max()) == pytest.approx((least, most), abs=0.05)


def test_shallow_grooves_are_the_flat_top():
    flat = field(screen(0.25, "hard", "hard"), line(-2 - 1j), arc(3), tolerance=1e-3)
    assert (
        misfit(
            field(corrugated(depth=1e-4, grooves=1), line(-2 - 1j), arc(3), tolerance=1e-3), flat
        )
        < 1e-3
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, None),
        ({"depth": 0.75}, None),
        ({"depth": 0.5}, "depth is 0.5 λ"),
        ({"thickness": 2}, "period"),
    ],
)
def test_the_rays_say_when_the_ideal_top_is_a_poor_model(changes, words):
    result = ew.solve(case(corrugated(**changes), line(-2 - 1j), arc(3)), "utd")
    ideal = screen(changes.get("thickness", 0.25), "hard", "soft")
    assert misfit(result.field, field(ideal, line(-2 - 1j), arc(3), "utd")) == 0
    said = [words in note for note in result.notes if "poor model" in note]
    assert said == ([True] if words else [])


def test_the_rays_give_no_field_in_a_groove_and_say_so():
    result = ew.solve(case(corrugated(), plane(120), points([-0.1j, 1j])), "utd")
    assert result.field[0] == 0
    assert "hollows" in result.notes[0]


@pytest.mark.parametrize("boundary", ["soft", "hard"])
@pytest.mark.parametrize("thickness", [0.5, 0.505])
def test_a_mode_near_cutoff_inside_the_screen_does_not_spoil_a_level_wave(thickness, boundary):
    lit = case(screen(thickness, boundary, boundary), plane(0), arc(3))
    result, truth = ew.solve(lit), ew.solve(lit, tolerance=1e-10)
    assert truth.error <= 1e-10
    assert misfit(result.field, truth.field) <= result.error <= 1e-6


@pytest.mark.parametrize(("boundary", "aside"), [("soft", 3.4), ("soft", 1e6), ("hard", 1e6)])
def test_the_estimate_covers_a_level_wave_seen_from_far_aside(boundary, aside):
    lit = case(screen(0.3, boundary, boundary), line(-aside - 3j), far([0, -0.01, 20, 180]))
    result, truth = ew.solve(lit), ew.solve(lit, tolerance=1e-8)
    assert misfit(result.field, truth.field) <= result.error <= 1e-6


@pytest.mark.parametrize(("walls", "top"), PAIRINGS)
def test_the_shadow_is_the_same_whether_or_not_the_lit_wall_is_subtracted(walls, top):
    # Only a point on the source's side, and as deep, makes the subtraction needless.
    scene, shadow = screen(0.4, walls, top), [1 - 2j, 2 + 1j]
    subtracted, plain = (
        field(scene, line(-2 - 1j), points(places), tolerance=1e-9)[:2]
        for places in (shadow, [*shadow, -1 - 2j])
    )
    assert 0 < misfit(plain, subtracted) < 1e-9
