"""A wedge under a line source, for faces that the images of the closed form cannot treat."""

import math

import numpy as np

from edgewave.method.bie.bounded import BoundedModel, line_source
from edgewave.method.bie.mesh import Mesh
from edgewave.method.bie.meshing import Mesher, tail_error
from edgewave.method.bie.singularities import wave_indices
from edgewave.method.planar_problem import PlanarProblem
from edgewave.numerics.cache import prepared


class WedgeModel(BoundedModel):
    """Each face is real as far as the source or an observer lies beside it, and complex beyond."""

    sides = 1

    def _mesh(self) -> Mesh:
        outline, level, source = self.problem.outline, self.level, line_source(self.problem)
        depths, reach = _room(self.problem)
        self.error_floor = tail_error(level)

        def lay() -> Mesh:
            mesher = Mesher(outline, level, source)
            return Mesh([*mesher.panels(depths), *mesher.tails(depths, reach, 1.0)], level.order)

        return prepared(("wedge", outline, level, source, depths, reach), lay)

    @staticmethod
    def length(problem: PlanarProblem) -> float:
        return float(np.dot(_room(problem)[0], wave_indices(problem.outline)))


def _room(problem: PlanarProblem) -> tuple[tuple[float, float], float]:
    """How far along each face things lie, and how far from the edge; in whole wavelengths."""
    points = np.append(problem.observers.values, problem.sources.values)
    first, last = (
        math.ceil(np.abs(face.foot(points)).max()) + 1.0 for face in problem.outline.faces
    )
    if (
        problem.outline.corners[0].angle < math.pi / 2
        or problem.outline.corners[0].angle > 1.5 * math.pi
    ):
        # Faces that run side by side must turn complex together.
        first = last = max(first, last)
    return (first, last), math.ceil(np.abs(points).max()) + 1.0
