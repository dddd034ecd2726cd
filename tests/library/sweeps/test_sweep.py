"""Sweeps in Python: their numbers, their files, and what goes wrong on the way."""

import multiprocessing
import os
import shutil
import sqlite3
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray

import edgewave as ew
from edgewave.case.case import example_case
from edgewave.method import METHODS, Method, PlanarProblem, Solution, Solver
from edgewave.sweeps import workers
from tests.cases import arc, case, far, line, plane, points, strip, wedge

FIXTURES = Path(__file__).parents[2] / "fixtures"
STRIP = case(strip(1, 0.5, "hard"), plane(30), arc(2, count=7))
WEDGE = case(wedge(270, "soft", "hard"), plane(30), arc(2, 0, 180, count=5))


class FatalCase(ew.Case):
    """Ends the worker that tries an exterior angle of 250°."""

    def replace(self, changes):
        if changes.get("scene.exterior_angle") == 250:
            os._exit(1)
        return super().replace(changes)


FATAL = FatalCase.from_dict(WEDGE.to_dict())
ANGLES = {"scene.exterior_angle": [230, 240, 250, 260, 270, 280]}


class Witness(list):
    """The cases that the method "witness" was asked for. It stops at `interrupt_at`."""

    interrupt_at = None

    def refine(self, problem, tolerance):
        if problem.case.wavelength == self.interrupt_at:
            raise KeyboardInterrupt
        self.append(problem.case)
        field = problem.free_field()
        yield Solution(3 * field, parts={"one": field, "two": 2 * field})


@pytest.fixture
def solved(monkeypatch):
    witness = Witness()
    method = Method("witness", "Witness", "", (Solver(PlanarProblem, witness.refine),))
    monkeypatch.setitem(METHODS, "witness", method)
    return witness


def test_the_field_has_an_axis_for_each_parameter_and_then_the_scan():
    angles, widths, kinds = [10, 50, 80], np.array([1, 2]), ("soft", "hard")
    result = ew.sweep(
        STRIP, {"source.angle": angles, "scene.width": widths, "scene.boundary": kinds}
    )
    assert result.field.shape == (3, 2, 2, 7)
    for i, j, k in np.ndindex(3, 2, 2):
        alone = ew.solve(case(strip(widths[j], 0.5, kinds[k]), plane(angles[i]), arc(2, count=7)))
        np.testing.assert_array_equal(result.field[i, j, k], alone.field)
        assert result.error[i, j, k] == alone.error


def test_a_frequency_is_in_hertz():
    sound = WEDGE.replace({"unit": "cm", "wave_speed": 340})
    by_wavelength = ew.sweep(sound, {"wavelength": [2, 0.5]}, method="utd")
    by_frequency = ew.sweep(sound, {"frequency": [17e3, 68e3]}, method="utd")
    np.testing.assert_allclose(by_frequency.field, by_wavelength.field, atol=1e-12)


def test_all_the_points_of_one_body_are_solved_in_a_row_whatever_the_order(solved):
    ew.sweep(STRIP, {"source.angle": [10, 20, 30], "scene.width": [1, 2]}, method="witness")
    assert [each.scene.width for each in solved] == [1, 1, 1, 2, 2, 2]


def test_a_sweep_is_a_result_that_keeps_the_incident_field_and_the_rays():
    sweep = ew.sweep(STRIP, {"scene.turn": [0, 50], "wavelength": [1, -1, 0.5]}, method="utd")
    assert isinstance(sweep, ew.Result)
    assert len(repr(sweep)) < 200
    np.testing.assert_allclose(sum(sweep.parts.values()), sweep.field, atol=1e-12)
    alone = ew.solve(STRIP.replace({"scene.turn": 50, "wavelength": 0.5}), "utd")
    np.testing.assert_array_equal(sweep.scattered[1, 2], alone.scattered)
    np.testing.assert_array_equal(sweep.insertion_loss_db[1, 2], alone.insertion_loss_db)
    assert sweep.result((1, -1)).case == alone.case
    with pytest.raises(ew.InputError, match="wavelength = -1"):
        sweep.result((0, 1))


def test_a_vertex_and_a_materials_number_can_be_swept():
    scene = {"kind": "polygon", "vertices": [[0, 0], [1, 0], [0, 1]], "boundary": {"admittance": 1}}
    point = {"scene.vertices[1].x": 0.7, "scene.boundary.admittance.im": 0.5}
    sweep = ew.sweep(STRIP.replace({"scene": scene}), {name: [v] for name, v in point.items()})
    scene |= {"vertices": [[0, 0], [0.7, 0], [0, 1]], "boundary": {"admittance": [1, 0.5]}}
    np.testing.assert_array_equal(
        sweep.field[0, 0], ew.solve(STRIP.replace({"scene": scene})).field
    )


