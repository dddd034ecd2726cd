"""A boundary, a method and a linear solver can be added from outside the package."""

import importlib
import pkgutil
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

import edgewave as ew
from edgewave.method import (
    METHODS,
    Method,
    PlanarProblem,
    Solution,
    Solver,
    problem_of,
    register,
    theory_of,
)
from edgewave.method.bie.bounded import BoundedModel
from edgewave.method.bie.levels import LEVELS
from edgewave.method.bie.model import LinearSolver
from edgewave.method.planar_problem import Wavenumbers
from edgewave.physics.boundaries import BOUNDARY_TYPES
from tests.cases import arc, case, far, field, misfit, plane, strip


@pytest.fixture(autouse=True)
def _registries_as_they_were():
    kept = [(table, dict(table)) for table in (METHODS, BOUNDARY_TYPES)]
    yield
    for table, entries in kept:
        table.clear()
        table.update(entries)


def test_a_new_boundary_is_read_saved_swept_and_solved(tmp_path):
    @dataclass(frozen=True)
    class Absorbing(ew.Boundary):
        """A real impedance, by the share of the power that it takes at normal incidence."""

        name = "absorption"
        absorption: float

        def condition(self):
            reflection = (1 - self.absorption) ** 0.5
            return 1 - reflection, 1 + reflection

    lit = case(strip(2, 1, {"absorption": 0.75}), plane(30), arc(3))
    assert lit.scene.boundary == Absorbing(0.75)
    ew.save_case(lit, tmp_path / "case.toml")
    assert ew.load_case(tmp_path / "case.toml") == lit
    assert lit.settings()["scene.boundary.absorption"].value == 0.75
    same = field(strip(2, 1, {"admittance": 1 / 3}), plane(30), arc(3))
    assert misfit(ew.solve(lit).field, same) < 1e-9
    assert "galerkin" not in ew.methods(lit)
    with pytest.raises(ew.InputError, match="'galerkin' does not apply"):
        ew.solve(lit, "galerkin")
    # With no absorption it is a mirror, and the methods for mirrors take it too.
    rigid = lit.replace({"scene.boundary.absorption": 0.0})
    for method in ("galerkin", "utd"):
        assert (
            misfit(
                ew.solve(rigid, method).field, field(strip(2, 1, "hard"), plane(30), arc(3), method)
            )
            < 1e-12
        )


def test_a_boundary_with_no_condition_is_refused_and_never_taken_for_hard():
    @dataclass(frozen=True)
    class Mystery(ew.Boundary):
        name = "mystery"

    with pytest.raises(ew.InputError, match="mystery face has no local condition"):
        ew.solve(case(strip(2, 1, "mystery"), plane(30), arc(3)))


def test_a_new_method_is_listed_described_and_solved():
    def flash(problem, tolerance):
        """The far field of physical optics on a soft strip at normal incidence."""
        kw = problem.wavenumber * 2 * problem.outline.extent
        yield Solution(-kw / 2 * np.sinc(kw * problem.observers.values.real / (2 * np.pi)) + 0j)

    solver = Solver(PlanarProblem, flash, applies=lambda problem: problem.both_far)
    register(Method("flash", "Flash", "The specular flash alone", (solver,)))
    lit = case(strip(30, 0, "soft"), plane(90), far([89.5, 90]))
    assert "flash" in ew.methods(lit)
    assert "flash" not in ew.methods(lit.replace({"scan": arc(20)}))
    assert theory_of(lit, "flash").words == "The specular flash alone"
    result = ew.solve(lit, "flash")
    assert result.error is None
    assert misfit(result.field, ew.solve(lit).field) < 0.01
    assert result.plot().label == "Flash"


def test_another_linear_solver_needs_no_other_formulation():
    class Plain:
        def __init__(self, equations):
            mesh = equations.mesh
            self.matrix = np.empty((len(mesh), len(mesh)), complex)
            for panels, entries in equations.rows(np.arange(len(mesh.panels))):
                self.matrix[mesh.nodes_of(panels)] = entries.reshape(-1, len(mesh))

        def density(self, drive):
            return np.linalg.solve(self.matrix, drive)

    problem = problem_of(case(strip(9, 1, "hard"), plane(30), arc(6)))
    ours, theirs = (
        BoundedModel(problem, LEVELS[3]),
        BoundedModel(problem, LEVELS[3], LinearSolver(Plain)),
    )
    assert misfit(theirs.solve().field, ours.solve().field) < 1e-10


def test_the_wavenumber_may_be_complex():
    """The field is analytic in k, so its mean round a circle is its value at the centre."""
    problem = problem_of(case(strip(1, 0.5, "soft"), plane(30), arc(1)))

    def at(k):
        lossy = PlanarProblem(problem.outline, problem.sources, problem.observers, Wavenumbers(k))
        return BoundedModel(lossy, LEVELS[3]).solve().field

    centre = 6 - 0.5j
    around = [at(centre + 0.2 * 1j**n * turn) for n in range(4) for turn in (1, 1j**0.5)]
    assert misfit(np.mean(around, axis=0), at(centre)) < 1e-7


def test_every_module_can_be_imported_and_reached_by_its_name():
    for found in pkgutil.walk_packages(ew.__path__, "edgewave."):
        module = importlib.import_module(found.name)
        parent, _, name = found.name.rpartition(".")
        assert getattr(sys.modules[parent], name) is module


def test_importing_the_library_loads_no_plotting_package():
    heavy = "{'holoviews', 'bokeh', 'matplotlib', 'panel', 'xarray'}"
    program = f"import sys, edgewave; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
