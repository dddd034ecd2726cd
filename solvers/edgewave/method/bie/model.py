"""What the models of the different kinds of scene share."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from edgewave.geometry import Places
from edgewave.geometry.outline import Outline, once_per_outline
from edgewave.method.bie.compressed import compress
from edgewave.method.bie.dense import Inverse, factorize
from edgewave.method.bie.formulation import Formulation
from edgewave.method.bie.meshing import Level
from edgewave.method.bie.singularities import wave_indices
from edgewave.method.bie.truncation import truncated
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, batches
from edgewave.numerics.progress import stage, steps


class LinearSolver(NamedTuple):
    """A way to invert equations. If it `truncates`, its densities are those of a lower order."""

    invert: Callable[[Formulation], Inverse]
    truncates: bool = False


DENSE, DENSE_TRUNCATED = LinearSolver(factorize), LinearSolver(truncated, truncates=True)


def compressing(digits: float, *, truncates: bool = False) -> LinearSolver:
    """The compressed solver, for about that many digits."""

    def invert(equations: Formulation) -> Inverse:
        inverse = compress(equations, digits)
        return inverse.truncated if truncates else inverse

    return LinearSolver(invert, truncates)


class Model(ABC):
    """A problem on one mesh: its equations, what drives them, and the way to its field.

    Attributes:
        error_floor: The relative error that a change of mesh cannot show, beyond the quadrature's.
    """

    equations: Formulation
    error_floor = 0.0
    # At least how many times its `length` is meshed.
    sides = 1

    def __init__(self, problem: PlanarProblem, level: Level, solver: LinearSolver = DENSE) -> None:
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


class BodiesModel(Model):
    """A model of finite bodies, whose density is the total field's on their faces."""

    sides = 2

    def __init__(self, problem: PlanarProblem, level: Level, solver: LinearSolver = DENSE) -> None:
        super().__init__(problem, level, solver)
        self.source_region = int(problem.outline.regions_at(problem.sources[:1])[0])

    @abstractmethod
    def density(self, sources: Places) -> ComplexArray:
        """The density under each source, shape (nodes, sources)."""

    def surface_field(self) -> tuple[Formulation, ComplexArray]:
        """Equations with panels on every face of the bodies, and the total field's density."""
        return self.equations, self.density(self.problem.sources)

    def solve(self) -> Solution:
        problem = self.problem
        if not problem.observers.far:
            with stage(share=0.6):
                density = self.density(problem.sources)
            with stage("summing the field"):
                return Solution(self._near_field(density))
        shared = self.density(problem.sources) if len(problem.sources) == 1 else None
        field = np.empty(len(problem.observers), complex)
        for batch in steps(batches(len(field), 1_000_000 // len(self.equations.mesh))):
            some = problem.select(batch)
            field[batch] = self._pattern(
                some, self.density(some.sources) if shared is None else shared
            )
        return Solution(field)

    @abstractmethod
    def _pattern(self, some: PlanarProblem, density: ComplexArray) -> ComplexArray:
        """F at some of the observers, from the density under their sources."""

    @abstractmethod
    def _near_field(self, density: ComplexArray) -> ComplexArray:
        """The total field at the observers."""
