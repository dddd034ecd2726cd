from dataclasses import replace

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.scenes import SCENES
from tests import cases

PLANAR = [kind for kind, scene in SCENES.items() if scene.dimensions == 2]


def with_scan(case, **scan):
    return ew.Case.from_dict(case.to_dict() | {"scan": scan})


@pytest.mark.parametrize("kind", PLANAR)
def test_a_grid_agrees_with_the_same_places_as_points_for_every_method(kind):
    # Steps of 0.125 and 0.25 put points on the examples' faces and corners.
    x, y = np.linspace(-0.25, 2.25, 21), np.linspace(-1.5, 0.5, 9)
    grid = with_scan(example_case(kind), kind="grid", x=[-0.25, 2.25], y=[-1.5, 0.5], nx=21, ny=9)
    listed = with_scan(grid, kind="points", points=[[a, b] for b in y for a in x])
    assert ew.methods(grid) == ew.methods(listed)
    for method in set(ew.methods(grid)) - {"gtd"}:
        result = ew.solve(grid, method, tolerance=1e-3)
        truth = ew.solve(listed, method, tolerance=1e-5).field.reshape(9, 21)
        np.testing.assert_allclose(result.field, truth, rtol=0, atol=1e-3 * np.nanmax(abs(truth)))
        shapes = [result.incident, result.scattered, result.abscissa, *result.parts.values()]
        assert {each.shape for each in shapes} == {(9, 21)}


def test_a_plane_cut_lies_in_the_plane_of_its_great_circle_and_moves_along_the_normal():
    window = dict(kind="plane-cut", x=[-1, 1], y=[0.5, 1], nx=3, ny=2)
    cut = with_scan(example_case("sector"), **window, azimuth=90, tilt=90, offset=0.3)
    places = [[0.3, y, z] for z in (0.5, 1) for y in (-1, 0, 1)]
    truth = ew.solve(with_scan(cut, kind="points", points=places)).field.reshape(2, 3)
    assert cases.misfit(ew.solve(cut).field, truth) < 1e-6


@pytest.mark.parametrize(
    ("changes", "words"),
    [(dict(x=(1, -1)), "runs backwards"), (dict(nx=5000, ny=5000), "25,000,000 points")],
)
def test_an_impossible_grid_is_refused(changes, words):
    grid = with_scan(example_case("wedge"), kind="grid", x=[0, 1], y=[0, 1], nx=2, ny=2).scan
    with pytest.raises(ew.InputError, match=words):
        replace(grid, **changes)
