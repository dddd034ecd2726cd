"""The Loss tab gives the power that the body really absorbs."""

import re

import numpy as np
import pytest

import edgewave as ew
from edgewave.case import example_case
from tests.app.visit import Visit

ROD = ew.Case(
    frequency=1e9,
    unit="cm",
    wave="H",
    scene=ew.Circle(radius=10, boundary="hard"),
    source=ew.LineSource(30, 0),
    scan=ew.Points([(0, 40)]),
)


def row(case, name):
    visit = Visit(case)
    visit.use("Loss")
    return float(re.search(rf"{re.escape(name)}</th><td[^>]*>([^<]+)", visit.text())[1]), visit


def test_under_a_line_source_a_copper_skin_takes_the_share_that_its_impedance_does():
    absorbed, _ = row(ROD, "Absorbed (%)")
    by_the_flux = ew.powers(ROD.replace({"scene.boundary": "copper"}), tolerance=1e-8).absorbed
    assert absorbed == pytest.approx(100 * by_the_flux, rel=2e-3)


@pytest.mark.slow
def test_a_lossy_coat_absorbs_what_the_optical_theorem_leaves_and_is_offered_no_metal():
    case = example_case("coated-strip")
    absorbed, visit = row(case, "Absorption width (λ)")
    forward = ew.solve(case.replace({"scan": ew.FarField(angles=[240])})).field[0]
    extinguished = -2 / np.pi * forward.real
    assert absorbed == pytest.approx(extinguished - ew.scattering_width(case), rel=1e-3)
    assert "Metal" not in visit.text()
