"""Plain tables, all synthetic, read as people save them or are refused with the cause."""

import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgewave as ew
from edgewave.measurements.formats import archives, lines, table
from tests.library.measurements.synthetic import (
    ANGLES,
    FIELD,
    LEVELS,
    PHASES,
    parse_measurement,
    rows,
)

HEADER = "angle (deg),level (dB),phase (deg)\n"
BODY = rows(ANGLES, LEVELS, PHASES)
CLEAN = HEADER + BODY
UNIT = FIELD / abs(FIELD)
SPACED = BODY.replace(",", "   ")
EUROPEAN = BODY.replace(",", ";").replace(".", ",")


def read(text, **keywords):
    content = text if isinstance(text, bytes) else text.encode()
    return parse_measurement(content, "synthetic.csv", **keywords)


def each_line(text, change):
    return "".join(change(line) + "\n" for line in text.splitlines())


SAME_AS_CLEAN = {
    "clean": CLEAN,
    "no header": BODY,
    "no last line end": CLEAN.strip(),
    "windows line ends and a mark": "\ufeff" + CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows-1252": ("Winkel [°];Pegel [dB];Phase [°]\n" + EUROPEAN).encode("cp1252"),
    "excel's separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas without a header": EUROPEAN,
    "decimal commas between spaces": EUROPEAN.replace(";", " "),
    "decimal commas in quotes": HEADER
    + each_line(EUROPEAN, lambda line: '"' + line.replace(";", '","') + '"'),
    "comma and space": CLEAN.replace(",", ", "),
    "padded": CLEAN.replace(",", "  ,  "),
    "spaces with units in the header": "Angle (deg) Level (dB) Phase (deg)\n" + SPACED,
    "spaces with units after in": "Level in dB Angle in deg Phase in deg\n"
    + rows(LEVELS, ANGLES, PHASES, between=" "),
    "numpy's commented header": "# level angle phase\n" + rows(LEVELS, ANGLES, PHASES, between=" "),
    "a spaced comment over commas": "# level angle phase\n" + rows(LEVELS, ANGLES, PHASES),
    "a title that is no header": "Level against angle\n" + SPACED,
    "a title with numbers": "Run 3 of 5\n" + SPACED,
    "titles and settings": "Turntable scan,,\nFrequency,10,GHz\nPoints,8\n\n" + CLEAN,
    "comments": "# one\n" + HEADER + "! two\n" + BODY.replace("\n", "\n% three\n", 2),
    "a footer": CLEAN + "Mean,-11.9,10.8\nEND\n",
    "a row of units": "Level,Angle,Phase\ndB,deg,rad\n" + rows(LEVELS, ANGLES, np.radians(PHASES)),
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "empty columns": each_line(CLEAN, lambda line: f",{line},,"),
    "a comma after each row": HEADER + BODY.replace("\n", ",\n"),
    "a sound level": "angle,SPL (dB re 20 µPa),phase\n" + BODY,
    "a repeated header": HEADER + BODY.replace("\n", "\n" + HEADER, 1),
    "a column of remarks": "note," + HEADER + each_line(BODY, lambda line: f'"ok, 2",{line}'),
    "pandas' index": "," + HEADER + rows(range(8), ANGLES, LEVELS, PHASES),
    "a typographic minus": CLEAN.replace("-", "−"),
    "units in the cells": "".join(
        f"{a}°, {v} dB, {p} deg\n" for a, v, p in zip(ANGLES, LEVELS, PHASES, strict=True)
    ),
    "a markdown table": each_line(
        HEADER + "---,---,---\n" + BODY, lambda line: f"| {line.replace(',', ' | ')} |"
    ),
    "capitals, in another order": "PHASE_DEG,LEVEL_DB,ANGLE_DEG\n" + rows(PHASES, LEVELS, ANGLES),
    "camel case": "PhaseDeg,LeveldB,AngleRad\n" + rows(PHASES, LEVELS, np.radians(ANGLES)),
    "descending": HEADER + rows(ANGLES[::-1], LEVELS[::-1], PHASES[::-1]),
    "magnitude": "theta,Amplitude,phase\n" + rows(ANGLES, 10 ** (LEVELS / 20), PHASES),
    "power": "azimuth,P (mW),phase\n" + rows(ANGLES, 10 ** (LEVELS / 10), PHASES),
    "a loss": "angle,Insertion loss (dB),phase\n" + rows(ANGLES, -LEVELS, PHASES),
    "an uncertainty": "angle,error (dB),S21 (dB),phase\n" + rows(ANGLES, [0.5] * 8, LEVELS, PHASES),
    "real and imaginary parts": "Im,angle,Re\n" + rows(FIELD.imag, ANGLES, FIELD.real),
    "parts by their names": "phi,Real(Ez),Imag(Ez)\n" + rows(ANGLES, FIELD.real, FIELD.imag),
    "a field strength": "angle,|E| (V/m),phase\n" + rows(ANGLES, abs(FIELD), PHASES),
    "square metres": "angle,RCS (m²),phase\n" + rows(ANGLES, abs(FIELD) ** 2, PHASES),
    "a squared field": "angle,|E|² (V/m)²,phase\n" + rows(ANGLES, abs(FIELD) ** 2, PHASES),
    "a squared magnitude": "angle,mag^2,phase\n" + rows(ANGLES, abs(FIELD) ** 2, PHASES),
    "a squared unit": "angle,Pressure (Pa²),phase\n" + rows(ANGLES, abs(FIELD) ** 2, PHASES),
    "a second channel": "angle,V2 (V),phase\n" + rows(ANGLES, abs(FIELD), PHASES),
    "dBm": "angle,P (dBm),phase\n" + BODY,
    "an analyser's name for phase": "Azimuth (deg),S21(DB),S21(DEG)\n" + BODY,
    "both forms": "angle,re,im,level (dB),phase\n"
    + rows(ANGLES, FIELD.real, FIELD.imag, LEVELS, PHASES),
    "a cut at one elevation": "theta,phi,gain (dBi),phase\n"
    + rows([90] * 8, ANGLES, LEVELS, PHASES),
}


