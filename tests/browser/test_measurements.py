import functools
import http.server
import threading
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect

import edgewave as ew
from edgewave.case.case import example_case
from tests.browser.driver import running_server
from tests.cases import changed

FIRST_PLATE = "austin-plate/meas.m1_rcs.II.B.sx1.fx1.V.txt"


def test_an_upload_is_drawn_and_compared_and_its_name_stays_text(visitor):
    case = example_case("strip")
    coarse = ew.solve(changed(case, "scan", start=0, stop=350, count=36))
    ripple = np.tile([-1.0, 1.0], 18)
    rows = zip(coarse.abscissa, coarse.level_db + ripple - 40, strict=True)
    synthetic = "angle (deg),level (dB)\n" + "".join(f"{x},{y}\n" for x, y in rows)
    name = "<img src=x onerror=console.error(1)> synthetic.csv"

    visitor.upload("Upload a measurement", name, synthetic.encode())
    visitor.sees("linear", "measured", coarse.level_db + ripple)
    visitor.sees("difference", "measured", ripple)
    expect(visitor.figure("measured")).to_contain_text("offset fitted")
    assert visitor.number("measured") == 1.0
    expect(visitor.select("File")).to_have_value(f"{name} (uploaded)")

    visitor.press("Scattered")
    visitor.sees("linear", "measured", [])
    expect(visitor.page.get_by_text("choose Total to see it")).to_be_visible()
    visitor.pick("Scan", "Line")
    expect(visitor.message).to_contain_text("not shown")
    expect(visitor.message).to_contain_text("<img src=x")

    visitor.press("Download the Austin plate")
    expect(visitor.message.first).to_contain_text("cannot download the Austin plate")


def sees_the_plate(visitor, data):
    to_dbsm = 10 * np.log10(4 / np.pi * 0.1524**2)
    for method in ("exact", "utd"):
        visitor.sees("linear", method, ew.solve(data.case, method).level_db + to_dbsm)
    visitor.sees("linear", "measured", data.level_db[::-1])
    expect(visitor.page.get_by_text("University of Texas at Austin")).to_be_in_viewport()


def test_the_plate_is_the_first_page_and_a_fresnel_view_sets_itself_up(
    measurements, visit, tmp_path
):
    with running_server(tmp_path / "log", "--data", measurements) as address:
        visitor = visit(address)
        plate = ew.read_measurement(measurements / FIRST_PLATE)
        sees_the_plate(visitor, plate)
        expected = ew.compare(plate.case, plate).mean_db
        expect(visitor.figure("measured")).to_contain_text(f"{expected:.2f} dB")

        visitor.pick("File", "rectTM_cent.exp (in fresnel-2001)")
        visitor.pick("View", "10")
        expect(visitor.control("Source y")).to_have_value("720")
        visitor.pick("Measured at", "12 GHz")
        path = measurements / "fresnel-2001/rectTM_cent.exp"
        data = ew.read_measurement(path, view=10, frequency=12e9)
        for method in ("exact", "utd"):
            scattered = ew.solve(data.case, method).scattered
            visitor.sees("linear", method, 20 * np.log10(np.abs(scattered)))
        visitor.sees("linear", "measured", data.level_db)
        expect(visitor.page.get_by_text("Belkebir")).to_be_in_viewport()

        visitor.press("Total")
        total = ew.read_measurement(path, view=10, frequency=12e9, quantity="total")
        visitor.sees("linear", "measured", total.level_db)
        expect(visitor.page.get_by_text("connection to edgewave is lost")).to_be_hidden()
    expect(visitor.page.get_by_text("connection to edgewave is lost")).to_be_visible()


@pytest.fixture
def publisher(measurements, tmp_path):
    """The address of an archive of the plate, on a server of our own."""
    with zipfile.ZipFile(tmp_path / "plate.zip", "w") as archive:
        for path in (measurements / "austin-plate").glob("*.txt"):
            archive.write(path, f"Reference Data/{path.name}")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/plate.zip"
        server.shutdown()


@pytest.mark.slow
def test_the_button_fetches_the_plate_for_this_visitor_and_the_next(
    measurements, publisher, visit, tmp_path
):
    plate = ew.read_measurement(measurements / FIRST_PLATE)
    settings = {"EDGEWAVE_CACHE": str(tmp_path / "cache"), "EDGEWAVE_PLATE_URL": publisher}
    # Bound to every address, and reached by both of this machine's own names.
    with running_server(tmp_path / "log", "--address", "0.0.0.0", **settings) as address:
        first = visit(address)
        first.press("Download the Austin plate")
        sees_the_plate(first, plate)
        second = visit(address.replace("localhost", "127.0.0.1"))
        sees_the_plate(second, plate)
        for visitor in (first, second):
            visitor.page.goto("about:blank")
