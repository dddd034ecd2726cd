"""The reader of lessons, and the claims that the shipped ones make in words."""

from dataclasses import replace

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.results.cones import cone_crossings
from edgewave.results.metrics import extra_shielding_db, largest_difference
from edgewave.results.overlays import rays_to
from edgewave_app import page
from edgewave_app.features.lab.catalogue import Catalogue
from edgewave_app.features.lessons.lesson import parse_lesson, shipped_lessons
from edgewave_app.session.links import write_link
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.session.view import View
from tests.cases import changed

OWN = """
title = "Mine"
[case]
wavelength = 1
scene = { kind = "strip", width = 2, thickness = 0.5, boundary = "soft" }
source = { kind = "plane", angle = 40 }
scan = { kind = "arc", radius = 3, start = 0, stop = 360, count = 91 }

[[step]]
title = "One"
text = "It’s “{{ error  utd }}” off."
controls = ["scene.width"]
case.scene = { width = 3 }
case.source = { kind = "line", x = 0, y = 2 }
"""


def shot(lesson, number):
    return shipped_lessons()[lesson].steps[number - 1].snapshot


def error(case, method):
    return largest_difference(ew.solve(case, method).field, ew.solve(case).field)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_step_changes_only_what_it_names_and_keeps_its_quotes(encoding):
    [step] = parse_lesson(OWN.replace("\n", "\r\n").encode(encoding), "mine.toml").steps
    assert step.snapshot.case.scene.values() == dict(width=3, thickness=0.5, boundary="soft")
    assert step.snapshot.case.source.values() == dict(x=0, y=2)
    assert step.text.startswith("It’s “")


def test_a_step_may_be_a_copied_link():
    snapshot = Snapshot(example_case("ridge"), {"curves": ["go", "galerkin"]})
    link = f"http://lab:5006/#{write_link(snapshot)}"
    text = f'title = "A"\n[[step]]\ntitle = "B"\ntext = "C"\nlink = "{link}"'
    assert parse_lesson(text.encode(), "a.toml").steps[0].snapshot == snapshot


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"scene.width"', '"scene.widht"', r"step 1, the control .* did you mean 'scene.width'"),
        ("error  utd", "error gtd", "step 1, this step has no number 'error gtd'"),
        ("width = 3", "width = -3", "step 1, scene.width = -3 is out of range"),
        ("controls =", "control =", "did you mean 'controls'"),
        ("[[step]]", "[step]", r"not a list of \[\[step\]\] tables"),
        ('title = "Mine"', 'format = 2\ntitle = "Mine"', "format = 2 is unknown"),
        ('title = "One"', "title = One", r"not a valid TOML lesson: .*line 10"),
        ('title = "One"', 'title = "One"\nview.curves = ["udt"]', "did you mean 'utd'"),
        ('title = "One"', 'title = "One"\nview.tab = "Sweeps"', "did you mean 'Sweep'"),
        ('title = "One"', 'title = "One"\npinned.scene.width = 0', "in the pinned case, scene.w"),
    ],
)
def test_a_mistake_is_named_with_its_step(old, new, words):
    with pytest.raises(ew.InputError, match=words):
        parse_lesson(
            OWN.replace(old, new).encode(), "mine.toml", [View, *page.FEATURES, *page.TABS]
        )


def test_there_is_a_lesson_for_each_paper_and_each_step_has_a_few_controls():
    lessons = shipped_lessons()
    assert list(lessons) == [
        "half-plane",
        "umul",
        "albani",
        "erricolo",
        "veliev",
        "capolino",
        "plate",
        "double-slit",
        "cap",
        "traffic-barrier",
        "two-roofs",
    ]
    assert all(2 <= len(step.controls) <= 3 for each in lessons.values() for step in each.steps)


def test_on_a_boundary_the_field_carries_half_the_wave_and_the_edge_ray_flips():
    far = changed(shot("half-plane", 2).case, "scan", radius=1e4, start=240, stop=240, count=1)
    assert abs(ew.solve(far).field[0]) == pytest.approx(0.5, abs=0.01)
    lit, dark = (
        {ray.name: ray.field for ray in rays_to(far, 50 * np.exp(1j * angle), "utd", 9)}
        for angle in np.radians([239.999, 240.001])
    )
    assert set(lit) - set(dark) == {"direct"}
    assert lit["edge 1"] / dark["edge 1"] == pytest.approx(-1, abs=0.15)


