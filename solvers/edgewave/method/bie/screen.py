"""A screen: an outline that ends in two parallel semi-infinite walls.

Each wall is real as far as there are observers beside it, and then turns into complex arc length,
where outgoing waves die away. A wave that comes up a wall would grow there instead, so its
physical-optics density on that wall is subtracted. The whole line of the wall would turn that
density into a plain reflection; what is left to drive the rest is the missing half of the line.
"""

import math

import numpy as np

from edgewave.geometry.outline import TOUCHING, Outline
from edgewave.geometry.places import Places
from edgewave.method.bie.body import free_slopes, free_waves
from edgewave.method.bie.layers import layer_field
from edgewave.method.bie.mesh import NO_FACE, Mesh, Panel, Targets
from edgewave.method.bie.meshing import Level, even_panels, lay_panels, split_near, tail
from edgewave.method.bie.observing import near_field
from edgewave.method.bie.truncation import equations_for, without_highest
from edgewave.method.free_space import incident
from edgewave.method.problem import Answer, Problem
from edgewave.numerics.arrays import ComplexArray, IntArray, batches, dot
from edgewave.numerics.cache import prepared

NO_WALL = -1
_MARGIN = 1.0


class Walls:
    """The mesh of a screen, good for the given points and for waves that die at `rate` times k."""

    def __init__(
        self,
        outline: Outline,
        level: Level,
        points: ComplexArray,
        source: complex | None,
        rate: float,
        truncated: bool = False,
    ) -> None:
        self.outline, self.level, self.rate = outline, level, rate
        self.truncated = truncated
        self.faces = outline.faces[0], outline.faces[-1]
        self.down = self.faces[1].heading
        self.indices = 0, len(outline.faces) - 1
        self.depth, self.height, self.reach = self.room(outline, points)
        key = ("walls", outline, level, source, self.depth, self.reach, rate)
        self.mesh = prepared(key, lambda: self._lay(source))

    def _lay(self, source: complex | None) -> Mesh:
        panels = lay_panels(self.outline, self.level, source, self.depth)
        for wall, index in zip(self.faces, self.indices, strict=True):
            template = Panel(wall.origin, self.down, wall.normal, wall.boundary == "soft", index)
            panels += tail(template, self.depth, self.level, self.reach, self.rate)
        return Mesh(panels, self.level.order)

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
        if side == NO_WALL:
            return free_waves(targets, sources)
        wall = self.faces[side]
        soft = wall.boundary == "soft"
        template = Panel(wall.origin, -self.down, wall.normal, soft, self.indices[side])
        singular = [] if sources.far else sources.values.tolist()
        real = even_panels(template, 0, self.height, self.level.longest)
        panels = [piece for panel in real for piece in split_near(panel, singular)]
        panels += tail(template, self.height, self.level, self.reach, self.rate)
        beyond = Mesh(panels, self.level.order)
        if soft:
            density = free_slopes(beyond, sources) * beyond.speed.reshape(-1, 1)
        else:
            density = free_waves(beyond.nodes(), sources)
        if self.truncated:
            density = without_highest(beyond, density)
        return layer_field(beyond, targets, 2 * density)

    def density(self, side: int, sources: Places) -> ComplexArray:
        system = equations_for(self.mesh, self.truncated)
        return system.density(self.drive(side, sources, system.targets))

    def total_field(self, side: int, sources: Places, points: ComplexArray) -> ComplexArray:
        """A row for each point and a column for each source."""
        targets, density = Targets.at(points), self.density(side, sources)
        if side == NO_WALL:
            drive = self.drive(side, sources, targets)
            return near_field(self.outline, self.mesh, density, points, drive)[0]
        wall, index = self.faces[side], self.indices[side]
        height = wall.height(points)
        in_plane = np.abs(height) <= TOUCHING * (np.abs(points) + self.outline.extent)
        targets.face[:] = np.where(in_plane, index, NO_FACE)
        drive = self.drive(side, sources, targets)
        field, on_face = near_field(self.outline, self.mesh, density, points, drive)
        # On a face the density is the whole field, but for what was subtracted on this wall.
        on_wall = on_face & (self.outline.locate(points).face == index)
        share = np.where(on_face, on_wall, np.where(in_plane, 0.5, height > 0))
        lit = share > 0
        mirrored = points[lit] - 2 * height[lit] * wall.normal
        direct, reflected = (free_waves(Targets.at(p), sources) for p in (points[lit], mirrored))
        field[lit] += share[lit, None] * (direct + wall.reflection * reflected)
        return field

    def side_facing(self, directions: ComplexArray) -> IntArray:
        return np.asarray((dot(directions, self.faces[0].normal) < 0).astype(int))


def _subtracted_wall(outline: Outline, source: complex, points: ComplexArray) -> int:
    """The wall beside a line source that is well below its top, or NO_WALL.

    Subtracting is dear. It gains nothing if the wall is real down to the source anyway, for the
    sake of points on that side, unless the source is so close that it would need panels of its own.
    """
    for side, wall in enumerate((outline.faces[0], outline.faces[-1])):
        aside, depth = wall.height(source), abs(wall.foot(source))
        if aside >= -TOUCHING * abs(source) and depth > _MARGIN / 2:
            as_deep = (wall.height(points) > 0) & (np.abs(wall.foot(points)) >= depth)
            return NO_WALL if aside > _MARGIN and as_deep.any() else side
    return NO_WALL


class Screen:
    """Near observers, or by reciprocity the far field of a line source."""

    def __init__(self, problem: Problem, level: Level, truncated: bool = False) -> None:
        self.problem = problem
        self.sources, self.points = _near_form(problem)
        source = None
        if not self.sources.far and self._sides()[0] == NO_WALL:
            source = complex(self.sources.values[0])
        held = self.points if source is None else np.append(self.points, source)
        self.walls = Walls(problem.outline, level, held, source, rate=1.0, truncated=truncated)
        self.mesh = self.walls.mesh

    @staticmethod
    def length(problem: Problem) -> float:
        outline = problem.outline
        depth, height, _ = Walls.room(outline, _near_form(problem)[1])
        # The line above a wall adds no unknowns, and so costs about a tenth.
        return sum(face.high for face in outline.faces[1:-1]) + 2 * depth + height / 10

    def _sides(self) -> IntArray:
        """The wall to subtract for each source."""
        places = self.sources.values
        if not self.sources.far:
            return np.array([_subtracted_wall(self.problem.outline, places[0], self.points)])
        rising = dot(places, self.walls.down) > 0
        return np.where(rising, self.walls.side_facing(places), NO_WALL)

    def solve(self) -> Answer:
        walls, sources, sides = self.walls, self.sources, self._sides()
        field = np.empty((len(self.points), len(sources)), complex)
        for side in np.unique(sides):
            group = np.flatnonzero(sides == side)
            for batch in batches(len(group), 2_000_000 // len(self.mesh)):
                field[:, group[batch]] = walls.total_field(side, sources[group[batch]], self.points)
        if self.problem.observers.far:
            return Answer(field[0] - incident(self.problem.sources, self.problem.observers))
        return Answer(field[:, 0])


def _near_form(problem: Problem) -> tuple[Places, ComplexArray]:
    if problem.observers.far:
        return problem.observers, problem.sources.values
    return problem.sources, problem.observers.values
