"""A visitor's measurements and fit, with jobs that make the trip to a worker and back."""

import os
import random
from contextlib import suppress

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case
from edgewave_app.features.export.curves_csv import curves_csv
from edgewave_app.features.export.export import Opened
from edgewave_app.features.export.work import parse_work
from edgewave_app.features.lab.shelf import Shelf
from edgewave_app.features.lab.tab import LabTab
from edgewave_app.session.bench import MOST_DRAWN_FILES
from tests.app.visit import Visit
from tests.library.measurements.files import touchstone, zipped
from tests.library.measurements.synthetic import ANGLES, FIELD, LEVELS, rows

WEDGE = example_case("wedge").replace({"scan.count": 28})
PLAIN, HALVED, LINEAR = (rows(ANGLES, values) for values in (LEVELS, LEVELS / 2, abs(FIELD)))


@pytest.fixture
def visit():
    visit = Visit(WEDGE)
    visit.use("Lab")
    return visit


@pytest.fixture
def fitted(visit):
    """The synthetic example, with its width and its angle offset fitted by UTD."""
    steps = {"Exact": False, "Try the synthetic example": None, "Points": 37, "3 Fit": None}
    for label, value in (steps | {"Vary Width": True, "Vary Angle offset": True}).items():
        visit.use(label, value)
    visit.use("Width", "91")
    visit.use("Run the fit")
    return visit


def points(visit):
    return [trace.key for trace in visit.session.frame.traces if trace.style.markers]


def labels(visit):
    return [each.file.label.replace(" (uploaded)", "") for each in visit.session.bench.loaded]


def at_frequencies(*gigahertz):
    return "f (GHz),angle,dB\n" + "".join(rows([each] * 8, ANGLES, LEVELS) for each in gigahertz)


def is_current(visit):
    """As the Lab tab says, with which the report must agree."""
    visit.use("Lab")
    visit.use("3 Fit")
    says = "out of date" not in visit.text()
    bench = visit.session.bench
    assert says == bench.fit.fitted.is_in_place(visit.session.case, bench.drawn)
    return says


def test_several_measurements_are_drawn_together_and_uploads_outlive_a_lesson(visit):
    visit.upload(a=PLAIN, b=HALVED)
    assert points(visit) == ["measured", "measured 2"]
    visit.use("File", "none")
    visit.use("Lesson", "Umul: black junctions")
    assert points(visit) == []
    for label, value in {"Lesson": "No lesson", "File": "a (uploaded)", "Lab": None}.items():
        visit.use(label, value)
    visit.use("Remove")
    assert (visit.data.name, points(visit)) == ("b", ["measured"])


def test_a_second_upload_with_the_same_name_joins_the_first_unless_it_is_the_same(visit):
    for content in (PLAIN, HALVED, PLAIN):
        visit.upload(a=content)
    assert labels(visit) == ["a", "a (2)"]
    assert visit.data.level_db == pytest.approx(LEVELS)


def test_a_curve_at_another_frequency_is_kept_off_the_cases_plots(visit):
    visit.use("Lengths in", "cm")
    visit.upload(a=at_frequencies(20, 30))
    visit.use("Measured at", "20 GHz")
    visit.use("Keep, and go on with a copy")
    visit.use("Measured at", "30 GHz")
    (other,) = visit.session.frame.others
    assert other.comparison.case.frequency == pytest.approx(20e9)
    assert points(visit) == ["measured"]


def test_the_case_follows_the_chosen_frequency_and_the_rows_keep_their_own(visit):
    visit.use("Lengths in", "cm")
    visit.upload(a=at_frequencies(7, 8, 9))
    visit.use("Frequency", "7 GHz")
    visit.use("Measured at", "9 GHz")
    assert visit.session.frame.compared.comparison.case.frequency == pytest.approx(9e9)
    visit.use("Frequency", "7 GHz")
    [row, *_] = (
        r for r in curves_csv(visit.session.frame).splitlines() if r.startswith("measured")
    )
    assert ",9000000000.0," in row


def test_a_change_of_unit_takes_the_calibrations_lengths_and_the_bounds_along(visit):
    visit.use("Lengths in", "cm")
    visit.upload(a=PLAIN)
    steps = {"2 Calibrate": None, "Body shift x": "3 mm", "Angle offset": 2, "3 Fit": None}
    for label, value in (steps | {"Vary Body x": True, "Body x": ["", "1"]}).items():
        visit.use(label, value)
    before = visit.session.frame.compared.comparison.rms_db
    for unit, high in (("mm", 10), ("wavelengths", 1)):
        visit.use("Lengths in", unit)
        assert visit.session.frame.compared.comparison.rms_db == pytest.approx(before)
        assert visit.session.branch(LabTab).bounds == {"body.x": [None, pytest.approx(high)]}
    visit.use("Undo")
    assert visit.data.calibration.body_x == pytest.approx(3)


