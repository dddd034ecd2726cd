"""The numbers in the browser's plots are the library's, whatever the visitor does."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import edgewave as ew
from edgewave.case import ComposedScene
from edgewave.case.case import example_case
from edgewave.case.scans import SCANS
from edgewave.scenes import SCENES
from edgewave_app.session.switching import with_scan
from tests.cases import changed

FIRST = example_case("strip")


def test_plots_follow_wavelength_thickness_angle_and_boundary(visitor):
    visitor.sees_case(FIRST)
    expect(visitor.page.get_by_text("To add a measurement")).to_be_in_viewport()

    visitor.type("Wavelength", 1.3)
    case = replace(FIRST, wavelength=1.3)
    visitor.sees_case(case)
    visitor.type("Thickness", 0.4)
    visitor.control("Arrives from slider").press("ArrowRight")
    visitor.pick("Boundary", "hard · H pol. (TE)")
    case = changed(changed(case, "scene", thickness=0.4, boundary="hard"), "source", angle=56)
    visitor.sees_case(case)

    exact, utd = ew.solve(case, "exact"), ew.solve(case, "utd")
    visitor.sees("linear", "exact", exact.abscissa, "x")
    visitor.sees("difference", "utd", utd.level_db - exact.level_db)
    visitor.sees("polar", "exact", exact.level_db, "value")
    points = visitor.drawn("polar", "exact", "x") + 1j * visitor.drawn("polar", "exact", "y")
    np.testing.assert_allclose(
        points / abs(points), np.exp(1j * np.radians(exact.abscissa)), atol=1e-5
    )
    assert np.corrcoef(abs(points), exact.level_db)[0, 1] > 0.999999
    mean = np.abs(utd.level_db - exact.level_db).mean()
    assert visitor.number("utd") == pytest.approx(mean, abs=0.006)

    visitor.press("Scattered")
    visitor.press("Magnitude")
    visitor.sees("linear", "exact", np.abs(exact.scattered))
    visitor.press("Phase")

    def phase_has_no_vertical_joins():
        drawn = visitor.drawn("linear", "exact")
        phase = np.angle(exact.scattered, deg=True)
        np.testing.assert_allclose(drawn[~np.isnan(drawn)], phase, atol=1e-3)
        assert np.nanmax(np.abs(np.diff(drawn))) < 180 < np.abs(np.diff(phase)).max()

    visitor.until(phase_has_no_vertical_joins)


def test_curves_follow_a_slider_before_it_is_let_go(visitor):
    box = visitor.control("Arrives from slider").bounding_box()
    mouse, y = visitor.page.mouse, box["y"] + box["height"] / 2
    mouse.move(box["x"] + 0.2 * box["width"], y)
    mouse.down()
    mouse.move(box["x"] + 0.7 * box["width"], y, steps=25)
    angle = float(visitor.control("Arrives from").input_value())
    assert 230 < angle < 270
    visitor.sees_case(changed(FIRST, "source", angle=angle))
    mouse.up()


@pytest.mark.slow
def test_every_scene_and_scan_is_drawn_and_fits_the_first_screen(visitor):
    for kind, scene in SCENES.items():
        visitor.pick("Scene", scene.title)
        visitor.links_to(lambda case, kind=kind: case.scene.kind == kind)
        visitor.press("Reset")  # or it would keep the wave of the scene before
        case = example_case(kind)
        visitor.sees_case(case, ["utd" if "utd" in ew.methods(case) else "exact"])
        if not isinstance(case.scene, ComposedScene):
            expect(visitor.control("Points slider")).to_be_in_viewport(ratio=1)
    visitor.pick("Scene", "Wedge")
    visitor.sees_case(example_case("wedge"))
    case = example_case("wedge")
    for kind in ("line", "points", "far-field", "backscatter"):
        visitor.pick("Scan", SCANS[kind].title)
        case = with_scan(case, kind)
        visitor.sees_case(case)
    expect(visitor.control("Arrives from")).to_have_count(0)
    assert visitor.page.evaluate("document.documentElement.scrollHeight") <= 768


def test_real_units_a_typed_frequency_and_the_files_that_leave(visitor):
    visitor.pick("Lengths in", "m")
    visitor.pick("Wave", "sound")
    expect(visitor.control("Frequency")).to_have_value("343")
    visitor.type("Frequency", 171.5)
    visitor.type("Radius", 45)  # beyond its slider
    case = changed(replace(FIRST, wavelength=2, unit="m", wave_speed=343), "scan", radius=45)
    visitor.sees_case(case)
    expect(visitor.control("Wavelength")).to_have_value("2")
    expect(visitor.page.get_by_text("may be too coarse")).to_have_count(0)
    assert ew.load_case(visitor.export("Case as TOML")) == case

    rows = csv.DictReader(visitor.export("Curves as CSV").read_text().splitlines())
    field = [complex(float(row["re"]), float(row["im"])) for row in rows if row["curve"] == "exact"]
    np.testing.assert_allclose(field, ew.solve(case).field, atol=1e-9)

    visitor.type("Points", 50)
    expect(visitor.page.get_by_text("may be too coarse")).to_be_visible()
