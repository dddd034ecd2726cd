"""Equations as the compressed solver takes them: with no unknown far stronger than the rest.

On a nearly soft face a tiny u has a large flux, and a tolerance would see nothing beside that.
"""

from dataclasses import replace
from typing import Protocol

import numpy as np

from edgewave.method.bie.dense import Equations
from edgewave.method.bie.layers import Layers
from edgewave.method.bie.mesh import Targets
from edgewave.numerics.arrays import ComplexArray, IntArray, groups


class LayeredEquations(Equations, Protocol):
    """Equations whose entries, away from a node's own panel, are those of its region's layers."""

    layers: list[Layers]
    region: IntArray

    @property
    def targets(self) -> Targets:
        """The nodes, as the equations take a field there."""

    def block(self, panels: IntArray) -> ComplexArray:
        """The equations of some panels among themselves, in rising order and with their twins."""


class Balanced:
    """Equations for unknowns of which the true density is `scale` times each.

    Attributes:
        region: For each node, the index of the region that it looks into.
        wavenumbers, radiators: Of each region.
    """

    def __init__(self, equations: LayeredEquations) -> None:
        self._equations, self.mesh, self.targets = equations, equations.mesh, equations.targets
        self.labels, self.region = equations.labels, self.mesh.per_node(equations.region)
        fluxes = np.abs([each.flux for each in equations.layers]).max(axis=0)
        self.scale = scale = 1 / np.maximum(fluxes.ravel(), 1)
        self.wavenumbers = [each.wavenumber for each in equations.layers]
        plain = (each.radiators for each in equations.layers)
        self.radiators = [
            replace(e, single=e.single * scale, double=e.double * scale) for e in plain
        ]

    def block(self, panels: IntArray) -> ComplexArray:
        """The equations of some panels among themselves, in rising order and with their twins."""
        return np.asarray(self._equations.block(panels) * self.scale[self.mesh.nodes_of(panels)])

    def entries(
        self, rows: IntArray, columns: IntArray, owner: IntArray | None = None
    ) -> ComplexArray:
        """The entries for some nodes of different panels; 0 between nodes of one `owner`."""
        matrix = np.zeros((len(rows), len(columns)), complex)
        for some in groups(self.region[rows]) if len(columns) else ():
            nodes, layers = rows[some], self._equations.layers[self.region[rows[some[0]]]]
            skip = None if owner is None else owner[nodes, None] == owner[columns]
            matrix[some] = layers.entries(self.targets[nodes], columns, skip)
        if (scale := self.scale[columns]).min(initial=1) < 1:
            matrix *= scale
        return matrix
