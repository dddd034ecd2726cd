"""A screen: an outline that ends in two parallel semi-infinite walls.

Each wall is real as far as there are observers beside it, and then turns into complex arc length,
where outgoing waves die away. A wave that comes up a wall would grow there instead, so its
physical-optics density on that wall is subtracted. The whole line of the wall would turn that
density into a plain reflection; what is left to drive the rest is the missing half of the line.
"""

import math
from functools import partial

import numpy as np

from edgewave.geometry import Outline, Places
from edgewave.geometry.faces import TOUCHING
from edgewave.method.bie.formulation import formulate, sides_of, with_slopes
from edgewave.method.bie.kernels import free_waves
from edgewave.method.bie.mesh import NO_FACE, Mesh, Panel, Targets
from edgewave.method.bie.meshing import Level, Mesher, even_panels, split_near, tail, tail_error
from edgewave.method.bie.model import DENSE, LinearSolver, Model
from edgewave.method.bie.multipoles import multipoles_about
from edgewave.method.bie.observing import near_field
from edgewave.method.bie.singularities import wave_indices
from edgewave.method.bie.truncation import without_highest
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution
from edgewave.numerics.arrays import BoolArray, ComplexArray, IntArray, batches, dot
from edgewave.numerics.cache import prepared

NO_WALL = -1
_MARGIN = 1.0
# So far down, the small panels of the walls count with the top.
_TOP_DEPTH = 0.4
# For fewer, multipoles cost more than they save.
_FEW_POINTS = 100


class Walls:
    """The mesh of a screen, good for the given points and for waves that die at `rate` times k."""

    def __init__(
        self,
        problem: PlanarProblem,
        level: Level,
        solver: LinearSolver,
        points: ComplexArray,
        source: complex | None,
        rate: float,
    ) -> None:
        self.outline = outline = problem.outline
        self.level, self.rate, self.solver = level, rate, solver
        self.wavenumbers, self.wavenumber = problem.wavenumbers, problem.wavenumber
        self.faces = outline.faces[0], outline.faces[-1]
        self.down = self.faces[1].heading
        self.indices = 0, len(outline.faces) - 1
        self.depth, self.height, self.reach = self.room(outline, points)
        key = ("walls", outline, level, source, self.depth, self.reach, rate)
        self._sides = sides_of(outline.faces)
        mesh = prepared(key, lambda: self._lay(source))
        self.equations = formulate(mesh, self._sides, self.wavenumbers, outline.mirrors)
        self.layers = self.equations.layers[0]

    def _lay(self, source: complex | None) -> Mesh:
        mesher, depths = Mesher(self.outline, self.level, source), (self.depth, self.depth)
        panels = [*mesher.panels(depths), *mesher.tails(depths, self.reach, self.rate)]
        return Mesh(panels, self.level.order)

    def reflection(self, side: int, sources: Places) -> ComplexArray:
        """The reflection coefficient of a wall for each source. A line source needs a mirror."""
        wall = self.faces[side]
        sine = dot(sources.values, wall.normal) if sources.far else np.ones(1)
        return np.broadcast_to(wall.boundary.reflection(sine), len(sources))

    @staticmethod
    def room(outline: Outline, points: ComplexArray) -> tuple[float, float, float]:
        """How far down, up and aside things lie; rounded up, so that nearby scans share a mesh."""
        wall = outline.faces[-1]
        offsets = np.concatenate([points, outline.vertices]) - wall.origin
        below, aside = dot(offsets, wall.heading), np.abs(dot(offsets, wall.normal))
        reach = math.ceil(aside.max() + 2 * outline.extent)
        return math.ceil(below.max()) + _MARGIN, math.ceil(-below.min()) + _MARGIN, reach

    def drive(self, side: int, sources: Places, targets: Targets) -> ComplexArray:
        """The field that drives the unknown density, with the wall `side` subtracted."""
        waves = partial(free_waves, sources=sources, k=self.wavenumber)
        if side == NO_WALL:
            return waves(targets)
        wall = self.faces[side]
        template = Panel(wall.origin, -self.down, wall.normal, self.indices[side])
        foci = [] if sources.far else [(complex(sources.values[0]), 0.0)]
        real = even_panels(template, 0, self.height, self.level.longest)
        panels = [piece for panel in real for piece in split_near(panel, foci)]
        panels += tail(template, self.height, self.level, self.reach, self.rate)
        beyond = formulate(Mesh(panels, self.level.order), self._sides, self.wavenumbers)
        (values, slopes), bounce = with_slopes(beyond.mesh, waves), self.reflection(side, sources)
        density = beyond.density_of((1 + bounce) * values, (1 - bounce) * slopes)
        if self.solver.truncates:
            density = without_highest(beyond.mesh, density)
        # The tail is long enough for any source, and most sources' waves die in its first panels.
        sizes = np.abs(density).reshape(len(panels), -1, len(sources)).max(axis=1)
        is_alive = (sizes > tail_error(self.level) / 1e3 * sizes.max(axis=0)).any(axis=1)
        alive = np.flatnonzero(is_alive | ~beyond.mesh.on_tail)
        return beyond.layers[0].part(alive).field(targets, density[beyond.mesh.nodes_of(alive)])

    def density(self, side: int, sources: Places) -> ComplexArray:
        """The density under each source, less what is subtracted on the wall `side`."""
        drive = self.drive(side, sources, self.equations.targets)
        return self.solver.invert(self.equations).density(drive)

    def _near(
        self, density: ComplexArray, points: ComplexArray, drive: ComplexArray
    ) -> tuple[ComplexArray, BoolArray]:
        """drive - L·density. Most panels are at the top, which from afar is a few multipoles."""
        mesh, layers = self.equations.mesh, self.layers
        if len(points) >= _FEW_POINTS and density.shape[1] == 1:
            ends = (
                mesh.anchor + mesh.heading * np.stack([mesh.start, mesh.start + mesh.length]).real
            )
            shallow = (np.abs(ends - mesh.anchor).max(axis=0) < _TOP_DEPTH) & ~mesh.on_tail
            at_top = shallow | ~np.isin(mesh.face, self.indices)
            if multipoles := multipoles_about(
                ends[:, at_top].ravel(), points, self.wavenumber, mesh.order
            ):
                top, rest = (layers.part(np.flatnonzero(each)) for each in (at_top, ~at_top))
                drive = drive + multipoles.scattered(top, density[mesh.per_node(at_top)].T).T
                field = drive - rest.field(Targets.at(points), density[mesh.per_node(~at_top)])
                return near_field(self.outline, self.equations, density, points, field)
        field = drive - layers.field(Targets.at(points), density)
        return near_field(self.outline, self.equations, density, points, field)

    def total_field(self, side: int, sources: Places, points: ComplexArray) -> ComplexArray:
        """The total field, shape (points, sources), with the wall `side` subtracted."""
        targets, density = Targets.at(points), self.density(side, sources)
        if side == NO_WALL:
            drive = self.drive(side, sources, targets)
            return self._near(density, points, drive)[0]
        wall, index = self.faces[side], self.indices[side]
        height = wall.height(points)
        in_plane = np.abs(height) <= TOUCHING * (np.abs(points) + self.outline.extent)
        targets.face[:] = np.where(in_plane, index, NO_FACE)
        drive = self.drive(side, sources, targets)
        field, on_face = self._near(density, points, drive)
        # On a face the density is the whole field, but for what was subtracted on this wall.
        on_wall = on_face & (self.outline.locate(points).face == index)
        share = np.where(on_face, on_wall, np.where(in_plane, 0.5, height > 0))
        lit = share > 0
        mirrored = points[lit] - 2 * height[lit] * wall.normal
        direct, reflected = (
            free_waves(Targets.at(p), sources, self.wavenumber) for p in (points[lit], mirrored)
        )
        field[lit] += share[lit, None] * (direct + self.reflection(side, sources) * reflected)
        return field

    def side_facing(self, directions: ComplexArray) -> IntArray:
        """The wall that each direction lights: 0 or 1."""
        return np.asarray((dot(directions, self.faces[0].normal) < 0).astype(int))


