"""A soft or hard strip of no thickness, whose two faces share their panels.

A soft sheet is a single layer. For a hard one the equation is (d²/dx² + k²)·S·jump = -∂u/∂y, which
Hallén (1938) integrates to a soft sheet's equation with two free waves along it. Their amplitudes
make the jump vanish at the tips.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from edgewave.geometry import Places
from edgewave.method.bie.bounded import BoundedModel, line_source
from edgewave.method.bie.formulation import Formulation, formulate, sides_of, with_slopes
from edgewave.method.bie.kernels import free_waves
from edgewave.method.bie.mesh import Mesh, Targets
from edgewave.method.bie.meshing import Level, Mesher
from edgewave.method.bie.model import DENSE, LinearSolver
from edgewave.method.bie.observing import near_field
from edgewave.method.planar_problem import PlanarProblem
from edgewave.numerics.arrays import ComplexArray
from edgewave.numerics.cache import prepared
from edgewave.numerics.quadrature import integration, interpolation
from edgewave.physics import SOFT


class ThinStripModel(BoundedModel):
    """The thin strip on the x axis. Its `equations` have the panels of its upper face."""

    sides = 1

    def __init__(self, problem: PlanarProblem, level: Level, solver: LinearSolver = DENSE) -> None:
        self.hard = problem.outline.boundaries[0].sign > 0
        if self.hard:  # its right-hand side integrates a product of two waves
            level = level._replace(longest=0.6 * level.longest)
        super().__init__(problem, level, solver)
        mesh, mirrors = self.equations.mesh, problem.outline.mirrors
        self._single = formulate(mesh, ((SOFT, None),), problem.wavenumbers, mirrors, False)

    def _mesh(self) -> Mesh:
        outline, level, sources = self.problem.outline, self.level, self.problem.sources
        source = line_source(
            replace(self.problem, sources=Places(_above(sources.values), sources.far))
        )

        def lay() -> Mesh:
            upper = (panel for panel in Mesher(outline, level, source).panels() if panel.face == 0)
            at_tip = [
                (panel, panel.anchor in outline.vertices and panel.power > 1) for panel in upper
            ]
            return Mesh([p._replace(power=2.0) if tip else p for p, tip in at_tip], level.order)

        return prepared(("thin strip", outline, level, source), lay)

    def density(self, sources: Places) -> ComplexArray:
        """The jump of u across a hard sheet, or the sum of both faces' densities on a soft one."""
        inverse, k = self.solver.invert(self._single), self.problem.wavenumber
        if not self.hard:
            return inverse.density(self._single.drive(sources))
        x = self._single.targets.coordinate(0j, 1 + 0j)
        forced = inverse.density(self._twice_integrated(sources, x))
        free = inverse.density(np.hstack([np.cos(k * x), np.sin(k * x)]).astype(complex))
        jump = forced - free @ np.linalg.solve(self._at_tips(free), self._at_tips(forced))
        return np.asarray(jump / self.equations.mesh.speed.reshape(-1, 1))

    def _near(self, region: int, points: ComplexArray, density: ComplexArray) -> ComplexArray:
        problem, above = self.problem, _above(points)
        layers = -self.equations.layers[0].field(Targets.at(above), density)
        scattered, on_face = near_field(problem.outline, self.equations, density, above, layers)
        # A point that counts as on a face has half the jump, and the incident wave at its foot.
        share = np.where(on_face, 0.5, 1) * np.where(self.hard & (points.imag < 0), -1, 1)
        feet = Targets.at(np.where(on_face, points.real, points))
        waves = free_waves(feet, problem.sources, problem.wavenumber)
        return np.asarray(waves[:, 0] + share * scattered[:, 0])

    def surface_field(self) -> tuple[Formulation, ComplexArray]:
        upper, problem = self.equations.mesh, self.problem
        both = Mesh([*upper.panels, *(panel.turned_over(1) for panel in upper.panels)], upper.order)
        half = self.density(problem.sources) / 2
        wave = self.equations.density_of(*self._incident(problem.sources))
        values = np.vstack([wave + half, wave - half if self.hard else half - wave])
        return formulate(both, sides_of(problem.outline.faces), problem.wavenumbers), values

    def _incident(self, sources: Places) -> tuple[ComplexArray, ComplexArray]:
        waves = partial(free_waves, sources=sources, k=self.problem.wavenumber)
        return with_slopes(self.equations.mesh, waves)

    def _at_tips(self, density: ComplexArray) -> ComplexArray:
        mesh = self.equations.mesh
        tips = (mesh.power > 1) & np.isin(mesh.anchor, self.problem.outline.vertices)
        by_panel = density.reshape(len(mesh.panels), mesh.order, -1)
        return np.asarray(interpolation(mesh.order, np.zeros(1))[0] @ by_panel[tips])

    def _twice_integrated(self, sources: Places, x: ComplexArray) -> ComplexArray:
        """-∫ (∂u/∂y)·sin(k|x - x'|)/2k dx' at the nodes, shape (nodes, sources)."""
        mesh, source, k = self.equations.mesh, sources.values[0], self.problem.wavenumber
        if not sources.far and self.problem.outline.locate(sources.values).touching[0]:
            # The slope of a source on the face is a delta function of weight 2j.
            return np.asarray(
                (1j if source.imag < 0 else -1j) * np.sin(k * np.abs(x - source.real)) / k
            )
        slopes, shape = self._incident(sources)[1], (len(mesh.panels), mesh.order, -1)
        # On a node's own panel the kernel has a kink, so the two sides are integrated apart.
        signed = 2 * integration(mesh.order) - mesh.gauss_weights
        rise = mesh.rise[:, :, None] - mesh.rise[:, None]
        total = (signed * np.sin(k * rise) * mesh.speed[:, None]) @ slopes.reshape(shape)
        # The sine is two waves, so each panel needs only the sums over those on either side.
        weights, order = (mesh.gauss_weights * mesh.speed)[..., None], mesh.middles.real.argsort()
        for way in (1, -1):
            wave = np.exp(1j * way * k * x).reshape(shape)
            moments = (weights / wave * slopes.reshape(shape)).sum(axis=1)[order]
            left_less_right = 2 * moments.cumsum(axis=0) - moments - moments.sum(axis=0)
            total += way / 2j * wave * left_less_right[order.argsort(), None]
        return np.asarray(-total.reshape(slopes.shape) / (2 * k))


def _above(values: ComplexArray) -> ComplexArray:
    return np.asarray(values.real + 1j * np.abs(values.imag))
