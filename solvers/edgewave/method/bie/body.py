"""A finite body."""

import numpy as np

from edgewave.geometry.places import Places
from edgewave.method.bie.layers import far_field_matrix, line_wave, plane_waves
from edgewave.method.bie.mesh import Mesh, Targets
from edgewave.method.bie.meshing import Level, lay_panels
from edgewave.method.bie.multipoles import multipoles_for
from edgewave.method.bie.observing import near_field
from edgewave.method.bie.truncation import equations_for
from edgewave.method.free_space import incident
from edgewave.method.problem import Answer, Problem
from edgewave.numerics.arrays import ComplexArray, batches
from edgewave.numerics.cache import prepared


def free_waves(targets: Targets, sources: Places) -> ComplexArray:
    """A column for each source, as the targets take it."""
    if sources.far:
        return plane_waves(targets, sources.values)
    return line_wave(targets, sources.values[0])


def free_slopes(mesh: Mesh, sources: Places) -> ComplexArray:
    """The normal derivatives of `free_waves` at the nodes."""
    return np.asarray(
        1j * (free_waves(mesh.nodes(1.0), sources) - free_waves(mesh.nodes(), sources))
    )


class Body:
    def __init__(self, problem: Problem, level: Level, truncated: bool = False) -> None:
        self.problem, self.truncated = problem, truncated
        source = None if problem.sources.far else complex(problem.sources.values[0])
        self.mesh = prepared(
            ("mesh", problem.outline, level, source),
            lambda: Mesh(lay_panels(problem.outline, level, source, depth=0), level.order),
        )

    @staticmethod
    def length(problem: Problem) -> float:
        """At least how much outline needs panels."""
        return sum(face.high for face in problem.outline.faces) / 2

    def density(self, sources: Places) -> ComplexArray:
        system = equations_for(self.mesh, self.truncated)
        return system.density(free_waves(system.targets, sources))

    def near(self, points: ComplexArray) -> ComplexArray:
        sources = self.problem.sources
        outline, density = self.problem.outline, self.density(sources)
        if multipoles := multipoles_for(outline, points):
            return incident(sources, Places(points, False)) + multipoles.scattered(
                self.mesh, density[:, 0]
            )
        drive = free_waves(Targets.at(points), sources)
        field, _ = near_field(outline, self.mesh, density, points, drive)
        return field[:, 0]

    def boundary_values(self) -> tuple[Mesh, ComplexArray]:
        """Panels on every face, and the density of the total field on them."""
        return self.mesh, self.density(self.problem.sources)[:, 0]

    def solve(self) -> Answer:
        problem, places = self.problem, self.problem.observers.values
        if not problem.observers.far:
            return Answer(self.near(places))
        field = np.empty(len(places), complex)
        for rows in batches(len(places), 2_000_000 // len(self.mesh)):
            density = self.density(problem.select(rows).sources)
            field[rows] = (far_field_matrix(self.mesh, places[rows]) * density).sum(axis=0)
        return Answer(field)