def test_an_ambiguous_file_waits_for_an_answer_and_displaces_nothing(visit):
    visit.upload(clear=PLAIN)
    visit.upload(linear=LINEAR)
    assert visit.data.name == "clear"
    visit.use("Values are", "linear magnitude")
    assert (visit.data.name, visit.problem) == ("linear", None)
    assert visit.data.level_db == pytest.approx(LEVELS)


def test_a_refused_setting_or_empty_room_changes_nothing(visit):
    visit.upload(a=PLAIN)
    before = visit.data
    visit.use("2 Calibrate")
    visit.use("Compare only", ["9", "1"])
    assert "backwards" in visit.problem
    visit.upload("Upload the empty room", b=LINEAR)
    assert "in the empty room" in visit.problem
    assert visit.data is before and "Leave it" not in visit.text()


def test_the_number_of_measurements_is_limited(visit):
    for number in range(MOST_DRAWN_FILES + 1):
        visit.upload(**{f"a{number}": rows(ANGLES, LEVELS - number)})
    assert len(labels(visit)) == MOST_DRAWN_FILES
    assert "remove one" in visit.problem


def test_a_folder_of_sweeps_is_offered_as_one_scan(tmp_path):
    for angle in (10, 20, 30):
        (tmp_path / f"{angle}.s2p").write_text(touchstone())
    visit = Visit(WEDGE, folder=tmp_path)
    visit.use("File", f"3 sweeps (in {tmp_path.name})")
    assert visit.data.abscissa.tolist() == [10, 20, 30]


def test_a_fit_is_applied_and_undone_as_one_step(fitted):
    def state():
        return fitted.session.case.scene.width, fitted.data.calibration.angle_offset

    assert is_current(fitted)
    assert state() == pytest.approx((96, 1.5), abs=0.6)
    found = state()
    fitted.use("Undo")
    assert state() == (91, 0)
    fitted.use("Redo")
    assert state() == found and is_current(fitted)
    fitted.use("Back to the start")
    assert state() == (91, 0) and not is_current(fitted)


@pytest.mark.slow
@pytest.mark.parametrize(
    "steps",
    [
        {"2 Calibrate": None, "Noise floor": -20},
        {"2 Calibrate": None, "Subtract it": True},
        {"1 Read": None, "Quantity": "scattered field"},
        {"Thickness": 5},
    ],
    ids=["floor", "empty room", "reading", "case"],
)
def test_any_change_puts_a_fit_out_of_date_and_the_fit_brings_back_all_it_was_made_from(
    fitted, steps
):
    before = fitted.session.frame.compared.comparison.rms_db
    for label, value in steps.items():
        fitted.use(label, value)
    assert not is_current(fitted)
    assert b"out of date" in Opened(parse_work(fitted.saved(), "a")).exported(".html")
    fitted.use("Vary Width", False)
    fitted.use("Use the fitted values")
    assert is_current(fitted) and "scene.width" in fitted.session.branch(LabTab).vary
    assert fitted.session.frame.compared.comparison.rms_db == pytest.approx(before)


def test_one_files_fit_is_never_applied_to_another(fitted):
    fitted.upload(a=PLAIN)
    assert not is_current(fitted)
    fitted.use("Use the fitted values")
    assert fitted.data.synthetic and is_current(fitted)
    assert fitted.session.bench.find("a (uploaded)").data.calibration.angle_offset == 0


def test_a_cancelled_or_refused_fit_leaves_the_one_before(fitted):
    record = fitted.session.bench.fit
    fitted.send("Run the fit")
    fitted.use("Cancel the fit")
    [(form, row)] = (each for each in fitted.rows() if each[1]["key"] == "Bounds.of_0")
    form.receive({"key": row["key"], "value": ["1", "2"]})
    fitted.use("Run the fit")
    assert "No fit" in fitted.text()
    assert fitted.session.bench.fit is record and is_current(fitted)


def test_a_fit_does_not_overwrite_what_changed_while_it_ran(fitted):
    fitted.use("Back to the start")
    fitted.send("Run the fit")
    fitted.use("Wavelength", 31)
    assert (fitted.session.case.wavelength, fitted.data.calibration.angle_offset) == (31, 0)
    assert not is_current(fitted)


