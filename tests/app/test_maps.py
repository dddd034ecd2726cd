import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.results.overlays import at_point
from edgewave.scenes import SCENES
from edgewave_app.features.lessons.lesson import shipped_lessons
from edgewave_app.features.map import dragging
from edgewave_app.features.map.colours import scales
from edgewave_app.features.map.drawing import scan_drawing, scene_drawing
from edgewave_app.features.map.image import MapPlan, map_image
from edgewave_app.features.map.refining import PUT_OFF, Refining
from edgewave_app.features.map.window import Window, is_turned, mapped_case, window_of
from edgewave_app.features.theory.pages import theory_html
from edgewave_app.jobs.scheduler import CROWD
from tests import cases
from tests.app import by_hand
from tests.cases import changed

WINDOW = Window((-3, 5), (-2, 2))


def plan(case, shows="wave", method="exact", part="total", window=WINDOW):
    return MapPlan(mapped_case(case, window), shows, method, part)


def test_an_image_has_rows_of_rising_y_and_no_field_in_the_body():
    case = example_case("wedge")
    values = map_image(plan(case, part="scattered"), 200).values
    assert values.shape == (10, 20)
    assert np.isnan(values[0, -1])
    assert values[-1, 0] == pytest.approx(ew.solve(at_point(case, -3 + 2j)).scattered[0], abs=2e-3)


def test_the_contours_of_the_error_lie_where_the_error_has_their_value():
    case = example_case("wedge")
    image = map_image(plan(case, "error", "gtd"), 20_000)
    for level, lines in zip((0.01, 0.1), image.contours, strict=True):
        on_line = cases.case(
            case.scene.to_dict(), cases.plane(50), cases.points(max(lines, key=len))
        )
        gaps = np.abs(ew.solve(on_line, "gtd").field - ew.solve(on_line).field)
        assert np.nanmedian(gaps) == pytest.approx(level, rel=0.02)


def test_waves_too_fine_for_the_grid_are_never_drawn_as_waves():
    case = example_case("wedge")
    assert scales(map_image(plan(case), 900))["still"]["kind"] == "wave"
    coarse = scales(map_image(plan(case), 200))
    assert coarse["still"]["kind"] == "level" and "moving" not in coarse


def test_a_body_too_large_for_exact_is_mapped_by_rays_and_says_so():
    image = map_image(plan(changed(example_case("strip"), "scene", width=1e5)), 100)
    assert image.method == "utd" and "exact is refused" in image.notes[0]


def test_a_coarse_image_follows_the_case_and_a_fine_one_waits_for_it_to_rest():
    loop, pool = by_hand.Loop(), by_hand.Pool(pickles=True)
    images, sizes = Refining(pool, loop, lambda: None), []
    for angle in (30, 40):
        images.ask(plan(changed(example_case("wedge"), "source", angle=angle)), (300, 150))
        assert images.stale
        loop.timers.pop()()
        pool.run()
        loop.run()
        sizes.append(images.outcome.values.size)
        assert images.refining and not images.stale and not pool.jobs
    loop.let_time_pass()
    pool.run()
    loop.run()
    assert images.outcome.values.size > 4 * max(sizes) and not images.refining
    assert images.outcome.plan.case.source.angle == 40


def test_in_a_crowd_the_coarse_image_comes_at_once_and_the_fine_one_after_a_long_rest():
    loop, pool = by_hand.Loop(), by_hand.Pool(pickles=True)
    loop.others_at_work, images, refined = CROWD, Refining(pool, loop, lambda: None), []
    images.ask(plan(example_case("wedge")), (300, 150))
    for _ in range(len(PUT_OFF) + 2):
        loop.let_time_pass()
        pool.run()
        loop.run()
        assert not images.stale
        refined.append(not images.refining)
    assert not any(refined[: len(PUT_OFF)]) and refined[-1]


@pytest.mark.parametrize("kind", SCENES)
def test_the_first_window_holds_the_scan_and_every_method_has_its_theory(kind):
    case = example_case(kind)
    window = window_of(case, (400, 300))
    x, y = np.array([point for point in scan_drawing(case)["points"] if point]).T
    assert window.x[0] < x.min() and x.max() < window.x[1]
    assert window.y[0] < y.min() and y.max() < window.y[1]
    assert scene_drawing(case, window).key
    assert all("<svg" in theory_html(case, method) for method in ew.methods(case))


def test_the_plate_is_drawn_only_on_the_side_of_the_cut_that_it_covers():
    case = example_case("sector")
    [line] = scene_drawing(case, WINDOW).lines
    assert np.ravel(line["points"]) == pytest.approx([0, 0, 5, 0], abs=0.02)
    assert not scene_drawing(changed(case, "scan", azimuth=120), Window((1, 2), (-1, 1))).lines


def test_adding_and_deleting_a_vertex_keeps_each_sides_boundary():
    scene = cases.polygon([0, 2, 2j, 0], ["soft", "hard", "black"])
    triangle = cases.case(scene, cases.plane(0), cases.arc(3))
    split = dragging.edited(triangle, {"kind": "split", "index": 1})
    assert split.scene.vertices == ((0, 0), (2, 0), (1, 1), (0, 2))
    assert split.scene.boundary == ("soft", "hard", "hard", "black")
    assert (
        dragging.edited(split, {"kind": "remove", "index": 2}).scene.outline()
        == triangle.scene.outline()
    )
    with pytest.raises(ew.InputError, match="three vertices"):
        dragging.edited(triangle, {"kind": "remove", "index": 0})
    with pytest.raises(ew.InputError, match="cross"):
        dragging.edited(split, {"kind": "vertex", "index": 2, "at": [-1, 1]})


def test_the_ridges_experiment_is_framed_above_level_ground():
    case = shipped_lessons()["erricolo"].steps[3].snapshot.case
    window = window_of(case, (700, 240))
    assert is_turned(case) and window.size.imag < 300
    assert -0.1 * window.size.real < window.x[0] < 0
