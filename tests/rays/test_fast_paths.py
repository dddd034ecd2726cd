import numpy as np
import pytest

import edgewave as ew
from edgewave.model.case import example_case
from edgewave.rays import coefficients, higher_orders
from edgewave.rays.sector import second_order
from tests.cases import arc, field, line, misfit, plane, polar, polygon, ridge, strip


@pytest.mark.parametrize("source", [plane(35), line(2 + 1j)])
@pytest.mark.parametrize("scene", [ridge(1, "hard"), strip(2, 0, "soft"), strip(2, 1, "hard")])
def test_terms_that_share_a_transition_function_sum_as_they_do_apart(scene, source, monkeypatch):
    merged = field(scene, source, arc(3), "utd")
    for module in (coefficients, higher_orders):
        monkeypatch.setattr(module, "merged", lambda *terms: terms)
    assert misfit(merged, field(scene, source, arc(3), "utd")) < 1e-11


def test_mirror_images_in_the_sector_share_their_second_order(monkeypatch):
    case = example_case("sector")
    shared = ew.solve(case, "utd").field
    monkeypatch.setattr(second_order, "_distinct", lambda rays: [np.arange(len(shared))] * 2)
    assert misfit(shared, ew.solve(case, "utd").field) < 1e-10


def test_too_many_rays_are_refused_with_the_number_of_points_that_would_do():
    body = polygon(polar(2, 6 * np.arange(60)), "hard")
    with pytest.raises(ew.InputError, match="use at most 47,505 points"):
        field(body, plane(35), arc(3, count=200_000), "utd")