def test_saved_work_brings_back_the_fitted_curve_and_its_ticks_and_keeps_other_uploads(fitted):
    other = Visit(WEDGE)
    other.upload(mine=PLAIN)
    other.upload("Open", work=fitted.saved())
    assert is_current(other) and other.session.branch(LabTab).vary == [
        "angle_offset",
        "scene.width",
    ]
    found, expected = (each.session.frame.compared.comparison for each in (other, fitted))
    np.testing.assert_allclose(found.model_field, expected.model_field)
    assert labels(other) == ["Synthetic example", "mine"] and points(other) == ["measured"]
    other.use("Undo")
    assert (other.session.case, other.data.name) == (WEDGE, "mine")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_no_order_of_upload_fit_cancel_open_and_undo_loses_a_file_or_passes_off_a_fit(seed):
    chance, visit = random.Random(seed), Visit(WEDGE)
    for label, value in {"Exact": False, "Lab": None}.items():
        visit.use(label, value)
    truth, uploaded, saved = ew.solve(WEDGE, "utd"), [], []

    def upload():
        levels = truth.level_db[1:-1] + np.random.default_rng(len(uploaded)).normal(0, 0.2, 26)
        uploaded.append(("angle,dB\n" + rows(truth.abscissa[1:-1], levels)).encode())
        visit.upload(a=uploaded[-1])

    def fit(then=None):
        for label, value in {"Lab": None, "3 Fit": None, "Vary Radius": True}.items():
            visit.use(label, value)
        visit.send("Run the fit")
        visit.use(then) if then else visit.settle()

    moves = [
        lambda: len(uploaded) < 5 and upload(),
        fit,
        fit,
        lambda: fit("Cancel the fit"),
        lambda: saved.append(visit.saved()),
        lambda: saved and visit.upload("Open", work=chance.choice(saved)),
        lambda: visit.use("Undo"),
        lambda: visit.use("Undo"),
        lambda: visit.use("Redo"),
        lambda: visit.use("Use the fitted values"),
        lambda: visit.use("File", chance.choice(visit.session.bench.loaded).file.label),
        lambda: visit.use("2 Calibrate") or visit.use("Angle offset", chance.choice([0, 1])),
    ]
    upload()
    seen = set()
    for move in chance.choices(moves, k=50):
        with suppress(LookupError):  # the control is not on offer now
            move()
        bench = visit.session.bench
        assert {file.content for file in bench.uploads()} == set(uploaded)
        if bench.fit and bench.active:
            seen.add(current := is_current(visit))
            misfit = visit.session.frame.compared.comparison.rms_db
            assert not current or misfit == pytest.approx(bench.fit.after.rms_db, rel=1e-3)
    assert seen == {True, False}


def test_the_echoes_are_exported_when_they_are_on_show(visit):
    visit.use("Lengths in", "cm")
    hertz = np.linspace(8e9, 12e9, 41)
    sweeps = {
        f"{a}deg.s2p": touchstone(np.exp(-2j * np.pi * hertz * 3e-9), hertz) for a in (10, 20, 30)
    }
    visit.upload(scan=zipped(sweeps))
    visit.use("2 Calibrate")
    visit.use("Plot the echoes against time", True)
    [echoes] = Opened(parse_work(visit.saved(), "a")).plot().series
    assert echoes.x[echoes.y.argmax()] == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize("seen_to_leave", [True, False])
def test_only_its_token_brings_a_bench_back_and_only_once(seen_to_leave):
    shelf = Shelf()
    first, again, other = (Visit(WEDGE, shelf) for _ in range(3))
    first.use("Lengths in", "cm")
    first.upload(a=PLAIN)
    for label, value in {"Lab": None, "2 Calibrate": None, "Body shift x": 0.5}.items():
        first.use(label, value)
    if seen_to_leave:
        first.leave()
    token = first.page.roots["browser"].token
    for visit, tried in ((other, "a guess"), (again, token), (other, token)):
        visit.tell_browser(resume=tried)
    assert (again.session.case, again.data.calibration.body_x) == (first.session.case, 0.5)
    assert other.data is None
    first.leave()
    assert not shelf.left


def test_a_visit_without_own_work_leaves_nothing_on_the_shelf():
    visit = Visit(WEDGE, shelf := Shelf())
    visit.use("File", "Synthetic example")
    visit.leave()
    assert not shelf.left and not shelf.in_use


def test_an_open_pages_upload_outlives_the_server_and_leaves_the_disk_when_it_is_back(
    monkeypatch, tmp_path
):
    monkeypatch.setenv("EDGEWAVE_CACHE", str(tmp_path))
    old, folder = Shelf(), tmp_path / "restart"
    first = Visit(WEDGE, old)
    first.upload(**{"mine.csv": b"angle,dB\n10,-1\n20,-2\n30,-4\n"})
    [token], levels = old.in_use, first.data.values.tolist()
    old.store()
    [file] = folder.iterdir()
    assert token not in file.name
    assert os.name == "nt" or not file.stat().st_mode & 0o077

    new = Shelf()
    stranger, again = Visit(WEDGE, new), Visit(WEDGE, new)
    stranger.tell_browser(resume=file.stem)
    again.tell_browser(resume=token)
    assert not stranger.session.bench.loaded
    assert again.data.values.tolist() == levels
    assert not list(folder.iterdir())

    new.store()
    os.utime(next(folder.iterdir()), (0, 0))
    Shelf()
    assert not list(folder.iterdir())
