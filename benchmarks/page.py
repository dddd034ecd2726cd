"""The page in Chromium beside a bare Panel slider: `python -m benchmarks.page`.

Times are taken in the browser, from the slider's event to the end of the plot's repaint.
"""

import subprocess
import sys
import tempfile
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import sync_playwright

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.scenes import SCENES
from edgewave_app.session.links import write_link
from edgewave_app.session.snapshot import Snapshot
from tests.browser.driver import Visitor, find_chromium, free_port, running_server, wait_for_port
from tests.cases import changed

MOVES, OPENINGS, REST_MS = 11, 5, 700
VIEWPORT = {"width": 1366, "height": 768}

_TOOLS = """
window.plot = "linear"
window.named = (name) =>
    [...(window.Bokeh?.documents[0]?.all_models ?? [])].findLast((model) => model.name === name)
window.curve = (key) => {
    const data = (named("line") ?? named(`${plot} curves`))?.data
    const row = data?.key?.indexOf(key)
    return data?.key ? data.line_alpha[row] === 1 && data.y[row] : data?.y
}
window.painted = (key, old) => new Promise((resolve) => {
    const view = Bokeh.index.find_one(named(plot))
    const check = () => {
        if (!curve(key) || `${curve(key).slice(0, 99)}` === old) return
        view.repainted.disconnect(check)
        resolve(performance.now())
    }
    view.repainted.connect(check)
})
"""
_MOVE = """async (slider, [value, keys]) => {
    const waits = keys.map((key) => painted(key, `${curve(key).slice(0, 99)}`))
    const start = performance.now()
    if (slider.type === "range") {
        slider.value = value
        for (const event of ["input", "change"]) slider.dispatchEvent(new Event(event))
    } else {
        [...Bokeh.documents[0].all_models].find((model) => model.type === "Slider").value = value
    }
    return (await Promise.all(waits)).map((end) => end - start)
}"""
_OPENED = """() => curve("exact") && curve("utd") && Bokeh.documents[0].is_idle
    && performance.now()"""


@contextmanager
def bare_server():
    port = free_port()
    command = [sys.executable, "-m", "benchmarks.bare_page", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            wait_for_port(port, server)
            yield f"http://127.0.0.1:{port}/"
        finally:
            server.terminate()


def new_page(browser):
    page = browser.new_page(viewport=VIEWPORT)
    page.add_init_script(_TOOLS)
    return page


def opening(browser, address):
    """Milliseconds to the first painted curves, in a browser that has cached nothing."""
    with new_page(browser) as page:
        page.goto(address)
        milliseconds = page.wait_for_function(_OPENED).json_value()
        page.wait_for_timeout(REST_MS)
        return milliseconds


def move(slider, value, keys):
    slider.page.wait_for_timeout(REST_MS)
    return slider.evaluate(_MOVE, [value, keys])


def slider_rows(browser, ours, bare):
    """Each scene's moves alternate with the bare page's, so that both meet the same load."""
    visitor, yardstick = Visitor(new_page(browser), ours), new_page(browser)
    yardstick.goto(bare)
    yardstick.wait_for_function(_OPENED)

    def moves(title, slider, places, keys=("utd", "exact")):
        times = [
            move(slider, place, keys) + move(yardstick.locator("body"), 1 + 0.02 * step, ["line"])
            for step, place in enumerate(places.tolist(), 1)
        ]
        *rays, exact, plain = np.median(times, axis=0)
        yield from ((f"Slider to rays, {title}", each, plain, 1.5) for each in rays)
        yield f"Slider to exact, {title}", exact, plain, 3

    for kind, scene in SCENES.items():
        if sys.argv[1:] and kind not in sys.argv[1:]:
            continue
        if "exact" not in ew.methods(case := example_case(kind)):
            continue
        visitor.open_case(case)
        keys = [key for key in ("utd", "exact") if key in ew.methods(case)]
        wavelengths = case.wavelength * 10 ** (0.01 * np.arange(1, MOVES + 1))
        slider = visitor.control("Wavelength slider")
        yield from moves(scene.title.lower(), slider, np.log10(wavelengths), keys)
        case = visitor.linked().case
        assert abs(case.wavelength / wavelengths[-1] - 1) < 0.01
        visitor.sees_case(case, keys[-1:])
        if kind == "sector":  # which keeps work over a change of wavelength, unlike the others
            angles = 91 + np.arange(MOVES)
            yield from moves("the sector's angle", visitor.control("Plate angle slider"), angles)
            visitor.sees_case(changed(case, "scene", angle=float(angles[-1])))
    if not sys.argv[1:] or "spectrum" in sys.argv[1:]:
        for title, case in barriers():
            _open_the_spectrum(visitor, case)
            places = case.source.x - 0.2 * np.arange(1, MOVES + 1)
            slider = visitor.control("Source x slider")
            times = [
                move(slider, place, ["UTD"])
                + move(yardstick.locator("body"), 2 + place / 9, ["line"])
                for place in places.tolist()
            ]
            yield f"Slider to the rays' spectrum, {title}", *np.median(times, axis=0), 3


def barriers():
    source, scan = ew.PointSource(-4, -2, 0), ew.Points([(8, -1.5)])
    wall = ew.Case(0.686, ew.ThickScreen(0.2, "hard", "hard"), source, scan, unit="m", wave="sound")
    yield "a barrier with no ground", wall
    plain = {"scene.top": "plain", "scene.cap": "hard", "scene.ground": "hard"}
    ends = {"source": ew.PointSource(-4, 0.5, 0), "scan": ew.Points([(8, 1.5)]), "frequency": 500}
    yield "a barrier on a hard ground", example_case("noise-barrier").replace(plain | ends)


def _open_the_spectrum(visitor, case):
    """From 50 Hz to 5 kHz, by the rays alone and with no map."""
    view = {"curves": ["utd"], "tab": "Spectrum", "map": "none"}
    link = write_link(Snapshot(case, view | {"spectrum": {"lowest": 50.0, "highest": 5000.0}}))
    visitor.page.evaluate("(link) => { plot = 'spectrum'; location.hash = link }", link)
    visitor.links_to(lambda each: each.scene == case.scene)
    visitor.page.wait_for_timeout(5 * REST_MS)
    visitor.page.wait_for_function("curve('UTD')")


def main():
    print("| Work | edgewave | Bare page | Ratio | Target |\n| --- | --- | --- | --- | --- |")
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder) / "log", EDGEWAVE_CACHE=folder) as ours,
        bare_server() as bare,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium())
        pairs = [[opening(browser, each) for each in (ours, bare)] for _ in range(OPENINGS + 1)]
        rows = [("Opening the page", *map(median, zip(*pairs[1:], strict=True)), 2)]
        for work, own, plain, target in chain(rows, slider_rows(browser, ours, bare)):
            verdict = f"{target}, {'missed' if own > target * plain else 'met'}"
            print(f"| {work} | {own:.0f} ms | {plain:.0f} ms | {own / plain:.2f} | {verdict} |")


if __name__ == "__main__":
    main()
