import pytest

from edgewave.rays import coefficients, higher_orders
from tests.cases import arc, field, line, misfit, plane, ridge, strip


@pytest.mark.parametrize("source", [plane(35), line(2 + 1j)])
@pytest.mark.parametrize("scene", [ridge(1, "hard"), strip(2, 0, "soft"), strip(2, 1, "hard")])
def test_terms_that_share_a_transition_function_sum_as_they_do_apart(scene, source, monkeypatch):
    merged = field(scene, source, arc(3), "utd")
    for module in (coefficients, higher_orders):
        monkeypatch.setattr(module, "merged", lambda *terms: terms)
    assert misfit(merged, field(scene, source, arc(3), "utd")) < 1e-11
