"""The current on a finite outline, and the integral of its square."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from edgewave.geometry.outline import Corner, Outline
from edgewave.method.bie.body import Body
from edgewave.method.bie.mesh import Mesh
from edgewave.method.bie.observing import place_on_panels
from edgewave.method.bie.refinement import models
from edgewave.method.problem import K, Problem
from edgewave.numerics.arrays import ComplexArray, IntArray
from edgewave.numerics.quadrature import gauss, interpolation


def refine_current(
    problem: Problem, faces: IntArray, tolerance: float
) -> Iterator[tuple[ComplexArray, float]]:
    """Ever better pairs of the current at the observers, which lie on `faces`, and ∮|current|² ds.

    The current is u on a hard face and (∂u/∂n)/k on a soft one.
    """
    for model in models(problem, tolerance):
        assert isinstance(model, Body)
        mesh, density = model.boundary_values()
        by_panel = density.reshape(-1, mesh.order)
        current = np.empty(len(faces), complex)
        for face in np.unique(faces):
            points = problem.observers.values[faces == face]
            panel, along = place_on_panels(mesh, np.flatnonzero(mesh.face == face), points)
            length, power = mesh.length[panel], mesh.power[panel]
            t = (along / length) ** (1 / power)
            values = (interpolation(mesh.order, t) * by_panel[panel]).sum(axis=1)
            speed = length * power * t ** (power - 1)
            current[faces == face] = np.where(mesh.soft[panel], values / (K * speed), values)
        yield current, _square_integral(problem.outline, mesh, by_panel)


def _exponent(corner: Corner) -> float:
    """The ν of the field's leading term r**ν at a corner with a soft face."""
    return math.pi / corner.angle / (2 if corner.mixed else 1)


def _square_integral(outline: Outline, mesh: Mesh, density: ComplexArray) -> float:
    squares = np.abs(density) ** 2 * np.where(
        mesh.soft[:, None], 1 / (K * K * mesh.speed), mesh.speed
    )
    by_panel = squares @ mesh.gauss_weights
    corners = {corner.position: corner for corner in outline.corners}
    for panel in np.flatnonzero(mesh.soft & (mesh.power > 1)):
        exponent, power = _exponent(corners[mesh.anchor[panel]]), mesh.power[panel]
        if exponent <= 0.5 + 1e-12:
            return math.inf
        # The integrand goes as a power of t, which is nearly 1/t at a sharp edge.
        if (singularity := power * (2 * exponent - 1) - 1) < 3:
            nodes, weights = special.roots_jacobi(mesh.order, 0, singularity)
            smooth = density[panel] / gauss(mesh.order)[0] ** (power * exponent - 1)
            values = interpolation(mesh.order, (nodes + 1) / 2) @ smooth
            scale = 2 ** (singularity + 1) * K * K * mesh.length[panel] * power
            by_panel[panel] = np.abs(values) ** 2 @ weights / scale
    return float(by_panel.sum())
