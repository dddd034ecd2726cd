import numpy as np
import pytest
from playwright.sync_api import expect

from edgewave.case.case import example_case
from edgewave.scenes import SCENES
from edgewave_app.features.lessons.lesson import shipped_lessons
from tests.app.test_lessons import OWN
from tests.browser.driver import LAYOUT_FAULTS
from tests.cases import changed

_SHOWN = "(tabs) => [...tabs.shadowRoot.children].filter((tab) => tab.offsetHeight).length"
STRIP = example_case("strip")


@pytest.mark.slow
def test_a_link_gives_a_new_browser_the_same_numbers_and_view(visit, visitor):
    visitor.pick("Scene", "Thick screen")
    visitor.sees_case(example_case("thick-screen"))
    visitor.press("Pin these curves")
    visitor.pick("Top", "soft · E pol. (TM)")
    visitor.tick("GO")
    visitor.pick("Map", "Phase")
    case = changed(example_case("thick-screen"), "scene", top="soft")
    visitor.sees_case(case, ["exact", "utd", "go"])

    def address_is_complete():
        assert visitor.linked().view.get("map") == "phase"

    visitor.until(address_is_complete)
    student = visit(visitor.page.url)
    student.sees_case(case, ["exact", "utd", "go"])
    student.sees("linear", "pinned exact", visitor.drawn("linear", "pinned exact"))
    assert student.number("extra shielding") == visitor.number("extra shielding")
    expect(student.select("Map")).to_have_value("Phase")
    assert student.linked() == visitor.linked()


@pytest.mark.slow
def test_a_damaged_link_gives_a_message_and_the_first_page(visit, visitor):
    visitor.type("Width", 2)
    visitor.sees_case(changed(STRIP, "scene", width=2))
    visitor.linked()
    student = visit(visitor.page.url[:-20])
    expect(student.message).to_contain_text("damaged or cut short")
    student.sees_case(STRIP)


@pytest.mark.slow
def test_undo_takes_back_a_reset_and_a_change_of_scene(visitor):
    wide = changed(STRIP, "scene", width=6)
    visitor.type("Width", 6)
    visitor.sees_case(wide)
    visitor.press("Reset")
    visitor.sees_case(STRIP)
    visitor.pick("Scene", "Wedge")
    visitor.sees_case(example_case("wedge"))
    visitor.press("Undo")
    visitor.sees_case(STRIP)
    visitor.page.keyboard.press("Control+z")
    visitor.sees_case(wide)


@pytest.mark.slow
def test_every_step_of_every_lesson_opens_with_its_numbers(visitor):
    page, lessons = visitor.page, shipped_lessons().values()
    for lesson, step in [(each, step) for each in lessons for step in each.steps]:
        if step is lesson.steps[0]:
            visitor.pick("Lesson", lesson.title)
        else:
            visitor.press("Next")
        expect(page.locator("h3.step")).to_contain_text(step.title)
        if "exact" in step.snapshot.view.get("curves", ["exact"]):
            expect(visitor.figure("error")).to_be_visible()
        expect(page.locator("#map .status", has_text="computing")).to_have_count(0)
        expect(page.get_by_text("Not shown")).to_have_count(0)
        if step.snapshot.measurement:  # which this server lacks
            expect(visitor.message).to_contain_text("Download the Austin plate")
        else:
            expect(page.locator("#lesson b", has_text="…")).to_have_count(0)
            expect(visitor.message).to_have_count(0)


@pytest.mark.slow
def test_a_teachers_own_lesson_stays_text_and_its_numbers_follow_its_controls(visitor):
    markup = "<img src=x onerror=alert(1)>"
    own = (
        OWN.replace("Mine", markup)
        .replace("One", markup)
        .replace(" off.", f" {markup} {{{{scene.width}}}}")
    )
    visitor.upload("Open lesson", "mine.toml", own.replace("controls", "control").encode())
    expect(visitor.message).to_contain_text("step 1")
    visitor.upload("Open lesson", "mine.toml", own.encode())
    lesson = visitor.page.locator("#lesson")
    expect(lesson.locator(".prose")).to_contain_text(f"{markup} 3 λ")
    lesson.get_by_label("Width", exact=True).fill("1.5")
    visitor.page.keyboard.press("Enter")
    expect(lesson.locator(".prose")).to_contain_text("1.5 λ")
    assert visitor.page.locator("img").count() == 0


@pytest.mark.slow
def test_no_control_is_unlabelled_overlapped_or_cut_off_on_any_screen_in_any_look(visitor):
    def check():
        assert visitor.page.evaluate(LAYOUT_FAULTS) == []

    plain = visitor.page.locator("body").evaluate(
        "(body) => getComputedStyle(body).backgroundColor"
    )
    for look in ("Dark", "Present", None):
        for width, height in ((1920, 1080), (390, 844), (1366, 768)):
            visitor.page.set_viewport_size({"width": width, "height": height})
            visitor.page.wait_for_timeout(200)
            visitor.until(check)
        if look:
            visitor.press(look)
    expect(visitor.page.locator("body")).not_to_have_css("background-color", plain)
    thickened = "() => [...Bokeh.documents[0].all_models].some((m) => m.line_width?.transform)"
    visitor.page.wait_for_function(thickened)
    assert np.isfinite(visitor.drawn("linear", "exact")).all()


@pytest.mark.slow
def test_every_scene_fits_a_laptop_with_its_tabs_and_switches_on_one_line(visitor):
    def check():
        assert visitor.page.evaluate(LAYOUT_FAULTS) == []
        assert visitor.page.locator("#tabbar").bounding_box()["height"] < 40

    for scene in SCENES.values():
        visitor.pick("Scene", scene.title)
        visitor.rests()
        visitor.until(check)
    visitor.open_case(example_case("ridge").replace({"unit": "m"}))
    expect(visitor.page.locator("#tabbar .tabs button")).to_have_count(10)
    visitor.until(check)


@pytest.mark.slow
def test_each_tab_takes_the_place_of_the_last_and_fits_a_phone(visitor):
    def check():
        assert visitor.page.evaluate(LAYOUT_FAULTS) == []
        assert (
            visitor.page.locator("#tab .bk-panel-models-layout-Column").first.evaluate(_SHOWN) == 1
        )

    visitor.page.set_viewport_size({"width": 390, "height": 844})
    for tab in ("Lab", "Ray parts", "Sweep", "Current", "Loss", "Theory", "Curves"):
        visitor.press(tab)
        expect(
            visitor.page.get_by_role("button", name=tab, exact=True, pressed=True)
        ).to_be_visible()
        visitor.until(check)