@pytest.mark.parametrize("text", SAME_AS_CLEAN.values(), ids=SAME_AS_CLEAN)
def test_every_way_of_saving_gives_the_same_numbers(text):
    data = read(text)
    assert_allclose(
        [data.abscissa, data.level_db, data.phase_deg], [ANGLES, LEVELS, PHASES], 0, 1e-12
    )
    assert (data.case, data.credit, data.absolute) == (None, None, False)


REFUSED = {
    "empty": ("", "is empty"),
    "header only": (HEADER, "no rows of numbers"),
    "one column": ("level\n1\n2\n", "no rows of numbers"),
    "binary": (bytes(range(256)) * 4, "not a text file"),
    "workbook": (b"PK\x03\x04" + bytes(40), "cannot be read as a zip"),
    "a mistyped number": (CLEAN.replace("-21", "-2l"), "line 7 .* '-2l'"),
    "a spoilt first row": (HEADER + "about " + BODY, "line 2 .* 'about -20'"),
    "a second table": (CLEAN + "theta,gain,arg\n" + BODY, "line 10 .* 'theta'"),
    "a long row": (CLEAN + "140,-3,2,5\n", "line 10 .* 4 cells"),
    "a short row between spaces": (SPACED + "140 20\n", "line 9 .* 2 cells"),
    "bare decimal commas": ("0,-3,25\n10,-4,5\n20,-6,75\n", "columns or decimals"),
    "bare decimal commas under a header": ("angle,level\n0,-3,25\n10,-4,5\n", "names 2 columns"),
    "thousands or decimals": ("angle;power\n0;987\n10;1,234\n", "decimals or thousands"),
    "a point among decimal commas": ("angle;power\n0;98,5\n10;1.234\n", "decimals or thousands"),
    "four bare columns": (rows(ANGLES, LEVELS, PHASES, LEVELS), "set abscissa_column"),
    "the angle second, unlabelled": (rows(LEVELS, range(0, 80, 10)), "set abscissa_column"),
    "a row number first": (rows(range(8), range(0, 80, 10), LEVELS), "set abscissa_column"),
    "two moving angles": ("theta,phi,dB\n" + BODY, "cannot tell the abscissa"),
    "a position without a unit": ("position,level (dB)\n" + rows(ANGLES, LEVELS), "no unit"),
    "a sweep without a unit": ("freq,S21 (dB)\n" + rows(ANGLES + 30, LEVELS), "no unit"),
    "megahertz or millimetres": (rows(ANGLES + 2400, LEVELS), "set abscissa_unit"),
    "a real part alone": ("angle,re\n" + rows(ANGLES, LEVELS), "cannot tell the level"),
    "bare parts": (rows(ANGLES, 90 * UNIT.real, 90 * UNIT.imag), "real and imaginary parts"),
    "the phase before the level": (rows(ANGLES, PHASES, LEVELS), "spans as much as a phase"),
    "a bare x": ("x,level (dB)\n" + rows(ANGLES, LEVELS), "set abscissa_unit"),
    "radians or degrees": (rows(np.radians(ANGLES), LEVELS), "degrees or radians"),
    "a phase within 2π": (rows(ANGLES, LEVELS, np.radians(PHASES)), "set phase_unit"),
    "dB or linear": (rows(ANGLES, 10 ** (LEVELS / 20)), "dB or linear"),
    "a negative power": ("angle,P (W)\n" + rows(ANGLES, LEVELS), "line 2 .* is negative"),
    "mixed units": ("0 deg,-3 dB\n1 rad,-4 dB\n", "mixes deg and rad"),
    "hertz for an angle": ("angle,dB\n1e9,-3.5\n2e9,-4\n", "too large for the angle"),
    "a level past any scale": (HEADER + "0,1e300,0\n", "beyond ±1000 dB"),
    "frequencies without a unit": ("freq,angle,dB\n1,0,-3\n2,0,-4\n", "no unit"),
    "milliradians": ("angle (mrad),dB\n" + rows(ANGLES, LEVELS), "'mrad', not in degrees"),
    "an elevation in metres": ("Elevation (m),dB\n" + rows(ANGLES, LEVELS), "set abscissa_unit"),
    "a negative loss": ("angle,Insertion loss (dB)\n" + rows(ANGLES, LEVELS), "the level itself"),
    "curves under bare numbers": ("angle,8,9\n" + rows(ANGLES, LEVELS, LEVELS - 7), "level_column"),
    "one row for each quantity": (",".join(["1.5"] * 361), "a row of its own"),
}


