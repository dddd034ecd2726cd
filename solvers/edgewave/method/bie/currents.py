"""The field on the faces of finite bodies: their current, and the power that flows through them."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from edgewave.geometry import Outline
from edgewave.method.bie.formulation import with_slopes
from edgewave.method.bie.grounded import GroundedModel, open_ground
from edgewave.method.bie.kernels import free_waves
from edgewave.method.bie.model import BodiesModel
from edgewave.method.bie.observing import place_on_panels
from edgewave.method.bie.refinement import models
from edgewave.method.bie.singularities import lowest_exponent
from edgewave.method.planar_problem import PlanarProblem
from edgewave.numerics.arrays import BoolArray, ComplexArray, IntArray
from edgewave.numerics.quadrature import gauss, interpolation
from edgewave.numerics.threads import held_back
from edgewave.physics.surfaces import is_between_mirrors, is_mixed


class Fluxes(NamedTuple):
    """Powers through the bodies' outer faces, over a unit wave's intensity, in wavelengths."""

    absorbed: float
    scattered: float


class SurfaceField:
    """The total field on the faces, from one mesh."""

    def __init__(self, model: BodiesModel) -> None:
        self._model, self._outline = model, model.problem.outline
        equations, density = model.surface_field()
        self._mesh, self._k = equations.mesh, abs(model.problem.wavenumber)
        self._values, self._fluxes = (each[..., 0] for each in equations.cauchy_data(density))

    def at(self, faces: IntArray, points: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """u and (∂u/∂n)/k at points that lie on these faces."""
        mesh, (values, slopes) = self._mesh, np.empty((2, len(faces)), complex)
        for face in np.unique(faces):
            rows = faces == face
            panel, along = place_on_panels(mesh, np.flatnonzero(mesh.face == face), points[rows])
            length, power = mesh.length[panel].real, mesh.power[panel]
            t = (along / length) ** (1 / power)
            weights, speed = interpolation(mesh.order, t), length * power * t ** (power - 1)
            values[rows] = (weights * self._values[panel]).sum(axis=1)
            slopes[rows] = (weights * self._fluxes[panel]).sum(axis=1) / (self._k * speed)
        return values, slopes

    def square_integral(self, faces: BoolArray, by_slope: BoolArray) -> float:
        """∮|current|² ds over some faces. The current is (∂u/∂n)/k where `by_slope`, or else u."""
        mesh, k, outline = self._mesh, self._k, self._outline
        speed, sloped = np.abs(mesh.speed), by_slope[mesh.face]
        squares = np.where(
            sloped[:, None],
            np.abs(self._fluxes) ** 2 / (k * k * speed),
            np.abs(self._values) ** 2 * speed,
        )
        by_panel, counted = squares @ mesh.gauss_weights, faces[mesh.face]
        for panel in np.flatnonzero(counted & sloped & (mesh.power > 1)):
            boundary = outline.faces[mesh.face[panel]].boundary
            if boundary and not boundary.is_soft:
                continue  # on an impedance the slope is as bounded as the field
            exponent, power = _exponent(outline, mesh.anchor[panel]), mesh.power[panel]
            if exponent <= 0.5 + 1e-12:
                return math.inf
            # The integrand goes as a power of t, which is nearly 1/t at a sharp edge.
            if boundary and (singularity := power * (2 * exponent - 1) - 1) < 3:
                nodes, weights = special.roots_jacobi(mesh.order, 0, singularity)
                smooth = self._fluxes[panel] / gauss(mesh.order)[0] ** (power * exponent - 1)
                values = interpolation(mesh.order, (nodes + 1) / 2) @ smooth
                scale = 2 ** (singularity + 1) * k * k * mesh.length[panel].real * power
                by_panel[panel] = np.abs(values) ** 2 @ weights / scale
        return float(by_panel[counted].sum())

    def fluxes(self) -> Fluxes:
        """The power that goes into the bodies, and that which their scattered field takes away."""
        model, mesh = self._model, self._mesh
        outer = outer_faces(self._outline)[mesh.face]
        part = type(mesh)([mesh.panels[index] for index in np.flatnonzero(outer)], mesh.order)
        waves = partial(free_waves, sources=model.problem.sources, k=model.problem.wavenumber)
        if isinstance(model, GroundedModel):
            waves = partial(model.over_bare_ground, sources=model.problem.sources)
        value, slope = (each.reshape(-1, mesh.order) for each in with_slopes(part, waves))

        def inwards(values: ComplexArray, fluxes: ComplexArray) -> float:
            return float(((values.conjugate() * fluxes).imag @ mesh.gauss_weights).sum() / self._k)

        values, fluxes = self._values[outer], self._fluxes[outer]
        return Fluxes(
            inwards(values, fluxes), -inwards(values - value, fluxes - slope * part.speed)
        )


def surface_fields(problem: PlanarProblem, tolerance: float) -> Iterator[SurfaceField]:
    """The field on the faces, from ever finer meshes."""
    for model in models(problem, tolerance):
        assert isinstance(model, BodiesModel)
        with held_back():
            field = SurfaceField(model)
        yield field


def outer_faces(outline: Outline) -> BoolArray:
    """Whether each face is one by which a body meets the surroundings."""
    return np.asarray(body_faces(outline) & [face.medium is None for face in outline.faces])


def body_faces(outline: Outline) -> BoolArray:
    """Whether each face is a body's, and not the open ground."""
    return ~open_ground(outline) if outline.ground else np.ones(len(outline.faces), bool)


def _exponent(outline: Outline, vertex: complex) -> float:
    """The ν of the field's leading term r**ν at a vertex."""
    corners = [outline.corners[index] for index in outline.junctions.get(vertex, ())]
    if corners and all(map(is_between_mirrors, corners)):
        return min(math.pi / max(c.angle, 1e-3) / (2 if is_mixed(c) else 1) for c in corners)
    return lowest_exponent(outline, vertex) if corners else 1.0
