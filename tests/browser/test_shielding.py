"""The pin, the ray parts and the sweep, on the thick screen."""

from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.case.scans import Grid
from edgewave_app.session import switching
from edgewave_app.session.scanning import curve_case
from tests.cases import changed

HARD = changed(example_case("thick-screen"), "scan", start=-85, stop=95, count=37)
SOFT = changed(HARD, "scene", top="soft")
ANGLES = HARD.scan.abscissa()
# The ray from the source over the first edge meets the arc at 29.1°.
SHADOW = ANGLES < 29


def gain(hard, soft, method):
    return ew.solve(hard, method).level_db - ew.solve(soft, method).level_db


def pin_hard_then_soften(visitor):
    visitor.open_case(HARD)
    visitor.press("Pin these curves")
    visitor.sees("linear", "pinned exact", ew.solve(HARD).level_db)
    visitor.pick("Top", "soft · E pol. (TM)")
    visitor.sees_case(SOFT)


@pytest.mark.slow
def test_a_pin_gives_the_extra_shielding_and_says_over_which_angles(visitor):
    pin_hard_then_soften(visitor)
    visitor.sees("linear", "pinned exact", ew.solve(HARD).level_db)
    extra = gain(HARD, SOFT, "exact")
    expect(visitor.figure("extra shielding")).to_contain_text(
        f"{extra[SHADOW].mean():+.1f} dB mean, −85° to 25°"
    )

    visitor.pick("Mean over", "a range")
    expect(visitor.control("To")).to_have_value("25")
    visitor.type("To", -25)
    expect(visitor.figure("extra shielding")).to_contain_text("−85° to −25°")
    assert visitor.number("extra shielding") == pytest.approx(
        extra[ANGLES <= -25].mean(), abs=0.051
    )

    visitor.press("Unpin")
    visitor.sees("linear", "pinned exact", [])

    assert visitor.page.evaluate("Bokeh.documents[0].get_model_by_name('parts')") is None
    visitor.press("Ray parts")
    parts = ew.solve(SOFT, "utd").parts
    with np.errstate(divide="ignore"):
        for name in ("direct", "edge 1", "edges 1→2"):
            visitor.sees("parts", name, 20 * np.log10(np.abs(parts[name])))
        visitor.tick("edges 1→2", False)
        visitor.sees("parts", "edges 1→2", [])
        visitor.sees("parts", "rest", 20 * np.log10(np.abs(parts["edges 1→2"])))


@pytest.mark.slow
def test_the_curves_of_a_grid_can_be_pinned(visitor):
    visitor.pick("Scan", Grid.title)
    row = curve_case(switching.with_scan(example_case("strip"), Grid.kind))
    visitor.sees_case(row)
    visitor.press("Pin these curves")
    visitor.sees("linear", "pinned exact", ew.solve(row).level_db)


@pytest.mark.slow
def test_a_sweep_plots_a_figure_against_a_setting_and_the_latest_wins(visitor):
    pin_hard_then_soften(visitor)
    visitor.tick("Exact", False)
    visitor.press("Sweep")
    visitor.type("Steps", 400)  # superseded long before it is done
    expect(visitor.page.get_by_text("of 400")).to_be_visible()
    for label, value in {"Steps": 3, "First": 0.2, "Last": 0.6}.items():
        visitor.type(label, value)
    cases = [changed(SOFT, "scene", thickness=thickness) for thickness in (0.2, 0.4, 0.6)]
    visitor.sees("sweep", "utd", [np.nanmean(gain(HARD, case, "utd")[SHADOW]) for case in cases])
    low, high = visitor.page.evaluate(
        "() => { const { start, end } = Bokeh.documents[0].get_model_by_name('sweep').y_range;"
        " return [start, end] }"
    )
    assert low < visitor.drawn("sweep", "utd").min() < visitor.drawn("sweep", "utd").max() < high

    visitor.pick("Lengths in", "m")
    visitor.pick("Against", "Frequency")
    expect(visitor.control("Last")).to_have_value("600")
    wavelengths = 299.792458 / np.array([150, 375, 600])
    gains = [
        gain(replace(HARD, wavelength=w), replace(SOFT, wavelength=w), "utd") for w in wavelengths
    ]
    visitor.sees("sweep", "utd", [each[SHADOW].mean() for each in gains])
    visitor.sees("sweep", "utd", [150.0, 375.0, 600.0], "x")


@pytest.mark.slow
def test_a_map_of_two_settings_can_be_cancelled_and_is_usable_on_a_phone(visitor):
    visitor.open_case(HARD)
    visitor.press("Sweep")
    visitor.type("Steps", 400)
    visitor.pick("And", "Radius")
    expect(visitor.page.get_by_text("of 6,000…")).to_be_visible()
    visitor.press("Cancel")
    expect(visitor.page.get_by_text("Cancelled at step")).to_be_visible()
    visitor.press("Resume")
    expect(visitor.page.get_by_text("of 6,000…")).to_be_visible()

    visitor.page.set_viewport_size({"width": 390, "height": 800})
    visitor.pick("By", "UTD")
    visitor.pick("Plot", "Peak level")
    typed = {"Steps": 3, "First": 0.2, "Last": 0.6, "Lowest": 3, "Highest": 4, "Steps up": 2}
    for label, value in typed.items():
        visitor.control(label).click()
        visitor.type(label, value)
    values = {"scan.radius": [3, 4], "scene.thickness": [0.2, 0.4, 0.6]}
    peaks = np.nanmax(ew.sweep(HARD, values, method="utd").level_db, axis=-1)
    visitor.sees("sweep", "cells", peaks.ravel(), "z")
    visitor.sees("sweep", "cells", [0.1, 0.3, 0.5] * 2, "left")
    visitor.sees("sweep", "cells", [2.5] * 3 + [3.5] * 3, "bottom")
    expect(visitor.page.get_by_role("button", name="Cancel")).to_be_hidden()
