import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgewave as ew
from edgewave_app.cli import main
from tests.library.measurements.files import touchstone
from tests.library.measurements.synthetic import ANGLES, LEVELS, rows

STRIP = {"kind": "strip", "width": 1.0, "thickness": 0.5, "boundary": "soft"}
CASE = {
    "wavelength": 1.0,
    "scene": {"kind": "wedge", "exterior_angle": 270, "face0": "hard", "face1": "hard"},
    "source": {"kind": "plane", "angle": 50},
    "scan": {"kind": "arc", "radius": 3, "start": 0, "stop": 360, "count": 25},
}


@pytest.fixture(autouse=True)
def _folder_with_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_case()
    Path("synthetic.csv").write_text(rows(ANGLES, LEVELS))


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


def write_case(**changes):
    Path("case.json").write_text(json.dumps(CASE | changes))


def columns(text):
    return np.genfromtxt(io.StringIO(text), delimiter=",", names=True)


def assert_one_line(outcome, cause):
    status, out, err = outcome
    assert (status, out) == (2, "")
    (line,) = err.splitlines()
    assert line.startswith("edgewave: ")
    assert cause in line


def python(code, **options):
    return subprocess.Popen([sys.executable, "-c", code], text=True, **options)


def test_solve_writes_every_digit_of_each_method(run):
    status, out, err = run("solve", "case.json", "--method", "exact", "--method", "utd-single")
    table, case = columns(out), ew.Case.from_dict(CASE)
    assert status == 0
    assert_array_equal(table["angle_deg"], case.scan.abscissa())
    for method, prefix in (("exact", "exact"), ("utd-single", "utd_single")):
        result = ew.solve(case, method)
        assert_array_equal(table[f"{prefix}_re"], result.field.real)
        assert_array_equal(table[f"{prefix}_im"], result.field.imag)
        assert_array_equal(table[f"{prefix}_db"], result.level_db)
        assert_array_equal(table[f"{prefix}_phase_deg"], np.angle(result.field, deg=True))
    assert "exact: The estimated error is" in err


def test_solve_gives_the_coordinates_of_a_line(run):
    write_case(scan={"kind": "line", "start": [0, 1], "stop": [-3, 5], "count": 2})
    table = columns(run("solve", "case.json")[1])
    assert_array_equal([table["distance"], table["x"], table["y"]], [[0, 5], [0, -3], [1, 5]])


def test_a_solved_curve_reads_back_and_matches_its_case(run):
    assert run("solve", "case.json", "-o", "computed.csv")[:2] == (0, "")
    status, out, err = run("compare", "case.json", "computed.csv", "--offset-db", "-3")
    assert status == 0
    assert_allclose(columns(out)["residual_db"], -3, atol=1e-5)
    assert "mean 3.00 dB, RMS 3.00 dB, largest 3.00 dB, complex misfit 41.3 %" in err


def test_inspect_keeps_numbers_and_guesses_apart(run):
    status, out, err = run("inspect", "synthetic.csv", "--frequency", "2.4GHz")
    table = columns(out)
    assert status == 0
    assert_array_equal([table["angle_deg"], table["level_db"]], [ANGLES, LEVELS])
    assert "Read 8 points, -20° to 135°, 2.4 GHz." in err
    assert "Took the level in dB" in err


def test_a_files_own_words_never_reach_the_csv(run):
    Path("odd.csv").write_text("=1+1 angle,@SUM(A1) dB\n" + rows(ANGLES, LEVELS))
    assert run("inspect", "odd.csv")[1] == run("inspect", "synthetic.csv")[1]


def test_the_plate_from_file_to_figure(run, measurements):
    path = measurements / "austin-plate" / "meas.m1_rcs.II.B.sx1.f9.V.txt"
    assert run("inspect", path, "--save-case", "plate.toml")[0] == 0
    status, out, err = run("compare", "plate.toml", path, "--within", 45, 90)
    table = columns(out)
    assert status == 0
    assert_allclose(table["measured_dbsm"], np.loadtxt(path)[180::-1, 3], atol=1e-12)
    assert np.abs(table["measured_dbsm"] - table["model_dbsm"]).mean() <= 1.0
    assert "Credit: Austin RCS Benchmark Suite" in err


BOW_TIE = {"kind": "polygon", "vertices": [[0, 0], [1, 1], [1, 0], [0, 1]], "boundary": "soft"}


