"""What the models of the different kinds of scene share."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from edgewave.geometry.outline import Outline, once_per_outline
from edgewave.method.bie.dense import Equations, Inverse, factorize
from edgewave.method.bie.formulation import Formulation
from edgewave.method.bie.meshing import Level
from edgewave.method.bie.singularities import wave_indices
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution

LinearSolver = Callable[[Equations], Inverse]


class Model(ABC):
    """A problem on one mesh: its equations, what drives them, and the way to its field.

    Attributes:
        error_floor: The relative error that a change of mesh cannot show, beyond the quadrature's.
    """

    equations: Formulation
    error_floor = 0.0

    def __init__(
        self, problem: PlanarProblem, level: Level, solver: LinearSolver = factorize
    ) -> None:
        if problem.wavenumbers.axial:
            # A wave that dies away in the plane is easier to follow than one that travels.
            ratio = abs(problem.wavenumber / problem.wavenumbers.full)
            level = level._replace(
                longest=level.longest / max(ratio / 1.5, 1), slowest=min(round(ratio, 2) + 1e-3, 1)
            )
        self.problem, self.level, self.solver = problem, level, solver

    @staticmethod
    def length(problem: PlanarProblem) -> float:
        """At least how many wavelengths of face need panels, for a quick refusal."""
        return _finite_length(problem.outline)

    @abstractmethod
    def solve(self) -> Solution:
        """The field at the problem's observers."""


@once_per_outline
def _finite_length(outline: Outline) -> float:
    pairs = zip(outline.faces, wave_indices(outline), strict=True)
    return sum(face.high * index for face, index in pairs if face.high - face.low < 1e300) / 2
