"""The pulse on the map, and the sounds of the Spectrum tab."""

import pytest
from playwright.sync_api import expect

import edgewave as ew

CORNER = ew.Case(
    0.7, ew.Wedge(270, "hard", "hard"), ew.PointSource(2, 1, 0), ew.Arc(3, 0, 270, 91), "m", 343
)


@pytest.mark.slow
def test_a_pulse_can_be_scrubbed_and_a_sound_played(visitor):
    visitor.open_case(CORNER)
    visitor.pick("Map", "Pulse")
    scrub, field = visitor.control("Time of the pulse"), visitor.page.locator("canvas.field")
    pictures, times = set(), set()
    for share in ("0.15", "0.4"):
        scrub.fill(share)
        visitor.page.evaluate("() => new Promise(requestAnimationFrame)")
        times.add(visitor.page.locator(".scrub output").inner_text())
        pictures.add(field.evaluate("(canvas) => canvas.toDataURL()"))
    assert len(pictures) == len(times) == 2
    assert all(each.endswith(" ms") for each in times)

    visitor.press("Spectrum")
    visitor.press("Listen")
    expect(visitor.control("With the obstacle")).to_have_js_property("duration", 3)
    visitor.press("Files")
    assert visitor.download("Spectrum as CSV").read_text().startswith("method,frequency_hz")
