from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.scenes import SCENES
from edgewave_app.features.curves.figures import figures
from edgewave_app.session import switching
from edgewave_app.session.case_values import case_values
from edgewave_app.session.switching_3d import offered_sources
from edgewave_app.style import method_style
from tests.app.visit import Visit


@pytest.fixture
def visit():
    return Visit()


def slider(visit, label):
    return next(row for _, row in visit.rows() if row["label"] == label)


@pytest.mark.parametrize("value", [-1, "nan", "wide", "", "1,000", "3 Hz"])
def test_a_refused_value_leaves_the_case_and_the_next_good_one_clears_the_message(visit, value):
    before = visit.session.case
    visit.use("Width", value)
    assert visit.session.case is before
    assert visit.problem.startswith("Width") and slider(visit, "Width")["refused"]
    visit.use("Width", 4.0)
    assert visit.problem is None
    assert visit.session.case is before


def test_frequency_moves_the_wavelength_but_not_the_body_nor_the_sliders(visit):
    visit.use("Lengths in", "cm")
    scene, span = visit.session.case.scene, slider(visit, "Width")["span"]
    assert slider(visit, "Frequency")["unit"] == "GHz"
    visit.use("Frequency", 10)
    assert visit.session.case.wavelength == pytest.approx(2.99792458)
    assert (visit.session.case.scene, slider(visit, "Width")["span"]) == (scene, span)


@pytest.mark.parametrize(
    ("label", "entry", "path", "value"),
    [
        ("Width", "3 cm", "scene.width", 0.03),
        ("Width", "2λ", "scene.width", 2),
        ("Width", "0,25m", "scene.width", 0.25),
        ("Frequency", "1.5 ghz", "frequency", 1.5e9),
        ("Arrives from", "−0.5 rad", "source.angle", -28.64789),
    ],
)
def test_a_box_takes_a_value_with_its_unit(visit, label, entry, path, value):
    visit.use("Lengths in", "m")
    visit.use(label, entry)
    assert visit.session.case.settings()[path].value == pytest.approx(value)


def test_a_change_of_unit_keeps_the_physics_and_takes_the_pin_along(visit):
    visit.use("Wavelength", "2 cm")
    before = ew.solve(visit.session.case, "utd")
    visit.use("Pin these curves")
    for unit, width in (("mm", 40), ("wavelengths", 2)):
        visit.use("Lengths in", unit)
        assert visit.session.case.scene.width == pytest.approx(width)
        assert visit.session.pinned == visit.session.case
        np.testing.assert_allclose(
            ew.solve(visit.session.case, "utd").field, before.field, atol=1e-9
        )


def test_another_scene_brings_its_example_unless_curves_are_pinned(visit):
    visit.use("Scene", "Thick screen")
    assert (before := visit.session.case) == example_case("thick-screen")
    visit.use("Pin these curves")
    visit.use("Scene", "Polygon")
    assert visit.session.case == replace(before, scene=example_case("polygon").scene)


def test_a_drag_is_one_step_of_undo_and_the_view_is_none(visit):
    [(form, row)] = (each for each in visit.rows() if each[1]["label"] == "Width")
    for gesture, width in (("a", 3), ("a", 2), ("b", 5), ("b", 6)):
        form.receive({"key": row["key"], "value": width, "gesture": gesture})
    visit.use("Phase")
    for width in (2, 4):
        visit.use("Undo")
        assert visit.session.case.scene.width == width
    assert not visit.session.history.past


@pytest.mark.parametrize("scene", SCENES)
def test_every_source_and_scan_can_be_reached_and_sees_a_field(scene):
    forced = {("point", "far-field"): "line", ("road", "far-field"): "line"}
    is_flat = SCENES[scene].dimensions == 2
    for source in SCENES[scene].sources() if is_flat else offered_sources(example_case(scene)):
        if source in ("point", "road") and scene in ("coated-strip", "layout"):
            with pytest.raises(ew.InputError, match="polarizations"):
                switching.with_source(example_case(scene), source)
            continue
        for scan in SCENES[scene].scans():
            case = switching.with_scan(switching.with_source(example_case(scene), source), scan)
            assert case.scan.kind == scan
            wanted = forced.get((source, scan), source) if is_flat else source
            wanted = "plane" if case.scan.monostatic else wanted
            if (source, scan) == ("beam", "far-field") and case.scene.outline().ends:
                wanted = "plane"
            assert case.source.kind == wanted
            if wanted not in ("plane", "line") and case.scene.dimensions == 2 and scan != "arc":
                continue  # it costs dozens of line sources or plane waves, which see the same scan
            if wanted not in ("plane", "line") and "go" not in ew.methods(case):
                continue
            cheapest = "go" if "go" in ew.methods(case) else "exact"
            cheapest = cheapest if is_flat or cheapest == "go" else "kirchhoff"
            few = case.replace({"scan.nx": 9, "scan.ny": 9}) if scan == "grid" else case
            assert np.isfinite(ew.solve(few, cheapest, tolerance=1e-3).field).any()


def test_leaving_backscatter_finds_a_source_outside_the_body():
    table = switching.with_scan(example_case("wedge"), "backscatter").to_dict()
    case = ew.Case.from_dict(table | {"source": {"kind": "plane", "angle": 300}})
    assert 0 < switching.with_scan(case, "arc").source.angle < 270


@pytest.mark.parametrize("scene", SCENES)
def test_both_ends_of_every_slider_give_that_value_or_a_sentence(scene):
    scan = "line" if "line" in SCENES[scene].scans() else "cone"
    case = switching.with_scan(switching.converted_to(example_case(scene), "mm"), scan)
    for each in case_values(case):
        for end in each.slider or ():
            with suppress(ew.InputError):
                assert each.read(each.write(case, end)) == pytest.approx(end)


def test_a_method_that_is_not_in_the_table_still_differs_from_those_that_are():
    known = [method_style(name) for name in ew.methods(example_case("thick-screen"))]
    styles = [*known, method_style("moments")]
    assert len({(style.colour, style.dash) for style in styles}) == len(styles)


def test_a_ridge_of_no_height_has_no_insertion_loss():
    visit = Visit(example_case("ridge").replace({"scene.height": 0.001}))
    visit.use("Mean over", "the whole scan")
    figure = dict(figures(visit.session.frame))["shielding"]
    assert (figure.name, figure.value) == ("Insertion loss over the whole scan", "0.0 dB")


def test_sources_can_be_added_moved_and_dropped():
    visit = Visit()
    visit.use("Source", "Several sources")
    visit.use("Add a source")
    visit.use("Member 3 source y", 9)
    source = visit.session.case.source
    assert (len(source.members), source.members[2].y, source.amplitudes) == (3, 9, (1, 1, 1))
    assert "exact" in visit.session.frame.results
    visit.use("Drop the last")
    assert visit.session.case.source.members == source.members[:2]
