"""`compare`, on synthetic curves whose true misfit is known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgewave as ew
from tests.library.measurements.synthetic import austin_text, parse_measurement, rows

ANGLES = np.array([3.7, 21.0, 58.3, 90.0, 141.9, 200.2, 233.3, 262.0])
STRIP = {"kind": "strip", "width": 2.0, "thickness": 0.3, "boundary": "soft"}
BACKSCATTER = {"kind": "backscatter", "start": 0, "stop": 90, "count": 3}


def make_case(**changes):
    # Three scan points could never be interpolated to the angles above.
    wedge = {
        "wavelength": 1.0,
        "scene": {"kind": "wedge", "exterior_angle": 270, "face0": "soft", "face1": "hard"},
        "source": {"kind": "plane", "angle": 50},
        "scan": {"kind": "arc", "radius": 3, "start": 0, "stop": 360, "count": 3},
    }
    return ew.Case.from_dict(wedge | changes)


def solved_at(angles):
    points = 3 * np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])
    return ew.solve(make_case(scan={"kind": "points", "points": points}))


def synthetic(angles, field, *, phase=True, **keywords):
    columns = [angles, 20 * np.log10(abs(field)), *([np.angle(field, deg=True)] * phase)]
    header = "angle (deg),level (dB)" + ",phase (deg)" * phase + "\n"
    return parse_measurement((header + rows(*columns)).encode(), "synthetic.csv", **keywords)


def has_note(comparison, words):
    return any(words in note for note in comparison.notes)


@pytest.fixture(scope="module")
def field():
    return solved_at(ANGLES).field


def test_an_unknown_reference_is_fitted_and_the_note_says_so(field):
    comparison = ew.compare(make_case(), synthetic(ANGLES, field * 0.1j))
    assert comparison.offset_db == pytest.approx(20)
    assert_allclose(comparison.measured_field, field, atol=1e-6)
    assert comparison.largest_db < 1e-5
    assert has_note(comparison, "+20.00 dB and a phase offset of -90.0° were fitted")
    assert has_note(comparison, "taken as the total field")
    assert comparison.level_unit == "dB"


def test_a_given_offset_fits_nothing(field):
    comparison = ew.compare(make_case(), synthetic(ANGLES, field * 0.1j), offset_db=20)
    assert comparison.complex_misfit == pytest.approx(np.sqrt(2))
    assert has_note(comparison, "Nothing was fitted")


def test_the_figures_are_those_of_the_residual(field):
    errors = np.array([3.0, -4, 0, 0, 0, 0, 0, 1])
    data = synthetic(ANGLES, field * 10 ** (errors / 20), phase=False)
    comparison = ew.compare(make_case(), data, offset_db=0)
    assert_allclose(comparison.residual_db, errors, atol=1e-5)
    figures = comparison.mean_db, comparison.rms_db, comparison.largest_db
    assert figures == pytest.approx((1, np.sqrt(26 / 8), 4), abs=1e-5)
    assert comparison.complex_misfit is None
    assert ew.compare(make_case(), data, offset_db=0, within=(10, 100)).mean_db == pytest.approx(
        4 / 3
    )


def test_one_deep_null_does_not_drag_the_fitted_offset(field):
    data = synthetic(ANGLES, field * np.array([1e-3, 1, 1, 1, 1, 1, 1, 1]), phase=False)
    assert ew.compare(make_case(), data).offset_db == pytest.approx(0, abs=1e-5)


def test_a_scattered_field_is_compared_with_the_scattered_field():
    data = synthetic(ANGLES, solved_at(ANGLES).scattered, quantity="scattered")
    assert ew.compare(make_case(), data, offset_db=0).complex_misfit < 1e-6


def test_the_method_decides_the_model(field):
    data = synthetic(ANGLES, field)
    assert 1e-6 < ew.compare(make_case(), data, method="utd", offset_db=0).complex_misfit < 1e-2


def test_angles_are_turned_into_the_scans_range(field):
    comparison = ew.compare(make_case(), synthetic((ANGLES + 180) % 360 - 180, field), offset_db=0)
    assert_allclose(comparison.abscissa, ANGLES)
    assert_allclose(comparison.measured_field, field, atol=1e-9)
    assert comparison.complex_misfit < 1e-6


def test_the_two_faces_of_a_half_plane_stay_apart():
    scene = {"kind": "wedge", "exterior_angle": 360, "face0": "hard", "face1": "hard"}
    result = ew.solve(case := make_case(scene=scene))
    assert abs(result.field[0]) > 5 * abs(result.field[-1])
    assert ew.compare(case, synthetic(result.abscissa, result.field), offset_db=0).largest_db < 1e-5


def test_points_without_a_level_in_the_model_are_left_out_and_counted(field):
    data = synthetic([0, *ANGLES, 300, 320], np.array([1e-3, *field, 1, 1]), phase=False)
    comparison = ew.compare(make_case(), data)
    assert_array_equal(np.flatnonzero(np.isnan(comparison.residual_db)), [0, 9, 10])
    assert comparison.largest_db < 1e-5
    assert has_note(comparison, "2 of 11 points, inside the body")
    assert has_note(comparison, "1 of 11 points, where the exact field is zero")


def test_points_outside_the_scan_are_left_out_and_counted(field):
    case = make_case(scan={"kind": "arc", "radius": 3, "start": 100, "stop": 20, "count": 3})
    comparison = ew.compare(case, synthetic(ANGLES, field))
    assert_array_equal(comparison.abscissa, [21, 58.3, 90])
    assert has_note(comparison, "5 of 8 points, outside the case's scan")


def test_another_frequency_gets_a_note(field):
    data = synthetic(ANGLES, field, frequency=299_792_458 / 0.01)
    assert not has_note(ew.compare(make_case(unit="cm"), data), "Hz")
    assert has_note(ew.compare(make_case(unit="mm"), data), "The case is at 299.792 GHz")
    assert has_note(ew.compare(make_case(), data), "has no unit")


def test_a_cross_section_of_unknown_height_keeps_its_own_dbsm():
    data = parse_measurement(austin_text().encode(), "synthetic.txt")
    comparison = ew.compare(make_case(scene=STRIP, scan=BACKSCATTER), data)
    assert_allclose(comparison.measured_db, data.level_db[::-1])
    assert np.median(comparison.residual_db) == pytest.approx(0, abs=1e-9)
    assert has_note(comparison, "was fitted")


FAR = {"kind": "far-field", "start": 0, "stop": 270, "count": 3}
GRID = {"kind": "grid", "x": [0, 1], "y": [0, 1], "nx": 2, "ny": 2}


@pytest.mark.parametrize(
    ("changes", "quantity", "keywords", "cause"),
    [
        ({"scan": {"kind": "points", "points": [[0, 1]]}}, None, {}, "'points' does not fit"),
        ({}, "rcs", {}, "use 'far-field' or 'backscatter'"),
        ({"scan": FAR}, "total", {}, "use 'arc'"),
        ({"scan": FAR, "source": {"kind": "line", "x": 0, "y": 1}}, "rcs", {}, "use 'plane'"),
        ({"scan": FAR | {"start": 263}}, None, {}, "no point to compare in the case's scan"),
        ({"scene": STRIP | {"width": 7, "thickness": 7}}, None, {"method": "go"}, "every point"),
        ({}, None, {"within": (280, 300)}, "no point to compare in the chosen range"),
        ({}, None, {"within": (90, 45)}, "runs backwards"),
        ({}, None, {"within": 45}, "not a list"),
        ({}, None, {"offset_db": "auto"}, "not a number"),
        ({}, None, {"offset_db": 3, "gain": "level"}, "both set the level"),
        ({}, None, {"angle_ofset": 3}, "did you mean 'angle_offset'"),
        ({}, None, {"subtract": True}, "no empty room"),
        ({}, None, {"gate": (1e-9, 2e-9)}, "needs frequency sweeps"),
        ({}, None, {"floor_db": 90}, "above every level"),
        ({}, None, {"normalize": 310}, "not at a point"),
        ({"scan": GRID}, None, {}, "'grid' does not fit"),
        ({}, None, {"offset_db": float("nan")}, "finite"),
        ({}, None, {"method": "utf"}, "did you mean 'utd'"),
    ],
)
def test_a_case_that_does_not_fit_is_refused(field, changes, quantity, keywords, cause):
    with pytest.raises(ew.InputError, match=cause):
        ew.compare(make_case(**changes), synthetic(ANGLES, field, quantity=quantity), **keywords)
