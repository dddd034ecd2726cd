import numpy as np
import pytest
from scipy.special import hankel2

import edgewave as ew
from tests.cases import arc, case, far, field, line, misfit, plane, points, polar, wedge

FACES = ["soft", "hard", "black"]


@pytest.mark.parametrize("seed", range(20))
def test_the_integral_and_the_series_agree(seed):
    rng = np.random.default_rng(seed)
    angle = rng.choice([rng.uniform(3, 360), 45, 90, 180, 360])
    scene = wedge(angle, *rng.choice(FACES, 2))
    towards = angle * rng.uniform(0.05, 0.95)
    source = line(polar(rng.uniform(0.1, 6), towards)) if seed % 2 else plane(towards)
    on_boundaries = [a for a in (180 + towards, 180 - towards, towards - 180) if 0 < a < angle]
    angles = np.array([0, angle, *on_boundaries, *rng.uniform(0, angle, 8)])
    scan = points([0, *polar(rng.uniform(0, 8, len(angles)), angles)])
    if seed % 4 == 1:
        scan = far(angles)
    by_integral, by_series = (field(scene, source, scan, m, 1e-10) for m in ("exact", "series"))
    np.testing.assert_allclose(by_integral, by_series, atol=1e-10, equal_nan=False)


def test_a_square_corner_is_four_images():
    source, places = 1 + 2j, np.array([0, 3, 0.5j, 2 + 2.5j])
    images = np.array([source, source.conjugate(), -source.conjugate(), -source])
    expected = hankel2(0, 2 * np.pi * np.abs(places[:, None] - images)) @ [1, -1, 1, -1]
    assert misfit(field(wedge(90, "soft", "hard"), line(source), points(places)), expected) < 1e-12


@pytest.mark.parametrize("method", ["exact", "series"])
def test_a_source_on_a_hard_edge_fills_the_opening_evenly(method):
    values = field(wedge(270, "hard", "hard"), line(0j), arc(2, stop=270), method, 1e-9)
    np.testing.assert_allclose(values, 360 / 270 * hankel2(0, 4 * np.pi), rtol=1e-9)


@pytest.mark.parametrize("method", ["exact", "utd"])
def test_an_arc_ends_on_the_far_side_of_a_half_plane(method):
    ends = field(wedge(360, "hard", "hard"), plane(90), arc(5, count=2), method)
    # The two faces' fields add up to twice the incident wave.
    assert ends.sum() == pytest.approx(2)
    assert abs(ends[1]) < 0.2


@pytest.mark.parametrize("method", ["exact", "utd"])
def test_a_plane_waves_far_field_diverges_on_the_boundaries_but_not_off_a_black_face(method):
    angles = [60, 130, 230]
    hard = ew.solve(case(wedge(360, "hard", "hard"), plane(50), far(angles)), method)
    black = field(wedge(360, "black", "black"), plane(50), far(angles), method)
    assert np.isinf(hard.field).tolist() == [False, True, True]
    assert "diverges" in hard.notes[-1]
    assert np.isinf(black[2])
    # Sommerfeld's coefficient, without its reflected term.
    expected = 0.25j / np.cos(np.radians(np.array(angles[:2]) - 50) / 2)
    np.testing.assert_allclose(black[:2], expected, rtol=1e-5)


def test_the_series_is_refused_where_it_would_take_minutes():
    with pytest.raises(ew.InputError, match="use the method 'exact'"):
        field(wedge(270, "hard", "hard"), plane(30), arc(1e6), "series")


@pytest.mark.parametrize("method", ["exact", "series"])
def test_the_error_covers_the_rounding_of_a_weak_field_beside_a_soft_face(method):
    heights = np.array([1e-9, 3e-9])
    lit = case(wedge(90, "soft", "soft"), plane(30), points(heights + 2.3j))
    result = ew.solve(lit, method)
    # The four images, as a product that does not cancel.
    truth = -4 * np.sin(np.pi * 3**0.5 * heights) * np.sin(np.pi * 2.3)
    assert misfit(result.field, truth) <= result.error < 1e-6
