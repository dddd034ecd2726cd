"""A point source over scenes that run on along z."""

import numpy as np
import pytest

import edgewave as ew
from tests.cases import misfit, reference
from tests.layouts import box, disc, sheet

SOURCE = (-1.2, 0.7, 0.3)
RECEIVERS = [(1.3, 0.4, 0.3), (0.9, 1.6, -0.8), (-0.8, 1.1, 1.0)]


def heard(scene, source=SOURCE, receivers=RECEIVERS, wavelength=1.0, **more):
    return ew.Case(wavelength, scene, ew.PointSource(*source), ew.Points(receivers), **more)


def spherical(source, receivers, wavelength=1.0):
    distance = np.linalg.norm(np.subtract(receivers, source), axis=1)
    return np.exp(-2j * np.pi * distance / wavelength) / (4 * np.pi * distance)


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [("point-wedge", 1e-3), ("point-wedge", 1e-6), ("point-wall-on-grass", 1e-3)],
)
def test_exact_meets_the_references_and_knows_its_error(name, tolerance):
    case, truth, accuracy = reference(name)
    result = ew.solve(case, tolerance=tolerance)
    assert misfit(result.field, truth) <= max(result.error, accuracy)
    assert result.error <= tolerance


def test_the_integral_over_line_sources_agrees_with_the_wedges_closed_form():
    case, _, _ = reference("point-wedge")
    nearly_hard = ew.solve(case.replace({"scene.face0": {"admittance": 1e-10}}), tolerance=1e-6)
    assert misfit(nearly_hard.field, ew.solve(case, tolerance=1e-9).field) <= nearly_hard.error
    assert nearly_hard.error <= 1e-6


def test_rays_on_kellers_cone_meet_the_reference():
    case, truth, _ = reference("point-wedge")
    rays = ew.solve(case, "utd")
    assert misfit(rays.field, truth) < 0.002
    np.testing.assert_allclose(sum(rays.parts.values()), rays.field, atol=1e-15)


@pytest.mark.parametrize(("ground", "sign"), [("hard", 1), ("soft", -1)])
def test_a_bare_ground_adds_the_image(ground, sign):
    image = np.multiply(SOURCE, (1, -1, 1))
    truth = spherical(SOURCE, RECEIVERS, 0.7) + sign * spherical(image, RECEIVERS, 0.7)
    result = ew.solve(heard(ew.Layout([], ground), wavelength=0.7))
    assert misfit(result.field, truth) < 1e-6
    assert misfit(result.incident, spherical(SOURCE, RECEIVERS, 0.7)) < 1e-13
    np.testing.assert_allclose(result.insertion_loss_db, 0, atol=1e-4)


def test_a_fill_like_its_surroundings_leaves_the_spherical_wave():
    receivers = [*RECEIVERS, (0.1, 0.1, 0.9)]
    air = ew.Layout([disc(0, 0.5, fill=ew.Fluid(1, 1))])
    result = ew.solve(heard(air, receivers=receivers, wave="sound"), tolerance=1e-4)
    assert misfit(result.field, spherical(SOURCE, receivers)) < 1e-4


@pytest.mark.parametrize(
    "scene",
    [
        ew.Strip(1, 0, "hard"),
        ew.Layout([box(-0.2, 0.2 + 0.8j, boundary="soft")], "hard"),
        ew.Layout([disc(0, 0.4, fill=ew.Fluid(2, 0.8))]),
        ew.Layout([sheet([0, 1j], ew.Impedance(0.3 + 0.2j))]),
    ],
    ids=["thin", "on-a-mirror", "fill", "impedance"],
)
def test_source_and_receiver_can_be_swapped(scene):
    there, back = (
        ew.solve(heard(scene, source, [receiver], wave="sound"), tolerance=1e-4)
        for source, receiver in ((SOURCE, RECEIVERS[1]), (RECEIVERS[1], SOURCE))
    )
    assert misfit(there.field, back.field) <= there.error + back.error <= 2e-4


def test_a_receiver_in_line_with_the_source_along_z_has_a_field():
    receivers = [(*SOURCE[:2], 1.5), (SOURCE[0] + 1e-5, SOURCE[1], 1.5)]
    result = ew.solve(heard(ew.Strip(1, 0.3, "hard"), receivers=receivers), tolerance=1e-4)
    assert result.error <= 1e-4
    assert result.field[0] == pytest.approx(result.field[1], rel=2e-4)


def test_a_dielectric_is_refused_since_an_oblique_wave_mixes_its_polarizations():
    glass = ew.Layout([disc(0, 0.5, fill=ew.Dielectric(4))])
    with pytest.raises(ew.InputError, match="sound"):
        ew.solve(heard(glass, wave="E"))


def test_a_case_with_a_point_source_survives_its_file():
    case = heard(ew.Wedge(300, "hard", "soft"), receivers=[(1, 2), (1, 2, 3)])
    assert ew.Case.from_dict(case.to_dict()) == case
