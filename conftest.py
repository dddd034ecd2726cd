"""Runs the examples in the library's docstrings, each in an empty folder."""

import pytest

import edgewave as ew


@pytest.fixture(autouse=True)
def _names_for_examples(request, doctest_namespace):
    """Every example may use `ew`, and `case`: the hard strip of the manual."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
        doctest_namespace["ew"] = ew
        doctest_namespace["case"] = ew.Case(
            wavelength=1.0,
            scene=ew.Strip(width=4.0, thickness=1.0, boundary="hard"),
            source=ew.PlaneWave(angle=55.0),
            scan=ew.Arc(radius=5.0, start=0.0, stop=360.0, count=361),
        )
