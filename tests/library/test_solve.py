from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case, scaled_case
from edgewave.scenes import SCENES
from tests.cases import arc, case, far, field, line, misfit, plane, points, screen, strip, wedge


def test_methods_follow_the_case():
    junction = case(wedge(180, "soft", "black"), plane(60), arc(6, stop=180))
    assert {"exact", "series", "fresnel", "utd", "gtd", "go"} <= set(ew.methods(junction))
    assert "fresnel" not in ew.methods(example_case("wedge"))
    assert "spectral" in ew.methods(example_case("thick-screen"))
    with pytest.raises(ew.InputError, match=r"'fresnel' does not apply.*exact"):
        ew.solve(example_case("polygon"), "fresnel")


@pytest.mark.parametrize("tolerance", [0, 1e-2, 1e-11, float("nan"), "tight"])
def test_a_tolerance_out_of_range_is_refused(tolerance):
    with pytest.raises(ew.InputError, match="tolerance"):
        ew.solve(example_case("wedge"), tolerance=tolerance)


@pytest.mark.parametrize("wavelength", [5e-7, 30.0])
@pytest.mark.parametrize("method", ["exact", "utd"])
def test_only_lengths_in_wavelengths_matter(method, wavelength):
    example = case(strip(2, 0.5, "hard"), line(-2 + 1j), points([1 + 0.25j, 0.25j, 3, -1 - 2j]))
    expected = ew.solve(example, method).field
    assert misfit(ew.solve(scaled_case(example, wavelength), method).field, expected) < 1e-6


@pytest.mark.parametrize("kind", SCENES)
def test_every_scene_has_an_example_on_which_exact_and_utd_agree(kind):
    example = example_case(kind)
    exact = ew.solve(example, ew.methods(example)[0], tolerance=1e-3).field
    assert np.isfinite(exact).mean() > 0.7
    assert ew.methods(example)[0] == ("utd" if kind == "polygon-plate" else "exact")
    if "utd" in ew.methods(example):
        rays = ew.solve(example, "utd")
        # Only a fill may need a stand-in that is so rough, and then the rays say so.
        assert misfit(rays.field, exact) < 0.03 or "stands in for a fill" in rays.notes[-1]


@pytest.mark.parametrize("method", ["exact", "utd", "utd-single", "go"])
def test_the_field_is_nan_inside_and_at_the_source_only(method):
    places = [0, 0.99 + 0.24j, 3 + 1j, 1 + 0.25j, 0.25j, -1, 3 + 1.000001j]
    values = field(strip(2, 0.5, "black"), line(3 + 1j), points(places), method)
    assert np.isnan(values[:3]).all()
    assert np.isfinite(values[3:]).all()


def test_a_scan_wholly_inside_the_body_says_so():
    result = ew.solve(case(strip(4, 4, "soft"), plane(0), arc(1)))
    assert np.isnan(result.field).all()
    assert "inside the body" in result.notes[0]


def test_the_scattered_field_cancels_the_incident_one_on_a_soft_face():
    result = ew.solve(case(strip(2, 1, "soft"), plane(30), points([0.5j, 1])))
    np.testing.assert_allclose(result.scattered, -np.exp(2j * np.pi * np.array([0.25, 0.75**0.5])))


def test_a_line_scan_is_its_points():
    scan = dict(kind="line", start=[-3, 2], stop=[3, 10], count=3)
    result = ew.solve(case(wedge(270, "soft", "hard"), plane(30), scan))
    expected = field(wedge(270, "soft", "hard"), plane(30), points([-3 + 2j, 6j, 3 + 10j]))
    assert result.abscissa.tolist() == [0, 5, 10]
    np.testing.assert_allclose(result.field, expected)


@pytest.mark.parametrize("method", ["exact", "utd"])
@pytest.mark.parametrize(
    "scene", [strip(2, 1, "hard"), wedge(300, "soft", "hard"), screen(1, "hard", "soft")]
)
def test_backscatter_is_the_far_field_towards_each_source(scene, method):
    angles = [17.0, 71.0, 222.0]
    expected = [field(scene, plane(a), far([a]), method)[0] for a in angles]
    assert misfit(field(scene, plane(333), far(angles, "backscatter"), method), expected) < 1e-6


@pytest.mark.parametrize(
    "scene", [strip(2, 1, "black"), wedge(270, "hard", "soft"), screen(1, "soft", "hard")]
)
@pytest.mark.parametrize(("method", "source"), [("utd", plane(40)), ("utd", line(-2 + 1j))])
def test_the_far_field_is_the_limit_of_the_near_field(scene, method, source):
    angles, radius = np.array([155.0, 190.0]), 1e7
    near = ew.solve(case(scene, source, arc(radius, 155, 190, 2)), method)
    outgoing = near.scattered
    if source["kind"] == "plane":
        outgoing = near.field - near.parts["direct"] - near.parts["reflected"]
    expected = outgoing * np.pi * radius**0.5 * np.exp(-0.25j * np.pi)
    assert misfit(field(scene, source, far(angles), method), expected) < 1e-4


def test_a_missed_tolerance_is_noted():
    result = ew.solve(
        case(wedge(270, "hard", "hard"), plane(30), arc(1e7, stop=270)), tolerance=1e-10
    )
    assert result.error > 1e-10
    assert "missed" in result.notes[0]


def test_a_body_too_large_for_the_exact_method_is_refused_but_has_rays():
    huge = case(strip(1e6, 1e5, "hard"), plane(90), far([90]))
    with pytest.raises(ew.InputError, match="use 'utd'"):
        ew.solve(huge)
    # Physical optics: F = k·width/2 at broadside.
    assert abs(ew.solve(huge, "utd").field[0]) == pytest.approx(np.pi * 1e6, rel=1e-4)


def test_threads_that_share_a_factorization_get_their_own_answers():
    def solve_from(angle):
        return field(strip(1.7, 0.6, "hard"), plane(angle), arc(3))

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(solve_from, range(0, 360, 30)))
    np.testing.assert_allclose(together, [solve_from(angle) for angle in range(0, 360, 30)])
