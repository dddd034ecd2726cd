"""Saved work and every export, on synthetic data."""

import csv
import io
import json
import random
import runpy
import struct
import zipfile
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgewave as ew
from edgewave.measurements.example import NOMINAL
from edgewave.measurements.formats.archives import File
from edgewave_app.features.export import script
from edgewave_app.features.export.export import Opened, open_file
from edgewave_app.features.export.plots import plots_of
from edgewave_app.features.export.work import Work, format_work, parse_work
from edgewave_app.session.measurement_files import MeasurementFile
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.session.traces import Display
from tests.library.measurements import files
from tests.library.measurements.synthetic import austin_text

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1.edgewave"
CASE = replace(NOMINAL, scan=replace(NOMINAL.scan, count=37))
EXAMPLE = File("example.csv", ew.synthetic_example().read_bytes())
NAME = "=1+1;@a <script>alert(1)</script> $\\frac$ ''' \"\"\"\nraise SystemExit #.csv"
HEADER = "angle (deg),<img src=x onerror=alert(1)> dB,=cmd|' /C calc'!A0\n"
ODD = File(NAME, f"{HEADER}10,-20,1\n50,-25,3\n90,-22,2\n".encode())


def work_of(*contents, case=CASE, keywords=None, view=None, pinned=None, **calibration):
    chosen = [MeasurementFile(f.name, (f,), keywords or {}, calibration) for f in contents]
    return Work(Snapshot(case, view or {}, pinned), chosen, 0 if chosen else None)


def exported(work, extension):
    return Opened(work).exported(extension)


def with_parts(**parts):
    return ew.Case.from_dict(CASE.to_dict() | parts)


FAR = {"kind": "far-field", "start": 0, "stop": 90, "count": 10}
BACK = with_parts(source={"kind": "plane", "angle": 90}, scan=FAR | {"kind": "backscatter"})
SWEEP = File("a.s2p", files.touchstone().encode())
WORKS = {
    "no data, pinned": work_of(pinned=replace(CASE, wavelength=40)),
    "far, in phase": work_of(case=with_parts(scan=FAR), view={"quantity": "phase"}),
    "two, one oddly named": work_of(ODD, EXAMPLE),
    "subtracted": work_of(EXAMPLE, subtract=True, normalize="peak", view={"field": "scattered"}),
    "over the empty room": work_of(EXAMPLE, normalize="empty", angle_offset=1.5),
    "moved": work_of(EXAMPLE, body_x=2.0, view={"quantity": "magnitude"}),
    "cross section": work_of(File("a.txt", austin_text().encode()), case=BACK, height=0.1),
    "sweep": work_of(SWEEP, at=200.0, conjugate=True),
}


@pytest.fixture
def run_script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("holoviews.save", lambda figure, *_, **__: hv.render(figure))

    def run(work):
        Path("figure.py").write_bytes(exported(work, ".py"))
        return runpy.run_path("figure.py")

    return run


def assert_same_plot(names, work):
    """The script's figure holds the page's curves, measured points and residuals."""
    frame = Opened(work).frame
    drawn = names["figure"].traverse(lambda each: each.dimension_values(1), [hv.Curve, hv.Scatter])
    fields = (
        r.scattered if frame.display.scattered else r.field
        for r in (*frame.results.values(), *frame.pinned)
    )
    expected = [Display(frame.display.quantity).values(field) for field in fields]
    for compared in frame.comparisons.values():
        expected += compared.comparison.measured_db, compared.comparison.residual_db
    assert len(expected) > 1
    for values in expected:
        assert any(
            each.shape == values.shape and np.allclose(each, values, atol=1e-6) for each in drawn
        )


@pytest.mark.slow
@pytest.mark.parametrize("work", WORKS.values(), ids=WORKS)
def test_the_script_alone_draws_the_same_curves(run_script, work):
    assert_same_plot(run_script(work), work)


@pytest.mark.slow
def test_the_script_reads_a_long_measurement_from_its_file(run_script, monkeypatch):
    monkeypatch.setattr(script, "MOST_POINTS_INLINE", 5)
    for file, work in ((EXAMPLE, WORKS["subtracted"]), (SWEEP, WORKS["sweep"])):
        with pytest.raises(ew.InputError, match=f"cannot read '{file.name}'"):
            run_script(work)
        Path(file.name).write_bytes(file.content)
        assert_same_plot(run_script(work), work)


def test_normalized_curves_are_drawn_on_the_measurements_scale():
    plot = plots_of(Opened(WORKS["over the empty room"]).frame)[0]
    result = ew.solve(CASE)
    assert plot.y.label == "Level (dB re empty room)"
    assert_allclose(plot.series[0].y, 20 * np.log10(abs(result.field / result.incident)))


def test_figures_are_vectors_or_300_dots_an_inch_whatever_the_files_name():
    work = work_of(EXAMPLE, ODD)
    assert ElementTree.fromstring(exported(work, ".svg")).tag.endswith("svg")
    assert struct.unpack(">II", exported(work, ".png")[16:24]) == (1950, 1380)


