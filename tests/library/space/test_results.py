import numpy as np
import pytest

import edgewave as ew
from edgewave.case import unit_vectors
from tests.cases import case, misfit
from tests.library.space.cases import (
    BOUNDARIES,
    K,
    cut,
    directions,
    near_source,
    plate,
    points,
    polygon,
    random_angles,
    sector,
    solved,
    sphere,
    wave,
)

SMALL, CUT = plate(1, 0.8, "metal"), cut(30, -180, 180, 13)


@pytest.mark.parametrize(
    ("scene", "source", "scan", "words"),
    [
        (SMALL, near_source("soft", [0, 0, 1]), CUT, "sends a scalar wave.*'dipole'"),
        (sector(90, "hard"), near_source("metal", [0, 0, 1]), points([[1, 1, 1]]), "vector wave"),
        (SMALL, near_source("metal", [0, 0, 1]), CUT | {"kind": "backscatter"}, "use 'plane'"),
        (sector(90), wave(0, 0), CUT, "'far-field' is unknown"),
        (SMALL, wave(0, 0), CUT | {"theta": 3}, "one of phi and theta"),
        (SMALL, wave(0, 0), directions([[1, 2, 3]]), r"directions\[0\] has 3 entries"),
        (SMALL, wave(0, 0), dict(kind="far-sphere", rows=900, columns=900), "810,000"),
        (plate(1, 1e-6, "soft"), wave(0, 0), CUT, "side of 1e-06 wavelengths"),
        (plate(1, 1, "black"), wave(0, 0), CUT, "soft, hard or metal"),
        (polygon([[0, 0], [2, 0], [1, 0.5], [1, 2]], "soft"), wave(0, 0), CUT, r"\[2\] points in"),
        (dict(kind="strip", width=1, thickness=0, boundary="metal"), {}, {}, "'metal' is unknown"),
    ],
)
def test_mistakes_are_named(scene, source, scan, words):
    with pytest.raises(ew.InputError, match=words):
        case(scene, source, scan)


def test_metal_is_not_for_sound_and_a_scalar_wave_says_that_it_has_no_polarization():
    lit = case(SMALL, wave(20, 0, 30), CUT)
    with pytest.raises(ew.InputError, match="for sound, use 'hard'"):
        lit.replace({"wave": "sound"})
    assert "polarization is not used" in ew.solve(lit.replace({"scene.boundary": "soft"})).notes[0]


def test_a_cut_past_the_pole_and_the_sphere_are_the_same_directions():
    whole = solved(SMALL, wave(40, 10, 30), dict(kind="far-sphere", rows=7, columns=13))
    along = solved(SMALL, wave(40, 10, 30), CUT)
    assert whole.field.shape == (7, 13, 2)
    assert whole.to_xarray().field.dims == ("theta_deg", "phi_deg", "component")
    assert misfit(along.field[6:], whole.field[:, 1]) < 1e-4
    assert misfit(along.field[6::-1], -whole.field[:, 7]) < 1e-4
    assert type(whole.plot()).__name__ == "Image"


@pytest.mark.parametrize("scan", [directions(random_angles(9)), cut(30, 0, 90, 7, "backscatter")])
def test_the_co_and_cross_polar_parts_share_the_cross_section(scan):
    result = solved(SMALL, wave(40, 10, 30), scan)
    for pair in (("co", "cross"), ("theta", "φ")):
        total = sum(result.component(name).radar_cross_section for name in pair)
        np.testing.assert_allclose(total, result.radar_cross_section)
    with pytest.raises(ew.InputError, match="component = 'x' is unknown"):
        result.component("x")


def test_a_principal_cut_has_no_cross_polar_echo_and_the_flash_has_the_textbook_size():
    lit = case(plate(300, 200, "metal"), wave(0, 0, 90), cut(0, 0, 60, 5, "backscatter"), 50)
    result = ew.solve(lit.replace({"unit": "mm"}), tolerance=1e-3)
    assert np.abs(result.component("cross").field).max() < 1e-10
    flash = 10 * np.log10(4 * np.pi * 0.06**2 / 0.05**2)
    assert result.radar_cross_section_dbsm[0] == pytest.approx(flash, abs=0.2)


