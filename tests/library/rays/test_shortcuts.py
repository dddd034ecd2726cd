"""The rays give the same field with and without each of their shortcuts."""

import numpy as np
import pytest

import edgewave as ew
from edgewave.case import example_case
from tests.cases import (
    arc,
    case,
    field,
    line,
    misfit,
    plane,
    points,
    polar,
    polygon,
    ridge,
    strip,
    wedge,
)


@pytest.mark.parametrize("source", [plane(35), line(2 + 1j)])
@pytest.mark.parametrize("scene", [ridge(1, "hard"), strip(2, 0, "soft"), strip(2, 1, "hard")])
def test_a_point_has_the_same_rays_alone_as_in_a_scan(scene, source):
    """Terms share a transition function only if they can at every point, as they may at one."""
    places = polar(3, np.arange(-85, 90, 17))
    alone = [field(scene, source, points([each]), "utd")[0] for each in places]
    assert misfit(field(scene, source, points(places), "utd"), np.array(alone)) < 1e-11


@pytest.mark.parametrize("boundary", ["soft", "hard"])
def test_a_ridge_has_the_rays_of_a_thin_strip_and_its_image(boundary):
    places, sign = polar(3, np.arange(-85, 90, 17)), 1 if boundary == "hard" else -1
    direct, image = (
        field(strip(4, 0, boundary), plane(a), points(places), "utd") for a in (35, 145)
    )
    assert (
        misfit(field(ridge(2, boundary), plane(35), points(places), "utd"), direct + sign * image)
        < 1e-4
    )


@pytest.mark.parametrize("source", [plane(45), line(3 + 2.5j)])
def test_points_on_a_boundary_are_summed_together_as_their_two_sides_are_apart(source):
    on_boundary = 1 + 0.5j + (-1 + 1j) * np.array([1.0, 2.0, 3.0])
    together = field(strip(2, 1, "hard"), source, points(on_boundary), "utd-single")
    sides = [
        field(strip(2, 1, "hard"), source, points(on_boundary + d), "utd-single")
        for d in (1e-7, -1e-7)
    ]
    assert misfit(together, np.mean(sides, axis=0)) < 1e-9


def test_mirror_images_in_the_sector_have_the_field_that_each_has_alone():
    whole = example_case("sector")
    halves = [
        whole.replace({"scan.start": a, "scan.stop": a + 179, "scan.count": 180}) for a in (0, 180)
    ]
    apart = np.concatenate([ew.solve(each, "utd").field for each in halves])
    assert misfit(ew.solve(whole, "utd").field[:360], apart) < 1e-10


@pytest.mark.parametrize(
    ("scene", "source"),
    [
        (strip(2, 1, "soft"), plane(35)),
        (ridge(1, "soft"), line(2 + 1j)),
        (wedge(300, {"admittance": [0.3, 0.2]}, "hard"), line(2 + 1j)),
    ],
)
def test_a_map_in_patches_has_the_rays_of_its_points_alone(scene, source):
    places = np.add.outer(np.linspace(0.01, 4, 90), np.linspace(-3.1j, 3j, 90)).ravel()
    crowd, alone = (
        ew.solve(case(scene, source, points(some)), "utd") for some in (places, places[::37])
    )
    errors = np.abs(crowd.field[::37] - alone.field)
    assert 1e-12 < np.nanmax(errors) < 2e-5 * np.nanmax(np.abs(alone.field))
    for name, part in alone.parts.items():
        np.testing.assert_allclose(crowd.parts[name][::37], part, rtol=0, atol=2e-5)


def test_too_many_rays_are_refused_with_the_number_of_points_that_would_do():
    body = polygon(polar(2, 6 * np.arange(60)), "hard")
    with pytest.raises(ew.InputError, match="use at most 110,497 points"):
        field(body, plane(35), arc(3, count=200_000), "utd-double")
