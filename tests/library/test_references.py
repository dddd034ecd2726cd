import numpy as np
import pytest

import edgewave as ew
from tests.cases import misfit, reference, reference_names

WEDGES = reference_names("wedge-", "junction-")
THIN = reference_names("ridge-", "thin-strip-")
RIGOROUS = [
    *((name, method) for name in THIN for method in ("exact", "series", "shanks")),
    *((name, "galerkin") for name in ("thin-strip-soft", "thin-strip-hard-near")),
    *((name, "exact") for name in reference_names("strip-", "polygon-", "thick-", "corrugated-")),
    *((name, method) for name in WEDGES for method in ("exact", "series")),
    *((name, "fresnel") for name in reference_names("junction-")),
]
RAYS = [
    *((name, "utd", 0.01 if "-c1-" in name else 0.002) for name in THIN),
    *((name, "utd", 0.002) for name in WEDGES),
    *(
        (name, method, 0.01 if "quarter-wave" in name else 0.025)
        for name in reference_names("thick-screen-")
        for method in ("utd", "spectral")
    ),
    *((name, "utd", 0.003) for name in reference_names("strip-", "polygon-triangle")),
]


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9])
@pytest.mark.parametrize(("name", "method"), RIGOROUS)
def test_rigorous_methods_meet_the_tolerance_and_know_their_error(name, method, tolerance):
    case, truth, accuracy = reference(name)
    result = ew.solve(case, method, tolerance=tolerance)
    error = misfit(result.field, truth)
    assert error <= max(tolerance, 3 * accuracy)
    assert error <= max(10 * result.error, 3 * accuracy)
    assert 0 < result.error <= tolerance
    assert not any("missed" in note for note in result.notes)


@pytest.mark.parametrize(("name", "method", "bound"), RAYS)
def test_rays_come_close_to_the_rigorous_field(name, method, bound):
    case, truth, _ = reference(name)
    result = ew.solve(case, method)
    assert misfit(result.field, truth) <= bound
    np.testing.assert_allclose(sum(result.parts.values()), result.field, atol=1e-12)
    assert result.error is None


@pytest.mark.parametrize(
    ("name", "single", "cascade"),
    [("thick-screen-quarter-wave-hard", 0.087, 0.028), ("thick-screen-deep-shadow", 1.0, 0.26)],
)
def test_single_and_cascaded_diffraction_fail_on_a_thick_screen(name, single, cascade):
    case, truth, _ = reference(name)
    errors = [misfit(ew.solve(case, m).field, truth) for m in ("utd-single", "utd-cascade")]
    assert errors == pytest.approx([single, cascade], rel=0.03)


@pytest.mark.parametrize("name", reference_names("strip-"))
def test_galerkin_meets_the_strips_and_knows_its_error(name):
    case, truth, accuracy = reference(name)
    result = ew.solve(case, "galerkin")
    assert misfit(result.field, truth) <= max(result.error, 3 * accuracy) <= 1e-6


def test_single_diffraction_fails_on_a_low_ridge():
    case, truth, _ = reference("ridge-c1-hard")
    assert misfit(ew.solve(case, "utd-single").field, truth) == pytest.approx(0.11, abs=0.005)
