import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Visitor, find_chromium, lacking, running_server


@pytest.fixture(scope="package")
def browser():
    found = find_chromium() or lacking(
        "no Chromium: install one (apt install chromium), or set EDGEWAVE_CHROMIUM to its path"
    )
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=found, args=["--host-resolver-rules=MAP *.example 127.0.0.1"]
        )
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """A server with no measurements: an empty cache, and no way to the plate's publisher."""
    folder = tmp_path_factory.mktemp("server")
    with running_server(folder / "log", EDGEWAVE_CACHE=str(folder)) as address:
        yield address


@pytest.fixture
def visit(browser):
    """Opens the page at an address. The test then fails on any console error or foreign request."""
    visitors = []

    def open_page(address, on_arrival=lambda page: None):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        visitors.append(Visitor(page, address, on_arrival))
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        visitor.page.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []


@pytest.fixture
def visitor(visit, server):
    return visit(server)
