"""Workbooks, MATLAB files, analysers' exports and sets of sweeps. All are synthetic."""

import random
import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgewave as ew
from edgewave.measurements.formats import archives
from edgewave.measurements.formats.archives import File
from edgewave.measurements.reading import Reader, grouped
from tests.library.measurements import files, test_plain
from tests.library.measurements.files import HERTZ, touchstone, zipped
from tests.library.measurements.synthetic import (
    ANGLES,
    FIELD,
    LEVELS,
    PHASES,
    austin_text,
    fresnel_text,
    parse_measurement,
    rows,
)


def read(content, name="synthetic", **keywords):
    content = content.encode() if isinstance(content, str) else content
    return parse_measurement(content, name, **keywords)


@pytest.mark.parametrize("name", files.SCANS)
def test_every_kind_of_scan_gives_the_same_numbers(name):
    content, keywords = files.SCANS[name]
    data = read(content, name, **keywords)
    assert data.unit == "deg"
    assert_allclose([data.abscissa, data.values], [ANGLES, FIELD], atol=1e-12)


@pytest.mark.parametrize("name", files.SWEEPS)
def test_every_kind_of_sweep_gives_the_same_numbers(name):
    data = read(files.SWEEPS[name], name)
    assert data.unit == "Hz"
    assert_allclose([data.abscissa, data.values], [HERTZ, FIELD], rtol=1e-12)


@pytest.mark.parametrize("name", files.SWEPT_LEVELS)
def test_a_trace_without_phase_gets_none(name):
    data = read(files.SWEPT_LEVELS[name], name)
    assert data.phase_deg is None
    assert_allclose([data.abscissa, data.level_db], [HERTZ, LEVELS], atol=1e-12)


@pytest.mark.parametrize("form", ["RI", "MA", "DB"])
def test_parameters_left_as_zeros_are_not_offered(form):
    data = read(touchstone(form=form), "a.s2p", level_column="S11")
    assert data.choices["level_column"] == ("S11 re", "S21 re")
    assert_allclose(data.values, 0.3 + FIELD / 9)


def test_digitized_sets_of_unequal_length_stay_apart():
    first, second = read(files.DIGITIZED), read(files.DIGITIZED, data_set="measured")
    assert "Took data_set 'theory'" in first.guesses[0]
    assert_array_equal(first.level_db, [0, -1, -2])
    assert_array_equal([second.abscissa, second.level_db], [ANGLES, LEVELS])
    polar = read("lobe,\nr,θ\n" + rows(LEVELS, ANGLES))
    assert_array_equal([polar.abscissa, polar.level_db], [ANGLES, LEVELS])


def sweeps(names):
    """The level of each file is its place in the list."""
    return [
        File(n, touchstone(FIELD * 0 + 10 ** (i / 20)).encode()) for i, n in enumerate(names, 1)
    ]


@pytest.mark.parametrize(
    ("names", "angles"),
    [
        ("0.s2p 10.s2p 20.s2p", [0, 10, 20]),
        ("-10.s2p 0.s2p +7.5.s2p", [-10, 0, 7.5]),
        ("scan-005.s2p scan-010.s2p scan-350.s2p", [5, 10, 350]),
        ("scan--10.s2p scan-0.s2p scan-10.s2p", [-10, 0, 10]),
        ("az_-30.s2p az_-20.s2p az_-10.s2p", [-30, -20, -10]),
        ("az_m12p5.s2p az_0.s2p az_p12p5.s2p", [-12.5, 0, 12.5]),
        ("angle-5.s2p angle0.s2p angle5.s2p", [-5, 0, 5]),
        ("a_neg5.s2p a_0.s2p a_pos5.s2p", [-5, 0, 5]),
        ("2024-03-01_10GHz_1,5°.s2p 2024-03-01_10GHz_3°.s2p", [1.5, 3]),
        ("003_10deg.s2p 002_20deg.s2p 001_30deg.s2p", [10, 20, 30]),
        ("az_m30.s2p az_m20.s2p az_m10.s2p", [-30, -20, -10]),
        ("a_neg_30.s2p a_neg_20.s2p a_neg_10.s2p", [-30, -20, -10]),
        ("az–5.s2p az0.s2p az5.s2p", [-5, 0, 5]),
        ("1_radome.s2p 2_radome.s2p 3_radome.s2p", [1, 2, 3]),
        ("1_mmwave.s2p 2_mmwave.s2p 3_mmwave.s2p", [1, 2, 3]),
        ("1000mmV.s2p 2000mmV.s2p 3000mmV.s2p", [1, 2, 3]),
        ("10/trace.s2p 20/trace.s2p 30/trace.s2p", [10, 20, 30]),
    ],
)
def test_the_angle_is_found_in_each_name(names, angles):
    scan = sweeps(names.split())
    data = Reader(scan[::-1]).read()
    assert_array_equal(data.abscissa, angles)
    assert_allclose(data.level_db, np.arange(len(angles)) + 1)
    assert len(grouped(scan)) == 1


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ("1_10.s2p 2_20.s2p 3_30.s2p", "set name_field"),
        ("a_10.s2p a_010.s2p a_20.s2p", "both at 10°"),
        ("a_8GHz.s2p a_9GHz.s2p", "is a frequency"),
    ],
)
def test_names_that_leave_the_angle_in_doubt_are_refused(names, cause):
    with pytest.raises(ew.InputError, match=cause):
        Reader(sweeps(names.split())).read()