def test_the_polar_plot_is_exported_like_the_others():
    opened = Opened(work_of(EXAMPLE, view={"quantity": "phase"}))
    exact, *_, measured = opened.plot("polar").series
    assert_allclose(exact.y, ew.solve(CASE).level_db)
    assert measured.style.markers
    assert b"270\xc2\xb0" in opened.exported(".svg", "polar")
    assert opened.exported(".png", "polar").startswith(b"\x89PNG")


def test_the_csv_has_the_comparison_and_nothing_that_a_spreadsheet_would_run():
    text = exported(work_of(ODD, EXAMPLE), ".csv").decode()
    rows = list(csv.DictReader(io.StringIO(text)))
    comparison = ew.compare(CASE, ew.read_measurement(ew.synthetic_example()))
    second = [
        [row["level_db"], row["residual_db"]] for row in rows if row["curve"] == "synthetic 2"
    ]
    assert_allclose(np.float64(second).T, [comparison.measured_db, comparison.residual_db])
    for delimiter in ",;\t":
        cells = (cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row)
        assert not [cell for cell in cells if cell.lstrip('" ').startswith(("=", "@", "+"))]
    assert next(row["file"] for row in rows if row["curve"] == "measured").startswith("'=1+1")


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone_and_keeps_names_as_text():
    page = Page(exported(work_of(ODD, EXAMPLE, angle_offset=1.5), ".html"))
    assert "script" not in page.tags
    assert {address[:18] for address in page.addresses} == {"data:image/svg+xml"}
    rms = ew.compare(CASE, ew.read_measurement(ew.synthetic_example()), angle_offset=1.5).rms_db
    wanted = ("<script>alert(1)", "<img src=x", f"{rms:.2f} dB", "angle_offset = 1.5", "width = 90")
    for words in (*wanted, "Synthetic data: example.csv", "edgewave 0."):
        assert words in page.text


def test_public_data_keep_their_credit_in_every_export(measurements):
    path = measurements / "austin-plate" / "meas.m1_rcs.II.B.sx1.f9.V.txt"
    opened = Opened(work_of(File("a", path.read_bytes()), case=ew.read_measurement(path).case))
    for extension in (".csv", ".svg", ".html", ".py"):
        assert b"University of Texas" in opened.exported(extension)


def test_saved_work_comes_back_the_same():
    work = replace(work_of(ODD, EXAMPLE, pinned=BACK, view={"quantity": "phase"}), active=1)
    again = parse_work(format_work(work), "a")
    assert [file.files for file in again.files] == [(ODD,), (EXAMPLE,)]
    assert (again.active, again.snapshot) == (1, work.snapshot)
    assert exported(again, ".csv") == exported(work, ".csv")


def test_work_saved_in_format_1_always_opens():
    opened = open_file(File(FORMAT_1.name, FORMAT_1.read_bytes()))
    assert opened.work.snapshot.case.scene.width == pytest.approx(96, abs=0.2)
    assert opened.bench.active.data.calibration.subtract
    assert opened.work.fit.fitted.is_in_place(opened.frame.case, opened.bench.drawn)
    misfit = opened.frame.compared.comparison.complex_misfit
    assert misfit == pytest.approx(opened.work.fit.after.complex_misfit, rel=1e-2)


def rewritten(change, content=None):
    saved = zipfile.ZipFile(io.BytesIO(content or FORMAT_1.read_bytes()))
    members = {name: saved.read(name) for name in saved.namelist()}
    index = json.loads(members["work.json"])
    change(index)
    return File("a.edgewave", files.zipped(members | {"work.json": json.dumps(index)}))


def test_a_later_format_and_another_zip_are_named():
    with pytest.raises(ew.InputError, match=r"format 3.* a later release"):
        open_file(rewritten(lambda index: index.update(format=3)))
    with pytest.raises(ew.InputError, match="neither a case nor saved work"):
        open_file(File("a.zip", files.zipped({"a.csv": "1,2"})))


def test_damaged_work_never_raises_anything_but_an_input_error():
    chance, outcomes = random.Random(2), set()

    def spoil(node):
        key = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if isinstance(node[key], dict | list) and node[key] and chance.random() < 0.8:
            spoil(node[key])
        else:
            node[key] = chance.choice(
                [None, -1, 1e999, "x", "\ud800", [], {}, [[1]], True, 10**400]
            )

    whole = FORMAT_1.read_bytes()
    cuts = (chance.randrange(len(whole)) for _ in range(40))
    flipped = [File("a", whole[:at] + b"\xff" + whole[at + 1 :]) for at in cuts]
    both = whole, format_work(parse_work(whole, "a"))
    for file in [*(rewritten(spoil, each) for each in both * 100), *flipped]:
        try:
            if fit := open_file(file).work.fit:
                fit.table()
        except ew.InputError:
            outcomes.add("refused")
        else:
            outcomes.add("opened")
    assert outcomes == {"opened", "refused"}
