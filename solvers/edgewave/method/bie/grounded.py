"""Bodies on an endless plane with any boundary.

The field u0 over the bare plane is known, and it drives the rest. On the open ground the unknown
is u - u0, which only the bodies radiate, so it dies away along complex tails close to them. Where
the ground is covered, the layers of u0 are missing, and are put back as part of the drive.
"""

import math
from functools import partial
from itertools import pairwise

import numpy as np

from edgewave.geometry import Face, Outline, Places
from edgewave.geometry.faces import TOUCHING
from edgewave.method.bie.bounded import line_source
from edgewave.method.bie.formulation import Formulation, formulate, sides_of, with_slopes
from edgewave.method.bie.kernels import free_waves
from edgewave.method.bie.mesh import Mesh, Panel, Targets
from edgewave.method.bie.meshing import Level, Mesher, tail_error
from edgewave.method.bie.model import DENSE, BodiesModel, LinearSolver, Model
from edgewave.method.bie.observing import near_field
from edgewave.method.bie.singularities import wave_indices
from edgewave.method.bie.truncation import without_highest
from edgewave.method.planar_problem import PlanarProblem
from edgewave.numerics.arrays import BoolArray, ComplexArray, batches, dot, groups
from edgewave.numerics.cache import prepared
from edgewave.numerics.progress import steps
from edgewave.physics.green import impedance_term

# In wavelengths: the real ground beyond the bodies, and beyond the observers.
_PAST_BODIES, _PAST_OBSERVERS = 1.5, 0.75
# One value of the plane's Green's function costs as much as this many entries of the matrix.
_GREEN_COST = 30


def on_plane(outline: Outline) -> BoolArray:
    """Whether each face lies in the ground's plane and looks up from it."""
    ground, slack = outline.ground, TOUCHING * (1 + outline.extent)
    assert ground is not None
    return np.array(
        [
            not face.bend
            and abs(face.heading - ground.heading) < 1e-14
            and abs(ground.height(face.origin)) <= slack
            for face in outline.faces
        ]
    )


def open_ground(outline: Outline) -> BoolArray:
    """Whether each face is bare ground under the surroundings."""
    assert outline.ground is not None
    bare = [
        face.medium is None and face.boundary == outline.ground.boundary for face in outline.faces
    ]
    return np.asarray(on_plane(outline) & bare)


