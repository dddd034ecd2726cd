import pytest
from playwright.sync_api import expect

from edgewave.case import example_case

_PAINTED = """(canvas) => canvas.getContext("2d")
    .getImageData(0, 0, canvas.width, canvas.height).data.reduce((sum, byte) => sum + byte, 0)"""


@pytest.mark.slow
def test_the_plates_pattern_turns_and_gives_way_to_its_current(visitor):
    visitor.pick("Scene", "Plate (3-D)")
    visitor.sees_case(example_case("plate"))
    scale, near = (visitor.page.locator(f".sketch .{name}") for name in ("scale", "near"))
    expect(scale).to_contain_text("Scattered far field F, co-polar")
    before = near.evaluate(_PAINTED)
    visitor.page.get_by_role("img", name="The scene in 3-D").press("ArrowLeft")
    assert 0 < near.evaluate(_PAINTED) != before

    visitor.pick("Component", "Cross-polar")
    expect(scale).to_contain_text("cross-polar")
    visitor.pick("Drawing shows", "Current")
    expect(scale).to_contain_text("Current ηJ")
    assert (
        near.evaluate(_PAINTED)
        == 0
        < visitor.page.locator(".sketch canvas").first.evaluate(_PAINTED)
    )
