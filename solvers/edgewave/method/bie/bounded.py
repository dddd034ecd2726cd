"""Finite bodies in free space."""

import numpy as np

from edgewave.geometry import Places
from edgewave.method.bie.formulation import formulate, sides_of
from edgewave.method.bie.mesh import Mesh, Targets
from edgewave.method.bie.meshing import Level, Mesher
from edgewave.method.bie.model import DENSE, BodiesModel, LinearSolver
from edgewave.method.bie.multipoles import multipoles_about
from edgewave.method.bie.observing import near_field
from edgewave.method.planar_problem import PlanarProblem
from edgewave.numerics.arrays import ComplexArray, groups
from edgewave.numerics.cache import prepared
from edgewave.physics.green import free_field


class BoundedModel(BodiesModel):
    """Any finite bodies, with the source in any region."""

    def __init__(self, problem: PlanarProblem, level: Level, solver: LinearSolver = DENSE) -> None:
        super().__init__(problem, level, solver)
        outline = problem.outline
        sides = sides_of(outline.faces)
        self.equations = formulate(self._mesh(), sides, problem.wavenumbers, outline.mirrors)

    def _mesh(self) -> Mesh:
        outline, level, source = self.problem.outline, self.level, line_source(self.problem)
        return prepared(
            ("mesh", outline, level, source),
            lambda: Mesh(Mesher(outline, level, source).panels(), level.order),
        )

    def density(self, sources: Places) -> ComplexArray:
        drive = self.equations.drive(sources, self.source_region)
        return self.solver.invert(self.equations).density(drive)

    def _near_field(self, density: ComplexArray) -> ComplexArray:
        outline, places = self.problem.outline, self.problem.observers
        if len(outline.media) == 1:
            return self._near(0, places.values, density)
        field, regions = np.empty(len(places), complex), outline.regions_at(places)
        for rows in groups(regions):
            field[rows] = self._near(int(regions[rows[0]]), places.values[rows], density)
        return field

    def _pattern(self, some: PlanarProblem, density: ComplexArray) -> ComplexArray:
        radiation = self.equations.layers[0].far_field(some.observers.values)
        pattern = (radiation * density).sum(axis=0)
        # Of a source inside a body, all that comes out is in the layers.
        return np.asarray(pattern - some.free_field() if self.source_region else pattern)

    def _near(self, region: int, points: ComplexArray, density: ComplexArray) -> ComplexArray:
        """The total field at points of one region."""
        problem, equations = self.problem, self.equations
        lit, k = region == self.source_region, problem.wavenumber
        bounded = not (region or problem.outline.ends)
        if bounded and (
            multipoles := multipoles_about(problem.outline.hull, points, k, self.level.order)
        ):
            scattered = multipoles.scattered(equations.layers[0], density[:, 0])
            return np.asarray(
                lit * free_field(problem.sources, Places(points, False), k) + scattered
            )
        targets = Targets.at(points)
        field = -equations.layers[region].field(targets, density)
        if lit:
            field += equations.free_waves(targets, problem.sources, region)
        return near_field(problem.outline, equations, density, points, field)[0][:, 0]


def line_source(problem: PlanarProblem) -> complex | None:
    """Where the problem's line source is, or None for plane waves."""
    return None if problem.sources.far else complex(problem.sources.values[0])
