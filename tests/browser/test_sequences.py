"""Ordinary sequences of use, in which each control must do what it says."""

import numpy as np
import pytest
from playwright.sync_api import expect

from edgewave.case.case import example_case
from tests.browser.driver import running_server

VERTICES = "Vertices (x, y in λ)"


@pytest.mark.slow
def test_the_sources_polar_angle_and_the_cones_are_two_controls(visitor):
    visitor.pick("Scene", "Angular sector (3-D)")
    visitor.pick("Scan", "Cone")
    before = visitor.links_to(lambda case: case.scan.kind == "cone")
    source, cone = visitor.page.get_by_role("textbox", name="θ").all()
    for box, value in ((source, "33"), (cone, "71")):
        box.fill(value)
        box.press("Tab")
    case = visitor.links_to(lambda case: case.scan.theta == 71)
    assert (case.source.theta, case.source.phi) == (33, before.source.phi)
    visitor.pick("Scene", "Wedge")
    expect(visitor.select("Scan")).to_contain_text("Far field")


@pytest.mark.slow
def test_undo_takes_back_the_last_change_alone_and_never_the_text_of_a_box(visitor):
    visitor.pick("Scene", "Polygon")
    visitor.sees_case(example_case("polygon"))
    visitor.type(VERTICES, "0, 1\n2, -1\n-1, -1")
    visitor.control("Wavelength").select_text()
    visitor.control("Wavelength").press_sequentially("1.5\n")
    typed = visitor.links_to(lambda case: case.wavelength == 1.5)
    visitor.drag("Line source", 10, 40)
    visitor.links_to(lambda case: case.source != typed.source)
    visitor.page.keyboard.press("Control+z")
    visitor.links_to(lambda case: case == typed)

    visitor.control(VERTICES.replace("λ", "λ₀")).press_sequentially("9, 9\n")
    visitor.page.keyboard.press("Control+z")
    expect(visitor.control(VERTICES.replace("λ", "λ₀"))).to_have_value("0, 1\n2, -1\n-1, -1")
    visitor.control("Radius").click()
    expect(visitor.control("Wavelength")).to_have_value("1.5")
    visitor.sees_case(typed)


@pytest.mark.slow
def test_a_typed_frequency_outlasts_a_change_of_wave_and_of_scene_and_boxes_take_units(visitor):
    visitor.pick("Lengths in", "m")
    visitor.type("Frequency", 500)
    visitor.pick("Wave", "sound")
    visitor.links_to(lambda case: case.frequency == pytest.approx(500))
    visitor.pick("Scene", "Thick screen")
    case = visitor.links_to(lambda case: case.scene.kind == "thick-screen")
    assert (case.unit, case.frequency, case.wavelength) == pytest.approx(("m", 500, 343 / 500))
    expect(visitor.control("Frequency")).to_have_value("500")

    visitor.type("Thickness", "3 cm")
    visitor.type("Frequency", "1,5 kHz")
    case = visitor.links_to(lambda case: case.frequency == pytest.approx(1500))
    assert case.scene.thickness == 0.03
    visitor.type("Thickness", "3 Hz")
    expect(visitor.message).to_contain_text("Thickness cannot be in 'Hz'")


@pytest.mark.slow
def test_a_method_that_gives_no_field_at_some_points_never_gets_the_smaller_mean(visitor):
    visitor.pick("Lesson", "Capolino: the plate's corner")
    expect(visitor.figure("utd")).to_contain_text("∞ dB no field at 218 of 361 points")
    visitor.press("Next")
    expect(visitor.figure("utd")).to_contain_text("3.48 dB mean")


@pytest.mark.slow
def test_a_ray_that_flips_its_sign_on_a_boundary_is_drawn_without_a_null(visitor):
    visitor.pick("Lesson", "GO, GTD, UTD, exact")
    for _ in range(4):
        visitor.press("Next")
    expect(visitor.page.locator("h3.step")).to_contain_text("5 of 6")

    def check():
        angles, levels = (visitor.drawn("parts", "edge 1", column) for column in "xy")
        for boundary in (120, 240):
            sides = levels[angles == boundary]
            assert len(sides) == 2
            np.testing.assert_allclose(sides, 20 * np.log10(0.5), atol=1.5)

    visitor.until(check)


