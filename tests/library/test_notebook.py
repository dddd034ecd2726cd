"""The library as it is used by hand: typed cases, changes by path, short reprs and figures."""

import holoviews as hv
import numpy as np
import pytest

import edgewave as ew
from edgewave.case import example_case, value_at
from edgewave.scenes import SCENES
from tests.cases import arc, case, far, line, plane, points, polygon, ridge, strip

STRIP = case(strip(4, 1, "hard"), plane(55), arc(5))
GRID = dict(kind="grid", x=[-4, 4], y=[-3, 3], nx=40, ny=30)


@pytest.mark.parametrize("kind", SCENES)
def test_every_scene_with_its_sources_and_scans_is_exported(kind):
    scene = SCENES[kind]
    for part in (scene, *scene.sources().values(), *scene.scans().values()):
        assert getattr(ew, part.__name__) is part


@pytest.mark.parametrize("kind", SCENES)
def test_every_setting_can_be_read_and_put_back(kind):
    example = example_case(kind)
    for path, setting in example.settings().items():
        again = example.replace({path: setting.value})
        assert again.scene == example.scene
        assert again.wavelength == pytest.approx(example.wavelength, rel=1e-14)
        assert example.replace({path: value_at(example, path)}).scene == example.scene


def test_values_change_at_once_and_at_any_depth():
    triangle = case(polygon([0, 1, 1j], {"admittance": 0.5}), line(3j), arc(2))
    changes = {
        "scene.vertices[1].x": 2,
        "scene.vertices.2.1": 1.5,
        "scene.boundary.admittance.im": -1,
    }
    changed = triangle.replace(changes)
    assert changed.scene == ew.Polygon([(0, 0), (2, 0), (0, 1.5)], ew.Impedance(0.5 - 1j))
    # The source would be inside the larger body, if it did not move with it.
    assert triangle.replace({"scene.vertices[2].y": 4, "source.y": 9}).source.y == 9
    assert (
        STRIP.replace({"source": ew.LineSource(3, 3), "unit": "mm"}).replace({"unit": None}).unit
        is None
    )
    assert STRIP.replace({"unit": "m", "wave": "sound", "frequency": 500}).wavelength == 0.686


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"scene.widht": 2}, "did you mean 'width'"),
        ({"scnee.width": 2}, "did you mean 'scene'"),
        ({"scene.width.x": 2}, "has no scene.width.x"),
        ({"scene.width": -1}, "scene.width = -1 is out of range"),
        ({"scene..width": 1}, "not the path of a value"),
        ({"frequency": 500}, "frequency needs the unit"),
        ({"frequency": 500, "wavelength": 1, "unit": "m"}, "give one of them"),
        ({"scan": ew.Points3D([(1, 2, 3)])}, "only a point source varies along z"),
        ("scene.width", "must be a table"),
    ],
)
def test_a_wrong_change_is_named(changes, message):
    with pytest.raises(ew.InputError, match=message):
        STRIP.replace(changes)


def test_reprs_are_a_few_lines():
    big = case(
        polygon(np.exp(2j * np.pi * np.arange(9) / 9), "hard"),
        plane(0),
        points(3 + np.arange(5000)),
    )
    for thing in (big, big.scan, ew.solve(big, "utd"), ew.solve(STRIP), ew.surface_current(STRIP)):
        assert len(repr(thing)) < 300
        assert repr(thing).count("\n") < 5


def test_a_strip_may_be_moved_and_turned():
    angles = np.arange(0, 360, 30)
    for thickness in (0, 1):
        home = ew.solve(case(strip(3, thickness, "hard"), plane(40), far(angles))).field
        moved = case(
            strip(3, thickness, "hard") | dict(x=0.3, turn=25), plane(65), far(angles + 25)
        )
        shift = np.exp(0.6j * np.pi * (np.cos(np.radians(65)) + np.cos(np.radians(angles + 25))))
        np.testing.assert_allclose(ew.solve(moved).field, home * shift, atol=1e-5)


@pytest.mark.parametrize("boundary", ["soft", "hard"])
@pytest.mark.parametrize("scan", [arc(3, -50, -40), far([-50, -40])])
def test_a_wall_of_no_height_has_no_insertion_loss(boundary, scan):
    result = ew.solve(case(ridge(1e-4, boundary), line(0.3 + 4j), scan))
    assert np.abs(result.insertion_loss_db).max() < 0.01


def test_without_a_ground_the_insertion_loss_is_against_free_space():
    result = ew.solve(STRIP)
    np.testing.assert_allclose(result.insertion_loss_db, -result.level_db, atol=1e-12)


def test_a_dataset_has_the_results_axes_and_parts():
    rays = ew.solve(STRIP.replace({"scan": GRID}), "utd")
    dataset = rays.to_xarray()
    assert dataset.field.dims == ("y", "x")
    np.testing.assert_allclose(dataset.parts.sum("part", skipna=False), rays.field, atol=1e-12)


def test_figures_hold_the_results_numbers_with_labels_and_units():
    exact, rays = ew.solve(STRIP), ew.solve(STRIP, "utd")
    curve = exact.plot()
    assert (curve.label, curve.kdims[0].unit, curve.vdims[0].unit) == ("Exact", "°", "dB")
    np.testing.assert_array_equal(curve.dimension_values(1), exact.level_db)
    first, second = (rays.plot("polar") * exact.plot("polar")).traverse(specs=[hv.Curve])
    radii = [np.hypot(*each.array([0, 1]).T) for each in (first, second)]
    np.testing.assert_allclose(radii[0] - radii[1], rays.level_db - exact.level_db, atol=1e-9)
    mapped = ew.solve(STRIP.replace({"scan": GRID}))
    np.testing.assert_array_equal(mapped.plot().dimension_values(2, flat=False), mapped.level_db)
    with pytest.raises(ew.InputError, match="a map needs a grid"):
        exact.plot("map")


@pytest.mark.parametrize("kind", SCENES)
def test_every_scene_is_drawn(kind):
    figure = hv.render(example_case(kind).plot())
    assert {"scan", "far-field directions"} & {item.label.value for item in figure.legend[0].items}
