"""A finite body."""

import numpy as np

from edgewave.arrays import ComplexArray, batches
from edgewave.exact.bie.layers import far_field_matrix, line_wave, plane_waves
from edgewave.exact.bie.mesh import Mesh, Targets
from edgewave.exact.bie.meshing import Level, lay_panels
from edgewave.exact.bie.observing import near_field
from edgewave.exact.bie.system import system_for
from edgewave.model.places import Places
from edgewave.model.problem import Answer, Problem


def free_waves(targets: Targets, sources: Places) -> ComplexArray:
    """A column for each source, as the targets take it."""
    if sources.far:
        return plane_waves(targets, sources.values)
    return line_wave(targets, sources.values[0])


class Body:
    def __init__(self, problem: Problem, level: Level) -> None:
        self.problem = problem
        source = None if problem.sources.far else complex(problem.sources.values[0])
        self.mesh = Mesh(lay_panels(problem.outline, level, source, depth=0), level.order)

    @staticmethod
    def length(problem: Problem) -> float:
        """How much outline needs panels."""
        return sum(face.high for face in problem.outline.faces)

    def solve(self) -> Answer:
        problem, system = self.problem, system_for(self.mesh)
        points = problem.observers.values
        if not problem.observers.far:
            density = system.density(free_waves(system.targets, problem.sources))
            drive = free_waves(Targets.at(points), problem.sources)
            return Answer(near_field(problem.outline, self.mesh, density, points, drive)[0][:, 0])
        field = np.empty(len(points), complex)
        for rows in batches(len(points), 2_000_000 // len(self.mesh)):
            density = system.density(free_waves(system.targets, problem.select(rows).sources))
            field[rows] = (far_field_matrix(self.mesh, points[rows]) * density).sum(axis=0)
        return Answer(field)
