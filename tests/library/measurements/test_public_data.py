"""The real measurements, beside an independent method of moments whose figures are in fit.json."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgewave as ew
from edgewave.case.case import in_unit, scaled_case
from edgewave.measurements.comparing.comparison import Misfit
from edgewave.measurements.layouts.austin import PLATE_FILES
from tests.library.measurements.synthetic import parse_measurement

FRESNEL_FILES = ["rectTM_cent.exp", "rectTM_dece.exp", "rectTE_8f.exp", "uTM_shaped.exp"]


def independent(path):
    return json.loads(path.with_name("fit.json").read_text())["files"][path.name]


@pytest.fixture
def plate(measurements):
    return measurements / "austin-plate" / "meas.m1_rcs.II.B.sx1.f9.V.txt"


@pytest.mark.parametrize("name", PLATE_FILES)
def test_the_plate_is_within_a_decibel_near_broadside_with_nothing_fitted(measurements, name):
    path = measurements / "austin-plate" / name
    data, expected = ew.read_measurement(path), independent(path)
    assert data.case.scene.boundary == expected["boundary"]
    assert data.case.frequency == pytest.approx(expected["ghz"] * 1e9)
    comparison = ew.compare(data.case, data, within=(45, 90))
    assert (comparison.offset_db, len(comparison.abscissa)) == (0, 181)
    assert comparison.mean_db <= 1.0
    assert comparison.mean_db == pytest.approx(expected["mean_db_to_45"], abs=0.02)
    broadside = comparison.model_db[-1]
    assert broadside == pytest.approx(expected["broadside_model_dbsm"], abs=0.02)


def material_plate(measurements, name):
    if not (path := measurements / "austin-materials" / f"meas.m1_rcs.II.{name}.txt").exists():
        pytest.skip("EDGEWAVE_DATA has no austin-materials/")
    return ew.read_measurement(path)


@pytest.mark.parametrize("name", ["D.sx1.f10.V", "D.sx1.f10.H"])
def test_the_absorbing_plate_is_within_half_a_decibel_with_nothing_fitted(measurements, name):
    data = material_plate(measurements, name)
    comparison = ew.compare(data.case, data, within=(45, 90), tolerance=1e-3)
    assert comparison.notes[0] == "Nothing was fitted."
    assert comparison.mean_db < 0.5
    assert "problem set IID." in data.credit


def test_the_coated_plate_shows_its_absorber_at_azimuth_0_and_its_metal_at_180(measurements):
    data = material_plate(measurements, "E.sx1.f10.V")
    comparison = ew.compare(data.case, data, tolerance=1e-3)
    assert (comparison.abscissa[0], comparison.abscissa[-1]) == (-90, 90)
    assert comparison.model_db[0] > comparison.model_db[-1] + 5
    assert_allclose(comparison.residual_db[[0, -1]], 0, atol=1.5)


def test_plates_at_several_frequencies_are_each_solved_with_their_own_material(measurements):
    series = [material_plate(measurements, f"D.sx1.{name}") for name in ("f9.V", "f10.H")]
    both = ew.compare(series[0].case, series, within=(89, 90), tolerance=1e-3)
    assert (both[1].case.scene, both[1].case.wave) == (series[1].case.scene, "H")


def test_the_whole_plate_reports_the_figure_near_broadside(plate):
    data = ew.read_measurement(plate)
    near = ew.compare(data.case, data, within=(45, 90)).mean_db
    fitted, broadside = ew.compare(data.case, data).notes
    assert fitted == "Nothing was fitted."
    assert f"Up to 45° from broadside, the mean difference is {near:.2f} dB" in broadside


def test_the_plate_is_known_by_its_numbers_alone(plate):
    original, lines = ew.read_measurement(plate), plate.read_text().splitlines()
    resaved = "\r\n".join(line.replace(" ", ";").replace(".", ",") for line in reversed(lines))
    data = parse_measurement(resaved.encode("utf-16"), "renamed.H.csv")
    assert data.case == original.case
    assert "University of Texas at Austin" in data.credit
    assert_array_equal(data.level_db, original.level_db)
    edited = parse_measurement("\n".join(lines[:-1]).encode(), plate.name)
    assert (edited.case, edited.credit) == (None, None)


def test_a_departure_from_the_set_up_is_named(plate):
    data = ew.read_measurement(plate)

    def first_note(case):
        return ew.compare(case, data, within=(89, 90)).notes[0]

    in_wavelengths = replace(scaled_case(data.case, 1 / data.case.wavelength), unit=None)
    assert (
        first_note(in_wavelengths) == first_note(in_unit(data.case, "cm")) == "Nothing was fitted."
    )
    hard = replace(data.case, scene=replace(data.case.scene, boundary="hard"))
    assert first_note(hard).endswith("set-up in scene.boundary.")
    assert first_note(replace(in_wavelengths, wavelength=2)).endswith("width and scene.thickness.")
    assert first_note(replace(data.case, wavelength=100)).endswith("measurement is at 2.56 GHz.")


@pytest.mark.parametrize("name", FRESNEL_FILES)
def test_the_fresnel_calibration_is_the_independent_one(measurements, name):
    path = measurements / "fresnel-2001" / name
    raw, expected = np.loadtxt(path), independent(path)
    for gigahertz in (4, 16):
        data = ew.read_measurement(path, frequency=gigahertz * 1e9, view=12)
        rows = raw[(raw[:, 0] == 12) & (raw[:, 2] == gigahertz)]
        recorded = rows[np.argsort(rows[:, 1]), 3:] @ [1, 1j, -1, -1j]
        # The stored factor is for receivers turned a little, which shortens the path to them.
        path_mm = abs(720 + 760 * np.exp(1j * np.radians(expected["receiver_offset"])))
        delay = np.exp(-2j * np.pi * (1480 - path_mm) * gigahertz / 299.792458)
        factor = complex(*expected["ghz"][str(gigahertz)]["calibration"]) * delay
        assert_allclose(data.values, factor * recorded, rtol=2e-4)
    assert data.case.scene.boundary == expected["scene"]["boundary"]
    assert "Belkebir" in data.credit


@pytest.mark.parametrize("name", FRESNEL_FILES)
def test_the_nominal_misfit_over_all_views_is_the_independent_one(measurements, name):
    path = measurements / "fresnel-2001" / name
    views = ew.read_measurements(path, ["view"], frequency=8e9)
    misfit = Misfit.of(ew.compare(views[7].case, views, tolerance=1e-3)).complex_misfit
    expected = independent(path)["ghz"]["8"]["nominal"]
    assert 100 * misfit == pytest.approx(expected, abs=0.2)


def test_on_one_fresnel_view_utd_is_far_closer_to_exact_than_the_measurement_is(measurements):
    data = ew.read_measurement(measurements / "fresnel-2001" / "rectTM_dece.exp")
    exact, utd = (ew.compare(data.case, data, method=method) for method in ("exact", "utd"))
    assert (exact.offset_db, utd.offset_db, len(utd.abscissa)) == (0, 0, 49)
    assert 0 < np.abs(utd.model_db - exact.model_db).mean() < exact.mean_db / 5


@pytest.mark.slow
def test_a_fit_of_position_and_turn_finds_the_fresnel_bar(measurements):
    path = measurements / "fresnel-2001" / "rectTM_cent.exp"
    views, expected = ew.read_measurements(path, ["view"], frequency=8e9), independent(path)
    offset = expected["receiver_offset"]
    fit = ew.fit(views[0].case, views, ["body.x", "body.y", "body.turn"], angle_offset=offset)
    start = ew.compare(views[0].case, views, angle_offset=offset, gain="complex", tolerance=1e-4)
    assert fit.before == Misfit.of(start)
    assert fit.after.complex_misfit <= 0.26
    corners, bar = np.array(expected["scene"]["vertices"]) @ [1, 1j], fit.case.scene
    assert abs(complex(bar.x, bar.y) - corners.mean()) < 0.2
    assert bar.turn == pytest.approx(np.angle(corners[1] - corners[0], deg=True), abs=0.5)
    with_no_gain = ew.compare(fit.case, views, angle_offset=offset, tolerance=1e-3)
    assert Misfit.of(with_no_gain).complex_misfit <= 0.26


def test_one_view_of_the_bar_covers_its_true_sides(measurements):
    data = ew.read_measurement(measurements / "fresnel-2001" / "rectTM_cent.exp", frequency=8e9)
    fit = ew.fit(data.case, data, ["scene.width", "scene.thickness", "body.x", "body.y"])
    for name, truth in (("scene.width", 12.7), ("scene.thickness", 25.4)):
        assert fit.intervals[name][0] < truth < fit.intervals[name][1]


@pytest.mark.slow
@pytest.mark.parametrize("start", [0.97, 1.03])
def test_a_fit_finds_the_plates_width(measurements, start):
    data = ew.read_measurement(measurements / "austin-plate" / "meas.m1_rcs.II.B.sx1.f11.V.txt")
    assert data.frequency == 10.24e9
    case = replace(data.case, scene=replace(data.case.scene, width=266.7 * start))
    fit = ew.fit(case, data, vary=["scene.width"])
    assert fit.case.scene.width == pytest.approx(266.7, rel=0.005)
