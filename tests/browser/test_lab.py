"""The lab's whole journey, on a synthetic turntable scan of Touchstone files."""

import csv

import numpy as np
import pytest
from playwright.sync_api import expect

import edgewave as ew
from edgewave.measurements.example import NOMINAL
from tests.cases import changed
from tests.library.measurements.files import touchstone, zipped
from tests.library.measurements.synthetic import ANGLES, FIELD, LEVELS, rows

TRUTH = ew.solve(changed(changed(NOMINAL, "scene", width=94), "scan", stop=350, count=36))


def sweeps(field):
    hertz = np.array([9e9, 10e9, 11e9])
    return {
        f"synthetic_{angle:g}deg.s2p": touchstone(0.01j * value * np.array([0.5, 1, 2]), hertz)
        for angle, value in zip(TRUTH.abscissa, field, strict=True)
    }


@pytest.mark.slow
def test_upload_calibrate_fit_export_reload_save_and_reopen(visitor, visit, server):
    page = visitor.page
    visitor.open_case(NOMINAL)
    with page.expect_file_chooser() as chooser:
        visitor.press("Upload a measurement")
    chooser.value.set_files(
        [
            {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
            for name, text in sweeps(TRUTH.field).items()
        ]
    )
    expect(visitor.select("Measured at")).to_have_value("10 GHz")
    visitor.press("Lab")
    visitor.sees("lab", "measured", TRUTH.level_db - 40)
    expect(page.get_by_text("Took the angle from each of 36 names").first).to_be_visible()

    visitor.press("2 Calibrate")
    visitor.upload("Upload the empty room", "empty.zip", zipped(sweeps(TRUTH.incident)))
    visitor.tick("Subtract it")
    visitor.pick("Level", "as given")
    visitor.type("Level offset", "40,0")
    scattered_db = 20 * np.log10(abs(TRUTH.scattered))
    visitor.sees("lab", "measured", scattered_db)
    nominal = ew.solve(changed(TRUTH.case, "scene", width=90))
    gap = np.abs(20 * np.log10(abs(nominal.scattered)) - scattered_db).mean()
    expect(visitor.figure("measured")).to_contain_text(f"{gap:.2f} dB")

    visitor.press("3 Fit")
    visitor.tick("Vary Width")
    visitor.press("Run the fit")
    expect(page.get_by_role("row", name="Complex misfit")).to_contain_text("0.0 %")
    expect(visitor.figure("measured")).to_contain_text("Synthetic against exact")
    expect(visitor.figure("measured")).to_contain_text("0.000 dB")

    fitted = ew.load_case(visitor.export("Case as TOML"))
    assert fitted.scene.width == pytest.approx(94, abs=0.01)
    table = csv.DictReader(visitor.export("Curves as CSV").read_text().splitlines())
    levels = [float(row["level_db"]) for row in table if row["curve"] == "synthetic"]
    np.testing.assert_allclose(levels, scattered_db, atol=1e-3)
    assert visitor.export("Figure as PNG").read_bytes().startswith(b"\x89PNG")
    assert "The empty room was subtracted" in visitor.export("Report as HTML").read_text()
    visitor.press("Export")
    visitor.press("Copy as Python")
    assert "subtract=True" in visitor.control("Script").input_value()
    visitor.press("Close")
    saved = visitor.download("Save").read_bytes()

    page.reload()
    expect(visitor.figure("measured")).to_contain_text("0.000 dB")
    visitor.press("3 Fit")
    expect(page.get_by_role("row", name="Width")).to_contain_text("90 mm")
    expect(visitor.message).to_have_count(0)

    other = visit(server)
    expect(other.select("File")).not_to_contain_text("synthetic_0deg")
    other.upload("Open", "work.edgewave", saved)
    expect(other.figure("measured")).to_contain_text("0.000 dB")
    other.press("Curves")
    other.until(
        lambda: np.testing.assert_allclose(
            other.drawn("linear", "measured"), scattered_db, atol=1e-3
        )
    )
    other.press("Lab")
    other.press("3 Fit")
    expect(other.page.get_by_role("row", name="Width")).to_contain_text("90 mm")


@pytest.mark.slow
def test_an_ambiguous_file_gets_a_question_and_its_header_stays_text(visitor):
    header = "angle,<img src=x onerror=alert(1)>\n"
    # Long enough to travel in several pieces.
    padding = f"# {'x' * 9000}\n" * 400
    visitor.upload(
        "Upload a measurement", "a.csv", (padding + header + rows(ANGLES, abs(FIELD))).encode()
    )
    expect(visitor.message).to_contain_text("may be in dB or linear")
    visitor.pick("Values are", "linear power")
    visitor.press("Lab")
    visitor.sees("lab", "measured", LEVELS / 2)
    expect(visitor.page.get_by_role("columnheader", name="<img src=x")).to_be_visible()
    visitor.pick("Values are", "linear magnitude")
    visitor.sees("lab", "measured", LEVELS)

    visitor.press("2 Calibrate")
    visitor.type("Angle offset", "ten")
    expect(visitor.message).to_contain_text("'ten' is not a number")
    expect(visitor.control("Angle offset")).to_have_value("0")
