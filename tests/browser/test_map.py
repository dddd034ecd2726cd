import numpy as np
import pytest
from playwright.sync_api import expect

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.case.case_files import format_case
from edgewave.results.overlays import at_point
from tests.cases import changed

_IMAGE = """() => {
    const map = [...Bokeh.documents[0].all_models].find((model) => model.properties.drawing)
    return [JSON.parse(map.legend), Array.from(new Float32Array(map.values), (value) => value || 0)]
}"""
_PIXELS = (
    """(canvas) => Array.from(canvas.getContext("2d").getImageData(0, 20, canvas.width, 1).data)"""
)


def finished_map(visitor):
    expect(visitor.page.locator("#map .status")).to_contain_text("lengths in")
    legend, values = visitor.page.evaluate(_IMAGE)
    return legend, np.array(values).view(complex).reshape(-1, legend["columns"])


def sees_the_linked_case_once(visitor, holds):
    def check():
        assert holds(visitor.linked().case)

    visitor.until(check)
    visitor.until(lambda: visitor.shows_now(visitor.linked().case))
    return visitor.linked().case


def test_dragging_and_the_keyboard_change_the_source_the_vertices_and_the_curves(visitor):
    visitor.drag("Direction of incidence", -150, 30)
    sees_the_linked_case_once(visitor, lambda case: 100 < case.source.angle < 170)

    visitor.pick("Scene", "Polygon")
    visitor.sees_case(example_case("polygon"))
    visitor.drag("Line source", 10, 80)
    moved = sees_the_linked_case_once(visitor, lambda case: case.source.y < 0)
    visitor.control("Line source").press("ArrowLeft")
    sees_the_linked_case_once(visitor, lambda case: case.source.x < moved.source.x)

    visitor.drag("Add a vertex on side 1", 0, 25)
    sees_the_linked_case_once(visitor, lambda case: case.scene.vertices[1][1] < -1.3)
    visitor.control("Vertex 2").press("Delete")
    sees_the_linked_case_once(visitor, lambda case: case.scene == moved.scene)


@pytest.mark.slow
def test_the_wave_plays_while_the_websocket_is_silent(visitor):
    finished_map(visitor)
    canvas = visitor.page.locator("#map .field")
    visitor.page.wait_for_timeout(1000)
    before, messages = canvas.evaluate(_PIXELS), len(visitor.messages)
    assert messages
    visitor.press("Play")
    for _ in range(3):

        def has_moved(old=before):
            assert np.abs(np.subtract(canvas.evaluate(_PIXELS), old)).mean() > 10

        visitor.until(has_moved)
        before = canvas.evaluate(_PIXELS)
    assert len(visitor.messages) == messages


def test_the_map_holds_the_librarys_field_and_is_computed_again_for_a_zoom(visitor):
    case, widths = example_case("strip"), []
    for _ in range(2):

        def check():
            legend, values = finished_map(visitor)
            x0, x1, _, y1 = legend["window"]
            assert not widths or x1 - x0 < 0.7 * widths[0]
            truth = ew.solve(at_point(case, complex(x0, y1))).field[0]
            assert abs(values[-1, 0] - truth) < 3e-3
            widths.append(x1 - x0)

        visitor.until(check)
        visitor.press("Zoom in")


@pytest.mark.slow
def test_the_probe_lists_the_field_and_a_hovered_point_is_marked(visitor):
    visitor.press("Probe")
    exact = visitor.page.locator(".rays:not(.stale) tr", has_text="Exact")
    expect(exact).to_be_visible()

    def linked_probe():
        probe = visitor.linked().view.get("probe")
        assert probe
        return complex(*probe)

    point = visitor.until(linked_probe)
    level = ew.solve(at_point(example_case("strip"), point)).level_db[0]
    expect(exact).to_contain_text(f"{level:.1f}".replace("-", "−"))

    box = visitor.page.locator("#polar").bounding_box()
    visitor.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 4, steps=3)

    def marks_the_top_of_the_scan():
        marked = visitor.page.locator("#map .stage").get_attribute("data-hovered")
        assert marked
        np.testing.assert_allclose(np.array(marked.split(","), float), [0, 5], atol=0.4)

    visitor.until(marks_the_top_of_the_scan)


@pytest.mark.slow
def test_a_grid_case_sets_the_maps_window_and_is_kept(visitor):
    grid = dict(kind="grid", x=[-1, 7], y=[1, 2], nx=30, ny=20)
    case = ew.Case.from_dict(
        changed(example_case("strip"), "scene", width=2).to_dict() | {"scan": grid}
    )
    visitor.upload("Open", "case.json", format_case(case, ".json").encode())
    expect(visitor.control("Columns")).to_have_value("30")

    def check():
        assert finished_map(visitor)[0]["window"][:2] == [-1, 7]
        assert visitor.linked().case == case

    visitor.until(check)
