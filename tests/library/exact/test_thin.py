import numpy as np
import pytest

import edgewave as ew
from edgewave.method import problem_of
from edgewave.method.analytic import thin
from edgewave.results.convergence import convergence_of
from tests.cases import arc, case, far, field, line, misfit, plane, points, ridge, strip, wedge

BOUNDARIES = ["soft", "hard"]


def by_integral_equation(problem):
    """The first answer that the engine gives for a tight tolerance."""
    return next(thin.by_integral_equation(problem_of(problem), 1e-9)).field


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("c", [0.01, 0.3, 7, 52, 300])
def test_the_mathieu_series_agrees_with_the_integral_equation(c, boundary):
    height = c / (2 * np.pi)
    places = height * np.array([0.3 + 1e-9j, 0.6 - 1e-5j, 0.999 + 1e-7j, 1.001, 1 + 1j, 2j, 5])
    for scene in (ridge(height, boundary), strip(2 * height, 0, boundary)):
        for source, scan in (
            (plane(35), points(places)),
            (line(height * (0.4 + 0.9j)), far([-80, 0, 33])),
        ):
            problem = case(scene, source, scan)
            series = ew.solve(problem, "series", tolerance=1e-10).field
            assert misfit(series, by_integral_equation(problem)) < 1e-9


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("gap", [1e-2, 1e-4, 1e-8])
def test_source_and_observer_may_both_lie_close_to_the_ridge(gap, boundary):
    scene, places = (
        ridge(1.3, boundary),
        [0.5 + 1j * gap, 0.51 + 2j * gap, 0.5 - 1j * gap, 1.3 + gap, 2 + 1j],
    )
    results = [ew.solve(case(scene, line(p), points(places)), tolerance=1e-7) for p in places]
    table = np.array([result.field for result in results])
    assert misfit(table, table.T) < 1e-7
    # The last source is far away, so its row comes from the series and its column does not.
    assert np.abs(table[-1, :-1] - table[:-1, -1]).max() < 1e-7
    if gap >= 1e-4 or boundary == "hard":
        assert all(result.error <= 1e-7 for result in results)


@pytest.mark.parametrize("source", [0.5, 0.5 - 1e-300j, 1.3, 0j])
def test_a_source_on_a_hard_ridge_is_reciprocal(source):
    scene, other = ridge(1.3, "hard"), 0.9 + 1e-3j
    there = field(scene, line(complex(source)), points([other, 2 + 1j]), tolerance=1e-8)
    back = [field(scene, line(p), points([source]), tolerance=1e-8)[0] for p in (other, 2 + 1j)]
    assert misfit(there, np.array(back)) < 2e-8


def test_near_a_tip_the_ridge_is_a_half_plane():
    # So close to the tip, the rest of the ridge only adds a field that is nearly constant.
    places = 1e-5 * np.array([-1 + 0.2j, -0.5 - 1j, 2, 1j])
    near_tip = field(
        ridge(1, "hard"), line(1 + 1e-5 * (-2 + 1j)), points(1 + places), tolerance=1e-8
    )
    half_plane = field(wedge(360, "hard", "hard"), line(-1e-5 * (-2 + 1j)), points(-places))
    assert np.abs(np.diff(near_tip - half_plane)).max() < 1e-4


def test_shanks_converges_where_the_plain_series_does_not():
    problem = case(ridge(1, "hard"), line(0.3 + 1e-4j), points([0.8 + 1e-4j]))
    exact = ew.solve(problem, tolerance=1e-9).field
    plain, transformed = (ew.solve(problem, m) for m in ("series", "shanks"))
    assert 1e-4 < misfit(plain.field, exact) < 10 * plain.error
    assert "missed" in plain.notes[0]
    assert misfit(transformed.field, exact) < min(1e-5, 10 * transformed.error)
    steps = convergence_of(problem, 0)
    assert (
        abs(steps.transformed[-1] - steps.exact) < abs(steps.partial_sums[-1] - steps.exact) / 100
    )


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("method", ["exact", "utd"])
def test_the_thickness_runs_down_to_zero_without_a_jump(method, boundary):
    def pattern(thickness, name):
        return field(strip(3, thickness, boundary), plane(40), far(range(0, 360, 5)), name, 1e-4)

    thin_strip = pattern(0, "exact")
    for thickness, bound in (
        (1e-4, 0.01),
        (1e-8, 1e-6 if method == "exact" else 0.002),
        (1e-17, 0.002),
    ):
        assert misfit(pattern(thickness, method), thin_strip) < bound


@pytest.mark.parametrize("method", ["exact", "galerkin", "utd"])
def test_a_point_in_a_thin_strip_is_on_its_upper_face(method):
    upper, middle, lower = field(
        strip(3, 0, "hard"), plane(90), points([0.2 + 1e-9j, 0.2, 0.2 - 1e-300j]), method
    )
    assert middle == pytest.approx(upper, abs=1e-6)
    assert upper + lower == pytest.approx(2, abs=1e-6)
    assert abs(upper) > 3 * abs(lower)


def test_a_strip_too_wide_for_the_series_still_has_an_exact_field():
    wide = case(strip(330, 0, "soft"), plane(70), far([110, 250]))
    with pytest.raises(ew.InputError, match=r"c = 1037; use 'exact'"):
        ew.solve(wide, "series")
    assert misfit(ew.solve(wide, tolerance=1e-3).field, ew.solve(wide, "utd").field) < 1e-3


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("thickness", [0, 0.5**0.5])
@pytest.mark.parametrize("source", [plane(20), line(0.1 + 0.5j)])
def test_galerkin_is_right_on_and_near_the_faces_at_a_resonance(source, thickness, boundary):
    half, top = 0.5**0.5 / 2, 1j * thickness / 2
    scan = points([0.1 + top, half + top, 0.2 - top - 1e-5j, half + 1e-3, 0.3 + top + 0.02j, 2])
    problem = case(strip(2 * half, thickness, boundary), source, scan)
    result = ew.solve(problem, "galerkin", tolerance=1e-4)
    assert misfit(result.field, ew.solve(problem, tolerance=1e-8).field) < max(
        min(1e-3, 10 * result.error), 1e-8
    )


def test_the_ridge_has_no_field_behind_its_ground():
    values = field(ridge(1, "hard"), plane(30), arc(2, 0, 360, 5))
    assert np.isnan(values).tolist() == [False, False, True, False, False]


def test_galerkins_method_leaves_the_incident_wave_at_the_tips_of_a_hard_strip():
    result = ew.solve(case(strip(0.4, 0, "hard"), plane(70), points([0.2, -0.2])), "galerkin")
    assert misfit(result.field, result.incident) < 1e-14


def test_galerkins_error_covers_its_slow_convergence_beside_a_source():
    lit = case(strip(1.8, 0, "hard"), line(-0.38 - 3e-4j), points([0.37 + 3e-7j]))
    result = ew.solve(lit, "galerkin")
    assert misfit(result.field, ew.solve(lit).field) <= result.error


def test_two_sums_that_agree_by_chance_do_not_pass_for_converged():
    lit = case(ridge(1, "hard"), line(0.0889586 + 0j), points([0.4586957]))
    result = ew.solve(lit, "series", tolerance=1e-3)
    assert 1e-3 < misfit(result.field, ew.solve(lit).field) <= result.error
