"""The far field of a screen under a plane wave.

The far-field integral over a wall's complex tail converges only for directions that do not point
down the wall. Reciprocity makes the lower of the two directions the source. If both point down,
Green's identity moves the integral to a path that leaves the wall and goes up.
"""

import numpy as np

from edgewave.geometry import Places
from edgewave.method.bie.kernels import plane_waves
from edgewave.method.bie.mesh import NO_FACE, Mesh, Panel
from edgewave.method.bie.meshing import Level, even_panels, tail
from edgewave.method.bie.model import DENSE, LinearSolver, Model
from edgewave.method.bie.screen import NO_WALL, Walls
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import ComplexArray, IntArray, batches, dot

# A direction whose sine of elevation is within this of 0 counts as level.
_LEVEL = 0.15
_DETOUR = 0.5


class ScreenPatternModel(Model):
    """A screen between a plane wave and far observers."""

    def __init__(self, problem: PlanarProblem, level: Level, solver: LinearSolver = DENSE) -> None:
        super().__init__(problem, level, solver)
        # The upward path, and a nearly level wave's reflection, must both stay in real space.
        top = np.array([-problem.outline.faces[-1].heading * (1 + problem.outline.extent)])
        self.walls = Walls(problem, level, solver, top, None, rate=2 * _LEVEL)
        self.equations = self.walls.equations

    @staticmethod
    def length(problem: PlanarProblem) -> float:
        return 2 * Model.length(problem)

    def solve(self) -> Solution:
        walls = self.walls
        pair = np.broadcast_arrays(self.problem.sources.values, self.problem.observers.values)
        swap = dot(pair[0], walls.down) < dot(pair[1], walls.down)
        lower, upper = np.where(swap, pair[::-1], pair)
        lit = np.where(dot(lower, walls.down) > -_LEVEL, walls.side_facing(lower), NO_WALL)
        seen = np.where(dot(upper, walls.down) > _LEVEL, walls.side_facing(upper), NO_WALL)
        field = np.empty(len(lower), complex)
        for lit_side, seen_side in np.unique(np.column_stack([lit, seen]), axis=0):
            group = np.flatnonzero((lit == lit_side) & (seen == seen_side))
            for batch in batches(len(group), 2_000_000 // len(self.equations.mesh)):
                rows = group[batch]
                field[rows] = self._pattern(lit_side, seen_side, lower[rows], upper[rows])
        on_pole = np.abs(dot(lower + upper, walls.down)) < 1e-14
        return Solution(field, residue=on_pole.astype(complex))

    def _pattern(
        self, lit: int, seen: int, lower: ComplexArray, upper: ComplexArray
    ) -> ComplexArray:
        directions, column = np.unique(lower, return_inverse=True)
        sources = Places(directions, far=True)
        density = self.walls.density(lit, sources)
        if seen != NO_WALL:
            return self._along_path(lit, seen, sources, density, upper, column)
        field = (self.walls.layers.far_field(upper) * density[:, column]).sum(axis=0)
        return np.asarray(field if lit == NO_WALL else field + self._optics(lit, lower, upper))

    def _optics(self, side: int, lower: ComplexArray, upper: ComplexArray) -> ComplexArray:
        """The far field of the subtracted density, in closed form. It holds both poles."""
        wall, both = self.walls.faces[side], lower + upper
        bounce = self.walls.reflection(side, Places(lower, far=True))
        facing = (
            (1 + bounce) * dot(upper, wall.normal) - (1 - bounce) * dot(lower, wall.normal)
        ) / 2
        descent = dot(both, self.walls.down)
        phase = np.exp(1j * self.problem.wavenumber * dot(both, wall.origin))
        return np.asarray(
            0.5j * facing * phase / np.where(np.abs(descent) < 1e-14, np.inf, descent)
        )

    def _along_path(
        self,
        lit: int,
        seen: int,
        sources: Places,
        density: ComplexArray,
        upper: ComplexArray,
        column: IntArray,
    ) -> ComplexArray:
        """F = -(j/4)·∫(u ∂v/∂n - v ∂u/∂n), where v is a plane wave with its image in the wall."""
        walls, wall, k = self.walls, self.walls.faces[seen], self.problem.wavenumber
        start = wall.origin + _DETOUR * walls.down
        out = Panel(start, wall.normal, walls.down, NO_FACE, length=_DETOUR)
        up = Panel(start + _DETOUR * wall.normal, -walls.down, wall.normal, NO_FACE)
        rise = walls.height + _DETOUR
        real = even_panels(up, 0, rise, _DETOUR * 1.5)
        path = Mesh(
            [out, *real, *tail(up, rise, walls.level, walls.reach, walls.rate)], walls.level.order
        )
        mirrored = upper - 2 * dot(upper, wall.normal) * wall.normal
        image = walls.reflection(seen, Places(upper, far=True)) * np.exp(
            1j * k * dot(upper - mirrored, wall.origin)
        )
        u, v = [], []
        # Each pair is a value, then that value less j times its normal derivative.
        for targets in (path.nodes(), path.nodes(1.0)):
            u.append(walls.drive(lit, sources, targets) - walls.layers.field(targets, density))
            v.append(plane_waves(targets, upper, k) + image * plane_waves(targets, mirrored, k))
        wronskian = u[0][:, column] * v[1] - v[0] * u[1][:, column]
        return np.asarray(0.25 * (path.gauss_weights * path.speed).ravel() @ wronskian)