def test_two_polarizations_in_one_folder_are_not_mixed(tmp_path):
    for name, content in sweeps(["H_0.s2p", "H_5.s2p", "V_0.s2p", "V_5.s2p", "V_9.s2p"]):
        (tmp_path / name).write_bytes(content)
    both = ew.read_measurements(tmp_path, ["data_set"], frequency=9.01e9)
    assert [data.level_db.round(9).tolist() for data in both] == [[3, 4, 5], [1, 2]]
    assert both[0].frequency == 9e9
    assert any("nearest frequency" in guess for guess in both[0].guesses)
    sweep = ew.read_measurement(sorted(tmp_path.glob("V*")), angle=5)
    assert_allclose([sweep.abscissa, sweep.level_db], [HERTZ, [4] * 8])


@pytest.mark.parametrize(
    ("unit", "metres"), [("m", 1), ("in", 0.0254), ("um", 1e-6), ("_cm", 0.01)]
)
def test_a_length_in_each_name_is_a_position(unit, metres):
    data = Reader(sweeps([f"x1{unit}.s2p", f"x2{unit}.s2p"])).read()
    assert (data.unit, data.abscissa.tolist()) == ("m", [metres, 2 * metres])


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        (rows(HERTZ, LEVELS, PHASES), {}),
        (files.SWEEPS["ena polar.csv"], {}),
        (rows(HERTZ, FIELD.real, FIELD.imag), {"level_unit": "real-imaginary"}),
        ("freq,dB,phase\n" + rows(HERTZ / 1e9, LEVELS, PHASES), {"abscissa_unit": "GHz"}),
    ],
    ids=["bare", "twin labels", "bare parts", "no unit"],
)
def test_sweeps_that_need_a_guess_or_an_answer_form_a_scan(text, keywords):
    scan = [File(f"{angle}.csv", text.encode()) for angle in (10, 20, 30)]
    data = Reader(scan).read(frequency=HERTZ[1], **keywords)
    assert_allclose([data.abscissa, data.values], [[10, 20, 30], [FIELD[1]] * 3])


def test_the_files_of_a_scan_share_one_guess_of_the_unit():
    def scan(*levels):
        texts = ("f (Hz),amplitude\n" + rows(HERTZ, 0 * HERTZ + level) for level in levels)
        return Reader([File(f"{i}.csv", text.encode()) for i, text in enumerate(texts)]).read()

    assert_allclose(scan(-7, 5).level_db, [-7, 5])
    with pytest.raises(ew.InputError, match="is negative"):
        scan(5, -7)


def test_joined_touchstone_files_in_two_formats_are_refused():
    with pytest.raises(ew.InputError, match="options that differ"):
        read(touchstone() + touchstone(hertz=2 * HERTZ, form="DB"), "a.s2p")


def test_a_matlab_grid_with_two_vectors_that_may_be_its_angles_asks():
    grid = {"freq": [1e9, 2e9], "S21": np.outer(FIELD, [1, 2])}
    with pytest.raises(ew.InputError, match="cannot tell the abscissa"):
        read(files.matlab(theta=ANGLES, phi=2 * ANGLES, **grid))


