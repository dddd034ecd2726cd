"""Calibrations, on synthetic data that an imagined instrument has spoilt in a known way."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgewave as ew
from edgewave.measurements import limits
from edgewave.measurements.formats.archives import File
from edgewave.measurements.reading import Reader
from tests.library.measurements.files import touchstone
from tests.library.measurements.synthetic import recorded
from tests.library.measurements.test_comparison import has_note

GAIN = 0.02 * np.exp(2j)
TABLE = {
    "wavelength": 29.9792458,
    "unit": "mm",
    "scene": {"kind": "wedge", "exterior_angle": 300, "face0": "soft", "face1": "hard"},
    "source": {"kind": "line", "x": -40, "y": 150},
    "scan": {"kind": "arc", "radius": 90, "start": 5, "stop": 295, "count": 59},
}
CASE = ew.Case.from_dict(TABLE)
TRUTH = ew.solve(CASE)
ANGLES = TRUTH.abscissa
DATA, EMPTY = recorded(ANGLES, GAIN * TRUTH.field), recorded(ANGLES, GAIN * TRUTH.incident)


def with_parts(**parts):
    return ew.Case.from_dict(TABLE | parts)


def db(field):
    return 20 * np.log10(abs(field))


def test_subtracting_the_empty_room_leaves_the_scattered_field():
    comparison = ew.compare(CASE, DATA, empty=EMPTY, subtract=True, gain="complex")
    assert comparison.quantity == "scattered"
    assert_allclose(comparison.measured_field, TRUTH.scattered, atol=1e-8)
    assert (comparison.offset_db, comparison.offset_deg) == pytest.approx(
        (-db(GAIN), -np.degrees(2))
    )


@pytest.mark.parametrize("subtract", [False, True])
def test_normalizing_to_the_empty_room_needs_no_fit_even_of_a_gain_that_varies(subtract):
    pattern = np.exp(1j * ANGLES / 50) * (1 + ANGLES / 99)
    data, empty = (recorded(ANGLES, pattern * each.values) for each in (DATA, EMPTY))
    comparison = ew.compare(CASE, data, empty=empty, subtract=subtract, normalize="empty")
    assert not comparison.gain_fitted
    assert comparison.complex_misfit < 1e-6
    assert_allclose(comparison.model_db, db(TRUTH.field / TRUTH.incident - subtract), atol=1e-5)


def test_an_empty_room_at_other_points_is_interpolated_only_if_its_phase_can_be_followed():
    fine = ew.solve(replace(CASE, scan=replace(CASE.scan, start=-180, stop=180, count=3000)), "go")
    free = ew.solve(with_parts(scene=STRIP, scan=fine.case.scan.to_dict()), "go").incident
    comparison = ew.compare(
        CASE, DATA, empty=recorded(fine.abscissa, GAIN * free), normalize="empty"
    )
    assert comparison.complex_misfit < 1e-4
    with pytest.raises(ew.InputError, match="too far apart"):
        ew.compare(CASE, DATA, empty=recorded(ANGLES[::2], EMPTY.values[::2]), subtract=True)


def test_normalizing_puts_the_peak_or_the_reference_point_at_zero():
    peak, point = (ew.compare(CASE, DATA, normalize=to) for to in ("peak", 250))
    levels = TRUTH.level_db
    assert_allclose([peak.measured_db, peak.model_db], [levels - levels.max()] * 2, atol=1e-5)
    assert_allclose(point.measured_db, levels - levels[ANGLES == 250], atol=1e-5)
    assert (peak.level_unit, point.level_unit) == ("dB re peak", "dB re 250°")


def test_points_under_the_noise_floor_do_not_count():
    noisy = recorded(ANGLES, np.maximum(abs(DATA.values), 10 ** (-60 / 20)))
    assert ew.compare(CASE, noisy).largest_db > 3
    comparison = ew.compare(CASE, noisy, floor_db=-59.9)
    assert comparison.largest_db < 1e-5
    assert comparison.counted.sum() == (DATA.level_db > -59.9).sum()


def test_the_other_time_convention_gets_a_hint_and_then_fits():
    data = recorded(ANGLES, DATA.values.conj())
    assert has_note(ew.compare(CASE, data), "The conjugate fits much better")
    right = ew.compare(CASE, data, conjugate=True)
    assert right.complex_misfit < 1e-6
    assert not has_note(right, "fits much better")


def test_a_turntable_may_run_clockwise_from_anywhere():
    data = recorded((40 - ANGLES)[::-1], DATA.values[::-1])
    assert ew.compare(CASE, data, clockwise=True, angle_offset=40).complex_misfit < 1e-6


@pytest.mark.parametrize(("first", "offset"), [(0, None), (-100, None), (700, -700)])
def test_positions_are_distances_or_coordinates_or_have_an_offset(first, offset):
    case = with_parts(scan={"kind": "line", "start": [-100, 30], "stop": [100, 30], "count": 21})
    data = recorded(np.linspace(first, first + 200, 21) / 1e3, ew.solve(case).field, unit="m")
    comparison = ew.compare(case, data, position_offset=offset)
    assert_allclose(comparison.abscissa, np.linspace(0, 200, 21), atol=1e-9)
    assert comparison.complex_misfit < 1e-6


def test_coordinates_against_the_lines_direction_are_refused():
    case = with_parts(scan={"kind": "line", "start": [100, 30], "stop": [-100, 30], "count": 21})
    with pytest.raises(ew.InputError, match=r"swap scan\.start and scan\.stop"):
        ew.compare(case, recorded(np.linspace(-0.1, 0.1, 21), np.ones(21), unit="m"))


def test_a_setting_that_does_not_apply_gets_a_note():
    comparison = ew.compare(CASE, DATA, angle_offset=1, position_offset=5, height=0.1)
    assert has_note(comparison, "data, position_offset and height had no effect")


def test_a_source_that_stood_elsewhere_gets_a_note():
    assert has_note(ew.compare(CASE, replace(DATA, source_angle=200)), "source is at 104.9°")
    assert not has_note(ew.compare(CASE, replace(DATA, source_angle=105)), "source is at")


HERTZ = np.linspace(6e9, 14e9, 81)


def swept(angles):
    scan = {
        "kind": "arc",
        "radius": 90,
        "start": angles[0],
        "stop": angles[-1],
        "count": len(angles),
    }
    cases = (with_parts(wavelength=299792458e3 / hertz, scan=scan) for hertz in HERTZ)
    return np.array([ew.solve(case).field for case in cases]).T


def test_a_gate_removes_a_walls_echo_from_a_sweep_and_from_a_scan():
    fields = swept([240, 250, 260])
    spoilt = fields + 0.5 * abs(fields).mean() * np.exp(-2j * np.pi * HERTZ * 5e-9)
    scan = Reader(
        [File(f"{240 + 10 * i}.s2p", touchstone(f, HERTZ).encode()) for i, f in enumerate(spoilt)]
    )
    for data in (scan.read(angle=250).with_calibration(within=(7e9, 13e9)), scan.read()):
        assert ew.compare(CASE, data, offset_db=0).complex_misfit > 0.2
        assert ew.compare(CASE, data, offset_db=0, gate=(-1e-9, 2.6e-9)).complex_misfit < 0.01
    with pytest.raises(ew.InputError, match="in seconds"):
        ew.compare(CASE, data, gate=(1, 3))


def test_a_sweep_must_say_where_the_receiver_stood():
    data = recorded(HERTZ[:3], swept([250])[0, :3], unit="Hz")
    with pytest.raises(ew.InputError, match="where the receiver stood"):
        ew.compare(CASE, data)
    assert ew.compare(CASE, data, at=250, offset_db=0).complex_misfit < 1e-6


STRIP = {"kind": "strip", "width": 30, "thickness": 0, "boundary": "soft"}


def test_a_wide_plates_echo_is_that_of_physical_optics_in_every_unit():
    width, height, wavelength = 0.6, 0.2, 0.0299792458
    rcs = 4 * np.pi * (width * height / wavelength) ** 2
    echo_width = 2 * np.pi * width**2 / wavelength
    assert ew.rcs_from_echo_width(echo_width, height, wavelength) == pytest.approx(rcs)
    assert ew.echo_width_from_rcs(rcs, height, wavelength) == pytest.approx(echo_width)
    case = with_parts(
        scene=STRIP | {"width": 600},
        source={"kind": "plane", "angle": 90},
        scan={"kind": "backscatter", "angles": [90]},
    )
    values = {
        "rcs": rcs,
        "echo-width": echo_width,
        "echo-width-per-wavelength": echo_width / wavelength,
    }
    for quantity, value in values.items():
        data = recorded([90], np.sqrt([value]), quantity=quantity)
        comparison = ew.compare(case, data, method="utd", height=height)
        assert not comparison.gain_fitted
        assert comparison.model_db == pytest.approx(data.level_db, abs=0.01)


@pytest.mark.parametrize(
    ("source", "scan"),
    [
        ({"kind": "line", "x": -40, "y": 150}, TABLE["scan"]),
        ({"kind": "plane", "angle": 70}, TABLE["scan"]),
        ({"kind": "line", "x": -40, "y": 150}, {"kind": "far-field", "angles": [10, 100, 230]}),
        ({"kind": "plane", "angle": 70}, {"kind": "far-field", "angles": [10, 100, 230]}),
        ({"kind": "plane", "angle": 70}, {"kind": "backscatter", "angles": [10, 100, 230]}),
    ],
)
def test_a_moved_strip_is_the_polygon_with_its_corners_there(source, scan):
    corners = np.array([15 + 3j, -15 + 3j, -15 - 3j, 15 - 3j]) * np.exp(0.2j) + 4 - 7j
    scene = {"kind": "polygon", "vertices": corners.view(float).reshape(4, 2), "boundary": "soft"}
    truth = ew.solve(with_parts(scene=scene, source=source, scan=scan), tolerance=1e-4)
    comparison = ew.compare(
        with_parts(scene=STRIP | {"thickness": 6}, source=source, scan=scan),
        recorded(truth.abscissa, truth.field, absolute=True),
        tolerance=1e-4,
        body_x=4,
        body_y=-7,
        body_turn=np.degrees(0.2),
    )
    assert comparison.complex_misfit < 1e-4


def test_a_million_points_are_sampled_evenly_and_keep_their_peak_and_null(monkeypatch):
    monkeypatch.setattr(limits, "MOST_COMPARED_PLACES", 400)
    levels = np.zeros(1_000_000)
    levels[[123_457, 765_431]] = 30, -70
    data = ew.Measurement(abscissa=np.linspace(5, 200, len(levels)), level_db=levels)
    comparison = ew.compare(CASE, data, offset_db=0)
    assert len(comparison.abscissa) <= 400
    assert (comparison.measured_db.max(), comparison.measured_db.min()) == pytest.approx((30, -70))
    assert_allclose(np.diff(comparison.abscissa[comparison.counted]), 195 / 199, rtol=1e-3)
    assert has_note(comparison, "even sample of 200 of the 1,000,000")


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [(([2, 1], [0, 0]), "ascending"), (([1, 2], [0]), "each point"), (([1], [np.nan]), "finite")],
)
def test_a_measurement_from_arrays_is_checked(arrays, cause):
    with pytest.raises(ew.InputError, match=cause):
        ew.Measurement(abscissa=arrays[0], level_db=arrays[1])


@pytest.mark.parametrize("fact", ["frequency", "source_angle", "calibration", "case"])
def test_a_measurements_facts_are_checked(fact):
    with pytest.raises(ew.InputError, match=f"(?i){fact}"):
        replace(DATA, **{fact: "10 GHz"})


def test_a_measurement_keeps_its_numbers_when_the_callers_array_is_used_again():
    levels = np.zeros(2)
    data = ew.Measurement(abscissa=[1, 2], level_db=levels)
    levels += 3
    assert data.level_db.tolist() == [0, 0]


@pytest.mark.parametrize("convert", [ew.rcs_from_echo_width, ew.echo_width_from_rcs])
@pytest.mark.parametrize("text", ["1.5", ["a"], None, [[1], [1, 2]]])
def test_a_cross_section_that_is_no_number_is_refused(convert, text):
    with pytest.raises(ew.InputError, match="is not a number"):
        convert(text, 1.0, 0.1)