@pytest.mark.parametrize(("text", "cause"), REFUSED.values(), ids=REFUSED)
def test_a_broken_or_ambiguous_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(ew.InputError, match=cause) as raised:
        read(text)
    assert "synthetic.csv" in str(raised.value)
    assert "\n" not in str(raised.value)


def test_keywords_settle_an_ambiguous_file():
    text = rows(range(8), np.radians(PHASES), 10 ** (LEVELS / 10), np.radians(ANGLES))
    columns = {"abscissa_column": 4, "level_column": "3", "phase_column": 2}
    data = read(text, **columns, abscissa_unit="rad", level_unit="power", phase_unit="rad")
    assert_allclose(
        [data.abscissa, data.level_db, data.phase_deg], [ANGLES, LEVELS, PHASES], 0, 1e-12
    )


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"view": 2}, "view = 2 does not apply"),
        ({"quantity": "scatered"}, "did you mean 'scattered'"),
        ({"frequency": -1}, "frequency = -1 is out of range"),
        ({"level_column": "gain"}, "'level \\(dB\\)'.* from 1 to 3"),
        ({"level_column": 0}, "from 1 to 3"),
        ({"level_column": 1.5}, "not a name or a whole number"),
        ({"abscissa_column": 1, "level_column": 1}, "different columns"),
    ],
)
def test_a_wrong_keyword_is_named(keywords, cause):
    with pytest.raises(ew.InputError, match=cause):
        read(CLEAN, **keywords)


@pytest.mark.parametrize(
    ("label", "per_unit", "unit"),
    [
        ("x (mm)", 1e3, "m"),
        ("Position [cm]", 1e2, "m"),
        ("y_m", 1, "m"),
        ("distance (in)", 1 / 0.0254, "m"),
        ("x/λ", 1, "wavelengths"),
        ("f (GHz)", 1e-9, "Hz"),
        ("Frequency/MHz", 1e-6, "Hz"),
        ("freq", 1, "Hz"),
    ],
)
def test_positions_and_frequencies_come_in_one_unit(label, per_unit, unit):
    expected = (ANGLES + 30) * (1e8 if unit == "Hz" else 1e-3)
    data = read(f"level (dB),{label}\n" + rows(LEVELS, expected * per_unit))
    assert data.unit == unit
    assert_allclose([data.abscissa, data.level_db], [expected, LEVELS], rtol=1e-13)


