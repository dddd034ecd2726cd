import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.method.planar import problem_of
from edgewave.method.rays import coefficients, higher_orders
from edgewave.method.rays.sector import second_order
from edgewave.method.rays.summation import RaySum
from edgewave.method.rays.theory import UTD
from tests.cases import arc, case, field, line, misfit, plane, polar, polygon, ridge, strip


@pytest.mark.parametrize("source", [plane(35), line(2 + 1j)])
@pytest.mark.parametrize("scene", [ridge(1, "hard"), strip(2, 0, "soft"), strip(2, 1, "hard")])
def test_terms_that_share_a_transition_function_sum_as_they_do_apart(scene, source, monkeypatch):
    merged = field(scene, source, arc(3), "utd")
    for module in (coefficients, higher_orders):
        monkeypatch.setattr(module, "merged", lambda *terms: terms)
    assert misfit(merged, field(scene, source, arc(3), "utd")) < 1e-11


@pytest.mark.parametrize("sources", [(plane(35), plane(70)), (line(2 + 1j), line(3 - 2j))])
@pytest.mark.parametrize("scene", [ridge(1, "hard"), strip(2, 1, "hard")])
def test_problems_summed_together_give_what_they_do_apart(scene, sources):
    scans = arc(3, -83, 80, 11), arc(4, -70, 61, 5)
    problems = [problem_of(case(scene, *pair)) for pair in zip(sources, scans, strict=True)]
    together = RaySum(problems, UTD, 1e-12)
    for problem, own in zip(problems, together.slices, strict=True):
        apart = RaySum([problem], UTD, 1e-12)
        for name, part in together.parts.items():
            np.testing.assert_allclose(part[own], apart.parts.get(name, 0), atol=1e-12)


def test_mirror_images_in_the_sector_share_their_second_order(monkeypatch):
    sector = example_case("sector")
    shared = ew.solve(sector, "utd").field
    monkeypatch.setattr(second_order, "_distinct", lambda rays: [np.arange(len(shared))] * 2)
    assert misfit(shared, ew.solve(sector, "utd").field) < 1e-10


def test_too_many_rays_are_refused_with_the_number_of_points_that_would_do():
    body = polygon(polar(2, 6 * np.arange(60)), "hard")
    with pytest.raises(ew.InputError, match="use at most 47,505 points"):
        field(body, plane(35), arc(3, count=200_000), "utd")
