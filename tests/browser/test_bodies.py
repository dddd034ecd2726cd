"""The tabs of current, loss and series, on the strip."""

from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import edgewave as ew
from edgewave.results.convergence import convergence_of
from edgewave_app.features.current.bodies import TOLERANCE
from tests.cases import arc, case, changed, plane, strip

THICK = case(strip(1.5, 0.15, "hard"), plane(45), arc(2, count=37))
THIN = changed(THICK, "scene", thickness=0)


@pytest.mark.slow
def test_currents_and_losses_of_the_thick_strip_stand_beside_the_thin_ones(visitor):
    visitor.open_case(THICK)
    visitor.press("Current")
    thick, thin = (ew.surface_current(each, tolerance=TOLERANCE) for each in (THICK, THIN))
    levels = [20 * np.log10(np.abs(each.current)) for each in (thick, thin)]
    visitor.sees("current", "This body", levels[0])
    visitor.sees("current", "Thin model", np.insert(levels[1], len(levels[1]) // 2, np.nan))
    assert len(visitor.drawn("current", "skin", "value")) == sum(map(len, levels))

    visitor.press("Loss")
    visitor.pick("Metal", "brass")
    table = visitor.page.locator("table.numbers:not(.stale)")
    expect(table).to_contain_text("7.466" + "7.372")
    widths = [each.absorption_width("brass", frequency=1e10) for each in (thick, thin)]
    expect(table).to_contain_text(f"{widths[0]:#.4g}{widths[1]:#.4g}")
    visitor.sees("loss", "Thick strip", 0.5 * np.linspace(0, 1, 17) ** 2, "x")
    drawn = visitor.drawn("loss", "Thick strip")
    np.testing.assert_allclose(drawn[[0, -1]] / widths[1], [1, 8.9952 / 7.3721], rtol=1e-4)

    visitor.pick("Boundary", "soft · E pol. (TM)")
    expect(table).to_contain_text("diverges")
    visitor.sees("loss", "Thin model", [])


@pytest.mark.slow
def test_the_thickness_slider_reaches_the_thin_strip_and_its_series(visitor):
    visitor.open_case(replace(THICK, wavelength=2.0))
    expect(visitor.page.get_by_role("button", name="Series", exact=True)).to_have_count(0)
    visitor.control("Thickness slider").press("Home")
    thin = replace(THIN, wavelength=2.0)
    visitor.sees_case(thin)
    visitor.press("Series")
    visitor.type("Point of the scan", 50)
    steps = convergence_of(thin, 5)
    visitor.sees("series", "Partial sums", np.abs(steps.partial_sums))
    visitor.sees("series", "Shanks", np.abs(steps.transformed))
    last_button = visitor.page.get_by_role("button", name="Phase", exact=True).bounding_box()
    figures = visitor.page.locator(".figures").bounding_box()
    assert last_button["x"] + last_button["width"] <= figures["x"] + figures["width"] + 1