@pytest.mark.parametrize(
    "command", [("solve", "case.json"), ("compare", "case.json", "synthetic.csv")]
)
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"scene": STRIP, "source": {"kind": "line", "x": 0.1, "y": 0}}, "inside the strip"),
        ({"scene": BOW_TIE}, "cross themselves"),
        ({"scene": STRIP | {"width": -1}}, "scene.width = -1"),
        ({"scene": STRIP | {"thickness": float("nan")}}, "scene.thickness = nan"),
        ({"colour": "red"}, "unknown key 'colour'"),
        ({"scene": STRIP | {"widht": 1}}, "did you mean 'width'"),
    ],
)
def test_a_mistake_in_a_case_is_one_line_and_status_2(run, command, changes, cause):
    write_case(**changes)
    assert_one_line(run(*command), cause)


def test_clockwise_vertices_are_accepted(run):
    levels = []
    for vertices in ([[0, 0], [1, 0], [0, 0.5]], [[0, 0.5], [1, 0], [0, 0]]):
        write_case(scene=BOW_TIE | {"vertices": vertices})
        levels.append(columns(run("solve", "case.json")[1])["exact_db"])
    assert np.isfinite(levels).all()
    assert_allclose(*levels, atol=1e-4)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required: COMMAND"),
        ("slove case.json", "invalid choice: 'slove'"),
        ("solve", "required: CASE"),
        ("solve case.json --metod utd", "unrecognized arguments: --metod"),
        ("solve case.json --method utf", "did you mean 'utd'"),
        ("solve case.json --tolerance 1", "tolerance = 1 is out of range"),
        ("solve case.json --tolerance tight", "'tight'"),
        ("solve absent.toml", "cannot read 'absent.toml'"),
        ("solve .", "cannot read '.'"),
        ("solve synthetic.csv", "not a valid TOML case"),
        ("solve case.json -o absent/out.csv", "cannot write 'absent/out.csv'"),
        ("solve case.json -o .", "cannot write '.'"),
        ("inspect case.json", "'case.json'"),
        ("inspect synthetic.csv -o synthetic.csv", "would destroy an input"),
        ("inspect synthetic.csv --frequency high", "not a frequency"),
        ("inspect synthetic.csv --view 2", "does not apply"),
        ("inspect synthetic.csv --save-case out.toml", "no case to save"),
        ("compare case.json synthetic.csv --quantity rcs", "does not fit"),
        ("compare case.json synthetic.csv --offset-db auto", "invalid float value"),
        ("compare case.json synthetic.csv --empty synthetic.csv", "not used"),
        ("compare case.json synthetic.csv --export out.doc", "cannot export"),
        ("compare case.json synthetic.csv --export synthetic.csv", "would destroy an input"),
        ("compare case.json synthetic.csv --every view", "no choice of view"),
        ("fit case.json synthetic.csv", "required: --vary"),
        ("fit case.json synthetic.csv --vary scan.radus", "did you mean 'scan.radius'"),
        ("fit case.json synthetic.csv --vary scan.radius --bounds scan.radius 4 x", "two numbers"),
        ("export case.json out.html", "cannot be read as a zip"),
        ("serve --port 70000", "not a whole number"),
        ("serve --data absent", "not a folder"),
    ],
)
def test_a_mistake_on_the_command_line_is_one_line_and_status_2(run, line, cause):
    assert_one_line(run(*line.split()), cause)


def test_a_line_break_in_an_argument_does_not_break_the_line(run):
    assert_one_line(run("solve", "case.json", "one\ntwo"), "one two")


def test_version(run, capsys):
    with pytest.raises(SystemExit, match="0"):
        run("--version")
    assert capsys.readouterr().out.startswith("edgewave 0.")


