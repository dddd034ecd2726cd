"""Ordinary sequences of use, in which each control must do what it says."""

import numpy as np
import pytest
from playwright.sync_api import expect

from edgewave.case.case import example_case

VERTICES = "Vertices (x, y in λ)"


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


def test_undo_takes_back_the_last_change_alone_and_never_the_text_of_a_box(visitor):
    visitor.pick("Scene", "Polygon")
    visitor.sees_case(example_case("polygon"))
    visitor.type(VERTICES, "0, 1\n2, -1\n-1, -1")
    visitor.control("Wavelength").select_text()
    visitor.control("Wavelength").press_sequentially("1.5\n")
    typed = visitor.links_to(lambda case: case.wavelength == 1.5)
    visitor.page.wait_for_timeout(800)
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


def test_a_method_that_gives_no_field_at_some_points_never_gets_the_smaller_mean(visitor):
    visitor.pick("Lesson", "Capolino: the plate's corner")
    expect(visitor.figure("utd")).to_contain_text("∞ dB no field at 218 of 361 points")
    visitor.press("Next")
    expect(visitor.figure("utd")).to_contain_text("3.48 dB mean")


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