def _subtracted_wall(outline: Outline, source: complex, points: ComplexArray) -> int:
    """The wall beside a line source that is well below its top, or NO_WALL.

    Subtracting is dear. It gains nothing if the wall is real down to the source anyway, for the
    sake of points on that side, unless the source is so close that it would need panels of its own.
    """
    for side, wall in enumerate((outline.faces[0], outline.faces[-1])):
        aside, depth = wall.height(source), abs(wall.foot(source))
        if wall.boundary.is_mirror and aside >= -TOUCHING * abs(source) and depth > _MARGIN / 2:
            as_deep = (wall.height(points) > 0) & (np.abs(wall.foot(points)) >= depth)
            return NO_WALL if aside > _MARGIN and as_deep.any() else side
    return NO_WALL


class ScreenModel(Model):
    """A screen with near observers, or by reciprocity the far field of a line source over it."""

    def __init__(self, problem: PlanarProblem, level: Level, solver: LinearSolver = DENSE) -> None:
        super().__init__(problem, level, solver)
        self.sources, self.points = _near_form(problem)
        source = None
        if not self.sources.far and self._sides()[0] == NO_WALL:
            source = complex(self.sources.values[0])
        held = self.points if source is None else np.append(self.points, source)
        self.walls = Walls(problem, self.level, solver, held, source, rate=1.0)
        self.equations, self.error_floor = self.walls.equations, tail_error(level)

    @staticmethod
    def length(problem: PlanarProblem) -> float:
        outline, (sources, points) = problem.outline, _near_form(problem)
        if not sources.far and _subtracted_wall(outline, sources.values[0], points) == NO_WALL:
            points = np.append(points, sources.values)
        depth, height, _ = Walls.room(outline, points)
        # The line above a wall adds no unknowns, and so costs about a tenth.
        return 2 * (Model.length(problem) + depth * wave_indices(outline)[0]) + height / 10

    def _sides(self) -> IntArray:
        """The wall to subtract for each source."""
        places = self.sources.values
        if not self.sources.far:
            return np.array([_subtracted_wall(self.problem.outline, places[0], self.points)])
        rising = dot(places, self.walls.down) > 0
        return np.where(rising, self.walls.side_facing(places), NO_WALL)

    def solve(self) -> Solution:
        walls, sources, sides = self.walls, self.sources, self._sides()
        field = np.empty((len(self.points), len(sources)), complex)
        for side in np.unique(sides):
            group = np.flatnonzero(sides == side)
            for batch in batches(len(group), 2_000_000 // len(self.equations.mesh)):
                field[:, group[batch]] = walls.total_field(side, sources[group[batch]], self.points)
        if self.problem.observers.far:
            return Solution(field[0] - self.problem.free_field())
        return Solution(field[:, 0])


def _near_form(problem: PlanarProblem) -> tuple[Places, ComplexArray]:
    """The sources and the near points, swapped by reciprocity if the observers are far."""
    if problem.observers.far:
        return problem.observers, problem.sources.values
    return problem.sources, problem.observers.values
