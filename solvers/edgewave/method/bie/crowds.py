"""The field of a small body at a crowd of points, for which a few nodes stand for each cluster."""

from typing import Protocol

import numpy as np

from edgewave.method.bie.clusters import Cluster, cluster_tree, disc_of
from edgewave.method.bie.mesh import Mesh, Targets
from edgewave.method.bie.radiators import Radiators
from edgewave.numerics.arrays import ComplexArray, IntArray, batches
from edgewave.numerics.low_rank import interpolative
from edgewave.numerics.progress import steps

# In nodes: the clusters that are worth replacing.
_SMALLEST, _LARGEST = 100, 500


class Radiating(Protocol):
    """What is needed of `Layers`."""

    @property
    def mesh(self) -> Mesh: ...

    @property
    def wavenumber(self) -> complex: ...

    @property
    def radiators(self) -> Radiators: ...

    def plain_sum(
        self, panels: IntArray, targets: Targets, density: ComplexArray
    ) -> ComplexArray: ...


def by_clusters(
    layers: Radiating, targets: Targets, density: ComplexArray, digits: float
) -> ComplexArray:
    """L·density at real targets, for one source."""
    mesh, k = layers.mesh, layers.wavenumber

    def field_of(cluster: Cluster, targets: Targets) -> ComplexArray:
        field, near = np.zeros((len(targets), 1), complex), np.ones(len(targets), bool)
        nodes = mesh.nodes_of(cluster.panels)
        if len(nodes) <= _LARGEST and len(targets) > 3 * len(nodes):
            radiators, own = layers.radiators[nodes], density[nodes]
            disc = disc_of(mesh, cluster.panels, radiators.places.points)
            radius = max(1.5 * disc.radius, disc.reach)
            near = np.abs(targets.points - disc.centre) < radius
            waves = radiators.matrix(Targets.at(disc.proxies(radius, k, digits)), k) * own.T
            kept, weights = interpolative(waves, 10**-digits)
            few, far = radiators[kept], targets[~near]
            strengths = weights.sum(axis=1, keepdims=True) * own[kept]
            if len(few) and len(far):
                parts = batches(len(far), 200_000 // len(few))
                field[~near] = np.vstack([few.matrix(far[i], k) @ strengths for i in parts])
        for half in steps(cluster.halves, "summing the field") if near.any() else ():
            field[near] += field_of(half, targets[near])
        if not cluster.halves:
            field[near] = layers.plain_sum(cluster.panels, targets[near], density)
        return field

    of_tails = layers.plain_sum(np.flatnonzero(mesh.on_tail), targets, density)
    return np.asarray(of_tails + field_of(cluster_tree(mesh, _SMALLEST), targets))
