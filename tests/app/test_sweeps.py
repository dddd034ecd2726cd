"""The figures of a curve, and sweeps of them."""

from dataclasses import replace

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.case.scans import FarField
from edgewave.results import metrics
from edgewave.scenes import SCENES
from edgewave_app.features.sweep.plan import LEVEL, Plan, SweptAxis
from edgewave_app.features.sweep.sweeper import Sweeper
from edgewave_app.session import switching
from edgewave_app.session.case_values import case_values
from edgewave_app.session.region import Region, spans
from edgewave_app.ui.plots.thinning import MOST_DRAWN, drawn_points
from tests.app import by_hand


@pytest.mark.parametrize(
    "scene",
    [k for k in SCENES if SCENES[k].dimensions == 2 and "go" in ew.methods(example_case(k))],
)
@pytest.mark.parametrize(
    ("source", "scan"), [("line", "arc"), ("plane", "arc"), ("line", "far-field")]
)
def test_the_shadow_is_where_geometrical_optics_has_no_direct_ray(scene, source, scan):
    case = switching.with_scan(switching.with_source(example_case(scene), source), scan)
    # Off the whole degrees, on which a boundary may lie.
    case = replace(case, scan=replace(case.scan, start=0.137, stop=359.137, count=360))
    result = ew.solve(case, "go")
    direct = result.parts["direct"] + (metrics.free_field(result) if scan == "far-field" else 0)
    assert metrics.shadow(case).any()
    np.testing.assert_array_equal(metrics.shadow(case), np.abs(direct) < 1e-12)


def test_a_plane_wave_leaves_a_shadow_at_infinity_only_behind_an_unbounded_body():
    scan = FarField(start=0.5, stop=359.5, count=360)
    wedge = replace(example_case("wedge"), scan=scan)
    assert spans(wedge, metrics.shadow(wedge)) == "230.5° to 269.5°"
    assert not metrics.shadow(replace(example_case("strip"), scan=scan)).any()


def test_shielding_far_away_is_the_limit_of_that_on_a_large_arc():
    near = example_case("thick-screen")
    near = replace(near, scan=replace(near.scan, radius=1e5, start=-80, stop=10, count=10))
    far = replace(near, scan=FarField(start=-80, stop=10, count=10))
    figures = [metrics.shielding_db(ew.solve(c, "utd"), metrics.shadow(c)) for c in (near, far)]
    assert figures[0] > 10
    assert figures[1] == pytest.approx(figures[0], abs=0.01)


def test_a_weaker_source_is_not_extra_shielding():
    near = example_case("ridge").replace({"scene.height": 1e-3, "source.x": 0, "source.y": 10})
    weaker, result = ew.solve(near.replace({"source.y": 1000})), ew.solve(near)
    assert (result.level_db - weaker.level_db).mean() > 19
    everywhere = np.ones(len(result.field), bool)
    assert metrics.extra_shielding_db(weaker, result, everywhere) == pytest.approx(0, abs=0.01)


def test_a_range_of_angles_is_found_a_turn_away():
    case = example_case("strip")
    assert spans(case, Region("range", -85, -25).mask(case)) == "275° to 335°"


def test_thinning_a_long_curve_keeps_its_peak_its_null_and_its_gap():
    values = np.sin(np.linspace(0, 50, 200_000))
    values[[777, 50_001, 123_456]] = 9, -9, np.nan
    kept = drawn_points(values)
    assert len(kept) <= MOST_DRAWN + 2
    assert {777, 50_001, 123_456} <= set(kept)


def axis(path, steps):
    [value] = (each for each in case_values(example_case("wedge")) if each.path == path)
    return SweptAxis(value, tuple(steps))


def plan(*angles):
    axes = (axis("scene.exterior_angle", angles),)
    return Plan(example_case("wedge"), axes, LEVEL, ("utd",), position=20.0)


def test_a_superseded_sweep_stops_and_an_impossible_step_leaves_a_gap():
    loop, workers, reports = by_hand.Loop(), by_hand.workers(), []
    sweeper = Sweeper(workers, loop, reports.append)
    sweeper.start(plan(100.0, 110.0, 120.0))
    workers.background.run()
    second = plan(30.0, 200.0, 270.0)  # the wave would come from inside the first of these
    sweeper.start(second)
    by_hand.settle(loop, workers)
    assert [report.plan for report in reports] == [second] * 3
    [levels] = reports[-1].figures
    assert np.isnan(levels[0])
    assert "inside the wedge" in reports[-1].refusals[0]
    assert levels[2] == ew.solve(example_case("wedge"), "utd").level_db[40]


def test_a_cancelled_map_goes_on_where_it_was_and_changes_both_settings_at_once():
    case = example_case("wedge")
    case = replace(case, source=replace(case.source, angle=260))
    # Opening the wedge alone, or turning the wave alone, would put the source inside the body.
    second = axis("source.angle", np.linspace(10, 300, 30))
    both = replace(plan(200.0, 310.0), case=case, axes=(*plan(200.0, 310.0).axes, second))
    loop, workers, reports = by_hand.Loop(), by_hand.workers(), []

    def report(progress):
        reports.append(progress)
        if len(reports) == 1:
            sweeper.cancel()

    sweeper = Sweeper(workers, loop, report)
    sweeper.start(both)
    by_hand.settle(loop, workers)
    assert len(reports) == 1
    assert not reports[0].finished
    sweeper.start(both)
    by_hand.settle(loop, workers)
    assert reports[-1] is reports[0]
    assert sorted(reports[-1].done) == list(np.ndindex(2, 30))
    values = {each.value.path: each.steps for each in both.axes}
    expected = ew.sweep(case, values, method="utd").level_db[..., 40]
    np.testing.assert_array_equal(reports[-1].figures[0], expected)
    assert np.isnan(expected).sum() == len(reports[-1].refusals) == 10
