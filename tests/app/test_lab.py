"""A visitor's measurements and fit, with jobs that make the trip to a worker and back."""

from dataclasses import replace

import pytest

from edgewave.case.case import example_case
from edgewave.measurements.formats.archives import File
from edgewave_app.curves import Curves
from edgewave_app.lab.catalogue import EXAMPLE, Catalogue
from edgewave_app.lab.fitter import Fitter
from edgewave_app.lab.loader import Loader
from edgewave_app.lab.measurement_files import MOST_LOADED, listed_file
from edgewave_app.lab.shelf import Bench, Shelf
from edgewave_app.state import State
from tests.app import by_hand
from tests.library.measurements.files import touchstone
from tests.library.measurements.synthetic import ANGLES, FIELD, LEVELS, rows


class Visit:
    def __init__(self, shelf=None):
        self.loop, self.workers = by_hand.Loop(), by_hand.workers()
        self.state = State(example_case("wedge"))
        self.loader = Loader(self.state, self.workers, self.loop)
        self.fitter = Fitter(self.state, self.loader, self.workers, self.loop)
        self.bench = Bench(self.state, self.loader, self.fitter, shelf or Shelf(), self.loop)
        self.curves = Curves(self.state, self.workers, self.loop)

    def settle(self):
        by_hand.settle(self.loop, self.workers)

    def leave(self):
        for farewell in self.loop.farewells:
            farewell()

    def upload(self, **texts):
        self.loader.upload([File(name, text.encode()) for name, text in texts.items()])
        self.settle()

    def points(self):
        return [trace.key for trace in self.curves.frame.traces if trace.style.markers]


@pytest.fixture
def visit():
    return Visit()


def test_several_measurements_are_drawn_together_and_uploads_outlive_a_lesson(visit):
    visit.upload(a=rows(ANGLES, LEVELS), b=rows(ANGLES, LEVELS / 2))
    assert visit.points() == ["measured", "measured 2"]
    visit.state.open(example_case("wedge"), measurement=None)
    visit.settle()
    assert visit.points() == []
    visit.loader.activate("a (uploaded)")
    visit.loader.remove()
    visit.settle()
    assert (visit.state.measurement.name, visit.points()) == ("b", ["measured"])


def test_a_curve_at_another_frequency_is_kept_off_the_cases_plots(visit):
    visit.state.use_unit("cm")
    text = "f (GHz),angle,dB\n" + "".join(rows([f] * 8, ANGLES, LEVELS) for f in (20, 30))
    visit.upload(a=text)
    visit.loader.duplicate()
    visit.loader.choose("frequency", 30e9)
    visit.settle()
    (other,) = visit.curves.frame.others
    assert other.comparison.case.frequency == pytest.approx(20e9)
    assert visit.points() == ["measured"]


def test_the_case_follows_the_chosen_frequency_only_if_it_was_at_the_last(visit):
    visit.state.use_unit("cm")
    tables = (rows([gigahertz] * 8, ANGLES, LEVELS) for gigahertz in (9, 20, 29.9792458))
    visit.upload(a="f (GHz),angle,dB\n" + "".join(tables))
    for chosen, expected in ((9e9, 29.9792458e9), (29.9792458e9, 29.9792458e9), (9e9, 9e9)):
        visit.loader.choose("frequency", chosen)
        visit.settle()
        assert visit.state.case.frequency == pytest.approx(expected)


def test_a_change_of_unit_takes_the_calibrations_lengths_along(visit):
    visit.state.use_unit("cm")
    visit.upload(a=rows(ANGLES, LEVELS))
    visit.loader.calibrate(body_x=0.3, angle_offset=2)
    visit.settle()
    before = visit.curves.frame.compared.comparison.rms_db
    for unit in ("mm", None):
        visit.state.use_unit(unit)
        visit.settle()
        assert visit.curves.frame.compared.comparison.rms_db == pytest.approx(before)