@pytest.mark.parametrize("source", [wave(40, 10, 30), near_source("metal", [0.2, 0.1, 2])])
def test_near_by_the_incident_wave_has_no_cross_polar_part(source):
    result = solved(SMALL, source, points(sphere(1.2, 8)))
    assert np.abs(result.component("cross").incident).max() < 1e-15
    lengths = [np.linalg.norm(each, axis=1) for each in (result.incident, result.field)]
    np.testing.assert_allclose(result.insertion_loss_db, 20 * np.log10(lengths[0] / lengths[1]))


def test_sweeps_and_spectra_keep_the_components():
    lit = case(SMALL, wave(40, 10), cut(10, 0, 90, 4)).replace({"unit": "m"})
    swept = ew.sweep(lit, {"source.polarization": [0, 90]}, tolerance=1e-3)
    alone = ew.solve(lit.replace({"source.polarization": 90}), tolerance=1e-3)
    assert misfit(swept.component("co").field[1], alone.component("co").field) < 1e-12
    assert swept.component("co").result(1).insertion_loss_db.shape == (4,)
    with pytest.raises(ew.InputError, match="mixes metal"):
        ew.sweep(lit, {"scene.boundary": ["soft", "metal"]})
    band = ew.spectrum(alone.case, np.linspace(0.9, 1, 3) * lit.frequency, tolerance=1e-3)
    assert misfit(band.field[-1], alone.field) < 1e-3


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_current_is_the_jump_of_the_field_across_the_plate(boundary):
    wavelength, step = 0.5, 2e-4
    lit = case(plate(0.6, 0.4, boundary), near_source(boundary, [0.1, 0.2, 0.5]), CUT, wavelength)
    found = ew.plate_current(lit, nx=3, ny=3)
    place = np.array([found.x[0], found.y[1], 0])
    heights = np.array([1, 2, -1, -2])[:, None] * [0, 0, step]
    field = ew.solve(lit.replace({"scan": points(place + heights)}), tolerance=1e-3).field
    slopes = (field[1] - field[0] + field[3] - field[2]) / (step * K / wavelength)
    jump, current = {"soft": slopes, "hard": field[0] - field[2]}.get(boundary), found.current[1, 0]
    if boundary == "metal":  # ηJy is the jump of ηHx, which is that of (∂Ey/∂z - ∂Ez/∂y)/jk
        jump, current = slopes[1] / 1j, current[1]
        across = place + heights[[0, 2], None] + np.array([[0, step, 0], [0, -step, 0]])
        ez = ew.solve(lit.replace({"scan": points(across.reshape(-1, 3))}), tolerance=1e-3).field[
            :, 2
        ]
        jump -= ez @ [1, -1, -1, 1] / (2j * step * K / wavelength)
    assert current == pytest.approx(jump, rel=0.02)


def test_a_fit_finds_a_plates_width_from_its_cross_section():
    truth = case(plate(90, 40, "metal"), wave(0, 0, 90), cut(0, 0, 70, 36, "backscatter"), 60)
    truth = truth.replace({"unit": "mm"})
    echo = ew.solve(truth, tolerance=1e-4)
    data = ew.Measurement(
        abscissa=echo.abscissa,
        level_db=echo.radar_cross_section_dbsm,
        quantity="rcs",
        synthetic=True,
    )
    comparison = ew.compare(truth, data, method="utd")
    assert (comparison.level_unit, comparison.gain_fitted) == ("dBsm", False)
    assert comparison.mean_db < 0.1
    found = ew.fit(truth.replace({"scene.width": 86}), data, vary=["scene.width"], tolerance=1e-3)
    assert found.case.scene.width == pytest.approx(90, abs=0.05)
    with pytest.raises(ew.InputError, match="only a 2-D body can be moved"):
        ew.compare(truth, data, body_x=3.0)


def test_a_measurement_is_placed_on_a_circle_about_the_sector():
    circle = dict(kind="cone", radius=1, theta=60, start=0, stop=350, count=36)
    lit, angles = case(sector(70, "hard"), wave(50, 20), circle), np.array([13.0, 111.5, 300.0])
    field = ew.solve(lit.replace({"scan": points(unit_vectors(60, angles))})).field
    data = ew.Measurement(abscissa=angles - 2, level_db=20 * np.log10(abs(field)), absolute=True)
    assert ew.compare(lit, data, angle_offset=2.0).largest_db < 1e-4