def test_a_closed_pipe_is_quiet_and_solving_does_not_import_panel():
    write_case(scan=CASE["scan"] | {"count": 3000})  # more than a pipe holds
    code = (
        "import sys; from edgewave_app.cli import main; status = main(['solve', 'case.json']);"
        "assert not {'panel', 'bokeh'} & set(sys.modules); sys.exit(status)"
    )
    with python(code, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith("angle_deg,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait(timeout=30)) == ("", 0)


def test_fit_writes_the_case_and_work_from_which_a_report_is_made(run):
    example = ew.synthetic_example()
    run("inspect", example, "--save-case", "nominal.toml")
    options = "--subtract --vary scene.width angle_offset --export work.edgewave -o fitted.toml"
    status, _, err = run("fit", "nominal.toml", example, *options.split())
    assert status == 0
    assert ew.load_case("fitted.toml").scene.width == pytest.approx(96, abs=0.2)
    assert "compare with --angle-offset=1." in err
    assert run("export", "work.edgewave", "report.html")[0] == 0
    assert "<th>scene.width</th><td>90 mm</td>" in Path("report.html").read_text()


def test_several_files_are_compared_together_and_sweeps_are_one_scan(run):
    for angle in (10, 20, 30):
        Path(f"{angle}.s2p").write_text(touchstone())
    table = columns(run("inspect", "30.s2p", "10.s2p", "20.s2p", "--frequency", "8GHz")[1])
    assert_allclose([table["angle_deg"], table["level_db"]], [[10, 20, 30], [LEVELS[0]] * 3])
    Path("few.csv").write_text(rows(ANGLES[3:], LEVELS[3:]))
    table = columns(run("compare", "case.json", "few.csv", "synthetic.csv")[1])
    assert_array_equal(table["measurement"], [1] * 5 + [2] * 8)


def test_the_case_follows_a_chosen_frequency(run):
    write_case(
        wavelength=299.792458 / 7, unit="mm", scan=CASE["scan"] | {"radius": 90, "stop": 240}
    )
    swept = ew.sweep(ew.load_case("case.json"), {"frequency": [7e9, 9e9]})
    hertz, angles = (
        each.ravel() for each in np.meshgrid([7e9, 9e9], swept.abscissa, indexing="ij")
    )
    Path("two.csv").write_text("f (Hz),angle,dB\n" + rows(hertz, angles, swept.level_db.ravel()))
    status, out, err = run("compare", "case.json", "two.csv", "--frequency", "9GHz")
    assert status == 0
    assert_allclose(columns(out)["residual_db"], 0, atol=1e-4)
    assert "moved to the chosen frequency" in err


BAND = "spectrum", "case.json", "--from", "88Hz", "--to", "1.42kHz"


def test_spectrum_writes_the_field_at_each_frequency(run):
    write_case(unit="m", wave="sound")
    status, _, _ = run(*BAND, "--count", 40, "-o", "band.nc")
    found = ew.Sweep.load("band.nc")
    assert status == 0
    assert_allclose(found.parameters["frequency"], np.linspace(88, 1420, 40))
    truth = ew.solve(ew.load_case("case.json").replace({"frequency": 1420.0})).field
    assert_allclose(found.field[-1], truth, atol=1e-5)


def test_spectrum_writes_bands_and_one_figure(run):
    scan = {"kind": "points", "points": [[-1, -2, 1]]}
    write_case(unit="m", wave="sound", source={"kind": "point", "x": 2, "y": 1, "z": 0}, scan=scan)
    _, out, err = run(*BAND, "--bands", "octave", "--source", "pink", "--weighting", "A")
    found = ew.spectrum(ew.load_case("case.json"), np.geomspace(88, 1420, 500))
    bands = found.bands("octave", source="pink", weighting="A")
    assert_array_equal(columns(out)["band_hz"], [125, 250, 500, 1000])
    assert_allclose(columns(out)["insertion_loss_db"], bands.insertion_loss_db[:, 0])
    assert f"is {bands.total_insertion_loss_db[0]:.1f} dB(A)." in err


@pytest.mark.parametrize(
    ("more", "cause"),
    [((), "unit"), (("--to", "10Hz"), "higher"), (("--weighting", "A"), "add --bands")],
)
def test_spectrum_names_a_mistake(run, more, cause):
    assert_one_line(run(*BAND, *more), cause)


def test_solve_adds_the_quantities_that_are_asked_for(run):
    strip = {"kind": "strip", "width": 2, "thickness": 1, "boundary": "hard"}
    write_case(unit="m", scene=strip, scan={"kind": "backscatter", "angles": [80, 90]})
    asked = ["--quantity", "echo-width", "--quantity", "rcs", "--quantity", "error-band"]
    table = columns(run("solve", "case.json", "--method", "utd", *asked, "--height", 3)[1])
    size = np.hypot(table["utd_re"], table["utd_im"])
    np.testing.assert_allclose(table["utd_echo_width"], 2 / np.pi * size**2)
    np.testing.assert_allclose(table["utd_rcs_dbsm"], 10 * np.log10(18 * table["utd_echo_width"]))
    assert (table["utd_error_band"] > 0).all() and (table["utd_error_band"] < 0.01 * size).all()
    assert_one_line(run("solve", "case.json", "--quantity", "rcs"), "needs --height")
    assert_one_line(run("solve", "case.json", "--quantity", "path-loss"), "use echo-width, rcs")
