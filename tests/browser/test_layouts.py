"""A layout drawn with the mouse and the keyboard."""

from playwright.sync_api import expect

from tests.browser.test_walks import agrees


def test_a_body_is_added_dragged_resized_turned_filled_and_deleted(visitor):
    def changes(act):
        before = visitor.linked().case
        act()
        visitor.links_to(lambda case: case != before)
        visitor.page.wait_for_timeout(500)
        return agrees(visitor).scene.bodies

    visitor.pick("Scene", "Layout")
    visitor.links_to(lambda case: case.scene.kind == "layout")
    visitor.press("Add a body")
    first = changes(lambda: visitor.press("Polygon"))[2]
    moved = changes(lambda: visitor.drag("Body 3", 60, -10))[2]
    assert moved.vertices[0][1] > first.vertices[0][1]
    larger = changes(lambda: visitor.drag("Size of the body", 20, -5))[2]
    assert larger.vertices[0] == moved.vertices[0] and larger.vertices[2] > moved.vertices[2]
    (_, y0), (_, y1), *_ = changes(lambda: visitor.drag("Turn of the body", -20, 0))[2].vertices
    assert y1 > y0
    assert changes(lambda: visitor.pick("Fill", "dielectric"))[2].boundary is None
    expect(visitor.page.locator(".foot .key")).to_contain_text("permittivity 4")
    visitor.sees_case(whole := visitor.linked().case, ["exact"])

    # A press anywhere on a body chooses it, and moves nothing.
    handle = visitor.control("Body 1").bounding_box()
    visitor.page.mouse.click(handle["x"] + 14, handle["y"] - 4)
    expect(visitor.select("Body")).to_have_value("1: polygon")
    assert changes(lambda: visitor.control("Body 1").press("Delete")) == whole.scene.bodies[1:]
    assert changes(lambda: visitor.page.keyboard.press("Control+z")) == whole.scene.bodies
