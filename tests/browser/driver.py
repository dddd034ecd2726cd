"""Starts the real server, and works the page as a visitor does."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import Page, expect

import edgewave as ew
from edgewave.case.case_files import format_case
from edgewave_app.session.compared import dbsm_offset
from edgewave_app.session.frame import solve_to_plot
from edgewave_app.session.links import read_link
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.session.traces import Display

# Only a failing test waits this long.
PATIENCE_SECONDS = float(os.environ.get("EDGEWAVE_PATIENCE", 60))
expect.set_options(timeout=1000 * PATIENCE_SECONDS)

LAYOUT_FAULTS = Path(__file__).with_name("layout_faults.js").read_text()
_MAIN = "import sys; from edgewave_app.cli import main; sys.exit(main())"
_COLUMN = """([plot, curve, column]) => {
    // The browser keeps a replaced plot's models for a while, so take the last of a name.
    const models = [...(window.Bokeh?.documents[0]?.all_models ?? [])]
    const data = (name) => models.findLast((model) => model.name === `${plot} ${name}`)?.data
    const lines = data("curves")
    const values = lines?.[column]?.[lines.key.indexOf(curve)] ?? data(curve)?.[column] ?? []
    return typeof values === "number" ? [values] : Array.from(values)
}"""


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
    setting = os.environ.get("EDGEWAVE_CHROMIUM")
    return next(filter(None, map(shutil.which, [setting] if setting else names)), None)


def lacking(advice):
    """Skips a test for want of a program, except in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(advice)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for_port(port, process):
    while process.poll() is None:
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.05)
    raise AssertionError(f"{process.args} ended with status {process.returncode}")


@contextmanager
def running_server(log: Path, *arguments, command=(sys.executable, "-c", _MAIN), **environment):
    """Yields the address of `edgewave serve`, and fails if the server logs a traceback."""
    command = [*command, "serve", "--port", "0", *map(str, arguments)]
    environment = os.environ | {"EDGEWAVE_DATA": ""} | environment
    with log.open("w") as errors:
        server = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, text=True, env=environment
        )
        try:
            address = re.search(r"http://\S+", server.stdout.readline())
            assert address, log.read_text()
            yield address[0]
        finally:
            server.terminate()
            # This ends only when the workers, which share its output, have ended too.
            server.communicate(timeout=PATIENCE_SECONDS)
    assert server.returncode == 0, "SIGTERM must stop the server cleanly"
    assert "Traceback" not in log.read_text(), log.read_text()


class Visitor:
    """`faults` collects console errors, and requests that leave the server's origin."""

    def __init__(self, page: Page, address: str, on_arrival=lambda page: None):
        self.page, self.faults, self.messages = page, [], []
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        page.on("console", self._hear)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("websocket", self._listen)
        own = (address.partition("#")[0], "blob:", "data:")
        page.on("request", lambda sent: sent.url.startswith(own) or self.faults.append(sent.url))
        page.goto(address)
        on_arrival(page)
        expect(self.figure("error")).to_contain_text("of peak")

    def _hear(self, line):
        # A page whose server has stopped keeps asking after it.
        if line.type == "error" and not line.location["url"].endswith("/health"):
            self.faults.append(f"{line.text} ({line.location['url']})")

    def _listen(self, socket):
        for event in ("framesent", "framereceived"):
            socket.on(event, lambda payload: self.messages.append(len(payload)))

    def linked(self):
        """The snapshot in the address bar, once that has caught up with the page."""
        self.page.wait_for_function("location.hash === `#${document.documentElement.dataset.link}`")
        return Snapshot.from_dict(read_link(self.page.evaluate("location.href")))

    @property
    def message(self):
        return self.page.locator("#message .message")

    def figure(self, key):
        """A figure of the line, once it is up to date."""
        return self.page.locator(f'[data-figure="{key}"]:not(.stale)')

    def number(self, key):
        return float(self.figure(key).locator("b").inner_text().split()[0].replace("−", "-"))

    def control(self, label):
        return self.page.get_by_label(label, exact=True)

    def type(self, label, value):
        self.control(label).fill(str(value))
        self.control(label).press("Tab")

    def select(self, label):
        return self.page.get_by_role("combobox", name=label, exact=True)

    def pick(self, label, option):
        self.select(label).select_option(label=option)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def tick(self, name, ticked=True):
        self.page.get_by_role("checkbox", name=name, exact=True).set_checked(ticked)

    def drag(self, label, right, down):
        box, mouse = self.control(label).bounding_box(), self.page.mouse
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        mouse.move(x, y)
        mouse.down()
        mouse.move(x + right, y + down, steps=4)
        mouse.up()

    def links_to(self, holds):
        """Waits until the address holds a case that passes a test, and returns that case."""

        def check():
            case = self.linked().case
            assert holds(case), case
            return case

        return self.until(check)

    def upload(self, button, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def download(self, button):
        with self.page.expect_download() as download:
            self.press(button)
        return Path(download.value.path())

    def export(self, item):
        self.press("Export")
        return self.download(item)

    def open_case(self, case):
        self.upload("Open", "case.toml", format_case(case, ".toml").encode())
        self.sees_case(case, [key for key in ("exact", "utd") if key in ew.methods(case)])

    def drawn(self, plot, curve, column="y"):
        """Numbers that the browser is drawing; none if the curve is absent."""
        return np.array(self.page.evaluate(_COLUMN, [plot, curve, column]), float)

    def until(self, check):
        """Repeats a check until its assertions hold."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                return check()
            except AssertionError:
                if time.monotonic() > deadline:
                    raise
                self.page.evaluate("() => new Promise(requestAnimationFrame)")

    def rests(self, seconds=0.7):
        """Waits until nothing is being computed, and the server has been silent for a while."""
        busy = self.page.locator(".stale, progress").or_(self.page.get_by_text("omputing"))

        def check():
            count = len(self.messages)
            self.page.wait_for_timeout(1000 * seconds)
            assert count == len(self.messages) and not busy.filter(visible=True).count()

        self.until(check)

    def sees(self, plot, curve, expected, column="y"):
        """Waits until a plot holds these numbers, with gaps in place of infinities."""
        expected = np.where(np.isinf(expected), np.nan, expected)

        def check():
            drawn = self.drawn(plot, curve, column)
            drawn = np.where(np.isinf(drawn), np.nan, drawn)
            np.testing.assert_allclose(drawn, expected, rtol=1e-6, atol=1e-5, strict=True)

        self.until(check)

    def shows_now(self, case):
        drawn, level = self.drawn("linear", "exact"), ew.solve(case).level_db
        np.testing.assert_allclose(drawn, np.where(np.isinf(level), np.nan, level), atol=1e-4)

    def sees_case(self, case, methods=("exact", "utd")):
        """Waits until the linear plot holds the levels that the library gives, undimmed."""
        for method in methods:
            shown = Display(dbsm_offset=dbsm_offset(case, None))
            self.sees("linear", method, shown.values(shown.of(solve_to_plot(case, method)).field))
            self.sees("linear", method, [1.0], "line_alpha")
