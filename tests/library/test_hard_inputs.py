"""The places where ray tracers commonly fail."""

import numpy as np
import pytest

from tests import cases
from tests.cases import field, line, misfit, points, polar

BOUNDARIES = ["soft", "hard"]


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_a_sheet_a_sharp_wedge_and_a_thin_wall_differ_in_the_shadow_as_their_exact_fields_do(
    boundary,
):
    def shadow(scene, axis, method):
        """`axis` is the direction in which the body runs from its edge."""
        places = polar(3, axis + np.linspace(245, 350, 22))
        return field(scene, line(polar(4, axis + 55)), points(places), method)

    bodies = [
        (cases.wedge(360, boundary, boundary), 0),
        (cases.wedge(359, boundary, boundary), -0.5),
        (cases.screen(0.002, boundary, boundary), -90),
    ]
    exact, rays = (
        np.array([shadow(*body, method) for body in bodies]) for method in ("exact", "utd")
    )
    peak = np.abs(exact).max()
    assert np.abs(exact - exact[0]).max() < 0.05 * peak
    assert np.abs((rays - rays[0]) - (exact - exact[0])).max() < 0.02 * peak


@pytest.mark.parametrize("faces", [("soft", "soft"), ("hard", "hard"), ("soft", "hard")])
def test_both_reflection_boundaries_are_healed_when_both_faces_are_lit(faces):
    scene, source = cases.wedge(250, *faces), line(polar(4, 120))
    across = points(
        polar(3, np.add.outer([180 - 120, 2 * 250 - 180 - 120], [-1e-6, 0, 1e-6]).ravel())
    )
    optics, rays = (field(scene, source, across, method).reshape(2, 3) for method in ("go", "utd"))
    assert np.abs(optics[:, 2] - optics[:, 0]).min() > 0.1
    assert np.abs(np.diff(rays)).max() < 1e-6
    assert misfit(rays.ravel(), field(scene, source, across)) < 2e-3


AWKWARD = {
    "on a face": (0.3 + 0.5j, 0.02),
    "in line with a face": (4 + 0.5j, 0.02),
    "in line with an end": (1.5 + 3j, 0.02),
    "on an edge": (1.5 + 0.5j, None),
}


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("name", AWKWARD)
def test_a_source_or_an_observer_may_lie_on_or_in_line_with_the_body(name, boundary):
    """Rays are rough on an edge itself, but they are finite there too."""
    scene, (place, within) = cases.strip(3, 1, boundary), AWKWARD[name]
    others = [-4 + 0.5j, 3j, 3 - 2j, -2 - 3j]
    size = np.abs(field(cases.strip(1e-3, 0, "hard"), line(place), points(others))).max()
    found = {}
    for method in ("exact", "utd"):
        sent = found[method] = field(scene, line(place), points(others), method)
        heard = [field(scene, line(other), points([place]), method)[0] for other in others]
        assert np.isfinite(sent).all()
        assert np.abs(sent - heard).max() < 1e-4 * size
    if within:
        assert np.abs(found["utd"] - found["exact"]).max() < within * size
    elif boundary == "soft":
        assert not found["utd"].any()
