"""A strip of no thickness, whose two faces share their panels.

A soft sheet is a single layer. For a hard one the equation is (d²/dx² + k²)·S·jump = -∂u/∂y, which
Hallén (1938) integrates to a soft sheet's equation with two free waves along it. Their amplitudes
make the jump vanish at the tips.
"""

import numpy as np

from edgewave.geometry.places import Places
from edgewave.method.bie.body import Body, free_slopes, free_waves
from edgewave.method.bie.mesh import Mesh, Targets
from edgewave.method.bie.meshing import Level
from edgewave.method.bie.observing import near_field
from edgewave.method.bie.system import system_for
from edgewave.method.problem import K, Problem
from edgewave.numerics.arrays import ComplexArray
from edgewave.numerics.quadrature import integration, interpolation


class Sheet(Body):
    """It lies on the x axis, and `mesh` is its upper face."""

    def __init__(self, problem: Problem, level: Level) -> None:
        sources, tips = problem.sources, problem.outline.vertices
        above = Places(_above(sources.values), sources.far)
        self.hard = problem.outline.boundaries[0] == "hard"
        if self.hard:  # its right-hand side integrates a product of two waves
            level = level._replace(longest=0.6 * level.longest)
        super().__init__(Problem(problem.outline, above, problem.observers), level)
        self.problem = problem
        panels = [
            panel._replace(power=2.0) if panel.anchor in tips and panel.power > 1 else panel
            for panel in self.mesh.panels
            if panel.face == 0
        ]
        self.mesh = Mesh(panels, level.order)
        self.single = Mesh([panel._replace(soft=True) for panel in panels], level.order)

    def density(self, sources: Places) -> ComplexArray:
        """The jump of u across a hard sheet, or the sum of both faces' densities on a soft one."""
        system = system_for(self.single, has_interior=False)
        if not self.hard:
            return system.density(free_waves(system.targets, sources))
        x = system.targets.coordinate(0j, 1 + 0j)
        forced = system.density(self._twice_integrated(sources, x))
        free = system.density(np.hstack([np.cos(K * x), np.sin(K * x)]).astype(complex))
        jump = forced - free @ np.linalg.solve(self._at_tips(free), self._at_tips(forced))
        return np.asarray(jump / self.mesh.speed.reshape(-1, 1))

    def near(self, points: ComplexArray) -> ComplexArray:
        sources = self.problem.sources
        scattered, on_face = near_field(
            self.problem.outline, self.mesh, self.density(sources), _above(points), np.zeros(1)
        )
        # A point that counts as on a face has half the jump, and the incident wave at its foot.
        share = np.where(on_face, 0.5, 1) * np.where(self.hard & (points.imag < 0), -1, 1)
        feet = Targets.at(np.where(on_face, points.real, points))
        return np.asarray(free_waves(feet, sources)[:, 0] + share * scattered[:, 0])

    def boundary_values(self) -> tuple[Mesh, ComplexArray]:
        upper, sources = self.mesh, self.problem.sources
        lower = [panel._replace(face=1, normal=-panel.normal) for panel in upper.panels]
        half = self.density(sources)[:, 0] / 2
        if self.hard:
            wave = free_waves(upper.nodes(), sources)[:, 0]
            values = np.append(wave + half, wave - half)
        else:
            slope = free_slopes(upper, sources)[:, 0] * upper.speed.ravel()
            values = np.append(half + slope, half - slope)
        return Mesh([*upper.panels, *lower], upper.order), values

    def _at_tips(self, density: ComplexArray) -> ComplexArray:
        mesh = self.mesh
        tips = (mesh.power > 1) & np.isin(mesh.anchor, self.problem.outline.vertices)
        by_panel = density.reshape(len(mesh.panels), mesh.order, -1)
        return np.asarray(interpolation(mesh.order, np.zeros(1))[0] @ by_panel[tips])

    def _twice_integrated(self, sources: Places, x: ComplexArray) -> ComplexArray:
        """-∫ (∂u/∂y)·sin(k|x - x'|)/2k dx', at the nodes."""
        mesh, source = self.mesh, sources.values[0]
        if not sources.far and self.problem.outline.locate(sources.values).touching[0]:
            # The slope of a source on the face is a delta function of weight 2j.
            return np.asarray(
                (1j if source.imag < 0 else -1j) * np.sin(K * np.abs(x - source.real)) / K
            )
        kernel = np.sin(K * np.abs(x - x.T)) * mesh.weights.ravel()
        # On a node's own panel the kernel has a kink, so the two sides are integrated apart.
        signed = 2 * integration(mesh.order) - mesh.gauss_weights
        rise = mesh.rise[:, :, None] - mesh.rise[:, None]
        own = np.arange(len(mesh.panels))
        blocks = kernel.reshape(len(own), mesh.order, len(own), mesh.order)
        blocks[own, :, own, :] = signed * np.sin(K * rise) * mesh.speed[:, None]
        return np.asarray(-kernel @ free_slopes(mesh, sources) / (2 * K))


def _above(values: ComplexArray) -> ComplexArray:
    return np.asarray(values.real + 1j * np.abs(values.imag))