def test_the_region_that_gtd_spoils_grows_as_the_root_of_the_distance():
    def spoilt_width(radius):
        case = changed(shot("half-plane", 3).case, "scan", radius=radius, start=180, count=3600)
        gaps = np.abs(ew.solve(case, "gtd").field - ew.solve(case).field)
        return radius * (gaps > 0.05).sum()

    assert spoilt_width(120) / spoilt_width(30) == pytest.approx(2, rel=0.05)


def test_umul_has_all_four_junctions_and_two_black_halves_scatter_nothing():
    cases = [step.snapshot.case for step in shipped_lessons()["umul"].steps]
    faces = {(case.scene.face0, case.scene.face1) for case in cases}
    assert faces == {("soft", "black"), ("hard", "black"), ("black", "soft"), ("black", "hard")}
    assert np.abs(ew.solve(changed(cases[3], "scene", face1="black")).scattered).max() < 1e-9


def test_a_soft_top_gains_about_10_db_and_grooves_work_at_a_quarter_wave_but_not_a_half():
    def gain(snapshot, **changes):
        case = changed(snapshot.case, "scene", **changes)
        results = (ew.solve(each, tolerance=1e-3) for each in (case, snapshot.pinned))
        return extra_shielding_db(*results, View(**View.read(snapshot.view)).region.mask(case))

    assert gain(shot("albani", 3)) == pytest.approx(10, abs=1)
    shallow, quarter, half = (gain(shot("albani", 4), depth=d) for d in (0.1, 0.25, 0.5))
    assert quarter > 8 and shallow < 2 and abs(half) < 2


def test_the_ridges_have_the_sizes_that_their_steps_name_and_soft_ones_suit_rays():
    sizes = [2 * np.pi * shot("erricolo", n).case.scene.height for n in range(1, 6)]
    assert sizes == pytest.approx([1, 1, 10, 52, 52])
    for height in (0.5, 1.6, 5):
        assert error(changed(shot("erricolo", 1).case, "scene", height=height), "utd") < 0.01


def test_a_bar_scatters_sideways_unless_it_is_a_whole_number_of_wavelengths_wide():
    def sideways(case, **changes):
        return abs(ew.solve(changed(case, "scene", **changes)).field[0])

    first, resonant = shot("veliev", 1).case, shot("veliev", 2).case
    assert sideways(first) > 0.5 and sideways(first, thickness=0) < 1e-9
    assert max(sideways(resonant, width=w, thickness=t) for w, t in ((2, 0.6), (1, 0.9))) < 1e-5


def test_the_thin_model_misses_more_of_the_loss_at_a_low_angle():
    def share(angle):
        thick = changed(shot("veliev", 5).case, "source", angle=angle)
        thin = changed(thick, "scene", thickness=0)
        return ew.surface_current(thin).loss_integral / ew.surface_current(thick).loss_integral

    assert share(20) < 0.65 and share(90) > 0.85


def test_the_sector_scans_cross_the_papers_cones_and_a_soft_plate_has_little_second_order():
    quarter, acute = shot("capolino", 1).case, shot("capolino", 3).case
    assert [cone.order for cone, _ in cone_crossings(quarter)] == [1]
    assert sorted(cone.order for cone, _ in cone_crossings(acute)) == [1, 1, 2]
    hard, soft = (
        np.abs(ew.solve(changed(acute, "scene", boundary=kind), "utd").parts["second order"]).max()
        for kind in ("hard", "soft")
    )
    assert soft < hard / 5


def test_the_plate_lesson_has_the_set_up_of_its_file_and_a_wrong_width_fits_worse(measurements):
    entry = Catalogue(measurements).entries[shot("plate", 1).measurement.label]
    data = ew.read_measurement(entry.path)
    right, wide = shot("plate", 1).case, shot("plate", 2).case
    assert replace(right, scan=data.case.scan) == data.case
    assert ew.compare(wide, data).mean_db > 3 * ew.compare(right, data).mean_db


