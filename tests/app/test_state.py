from dataclasses import replace

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.scenes import SCENES
from edgewave_app import switching
from edgewave_app.display.style import method_style
from edgewave_app.settings import settings
from edgewave_app.state import State


def setting(state, key):
    return next(each for each in settings(state.case, state.ruler) if each.key == key)


@pytest.fixture
def state():
    return State(example_case("strip"))


@pytest.mark.parametrize("value", [-1, float("nan"), "wide", None])
def test_a_refused_value_leaves_the_case_and_the_next_good_one_clears_the_message(state, value):
    before, width = state.case, setting(state, "scene_width")
    state.set(width, value)
    assert state.case is before
    assert "scene.width" in state.problem.message
    state.set(width, 4.0)
    assert state.problem is None
    assert state.case is before


def test_frequency_moves_the_wavelength_but_not_the_body_nor_the_sliders(state):
    state.use_unit("cm")
    scene, span = state.case.scene, setting(state, "scene_width").slider
    frequency = setting(state, "wave_frequency")
    assert frequency.unit == "GHz"
    state.set(frequency, 10)
    assert state.case.wavelength == pytest.approx(2.99792458)
    assert (state.case.scene, setting(state, "scene_width").slider) == (scene, span)


def test_a_change_of_unit_keeps_the_physics_and_takes_the_pin_along(state):
    state.use_unit("cm")
    state.set(setting(state, "wave_wavelength"), 2.0)
    before = ew.solve(state.case, "utd")
    state.pinned = (before,)
    for unit, width in (("mm", 40), (None, 2)):
        state.use_unit(unit)
        assert state.case.scene.width == pytest.approx(width)
        assert state.pinned[0].case == state.case
        np.testing.assert_allclose(ew.solve(state.case, "utd").field, before.field, atol=1e-9)


def test_another_scene_brings_its_example_unless_curves_are_pinned(state):
    state.use_scene("thick-screen")
    assert state.case == example_case("thick-screen")
    before = state.case
    state.pinned = (ew.solve(before, "go"),)
    state.use_scene("polygon")
    assert state.case == replace(before, scene=example_case("polygon").scene)


@pytest.mark.parametrize("scene", SCENES)
def test_every_source_and_scan_can_be_reached_and_sees_a_field(scene):
    for source in SCENES[scene].sources():
        for scan in SCENES[scene].scans():
            case = switching.with_scan(switching.with_source(example_case(scene), source), scan)
            assert case.scan.kind == scan
            assert case.source.kind == ("plane" if scan == "backscatter" else source)
            assert np.isfinite(ew.solve(case, "go").field).any()


def test_leaving_backscatter_finds_a_source_outside_the_body():
    table = switching.with_scan(example_case("wedge"), "backscatter").to_dict()
    case = ew.Case.from_dict(table | {"source": {"kind": "plane", "angle": 300}})
    assert 0 < switching.with_scan(case, "arc").source.angle < 270


@pytest.mark.parametrize("scene", SCENES)
def test_both_ends_of_every_slider_give_that_value_or_a_sentence(scene):
    scan = "line" if "line" in SCENES[scene].scans() else "cone"
    case = switching.with_scan(switching.with_unit(example_case(scene), "mm"), scan)
    for each in settings(case, case.wavelength):
        for end in each.slider or ():
            state = State(case)
            state.set(each, end)
            assert state.problem or each.read(state.case) == pytest.approx(end)


def test_a_method_that_is_not_in_the_table_still_differs_from_those_that_are():
    known = [method_style(name) for name in ew.methods(example_case("thick-screen"))]
    styles = [*known, method_style("moments")]
    assert len({(style.colour, style.dash) for style in styles}) == len(styles)
