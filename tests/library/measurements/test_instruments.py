"""Network files, acousticians' files and tables that hold several curves. All are synthetic."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import wavfile

import edgewave as ew
from edgewave.measurements.formats.archives import File
from edgewave.measurements.reading import Reader
from tests.library.measurements.files import HERTZ, touchstone, workbook, zipped
from tests.library.measurements.synthetic import ANGLES, FIELD, LEVELS, PHASES, rows
from tests.library.measurements.test_formats import read

GHZ, ZERO, RE, IM = HERTZ / 1e9, 0 * HERTZ, FIELD.real, FIELD.imag
REFLECTION = FIELD / 2
IMPEDANCE = (1 + REFLECTION) / (1 - REFLECTION)  # over the reference


def spaced(*columns):
    return rows(*columns, between=" ")


def pairs(values):
    return f"BEGIN\n{rows(values.real, values.imag)}END\n"


def many_ports(ports, header="# Hz S RI R 50\n"):
    """S[m, n] is FIELD·m/n, in rows of four pairs as the standard has them."""
    numbers, text = np.arange(1, ports + 1), header
    for hertz, value in zip(HERTZ, FIELD, strict=True):
        text += f"{hertz}"
        for row in (value * numbers[:, None] / numbers).view(float):
            text += "".join(f" {spaced(*row[i : i + 8, None])}" for i in range(0, len(row), 8))
    return text


MIXED = "[Version] 2.0\n# Hz S RI\n[Number of Ports] 4\n"
MIXED += "[Mixed-Mode Order] D1,4 D2,3 C1,4 C2,3\n[Network Data]\n"
CITI = "CITIFILE A.01.00\n#NA VERSION HP8510B\nNAME RAW\n"
SEGMENT = "SEG_LIST_BEGIN\nSEG 8e9 11.5e9 8\nSEG_LIST_END\n"
ONE_PORT = "[Version] 2.0\n# Hz {} RI R 20\n[Number of Ports] 1\n{}[Network Data]\n"

# By file name: the text, the keywords and the field at each of HERTZ.
SWEEPS = {
    "12 ports.s12p": (many_ports(12), {"level_column": "S(12,3)"}, 4 * FIELD),
    "64 ports, renamed.txt": (many_ports(64), {}, 2 * FIELD),
    "mixed modes.ts": (many_ports(4, MIXED), {}, 2 * FIELD),
    "common modes.ts": (many_ports(4, MIXED), {"level_column": "Scd12"}, 1.5 * FIELD),
    "noise data.s2p": (touchstone() + "! noise\n8 1 .5 30 .2\n9 1 .5 30 .2\n", {}, FIELD),
    "an impedance for each port.s2p": (touchstone().replace("R 50", "R 50 75"), {}, FIELD),
    "z over r.s1p": (
        "# Hz Z RI R 75\n" + spaced(HERTZ, IMPEDANCE.real, IMPEDANCE.imag),
        {},
        REFLECTION,
    ),
    "y times r.s1p": (
        "# Hz Y RI R 75\n" + spaced(HERTZ, IMPEDANCE.real, IMPEDANCE.imag),
        {},
        -REFLECTION,
    ),
    "z in ohms.ts": (
        ONE_PORT.format("Z", "") + spaced(HERTZ, 20 * IMPEDANCE.real, 20 * IMPEDANCE.imag),
        {},
        REFLECTION,
    ),
    "y in siemens.ts": (
        ONE_PORT.format("Y", "[Reference]\n80\n[Begin Information]\n1 2\n[End Information]\n")
        + spaced(HERTZ, IMPEDANCE.real / 80, IMPEDANCE.imag / 80),
        {},
        -REFLECTION,
    ),
    "segments.cti": (
        f"{CITI}VAR FREQ MAG 8\nDATA S[1,1] RI\nDATA S[2,1] RI\n{SEGMENT}"
        f"{pairs(FIELD / 3)}{pairs(FIELD)}",
        {},
        FIELD,
    ),
    "two variables.cti": (
        f"{CITI}VAR azimuth MAG 2\nVAR freq MAG 8\nDATA S RI\nVAR_LIST_BEGIN\n0\n30\nVAR_LIST_END\n"
        + SEGMENT
        + pairs(np.concatenate([FIELD / 3, FIELD])),
        {"angle": 30},
        FIELD,
    ),
    "named columns.mdf": (
        "".join(
            f"VAR bias(real) = {bias}\nBEGIN block\n% freq(real) S[2,1](complex)\n"
            f"{spaced(HERTZ, bias * RE, bias * IM)}END\n"
            for bias in (2, 1)
        ),
        {"cut": 1},
        FIELD,
    ),
    "by rows, with noise.mdf": (
        "BEGIN ACDATA\n# AC( GHZ S RI R 50 FC 1 0 )\n%F n11x n11y n12x n12y\n"
        "% n21x n21y n22x n22y\n"
        f"{spaced(GHZ, IM, RE, IM, IM, RE, IM, RE, RE)}END\nBEGIN NDATA\n%F nfmin\n8 1\nEND\n",
        {},
        FIELD,
    ),
    "anritsu parts.csv": (
        "!MS4644B\n!PARAMETER:,S11,,,S21,,\nPNT,FREQ1.GHZ,REAL1,IMAG1,FREQ2.GHZ,REAL2,IMAG2\n"
        + rows(range(8), GHZ, IM, RE, GHZ, RE, IM),
        {},
        FIELD,
    ),
    "anritsu two bands.csv": (
        "PNT,FREQ1.GHZ,LOGMAG1,FREQ2.MHZ,LINMAG2\n"
        + rows(range(8), GHZ, LEVELS - 1, 1e3 * GHZ, abs(FIELD)),
        {"data_set": 2},
        abs(FIELD),
    ),
    "commas in the names.csv": (
        "f (Hz),dB(S(1,2)),dB(S(2,1)),phase(S(2,1))\n" + rows(HERTZ, PHASES, LEVELS, PHASES),
        {},
        FIELD,
    ),
    "three columns for each angle.csv": (
        f"On-Axis,,,10°\n{'f (Hz),SPL (dB),Phase (deg),' * 2}\n"
        + rows(HERTZ, ZERO, ZERO, HERTZ, LEVELS, PHASES),
        {"angle": 10},
        FIELD,
    ),
    "two ratios.csv": (
        "f (Hz),A/B (dB),B/A (dB),B/A phase,A/B phase\n" + rows(HERTZ, LEVELS, ZERO, ZERO, PHASES),
        {},
        FIELD,
    ),
    "another trace's phase.csv": (
        "f (Hz),S21 (dB),S12 phase (deg)\n" + rows(HERTZ, LEVELS, PHASES),
        {},
        abs(FIELD),
    ),
    "rew with commas.txt": (
        "* Measured by REW V5.31\n* Freq(Hz), SPL(dB), Phase(degrees)\n"
        + rows(HERTZ, LEVELS, PHASES),
        {},
        FIELD,
    ),
    "numpy's complex cells.txt": (
        "# frequency (Hz), S21\n"
        + "".join(f"{f}, {z}\n" for f, z in zip(HERTZ, FIELD.tolist(), strict=True)),
        {},
        FIELD,
    ),
    "a title that is an angle.txt": ("-30°\n" + spaced(HERTZ, LEVELS), {}, abs(FIELD)),
}


@pytest.mark.parametrize("name", SWEEPS)
def test_a_sweep_gives_its_field(name):
    text, keywords, field = SWEEPS[name]
    data = read(text, name, **keywords)
    assert_allclose([data.abscissa, data.values], [HERTZ, field], rtol=1e-11)
    assert data.origin == "measured"


def test_a_touchstone_file_from_a_simulator_says_so():
    assert read("! Exported from HFSS 2024.1\n" + touchstone(), "a.s2p").simulator == "HFSS"


def test_more_ports_than_the_limit_are_refused():
    with pytest.raises(ew.InputError, match="65 ports; the reader takes 1 to 64"):
        read("[Version] 2.0\n[Number of Ports] 65\n1 2 3\n")


def blocks(title, values, header="angle (deg),level (dB)\n"):
    """The last block has LEVELS."""
    return "".join(
        title.format(value) + header + rows(ANGLES, LEVELS + len(values) - i)
        for i, value in enumerate(values, 1)
    )


def across(label, values, between=","):
    return label + between + rows(*values[:, None], between=between)


# Each gives LEVELS at ANGLES.
SCANS = {
    "commented blocks": (blocks("# f = {}\n", ["900 MHz", "1.8 GHz"]), {"frequency": 1.8e9}),
    "titled blocks": (blocks("Frequency (GHz):,{}\n", [4, 5]), {"frequency": 5e9}),
    "bare blocks": (blocks("{} GHz\n", [4, 5], header=""), {"frequency": 5e9}),
    "blocks with two titles": (blocks("f = {}E9 Hz, phi = 0\n", [4, 5]), {"frequency": 5e9}),
    "untitled blocks": (blocks("\n\n", [0, 0, 0]), {"cut": 3}),
    "blocks of cuts": (blocks("# phi = {} deg\n", [0, 90]), {"cut": 90}),
    "polarizations": (
        "pol,angle,dB\n"
        + "".join(
            f"{p},{a},{v - (p == 'H')}\n" for p in "HV" for a, v in zip(ANGLES, LEVELS, strict=True)
        ),
        {"cut": "v"},
    ),
    "a column for each angle": (
        f"Freq [Hz],{','.join(f'{a}°' for a in ANGLES)}\n"
        f"{across('500', LEVELS)}{across('630', ZERO)}",
        {"frequency": 500},
    ),
    "in rows": ("Run 3\n" + across("angle (deg)", ANGLES) + across("level,dB", LEVELS), {}),
    "in rows, with spaces": (
        across("Angle in deg", ANGLES, " ") + across("S21 dB", LEVELS, " "),
        {},
    ),
    "in bare rows": (rows(*np.array([ANGLES, LEVELS]).T), {}),
    "in rows by frequency": (
        across("angle", ANGLES) + across("8 GHz", ZERO) + across("9 GHz", LEVELS),
        {"frequency": 9e9},
    ),
    "a linear gain": ("angle,Gain (linear)\n" + rows(ANGLES, 10 ** (LEVELS / 10)), {}),
    "a linear directivity": ("angle,|Directivity|\n" + rows(ANGLES, 10 ** (LEVELS / 10)), {}),
    "one polarization": ("phi,RCS_theta\n" + rows(ANGLES, 10 ** (LEVELS / 10)), {}),
    "a trace called V2": ("angle,mag(V2)\n" + rows(ANGLES, abs(FIELD)), {}),
    "a vertical cut": (
        f"NAME a\nHORIZONTAL 2\n0 0\n9 3\nVERTICAL 8\n{spaced(ANGLES, -LEVELS)}",
        {"data_set": "vertical"},
    ),
}


@pytest.mark.parametrize("name", SCANS)
def test_one_curve_is_taken_from_among_several(name):
    text, keywords = SCANS[name]
    data = read(text, **keywords)
    assert_allclose([data.abscissa, data.level_db], [ANGLES, LEVELS], atol=1e-12)


def test_a_sheet_in_rows_may_be_wider_than_a_table():
    angles = np.arange(0, 360, 0.25)
    content = workbook(Scan=[["angle", *angles], ["level (dB)", *np.sin(angles)]])
    assert_allclose(read(content).level_db, np.sin(angles), atol=1e-14)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("angle,Gain\n0,0.5\n10,3.9\n", "dB or linear"),
        (rows([20, 25, 31.5, 40, 50, 63, 80, 100], LEVELS), "angle, a position or a frequency"),
    ],
)
def test_a_guess_that_would_change_the_numbers_is_a_question(text, cause):
    with pytest.raises(ew.InputError, match=cause):
        read(text)


@pytest.mark.parametrize("cells", ["500 1,000 2,000", "500,5 1.000,0 2.000"])
def test_thousands_are_known_by_the_other_numbers(cells):
    level = "-3.5" if " 1," in cells else "-3,5"
    data = read("f (Hz)\tdB\n" + "".join(f"{cell}\t{level}\n" for cell in cells.split()))
    assert data.abscissa[1:].tolist() == [1000, 2000]


def test_headerless_sweeps_form_a_scan_once_their_unit_is_given():
    members = {f"{a}.txt": spaced([100, 200], [70 + a, 80 + a]) for a in (0, 5, 10)}
    data = read(zipped(members), abscissa_unit="Hz", frequency=200)
    assert_allclose([data.abscissa, data.level_db], [[0, 5, 10], [80, 85, 90]])


def test_a_zip_or_a_folder_holds_its_own_empty_room(tmp_path):
    members = {
        f"{folder}/az_{angle}.s2p": touchstone(gain * FIELD)
        for folder, gain in (("empty", 1), ("plate", 3))
        for angle in (0, 5, 10)
    }
    for name, text in members.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    reader = Reader([File("both.zip", zipped(members))])
    for data in (reader.read(frequency=9e9), ew.read_measurement(tmp_path, frequency=9e9)):
        for empty in (data.calibration.empty, reader.read_empty_room(data, frequency=9e9)):
            assert_allclose([data.values, empty.values], [[3 * FIELD[2]] * 3, [FIELD[2]] * 3])


RATE = 8000


def wav(delay, echo=0.0, length=1600, kind=np.float32):
    """Half of full scale after `delay` samples, and an echo 400 samples later."""
    samples = np.zeros(length)
    samples[[delay, delay + 400]] = 0.5, echo
    scale, zero = {np.float32: (1, 0), np.int16: (2**15, 0), np.uint8: (128, 128)}[kind]
    wavfile.write(content := io.BytesIO(), RATE, (samples * scale + zero).astype(kind))
    return content.getvalue()


def direct_sound(hertz, delay):
    return 0.5 * np.exp(-2j * np.pi * hertz * np.asarray(delay) / RATE)


@pytest.mark.parametrize("kind", [np.float32, np.int16, np.uint8])
def test_a_window_cuts_the_echo_from_an_impulse_response(kind):
    content = wav(80, 0.25, kind=kind)
    whole, cut = read(content), read(content, window=(0.005, 0.04))
    echo = direct_sound(whole.abscissa, 480) / 2
    assert_allclose(whole.values, direct_sound(whole.abscissa, 80) + echo, atol=1e-12)
    assert_allclose(cut.values, direct_sound(cut.abscissa, 80), atol=1e-12)
    assert (cut.abscissa[0], cut.abscissa[-1], cut.sample_rate) == (5, RATE / 2, RATE)


def test_impulse_responses_of_any_length_form_a_scan_that_a_gate_cleans_as_a_window_does():
    content = zipped({f"mic_{10 * i}deg.wav": wav(80 + i, 0.25, 999 + i) for i in range(1, 4)})
    windowed, whole = (read(content, frequency=130, window=w) for w in ((0.005, 0.04), None))
    assert_allclose(windowed.values, direct_sound(130, [81, 82, 83]), atol=1e-12)
    case = ew.read_measurement(ew.synthetic_example()).case
    gated = ew.compare(case, whole, method="utd", gate=(0.005, 0.04), gain="fixed")
    assert_allclose(gated.measured_field, windowed.values, atol=1e-12)


def test_a_window_in_milliseconds_is_refused():
    with pytest.raises(ew.InputError, match="give the window in seconds"):
        read(wav(80), window=(5, 40))


def test_rews_impulse_response_keeps_its_start_time():
    text = (
        "* Impulse Response data saved by REW V5.31\n0.5 // Peak value before normalisation\n"
        "8 // Response length\n1.25E-4 // Sample interval (seconds)\n"
        "-2.5E-4 // Start time (seconds)\n* Data start\n0\n0\n0\n1\n0\n0\n0\n0\n"
    )
    assert_allclose(read(text).values, direct_sound(np.arange(1, 5) * 1000, 1), atol=1e-12)