def test_a_plot_has_curves_for_a_few_values_or_points_a_map_and_sliders_for_the_rest():
    few = ew.sweep(WEDGE, {"wavelength": [1, 2]}, method="go")
    np.testing.assert_array_equal(
        few.plot(quantity="real")[2].dimension_values(1), few.field[1].real
    )
    many = ew.sweep(
        WEDGE, {"scene.face0": ["soft", "hard"], "source.angle": range(5, 99, 9)}, method="go"
    )
    drawn = many.plot("map", quantity="magnitude")["hard"]
    assert drawn.kdims[1].pprint_label == "Arrives from (°)"
    np.testing.assert_array_equal(drawn.dimension_values(2, flat=False), abs(many.field[1]))
    first_point = many.plot(quantity="magnitude")["hard"].values()[0]
    np.testing.assert_array_equal(first_point.dimension_values(1), abs(many.field[1, :, 0]))


def test_an_impossible_point_is_a_gap_and_values_change_together():
    lit = case(strip(1, 1, "soft"), line(2), arc(3, count=4))
    result = ew.sweep(
        lit, {"source.x": [0], "source.y": [0, 2], "scene.width": [-1, 1]}, method="go"
    )
    assert list(result.failures) == [(0, 0, 0), (0, 0, 1), (0, 1, 0)]
    assert "inside the strip" in result.failures[0, 0, 1]
    assert np.isfinite(result.field).all(axis=-1).tolist() == [[[False, False], [False, True]]]


@pytest.mark.parametrize(
    ("parameters", "options", "words"),
    [
        ({}, {}, "nothing to sweep"),
        ({"scene.widht": [1]}, {}, "did you mean 'scene.width'"),
        ({"scan.count": [3, 4]}, {}, "cannot be swept"),
        ({"frequency": [1e9]}, {}, "a case with a unit"),
        ({"wavelength": 2}, {}, "not a list"),
        ({"wavelength": []}, {}, "too few"),
        ({"wavelength": range(1, 10**12)}, {}, "too many"),
        ({"wavelength": range(1, 2000), "source.angle": range(2000)}, {}, "at most 1,000,000"),
        ({"wavelength": [1, np.nan]}, {}, "finite"),
        ({"scene.boundary": ["shiny"]}, {}, "soft"),
        ({"wavelength": [-1, -2]}, {}, "every point of the sweep failed: wavelength = -1"),
        ({"wavelength": [1]}, {"method": "udt"}, "did you mean 'utd'"),
        ({"wavelength": [1]}, {"executor": 4}, "not a concurrent.futures.Executor"),
    ],
)
def test_a_mistake_is_named_before_anything_is_solved(parameters, options, words, solved):
    with pytest.raises(ew.InputError, match=words):
        ew.sweep(STRIP, parameters, **{"method": "witness"} | options)
    assert not solved


def test_an_interrupted_sweep_resumes_and_a_changed_one_takes_nothing_stale(tmp_path, solved):
    sweep = partial(ew.sweep, parameters={"wavelength": [1, 2, 3, 4]}, method="witness")
    kept, solved.interrupt_at = tmp_path / "kept", 3
    with pytest.raises(KeyboardInterrupt):
        sweep(WEDGE, checkpoint=kept)
    solved.interrupt_at = None
    resumed = sweep(WEDGE, checkpoint=kept)
    assert [each.wavelength for each in solved] == [1, 2, 3, 4]
    xarray.testing.assert_identical(resumed.to_xarray(), sweep(WEDGE).to_xarray())

    solved.clear()
    sweep(WEDGE, checkpoint=kept, tolerance=1e-8)
    sweep(STRIP, checkpoint=kept)
    assert len(solved) == 8
    assert "one" not in sweep(WEDGE, checkpoint=kept, method="utd").parts


def test_a_file_and_a_checkpoint_of_the_first_release_open_whole(tmp_path):
    fresh = ew.sweep(WEDGE, {"wavelength": [1, -1, 2]})
    shutil.copy(FIXTURES / "sweep-1.partial", kept := tmp_path / "kept")
    resumed = ew.sweep(WEDGE, {"wavelength": [1, -1, 2]}, checkpoint=kept)
    for old in (ew.Sweep.load(FIXTURES / "sweep-1.nc"), resumed):
        assert (old.case, old.failures) == (WEDGE, fresh.failures)
        np.testing.assert_allclose(old.field, fresh.field, atol=1e-6)
        np.testing.assert_array_equal(old.incident, fresh.incident)
    with pytest.raises(ew.InputError, match="as a sweep's netCDF file"):
        ew.Sweep.load(kept)