def test_bare_parts_are_read_once_the_question_is_answered():
    data = read(rows(ANGLES, FIELD.real, FIELD.imag), level_unit="real-imaginary")
    assert_allclose(data.values, FIELD, atol=1e-13)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text,
        lambda text: text.replace(",", ";").replace(".", ",").replace("\n", ";\r\n"),
        lambda text: text.replace(",", "  "),
        lambda text: text.replace("-", "−"),
    ],
)
def test_a_long_table_reads_like_a_short_one(resave):
    angles = np.linspace(-179.5, 180, 720)
    text = resave("angle,dB\n" + rows(angles, np.cos(angles)))
    assert_allclose(read(text).level_db, np.cos(angles), rtol=1e-14)
    assert "line 722" in read(text + resave("181,\n")).guesses[-1]
    with pytest.raises(ew.InputError, match=r"line 722 .* '1O'"):
        read(text + resave("181,1O\n"))


def test_columns_may_be_headed_by_their_frequencies():
    text = "Run 1,of,2\nangle,8 GHz,12.5 GHz\n" + rows(ANGLES, LEVELS - 5, LEVELS)
    for data in (read(text, frequency=12.5e9), read(text, level_column=3)):
        assert (data.frequency, data.phase_deg) == (12.5e9, None)
        assert_array_equal(data.level_db, LEVELS)


def test_a_table_over_angle_and_frequency_gives_a_scan_or_a_sweep():
    hertz, angles = (grid.ravel() for grid in np.meshgrid([2e9, 3e9, 4e9], ANGLES))
    text = "f (Hz),angle,dB\n" + rows(hertz, angles, angles / 10 - hertz / 1e9)
    assert_allclose(read(text, frequency=4e9).level_db, ANGLES / 10 - 4)
    sweep = read(text, angle=30)
    assert (sweep.axis, sweep.calibration.at) == ("frequency", 30)
    assert_allclose(sweep.level_db, [1, 0, -1], atol=1e-13)


def test_a_fully_labelled_file_needs_no_guess_and_a_bare_one_states_each():
    labelled = read("angle (deg),total (dB)\n" + rows(ANGLES, LEVELS))
    assert (labelled.guesses, labelled.phase_deg, labelled.quantity) == ((), None, "total")
    bare = read(rows(ANGLES, LEVELS))
    assert bare.quantity is None
    assert bare.guesses == (
        "Took column 1 as the abscissa.",
        "Took column 2 as the level.",
        "Took the angle in degrees.",
        "Took the level in dB, as the file gives no unit.",
    )


@pytest.mark.parametrize(
    "gap", ["", "NaN", "n/a", "#N/A", "#DIV/0!", "#WERT!", "-1.#IND", "-inf", "-999.99"]
)
def test_a_row_without_a_level_is_skipped_and_reported(gap):
    data = read(CLEAN.replace("-21", gap))
    assert_array_equal(data.abscissa, np.delete(ANGLES, 5))
    assert_array_equal(data.phase_deg, np.delete(PHASES, 5))
    assert any("Skipped 1 of 8 rows" in guess and "line 7" in guess for guess in data.guesses)


def test_repeated_angles_are_kept_and_reported():
    data = read(CLEAN + "0,-1,5\n")
    assert_array_equal(data.level_db[data.abscissa == 0], [1.125, -1])
    assert any("1 of 9 repeat an abscissa" in guess for guess in data.guesses)


def test_three_decimals_after_a_comma_are_not_thousands():
    assert_array_equal(read("angle;dB\n0;-1,125\n10;-12,500\n").level_db, [-1.125, -12.5])


def test_each_of_several_curves_keeps_its_own_phase():
    header = "angle,S11 (dB),S21 phase (deg),S21 (dB),S11 phase (deg)\n"
    text = header + rows(ANGLES, LEVELS - 1, PHASES, LEVELS, PHASES / 2)
    first, second = read(text, level_column="S11"), read(text)
    assert (
        first.choices["level_column"] == second.choices["level_column"] == ("S11 (dB)", "S21 (dB)")
    )
    assert "Took level_column 'S21 (dB)'" in second.guesses[0]
    assert_array_equal([first.level_db, first.phase_deg], [LEVELS - 1, PHASES / 2])
    assert_array_equal([second.level_db, second.phase_deg], [LEVELS, PHASES])


