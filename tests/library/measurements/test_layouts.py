"""The Austin and Institut Fresnel layouts, on synthetic files."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgewave as ew
from tests.library.measurements.synthetic import austin_text, fresnel_text, parse_measurement

GAINS = {4: 3 - 2j, 8: -0.5 + 7j, 12: 1j}


def pattern(gigahertz, source, angles):
    return 1e-3 * (gigahertz + source / 100) * np.exp(1j * np.radians(angles) + angles / 360)


def read(text, name="synthetic.txt", **keywords):
    return parse_measurement(text.encode(), name, **keywords)


def test_an_unknown_file_under_the_plates_name_gets_neither_geometry_nor_credit():
    data = read(austin_text(), "meas.m1_rcs.II.B.sx1.f9.V.txt")
    assert (data.quantity, data.frequency, data.scan_kind) == ("rcs", 3e9, "backscatter")
    assert data.calibration.changes() == {"clockwise": True, "angle_offset": 90}
    assert data.level_db[0] == 6
    assert (data.case, data.credit, data.absolute) == (None, None, False)
    assert "not a known file" in data.guesses[-1]


def test_austin_frequencies_are_offered_one_at_a_time():
    data = read(austin_text(3e9) + austin_text(4e9, shift=10), frequency=4e9)
    assert data.choices["frequency"] == (3e9, 4e9)
    assert (len(data.abscissa), data.level_db[0]) == (19, 16)


@pytest.mark.parametrize("cell", ["nan", "1O.5"])
def test_a_damaged_cell_is_named_rather_than_the_layout_lost(cell):
    with pytest.raises(ew.InputError, match=f"line 3 .* '{cell}' in column 3"):
        read(austin_text().replace(" 10.000000", f" {cell}"))


def test_a_late_row_outside_the_layout_is_named():
    with pytest.raises(ew.InputError, match=r"line 381 .* polar angle of 90"):
        read(20 * austin_text() + "3e9 80 0 -3\n")
    with pytest.raises(ew.InputError, match=r"line 443 .* a view, a receiver"):
        read(fresnel_text(pattern, GAINS) + "1 99 4 1 0 1 0\n")


def test_four_labelled_columns_are_read_by_their_labels():
    data = read("f(Hz) theta phi S21(dB)\n" + austin_text())
    assert (data.quantity, data.frequency) == (None, 3e9)
    assert data.calibration.changes() == {}


@pytest.mark.parametrize(("gigahertz", "view"), [(4, 1), (8, 10), (12, 30)])
def test_calibration_removes_the_instruments_gain(gigahertz, view):
    data = read(fresnel_text(pattern, GAINS), frequency=gigahertz * 1e9, view=view)
    source = 10 * (view - 1)
    assert_array_equal(data.abscissa, np.sort((source + np.arange(60, 301, 5)) % 360))
    field = 10 ** (data.level_db / 20) * np.exp(1j * np.radians(data.phase_deg))
    assert_allclose(field, pattern(gigahertz, source, data.abscissa), rtol=1e-9)
    assert (data.quantity, data.case, data.credit) == ("scattered", None, None)


def test_fresnel_defaults_are_stated_and_the_other_values_offered():
    data = read(fresnel_text(pattern, GAINS))
    assert data.chosen == {"frequency": 8e9, "view": 1, "quantity": "scattered"}
    assert data.choices["frequency"] == (4e9, 8e9, 12e9)
    assert data.choices["view"] == (1, 10, 30)
    assert "8 GHz" in data.guesses[0]
    assert "view 1" in data.guesses[1]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"view": 2}, "view = 2 is not in .* 1, 10 and 30"),
        ({"frequency": 8}, "frequency = 8 Hz is not in .* 8 GHz"),
        ({"quantity": "rcs"}, "'scattered' and 'total'"),
        ({"level_unit": "dB"}, "does not apply"),
    ],
)
def test_a_value_that_the_file_lacks_is_refused(keywords, cause):
    with pytest.raises(ew.InputError, match=cause):
        read(fresnel_text(pattern, GAINS), **keywords)


def test_a_fresnel_file_without_the_opposite_receiver_cannot_be_calibrated():
    lines = fresnel_text(pattern, {4: 1}, views=[1]).splitlines(keepends=True)
    with pytest.raises(ew.InputError, match="cannot be calibrated"):
        read("".join(lines[:20]))


def test_a_fresnel_view_matches_the_case_that_it_was_computed_from():
    def case(source, scan):
        x, y = 720 * np.cos(np.radians(source)), 720 * np.sin(np.radians(source))
        scene = {"kind": "polygon", "vertices": [[0, 0], [30, 5], [10, 20]], "boundary": "hard"}
        line = {"kind": "line", "x": x, "y": y}
        return ew.Case.from_dict(
            {
                "wavelength": 299.792458 / 4,
                "unit": "mm",
                "scene": scene,
                "source": line,
                "scan": scan,
            }
        )

    def scattered(gigahertz, source, angles):
        points = 760 * np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])
        return ew.solve(case(source, {"kind": "points", "points": points})).scattered

    text = fresnel_text(scattered, {4: 2 - 5j}, views=[30])
    circle = case(290, {"kind": "arc", "radius": 760, "start": 0, "stop": 360, "count": 5})
    for quantity in ("scattered", "total"):
        comparison = ew.compare(circle, read(text, quantity=quantity))
        assert (comparison.quantity, comparison.offset_db) == (quantity, 0)
        assert comparison.complex_misfit < 1e-6