def test_another_file_is_never_taken_for_a_checkpoint(tmp_path):
    (tmp_path / "notes").write_text("Precious. " * 100)
    sqlite3.connect(tmp_path / "other").execute("CREATE TABLE t (x)").connection.close()
    for path in (tmp_path / "notes", tmp_path / "other"):
        before = path.read_bytes()
        with pytest.raises(ew.InputError, match="cannot keep a checkpoint"):
            ew.sweep(WEDGE, {"wavelength": [1]}, checkpoint=path)
        assert path.read_bytes() == before


def test_a_name_that_the_disk_refuses_is_an_input_error(tmp_path):
    name = tmp_path / ("n" * 300 + ".nc")
    with pytest.raises(ew.InputError, match="cannot keep a checkpoint"):
        ew.sweep(WEDGE, {"wavelength": [1]}, checkpoint=name)
    with pytest.raises(ew.InputError, match="cannot write"):
        ew.sweep(WEDGE, {"wavelength": [1]}).save(name)


@pytest.mark.parametrize("name", [None, 3, "a\0b.nc"])
def test_what_is_no_file_name_is_an_input_error(name):
    with pytest.raises(ew.InputError, match="not a file name"):
        ew.sweep(WEDGE, {"wavelength": [1]}).save(name)
    with pytest.raises(ew.InputError, match="not a file name"):
        ew.sweep(WEDGE, {"wavelength": [1]}, checkpoint=name or 0)


def test_threads_give_the_same_numbers():
    values = {"source.angle": np.arange(40), "wavelength": [1, 2]}
    with ThreadPoolExecutor(3) as pool:
        np.testing.assert_array_equal(
            ew.sweep(STRIP, values, pool).field, ew.sweep(STRIP, values).field
        )


def test_an_executor_that_falls_silent_ends_the_sweep(monkeypatch):
    class Lost(Executor):
        """As Dask's is without its scheduler."""

        taken = 0

        def submit(self, *call):
            self.taken += 1
            if self.taken > 2:
                raise RuntimeError("Client is closed")
            return Future()

    monkeypatch.setattr(workers, "_SILENT_SECONDS", 0.01)
    with pytest.raises(ew.InputError, match="lost its scheduler"):
        ew.sweep(WEDGE, {"wavelength": [1, 2]}, Lost())


def check_only_the_fatal_point_is_lost(result):
    assert list(result.failures) == [(2,)]
    expected = ew.sweep(WEDGE, ANGLES).field
    expected[2] = np.nan
    np.testing.assert_array_equal(result.field, expected)


@pytest.mark.slow
def test_a_point_that_kills_its_process_loses_no_other():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        result = ew.sweep(FATAL, ANGLES, pool)
    check_only_the_fatal_point_is_lost(result)
    assert "died" in result.failures[2,]


@pytest.mark.slow
def test_a_point_that_kills_dask_workers_loses_no_other(cluster):
    with cluster.get_client() as client:
        check_only_the_fatal_point_is_lost(ew.sweep(FATAL, ANGLES, client.get_executor()))


@pytest.mark.parametrize(
    ("scanned", "axes"),
    [
        (STRIP, ("angle_deg",)),
        (case(strip(1, 0, "soft"), plane(30), far([10, 20, 5])), ("angle_deg",)),
        (case(strip(1, 0, "soft"), plane(30), points([2, 3j])), ("point",)),
        (
            case(strip(1, 1, "soft"), plane(0), dict(kind="grid", x=[0, 1], y=[0, 2], nx=2, ny=3)),
            ("y", "x"),
        ),
        (example_case("sector"), ("angle_deg",)),
    ],
)
def test_both_kinds_of_file_hold_every_digit(scanned, axes, tmp_path):
    result = ew.sweep(scanned, {"wavelength": [1, -1, 2], "scene.boundary": ["soft"]}, method="go")
    result.save(tmp_path / "s.nc")
    with xarray.open_dataset(tmp_path / "s.nc") as saved:
        assert saved.re.dims == ("wavelength", "scene.boundary", *axes)
        np.testing.assert_array_equal(saved.re + 1j * saved.im, result.field)
        assert "out of range" in saved.failure.sel(wavelength=-1).item()
    xarray.testing.assert_equal(ew.Sweep.load(tmp_path / "s.nc").to_xarray(), result.to_xarray())
    result.save(tmp_path / "s.csv")
    table = pd.read_csv(tmp_path / "s.csv")
    assert list(table)[: 2 + len(axes)] == ["wavelength", "scene.boundary", *axes]
    np.testing.assert_allclose(table.re + 1j * table.im, result.field.ravel(), rtol=1e-14)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["s.csv", "s.nc"]


def test_a_scan_that_moves_is_labelled_at_each_of_its_places():
    data = ew.sweep(WEDGE, {"scan.radius": [1, 2], "scan.stop": [40, 80]}, method="go").to_xarray()
    assert data.angle_deg.dims == ("scan.stop", "point")
    np.testing.assert_array_equal(data.angle_deg, [[0, 10, 20, 30, 40], [0, 20, 40, 60, 80]])