@pytest.mark.slow
def test_the_plates_thickness_counts_at_ten_gigahertz_and_its_height_at_two(measurements):
    def ratio(number):
        step = shot("plate", number)
        path = Catalogue(measurements).entries[step.measurement.label].path
        strip, plate = (ew.read_measurement(path, model=each) for each in ("strip", "plate"))
        assert replace(step.case, scan=plate.case.scan) == plate.case
        flat, whole = (ew.compare(each.case, each, tolerance=1e-3) for each in (strip, plate))
        return flat.mean_db / whole.mean_db

    assert ratio(5) < 0.5
    assert ratio(6) == pytest.approx(4, abs=0.3)


def test_the_plates_diagonal_echo_is_twelve_decibels_under_its_edges_flash():
    flash, corners = (
        ew.solve(shot("capolino", n).case, tolerance=1e-3).radar_cross_section[40:] for n in (5, 6)
    )
    assert 10 * np.log10(flash.mean() / corners.mean()) == pytest.approx(12, abs=1)


def test_two_slits_give_bright_fringes_where_their_paths_differ_by_whole_wavelengths():
    one, two, five = (shot("double-slit", number).case for number in (1, 2, 4))
    off_axis = np.degrees(np.arcsin(np.array([0, 0.5, 1]) / two.scene.spacing))

    def magnitudes(case):
        return np.abs(ew.solve(replace(case, scan=ew.FarField(angles=90 - off_axis))).field)

    ahead, dark, bright = magnitudes(two) / magnitudes(one)
    assert [ahead, bright] == pytest.approx([2, 2], rel=0.05) and dark < 0.1
    assert magnitudes(five)[0] / magnitudes(one)[0] == pytest.approx(5, rel=0.05)


def test_a_narrow_slit_passes_far_more_when_it_is_hard():
    step = shot("double-slit", 5)
    assert np.abs(ew.solve(step.case).field).max() > 5 * np.abs(ew.solve(step.pinned).field).max()


def test_a_lined_cap_is_worth_more_than_a_hard_one_and_than_a_metre_of_wall():
    def gain(number):
        step = shot("cap", number)
        own, pinned = (ew.solve(case, tolerance=1e-3) for case in (step.case, step.pinned))
        return extra_shielding_db(own, pinned, np.ones(step.case.scan.count, bool))

    hard, lined, taller = gain(2), gain(3), gain(4)
    assert 0 < hard < lined and taller > 0


def test_a_barriers_loss_grows_with_the_band_and_is_less_for_a_whole_road():
    def bands(step, **changes):
        case = shot("traffic-barrier", step).case.replace({"scan": ew.Points([(8, 0)]), **changes})
        found = ew.spectrum(case, np.geomspace(88, 5700, 60), "utd", tolerance=1e-3)
        return found.bands(source="road-traffic", weighting="A")

    line, higher, road = bands(2), bands(2, **{"scene.height": 4.0}), bands(5)
    by_band, whole = line.insertion_loss_db[:, 0], line.total_insertion_loss_db[0]
    assert by_band[7] - by_band[4] == pytest.approx(3, abs=0.6)
    assert by_band[-1] - by_band[-4] > by_band[7] - by_band[4]
    assert by_band[0] < whole < by_band[7]
    assert higher.total_insertion_loss_db[0] < whole + 3
    assert road.total_insertion_loss_db[0] == pytest.approx(whole - 2, abs=0.4)


def test_the_knife_edge_suits_a_wall_but_only_all_orders_suit_two_roofs():
    def off_db(number, *methods):
        case = shot("two-roofs", number).case
        exact = ew.solve(case, tolerance=1e-4).level_db
        return [np.abs(ew.solve(case, each).level_db - exact).mean() for each in methods]

    assert off_db(1, "itu-p526")[0] < 1.5
    for number in (2, 3, 4):
        rule, rays = off_db(number, "itu-p526", "utd")
        assert rays < 0.1 < 2 < rule


def test_a_pasted_space_does_not_cost_a_lesson_its_curly_quotes():
    pasted = OWN.replace("controls =", "controls\u00a0=")
    assert pasted != OWN and "“" in OWN
    assert parse_lesson(pasted.encode(), "a").steps == parse_lesson(OWN.encode(), "a").steps