def test_an_ambiguous_file_waits_for_an_answer_and_displaces_nothing(visit):
    visit.upload(clear=rows(ANGLES, LEVELS))
    visit.upload(linear=rows(ANGLES, abs(FIELD)))
    assert (visit.loader.in_hand[1].keyword, visit.state.measurement.name) == (
        "level_unit",
        "clear",
    )
    visit.loader.choose("level_unit", "magnitude")
    visit.settle()
    assert visit.state.measurement.level_db == pytest.approx(LEVELS)
    assert (visit.loader.doubts, visit.state.problem) == ({}, None)


def test_a_refused_setting_or_empty_room_changes_nothing(visit):
    visit.upload(a=rows(ANGLES, LEVELS))
    before = visit.state.measurement
    visit.loader.calibrate(within=(9, 1))
    assert "backwards" in visit.state.problem.message
    visit.loader.use_empty([File("b", rows(ANGLES, abs(FIELD)).encode())])
    visit.settle()
    assert "in the empty room" in visit.state.problem.message
    assert (visit.state.measurement, visit.loader.doubts) == (before, {})


def test_the_number_of_measurements_is_limited(visit):
    for number in range(MOST_LOADED + 1):
        visit.upload(**{f"a{number}": rows(ANGLES, LEVELS)})
    assert len(visit.loader.loaded) == MOST_LOADED
    assert "remove one" in visit.state.problem.message


def test_a_folder_of_sweeps_is_offered_as_one_scan(visit, tmp_path):
    for angle in (10, 20, 30):
        (tmp_path / f"{angle}.s2p").write_text(touchstone())
    (entry,) = Catalogue(tmp_path).entries.values()
    visit.loader.load(listed_file(entry))
    visit.settle()
    assert visit.state.measurement.abscissa.tolist() == [10, 20, 30]


def test_a_fit_is_applied_unless_the_case_has_moved_on_and_can_be_taken_back(visit):
    visit.loader.load(listed_file(EXAMPLE))
    visit.settle()
    start = visit.state.case
    visit.fitter.start([(visit.loader.active, [])], ["angle_offset"], method="utd")
    visit.state.change(lambda case: replace(case, wavelength=31))
    visit.settle()
    assert (visit.state.case.wavelength, visit.state.measurement.calibration.angle_offset) == (
        31,
        0,
    )
    visit.fitter.apply()
    assert visit.state.case == start
    assert visit.state.measurement.calibration.angle_offset == pytest.approx(1.5, abs=0.5)
    visit.fitter.go_back()
    assert visit.state.measurement.calibration.changes().keys() == {"empty"}


def test_a_cancelled_fit_changes_nothing(visit):
    visit.upload(a=rows(ANGLES, LEVELS))
    before = visit.state.case
    visit.fitter.start([(visit.loader.active, [])], ["scan.radius"])
    visit.fitter.cancel()
    visit.settle()
    assert (visit.state.case, visit.fitter.record, visit.fitter.progress) == (before, None, "")


@pytest.mark.parametrize("seen_to_leave", [True, False])
def test_only_its_token_brings_a_bench_back_and_only_once(seen_to_leave):
    shelf = Shelf()
    first, again, other = (Visit(shelf) for _ in range(3))
    first.state.use_unit("cm")
    first.upload(a=rows(ANGLES, LEVELS))
    first.loader.calibrate(body_x=0.5)
    if seen_to_leave:
        first.leave()
    other.bench.resume("a guess")
    again.bench.resume(first.bench.token)
    other.bench.resume(first.bench.token)
    assert (again.state.case, again.state.measurement.calibration.body_x) == (first.state.case, 0.5)
    assert other.state.measurement is None
    first.leave()
    assert not shelf.left


def test_a_visit_without_own_work_leaves_nothing_on_the_shelf():
    visit = Visit(shelf := Shelf())
    visit.loader.load(listed_file(EXAMPLE))
    visit.settle()
    visit.leave()
    assert not shelf.left and not shelf.in_use