@pytest.mark.slow
def test_what_is_dropped_where_it_cannot_be_goes_back_and_is_named_as_on_the_map(visitor):
    visitor.pick("Scene", "Polygon")
    visitor.sees_case(case := example_case("polygon"))
    source, corner = (
        visitor.control(label).bounding_box() for label in ("Line source", "Vertex 3")
    )
    visitor.drag("Line source", corner["x"] - source["x"], corner["y"] - source["y"] + 25)
    expect(visitor.message).to_contain_text("Nothing changed: Source x = ")
    visitor.sees_case(case)
    visitor.type(VERTICES, "0, 0\n1, 1\n1, 0\n0, 1")
    expect(visitor.message).to_contain_text("from vertex 1 meets the side from vertex 3")
    expect(visitor.control(VERTICES)).to_have_value("0, 0\n1, 1\n1, 0\n0, 1")
    visitor.press("Undo")
    visitor.sees_case(example_case("strip"))


@pytest.mark.slow
def test_a_longer_list_of_vertices_keeps_each_sides_boundary(visitor):
    visitor.pick("Scene", "Polygon")
    visitor.pick("Boundary", "one for each side")
    visitor.type("Sides", "soft, hard")
    expect(visitor.message).to_contain_text("2 entries for 3 sides")
    expect(visitor.control("Sides")).to_have_value("soft, hard")
    visitor.type("Sides", "soft, hard, black")
    visitor.type(VERTICES, "-1.5, -1\n2, -1\n2, 1\n0, 1.5")
    expect(visitor.control("Sides")).to_have_value("soft, hard, hard, black")


@pytest.mark.slow
def test_a_range_in_degrees_does_not_outlive_its_scan_and_no_box_cuts_off_its_number(visitor):
    visitor.pick("Mean over", "a range")
    expect(visitor.control("From")).to_be_visible()
    visitor.pick("Scan", "Line")
    expect(visitor.select("Mean over")).to_have_value("the shadow")
    visitor.type("Thickness", "-0.00162561")
    visitor.type("Start x", "-0.00162561")
    visitor.links_to(lambda case: case.scan.kind == "line" and case.scan.start[0] == -0.00162561)
    assert visitor.control("Start x").evaluate("(box) => box.scrollWidth <= box.clientWidth")


@pytest.mark.slow
def test_the_plate_steps_aside_for_another_scan_and_reset_keeps_to_the_scene_on_show(
    measurements, visit, tmp_path
):
    with running_server(tmp_path / "log", "--data", measurements) as address:
        visitor = visit(address)
        page = visitor.page
        visitor.pick("Lengths in", "cm")
        visitor.links_to(lambda case: case.unit == "cm")
        expect(visitor.figure("measured")).to_be_visible()
        expect(page.get_by_text("nominal")).to_have_count(0)

        visitor.press("Light it from one angle")
        visitor.type("Arrives from", 60)
        visitor.links_to(lambda case: (case.scan.kind, case.source.angle) == ("far-field", 60))
        expect(page.get_by_text("steps aside")).to_contain_text("Plate, 7 GHz, V")
        expect(page.get_by_text("steps aside")).not_to_contain_text("scan.kind")
        expect(visitor.message).to_have_count(0)
        visitor.press("Reset")
        expect(visitor.figure("measured")).to_be_visible()

        visitor.pick("Scene", "Wedge")
        visitor.pick("Scene", "Strip")
        visitor.type("Width", 2)
        visitor.links_to(lambda case: case.scene.values().get("width") == 2)
        visitor.press("Reset")
        visitor.sees_case(example_case("strip"))
        page.close()


@pytest.mark.slow
def test_on_a_projector_a_lessons_map_is_large_and_shows_the_waves_in_the_shadow(visitor):
    visitor.press("Present")
    visitor.pick("Lesson", "GO, GTD, UTD, exact")
    expect(visitor.page.get_by_role("button", name="Upload a measurement")).to_be_hidden()
    stage = visitor.page.locator("#map .stage")
    assert stage.bounding_box()["width"] > 0.38 * 1366

    def shadow_has_red_and_blue():
        # A row through the deep shadow, from under the edge to the right.
        row = stage.locator(".field").evaluate(
            "(c) => [...c.getContext('2d').getImageData(c.width / 2, 0.62 * c.height, 150, 1).data]"
        )
        redness = np.subtract(row[0::4], row[2::4])
        assert redness.max() > 60 and redness.min() < -60

    visitor.until(shadow_has_red_and_blue)