def test_frequencies_in_one_table_are_not_mixed():
    text = "Freq (GHz),angle,RCS (dBsm)\n" + rows([2.4] * 8, ANGLES, LEVELS)
    text += rows([5.8] * 8, ANGLES, LEVELS - 6)
    data = read(text, frequency=5.8e9)
    assert (data.frequency, data.quantity) == (5.8e9, "rcs")
    assert data.choices["frequency"] == (2.4e9, 5.8e9)
    assert_array_equal(data.level_db, LEVELS - 6)
    with pytest.raises(ew.InputError, match=r"3 GHz is not in .* 2.4 GHz and 5.8 GHz"):
        read(text, frequency=3e9)


def test_a_header_does_not_count_towards_the_limit_on_rows(monkeypatch):
    for module in (lines, table):
        monkeypatch.setattr(module, "MOST_ROWS", len(ANGLES))
    assert len(read("# A comment\n" + CLEAN).abscissa) == len(ANGLES)
    with pytest.raises(ew.InputError, match="9 rows, past the limit of 8"):
        read(CLEAN + "140,-3,0\n")


def test_a_file_past_the_size_limit_is_refused(monkeypatch):
    monkeypatch.setattr(archives, "MOST_MEASUREMENT_BYTES", len(CLEAN) - 1)
    with pytest.raises(ew.InputError, match="larger than the limit"):
        read(CLEAN)


@pytest.mark.parametrize(
    ("label", "quantity"),
    [
        ("RCS (m^2)", "rcs"),
        ("echo width (m)", "echo-width"),
        ("2-D RCS (dB)", "echo-width"),
        ("σ/λ (dB)", "echo-width-per-wavelength"),
        ("RCS/λ (dB)", "echo-width-per-wavelength"),
        ("RCS/λ² (dB)", None),
        ("σ/λ^2 (dB)", None),
        ("RCS (cm²)", None),
        ("echo width (mm)", None),
    ],
)
def test_a_cross_section_has_a_scale_only_in_a_known_unit(label, quantity):
    assert read(f"angle,{label}\n" + rows(ANGLES, abs(FIELD))).quantity == quantity


@pytest.mark.parametrize(
    ("labels", "keywords", "column"),
    [
        ("S11 dB,S21 dB,empty S11 dB,empty S21 dB", {}, 3),
        ("S11 dB,S21 dB,empty S11 dB,empty S21 dB", {"level_column": 2}, 2),
        ("S11 dB,S21 dB,empty S11 dB", {}, None),
        ("8 GHz,12 GHz,empty 8 GHz", {"frequency": 12e9}, None),
        ("raw dB,background subtracted dB", {}, None),
        ("re,im,empty dB", {"level_unit": "real-imaginary"}, 2),
        ("dB,phase,empty dB", {"phase_unit": "deg"}, 2),
    ],
)
def test_a_curve_gets_its_own_empty_room_or_none(labels, keywords, column):
    columns = [LEVELS - i for i in range(labels.count(",") + 1)]
    empty = read(f"angle,{labels}\n" + rows(ANGLES, *columns), **keywords).calibration.empty
    assert (empty and LEVELS[0] - empty.level_db[0]) == column


@pytest.mark.parametrize("index", [False, True])
def test_the_numbers_with_which_pandas_heads_unnamed_columns_are_no_row(index):
    cells = np.column_stack([ANGLES, LEVELS, PHASES])
    data = read(pandas.DataFrame(cells).to_csv(index=index))
    assert_allclose(np.column_stack([data.abscissa, data.level_db, data.phase_deg]), cells)


def test_a_first_row_of_0_and_1_among_whole_angles_is_data():
    data = read("0,1\n10,0.5\n20,0.25\n30,0.125\n", level_unit="magnitude")
    assert (data.abscissa[0], data.level_db[0]) == (0, 0)


def test_a_column_with_its_unit_in_the_cells_never_gives_way_to_the_next():
    text = "angle (deg),mag A,mag B\n0,0.1 {0},7\n10,0.01 {0},8\n20,1 {0},9\n"
    data = parse_measurement(text.format("V").encode(), "a.csv")
    np.testing.assert_allclose(data.level_db, [-20, -40, 0])
    for unit in ("kV", "M"):
        with pytest.raises(ew.InputError, match=f"line 2 .* '0.1 {unit}' in column 'mag A'"):
            parse_measurement(text.format(unit).encode(), "a.csv")
