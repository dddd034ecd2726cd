"""The steps of the manual's jobs, taken on the page, give the figures that it quotes."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import running_server
from tests.documents import code_blocks

pytestmark = pytest.mark.slow


def quoted(page, pattern):
    return re.search(pattern, code_blocks(f"docs/{page}.md", "text")[0])[1]


def test_a_noise_barrier(visitor):
    visitor.pick("Scene", "Noise barrier")
    visitor.pick("Top", "plain")
    visitor.pick("Cap", "hard")
    visitor.press("Spectrum")
    visitor.type("From", 88)
    visitor.type("To", 5700)
    visitor.pick("Source's sound", "road traffic")
    visitor.type("Point of the scan", 9)
    loss = quoted("noise-barrier", r"3 m, plain +(\S+ dB\(A\))")
    expect(visitor.page.get_by_text(f"a loss of {loss}").first).to_be_visible()


def test_a_radio_path(visitor):
    visitor.upload("Open", "street.toml", code_blocks("docs/radio-path.md", "toml")[0].encode())
    visitor.links_to(lambda case: case.scene.kind == "buildings")
    visitor.tick("ITU-R P.526")
    difference = float(quoted("radio-path", r"itu-p526 is (\S+)"))
    assert visitor.number("rule") == pytest.approx(difference, abs=0.06)
    visitor.tick("Exact", False)
    visitor.pick("Source", "Point source")
    visitor.press("Quantities")
    visitor.pick("Show", "Path loss")
    expect(visitor.page.get_by_role("row", name="UTD")).to_be_visible()


def test_a_coated_plate(visit, measurements, tmp_path):
    with running_server(tmp_path / "log", "--data", measurements) as address:
        visitor = visit(address)
        visitor.tick("UTD", False)
        visitor.pick("File", "Coated metal plate, 5.12 GHz, V")
        misfit = quoted("coated-plate", r"with its coat: (\S+)")
        expect(visitor.figure("measured").locator("b")).to_contain_text(misfit)
        visitor.type("Permeability", 1)
        expect(visitor.figure("measured").locator("b")).not_to_contain_text(misfit)
        visitor.press("Lab")
        visitor.press("3 Fit")
        parts = visitor.page.get_by_role("checkbox", name=re.compile("permeability", re.I))
        expect(parts).to_have_count(2)
        visitor.page.close()


def test_the_first_steps_build_a_second_wall(visitor):
    visitor.pick("Scene", "Noise barrier")
    visitor.press("Pin these curves")
    visitor.press("Edit as a layout")
    visitor.press("Copy")
    visitor.links_to(lambda case: len(case.scene.values().get("bodies", ())) == 2)
    visitor.drag("Body 2", 60, 0)
    expect(visitor.figure("extra shielding")).to_contain_text("dB")
    visitor.pick("Ground", "hard")
    visitor.links_to(lambda case: case.scene.ground == "hard")
