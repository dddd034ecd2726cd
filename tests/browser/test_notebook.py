"""The page in a notebook's frame."""

import pytest
from playwright.sync_api import expect

import edgewave_app
from edgewave.case.case import example_case


@pytest.mark.slow
def test_the_dashboard_shows_a_case_gives_the_edited_one_back_and_takes_another(browser, tmp_path):
    case = example_case("wedge")
    board = edgewave_app.dashboard(case)
    try:
        assert board.case == case
        with browser.new_page(viewport={"width": 1300, "height": 850}) as page:
            (tmp_path / "cell.html").write_text(board._repr_html_())
            page.goto((tmp_path / "cell.html").as_uri())
            frame = page.frame_locator("iframe")
            radius, figure = (
                frame.get_by_label("Radius", exact=True),
                frame.locator('[data-figure="error"]:not(.stale)'),
            )
            expect(figure).to_be_visible()
            radius.fill("2.5")
            radius.press("Enter")
            expect(frame.get_by_role("button", name="Undo")).to_be_enabled()
            assert board.case == case.replace({"scan.radius": 2.5})
            board.case = example_case("strip")
            expect(frame.get_by_label("Width", exact=True)).to_have_value("4")
    finally:
        board.close()
    assert board.case == example_case("strip")