def test_matlabs_strings_dates_and_empty_arrays_are_no_tables():
    reader = Reader([File("a.mat", files.MATLAB_73)])
    assert reader.data_sets == ("angle, field",)


def test_two_sweeps_without_angles_are_two_measurements():
    assert grouped(sweeps(["body.s2p", "empty.s2p"])) == [[0], [1]]


def test_numbered_zips_are_a_measurement_each():
    zips = [File(f"run{i}.zip", zipped({"a.s2p": touchstone()})) for i in range(3)]
    assert grouped(zips) == [[0], [1], [2]]


def test_numbered_pictures_beside_a_sweep_are_skipped():
    pictures = [File(f"screen{i}.bmp", b"BM\0\1\2\3" * 9) for i in range(2)]
    data = Reader([*sweeps(["body.s2p"]), *pictures]).read()
    assert data.guesses[0].startswith("Skipped 2 of the files")


def test_the_name_whose_angle_is_too_far_below_zero_is_the_one_quoted():
    with pytest.raises(ew.InputError, match=r"'a_-99999999999deg\.s2p' is too large"):
        Reader(sweeps([f"a_{angle}deg.s2p" for angle in (1, -99999999999, 2)])).read()


def test_a_damaged_sweep_is_named_and_never_skipped():
    scan = sweeps(["0.s2p", "5.s2p", "9.s2p"])
    scan[1] = File("5.s2p", scan[1].content[:-30])
    with pytest.raises(ew.InputError, match=r"'5.s2p' cannot be read as Touchstone"):
        Reader(scan).read()


@pytest.mark.parametrize(
    "content",
    [
        zipped({"a.csv": "0" * 9000}),
        files.workbook(Scan=files.SHEET),
        files.matlab(a=np.zeros((2, 900))),
        files.MATLAB_73,
    ],
    ids=["zip", "workbook", "matlab", "hdf5"],
)
def test_too_much_once_unpacked_is_refused(monkeypatch, content):
    monkeypatch.setattr(archives, "MOST_UNPACKED_BYTES", 8000)
    with pytest.raises(ew.InputError, match="unpacks to more than the limit"):
        read(content)


def test_a_zip_that_understates_a_size_is_refused():
    content = bytearray(zipped({"a.csv": "0,1\n" * 9000}))
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, 40)
    with pytest.raises(ew.InputError, match="cannot be read as a zip"):
        read(bytes(content))


def test_too_many_members_are_refused():
    with pytest.raises(ew.InputError, match="more files than the limit of 2,000"):
        read(zipped({f"{i}.s2p": "" for i in range(2001)}))


def test_no_single_wrong_byte_in_a_matlab_file_crashes_the_process():
    content, refusals = files.SCANS["complex.mat"][0], 0
    for at in range(128, len(content), 4):
        try:
            read(content[:at] + b"\x0b" + content[at + 1 :])
        except ew.InputError:
            refusals += 1
    assert refusals > 10


def damaged(chance, content):
    scraps = [*'",;\t\n#-.e( |![', "", "inf", "1e999", "1e-999", "°", "nan", "\n\n1 2\n", "\0", "0"]
    for _ in range(chance.randint(1, 4)):
        at, scrap = chance.randrange(len(content) + 1), chance.choice(scraps).encode()
        content = content[:at] + scrap + content[at + chance.choice([0, 1, len(scrap), 60]) :]
    return content


def test_damage_never_raises_anything_but_an_input_error():
    fresnel = fresnel_text(lambda *_: 1e-3, {4: 1}, views=[1])
    samples = [
        *(("a.csv", text) for text in (*test_plain.SAME_AS_CLEAN.values(), files.DIGITIZED)),
        *(("a.txt", text) for text in (austin_text(), fresnel)),
        *((name, content) for name, (content, _) in files.SCANS.items()),
        *files.SWEEPS.items(),
        *files.SWEPT_LEVELS.items(),
        *(
            (path.name, path.read_bytes())
            for path in sorted((files.FIXTURES / "exports").iterdir())
        ),
    ]
    chance, outcomes = random.Random(1), set()
    for name, content in samples * 12:
        try:
            read(damaged(chance, content.encode() if isinstance(content, str) else content), name)
        except ew.InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