class GroundedModel(BodiesModel):
    """Any bodies on or over the ground, with the source in any region."""

    def __init__(self, problem: PlanarProblem, level: Level, solver: LinearSolver = DENSE) -> None:
        # In a shadow u - u0 is far larger than u, so it needs more digits.
        super().__init__(problem, level._replace(longest=0.72 * level.longest), solver)
        outline, level = problem.outline, self.level
        assert outline.ground is not None
        self.ground: Face = outline.ground
        self.error_floor, self.window = tail_error(level), _window(problem)
        source = line_source(problem)
        if source is not None and not _is_among_the_bodies(problem, source):
            source = None  # u - u0 is smooth under a source that is far from them
        key = ("grounded", outline, level, source, self.window)
        self._meshes = prepared(key, lambda: _Meshes(outline, level, source, self.window))
        sides = sides_of(outline.faces)
        self.equations = formulate(self._meshes.whole, sides, problem.wavenumbers, outline.mirrors)
        self._is_open = open_ground(outline)[self.equations.mesh.face]
        self._on_bodies = np.flatnonzero(~self._is_open & (self.equations.region == 0))
        self._covered = self._meshes.covered and formulate(
            self._meshes.covered,
            ((self.ground.boundary, None),) * (len(sides) + 1),
            problem.wavenumbers,
        )

    @staticmethod
    def length(problem: PlanarProblem) -> float:
        low, high = _span(problem.outline)
        return Model.length(problem) + (high - low) * wave_indices(problem.outline)[0] / 2

    def over_bare_ground(self, targets: Targets, sources: Places) -> ComplexArray:
        """The field u0 of each source at each target, shape (targets, sources)."""
        ground, k = self.ground, self.problem.wavenumber
        images, stiffening = sources.mirrored(ground), self.problem.wavenumbers.full / k
        direct, mirrored = (free_waves(targets, each, k) for each in (sources, images))
        if sources.far or ground.boundary.is_mirror:
            sine = dot(sources.values, ground.normal)
            return np.asarray(direct + ground.boundary.reflection(sine / stiffening) * mirrored)
        a, b = ground.boundary.condition()
        along, up = (
            targets.coordinate(images.values, axis).real for axis in (ground.heading, ground.normal)
        )
        term = impedance_term(stiffening * a / b, k, along.ravel(), up.ravel())
        value, ahead, above = term.reshape(3, *along.shape)
        coupling = targets.coupling[:, None]
        slope = dot(coupling, ground.heading) * ahead + dot(coupling, ground.normal) * above
        return np.asarray(direct + mirrored + value - 1j * slope)

    def _missing(self, covered: Formulation, sources: Places) -> ComplexArray:
        """The density of u0 on the covered ground."""
        waves = partial(self.over_bare_ground, sources=sources)
        if self.ground.boundary.is_soft:
            density = covered.density_of(*with_slopes(covered.mesh, waves))
        else:
            density = waves(covered.mesh.nodes())
        return without_highest(covered.mesh, density) if self.solver.truncates else density

    def density(self, sources: Places) -> ComplexArray:
        """The density under each source, shape (nodes, sources); that of u - u0 on open ground."""
        equations, covered = self.equations, self._covered
        if self.source_region:
            return self.solver.invert(equations).density(
                equations.drive(sources, self.source_region)
            )
        mesh, targets = equations.mesh, equations.targets
        drive, nodes = np.zeros((len(mesh), len(sources)), complex), mesh.nodes_of(self._on_bodies)
        drive[nodes] = self.over_bare_ground(targets[nodes], sources)
        if covered:
            missing, patches = self._missing(covered, sources), self._meshes.patches
            off = np.setdiff1d(equations.nodes_in(0), mesh.nodes_of(patches))
            drive[off] += covered.layers[0].field(targets[off], missing)
            # A patch lies on those layers, and there the drive is their own equation's left side.
            for some, entries in covered.rows(np.arange(len(patches))):
                drive[mesh.nodes_of(patches[some])] = entries.reshape(-1, len(missing)) @ missing
        return self.solver.invert(equations).density(drive)

    def _pattern(self, some: PlanarProblem, density: ComplexArray) -> ComplexArray:
        return np.asarray(self._from_afar(some, density) - some.free_field())

    def _near_field(self, density: ComplexArray) -> ComplexArray:
        problem, places = self.problem, self.problem.observers
        field, along = np.empty(len(places), complex), dot(places.values, self.ground.heading)
        low, high = self.window
        beyond = (along < low + _PAST_OBSERVERS) | (along > high - _PAST_OBSERVERS)
        regions = problem.outline.regions_at(places)
        for rows in groups(np.where(beyond, 0, regions + 1)):
            if not beyond[rows[0]]:
                field[rows] = self._near(int(regions[rows[0]]), problem.select(rows), density)
                continue
            for batch in steps(batches(len(rows), 100_000 // len(self.equations.mesh))):
                field[rows[batch]] = self._from_afar(problem.select(rows[batch]), density)
        return field

    def _bare(self, some: PlanarProblem) -> ComplexArray:
        """u0 at the observers, or 0 if it plays no part."""
        if self.source_region or some.both_far:
            return np.zeros(len(some.observers), complex)
        return some.unobstructed_field()

    def _from_afar(self, some: PlanarProblem, density: ComplexArray) -> ComplexArray:
        """The total field well away from the bodies, by the plane's Green's function."""
        layers = self.equations.layers[0]
        panels = np.flatnonzero(~self._is_open & (layers.kinds > 0))
        bodies, strengths = layers.part(panels), density[layers.mesh.nodes_of(panels)]
        mesh = bodies.mesh
        # Each node takes the Green's function as its own layers weigh its value and its slope.
        single, double = bodies.flux.ravel(), (bodies.value[:, None] * mesh.speed).ravel()
        waves = partial(self.over_bare_ground, sources=some.observers)
        values, slopes = with_slopes(mesh, waves)
        weights = 0.25j * np.tile(mesh.gauss_weights, len(mesh.panels))[:, None] * strengths
        radiated = (weights * (single[:, None] * values - double[:, None] * slopes)).sum(axis=0)
        return np.asarray(self._bare(some) + radiated)

    def _near(self, region: int, some: PlanarProblem, density: ComplexArray) -> ComplexArray:
        """The total field at points of one region over the real part of the ground."""
        outline, equations, points = some.outline, self.equations, some.observers.values
        targets, bare = Targets.at(points), np.zeros(len(points), complex)
        field = -equations.layers[region].field(targets, density)
        if region and region == self.source_region:
            field += equations.free_waves(targets, some.sources, region)
        elif region == self.source_region:
            bare = self._bare(some)
            if covered := self._covered:
                field += covered.layers[0].field(targets, self._missing(covered, some.sources))
        field, on_face = near_field(outline, equations, density, points, field)
        # On a body the density is the whole field already.
        on_body = on_face & ~open_ground(outline)[outline.locate(points).face]
        return np.asarray(field[:, 0] + np.where(on_body, 0, bare))


class _Meshes:
    """The mesh of the scene, and that of the covered ground, which starts with the `patches`.

    Those are the panels in the ground's plane that have another boundary.
    """

    def __init__(
        self, outline: Outline, level: Level, source: complex | None, window: tuple[float, float]
    ) -> None:
        ground, mesher = outline.ground, Mesher(outline, level, source)
        assert ground is not None
        first, last = (dot(outline.chains[0].vertices[i], ground.heading) for i in (0, -1))
        depths = first - window[0], window[1] - last
        reach = math.ceil(ground.height(outline.hull).max()) + 1
        self.whole = Mesh([*mesher.panels(depths), *mesher.tails(depths, reach, 1.0)], level.order)
        exposed = on_plane(outline) & [face.medium is None for face in outline.faces]
        self.patches = np.flatnonzero((exposed & ~open_ground(outline))[self.whole.face])
        covered: list[Panel] = [self.whole.panels[index] for index in self.patches]

        def along(face: int) -> float:
            return float(dot(outline.faces[face].origin, ground.heading)) if face else -math.inf

        for before, after in pairwise(sorted(np.flatnonzero(exposed).tolist(), key=along)):
            start = outline.vertices[outline.corners_of(before)[-1]]
            if start != (end := outline.faces[after].origin):
                covered += mesher.bridge(start, end, ground)
        self.covered = Mesh(covered, level.order) if covered else None
        self.nbytes = 2 * self.whole.nbytes


def _span(outline: Outline) -> tuple[float, float]:
    """Where the bodies begin and end along the ground."""
    assert outline.ground is not None
    along = dot(outline.hull, outline.ground.heading)
    return float(along.min()), float(along.max())


def _is_among_the_bodies(problem: PlanarProblem, source: complex) -> bool:
    assert problem.outline.ground is not None
    low, high = _span(problem.outline)
    return bool(low - 0.75 < dot(source, problem.outline.ground.heading) < high + 0.75)


def _window(problem: PlanarProblem) -> tuple[float, float]:
    """The real part of the ground: it reaches under the observers as far as that is cheaper."""
    outline, observers = problem.outline, problem.observers
    assert outline.ground is not None
    low, high = _span(outline)
    margins = [_PAST_BODIES, _PAST_BODIES]
    if not observers.far:
        along, size = dot(observers.values, outline.ground.heading), 4 * Model.length(problem) + 20
        for side, past in enumerate((low - along, along - high)):
            # In whole wavelengths, so that nearby scans share a mesh.
            needs = np.sort(np.ceil(np.maximum(past + _PAST_OBSERVERS - _PAST_BODIES, 0)))
            options = np.unique(np.append(needs[needs < 150], 0))
            left_out = len(needs) - np.searchsorted(needs, options, side="right")
            # In units of a wavelength of face, which is ten nodes.
            costs = (size + options) * (
                10 * (size + options) + len(needs)
            ) + _GREEN_COST * size * left_out
            margins[side] += float(options[costs.argmin()])
        widest = high - low + 2 * max(margins)
        if outline.mirrors and widest**2 < 2 * (high - low + sum(margins)) ** 2:
            margins = [max(margins)] * 2
    return low - margins[0], high + margins[1]
