"""The layouts that instruments and simulators write. The files' numbers are made up."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.library.measurements.files import FIXTURES
from tests.library.measurements.synthetic import parse_measurement

FOLDER = FIXTURES / "exports"
EXPECTED = {
    each["file"]: each for each in json.loads((FOLDER / "expected.json").read_text("utf-8"))
}
SIMULATORS = {"cst": "CST", "hfss": "HFSS", "feko": "FEKO", "nec": "NEC", "comsol": "COMSOL"}
RESAVINGS = {
    "as written": lambda text: text.encode(),
    "windows": lambda text: ("\ufeff" + text.replace("\n", "\r\n")).encode(),
    "utf-16": lambda text: text.replace("\n", "\r").encode("utf-16"),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n") + " \n").encode("cp1252"),
}


def check(data, expected):
    assert data.unit == expected["unit"]
    assert_allclose(data.abscissa, expected["x"], rtol=1e-12)
    if "re" in expected:
        assert_allclose(
            data.values, np.add(expected["re"], 1j * np.array(expected["im"])), atol=1e-7
        )
    else:
        assert_allclose(data.level_db, expected["level_db"], atol=1e-4)
    if "phase_deg" in expected:
        assert_allclose(data.phase_deg, expected["phase_deg"], atol=1e-6)
    assert data.frequency == expected.get("frequency", data.frequency)
    assert expected.get("note_must_not_say", "\0") not in " ".join(data.guesses)


@pytest.mark.parametrize("name", EXPECTED)
def test_each_export_gives_its_values_however_it_was_saved_again(name):
    content, expected = (FOLDER / name).read_bytes(), EXPECTED[name]
    if name.endswith(".zip"):
        versions = [content]
    else:
        versions = [resave(content.decode().replace("\r\n", "\n")) for resave in RESAVINGS.values()]
    for version in versions:
        check(parse_measurement(version, name, **expected["call"]), expected)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("hfss")])
def test_an_hfss_report_in_capitals_is_the_same(name):
    content, expected = (FOLDER / name).read_bytes().upper(), EXPECTED[name]
    check(parse_measurement(content, name, **expected["call"]), expected)


def test_a_cst_result_survives_a_spreadsheets_quotes():
    text = (FOLDER / "cst-1d.txt").read_text().replace("\t", ",")
    text = text.replace('#"Frequency / GHz"', '"#""Frequency / GHz"""')
    check(parse_measurement(text.encode(), "a.csv"), EXPECTED["cst-1d.txt"])


@pytest.mark.parametrize("name", EXPECTED)
def test_a_simulators_export_is_called_simulated_even_if_renamed(name):
    content, call = (FOLDER / name).read_bytes(), EXPECTED[name]["call"]
    data = parse_measurement(content, "renamed.dat", **call)
    simulator = SIMULATORS.get(name.replace(".", "-").split("-")[0])
    simulator = "HFSS" if name in ("sphere-grid.csv", "trace-v2.csv") else simulator
    assert (data.simulator, data.synthetic) == (simulator, bool(simulator))
    assert data.origin == ("simulated" if simulator else "measured")
    check(data, EXPECTED[name])
