"""The layer potentials L of one region, whose field is the drive less L·density."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np

from edgewave.method.bie.crowds import by_clusters
from edgewave.method.bie.fast_layers import FastLayers, cheapest_plan
from edgewave.method.bie.kernels import DOUBLE, SINGLE
from edgewave.method.bie.mesh import Mesh, Targets, real_if_possible
from edgewave.method.bie.panel_integrals import PanelIntegrals, quadrature_error
from edgewave.method.bie.radiators import Radiators
from edgewave.numerics.arrays import (
    BoolArray,
    ComplexArray,
    IntArray,
    batches,
    distinct,
    dot,
    groups,
)
from edgewave.numerics.cache import prepared
from edgewave.numerics.phase import cis
from edgewave.numerics.threads import in_threads

# A matrix up to this size is kept for the next source.
_KEPT_ENTRIES = 6_000_000
# For so many targets, it pays to let a few nodes stand for each cluster.
_CROWD = 1500


@dataclass(frozen=True, eq=False)
class Layers:
    """The single and the double layer that a density puts on each panel, for one region.

    Attributes:
        value: For each panel, the u of its double layer for a unit density.
        flux: The (∂u/∂n)·(ds/dt) of its single layer likewise, shape (panels, order).
        key: Equal for equal layers, so that their matrices can be kept.
    """

    mesh: Mesh
    wavenumber: complex
    value: ComplexArray
    flux: ComplexArray
    key: Hashable

    @cached_property
    def kinds(self) -> IntArray:
        """For each panel, the sum of SINGLE and DOUBLE for the layers that it carries."""
        return np.asarray(SINGLE * self.flux.any(axis=1) + DOUBLE * (self.value != 0))

    def part(self, panels: IntArray) -> Self:
        """The layers of some panels alone, on a mesh of their own."""
        mesh = Mesh([self.mesh.panels[index] for index in panels], self.mesh.order)
        key = self.key, panels.tobytes()
        return type(self)(mesh, self.wavenumber, self.value[panels], self.flux[panels], key)

    def matrix(
        self, targets: Targets, own: IntArray | None = None, panels: IntArray | None = None
    ) -> ComplexArray:
        """L, shape (targets, nodes), for all nodes or for those of `panels`.

        `own` is the panel on which each target is a node. The blocks of that panel and of its
        twin are left for the caller.
        """
        mesh = self.mesh
        panels = np.arange(len(mesh.panels)) if panels is None else panels
        kinds, place = self.kinds[panels], np.full(len(mesh.panels) + 1, -1)
        blank = np.empty if kinds.all() else np.zeros
        matrix = blank((len(targets), len(panels), mesh.order), complex)
        # The two panels of an interface carry one layer each, and share their Hankel functions.
        place[panels] = np.arange(len(panels))
        twin = place[mesh.twin[panels]]
        shares = (twin >= 0) & (kinds == DOUBLE) & (kinds[twin] == SINGLE)
        singles, kinds = np.where(shares, twin, place[panels]), kinds + SINGLE * shares
        kinds[twin[shares]] = 0
        # Complex arithmetic is slow, and so are derivatives, so what needs either goes apart.
        apart = (targets.arc.imag != 0) + 2 * ((targets.coupling != 0) & (matrix.size > 50_000))
        alike = groups(
            kinds + 4 * mesh.on_tail[panels] + 8 * (mesh.bend[panels] != 0) + 16 * shares
        )
        for group, columns in product(groups(apart), (each for each in alike if kinds[each[0]])):
            some = panels[columns]
            strengths = self.flux[panels[singles[columns]]], self.value[some, None]
            for rows in (group[batch] for batch in batches(len(group), 16_000 // len(columns))):
                skip = np.zeros(1, bool)
                if own is not None:
                    skip = (own[rows, None] == some) | (own[rows, None] == mesh.twin[some])
                integrals = PanelIntegrals(mesh, some, targets[rows], self.wavenumber)
                *single, entries = integrals.entries(kinds[columns[0]], strengths, skip)
                if shares[columns[0]]:
                    matrix[rows[:, None], singles[columns]] = single.pop()
                matrix[rows[:, None], columns] = sum(single, entries)
        return matrix.reshape(len(targets), len(panels) * mesh.order)

    @cached_property
    def radiators(self) -> Radiators:
        """The nodes with their weights in Gauss's rule."""
        mesh = self.mesh
        normals = mesh.frames((mesh.start[:, None] + mesh.rise).real)[1]
        single, double = self.flux, mesh.speed * self.value[:, None]
        strengths = ((mesh.gauss_weights * each).ravel() for each in (single, double))
        return Radiators(mesh.nodes(), normals.ravel(), *strengths)

    def entries(
        self, targets: Targets, nodes: IntArray, skip: BoolArray | None = None
    ) -> ComplexArray:
        """The columns of `matrix` for single nodes, with 0 for the entries to `skip`."""
        mesh, radiators = self.mesh, self.radiators[nodes]
        panels, first, of_node = np.unique(
            nodes // mesh.order, return_index=True, return_inverse=True
        )
        close = np.abs(targets.points[:, None] - mesh.middles[panels]) < mesh.near_radii[panels]
        close[targets.arc.imag != 0] |= mesh.bend[panels] == 0
        close &= self.kinds[panels] > 0
        rows, which = np.nonzero(close if skip is None else close & ~skip[:, first])
        sorts = self.kinds[panels] + 4 * mesh.on_tail[panels] + 8 * (mesh.bend[panels] != 0)
        place, found = np.full(close.shape, -1), [np.zeros((0, mesh.order), complex)]
        for group in groups(sorts[which] + 16 * (targets.arc.imag[rows] != 0)):
            some = panels[which[group]]
            integrals = PanelIntegrals(
                mesh, some, targets[rows[group]], self.wavenumber, paired=True
            )
            near, values = integrals.near_pairs(
                self.kinds[some[0]], (self.flux[some], self.value[some, None])
            )
            place[rows[group[near]], which[group[near]]] = sum(map(len, found)) + np.arange(
                len(near)
            )
            found.append(values)
        if len(found) == 1:
            return radiators.matrix(targets, self.wavenumber, skip)
        is_near = (place >= 0)[:, of_node]
        matrix = radiators.matrix(
            targets, self.wavenumber, is_near if skip is None else is_near | skip
        )
        rows, columns = np.nonzero(is_near)
        matrix[rows, columns] = np.vstack(found)[
            place[rows, of_node[columns]], nodes[columns] % mesh.order
        ]
        return matrix

    def field(self, targets: Targets, density: ComplexArray) -> ComplexArray:
        """L·density, shape (targets, sources), for any number of targets in bounded memory."""
        count, k = len(targets) * len(self.mesh), self.wavenumber
        digits = min(1 - math.log10(quadrature_error(self.mesh.order)), 14)
        is_crowd = len(targets) >= _CROWD and density.shape[1] == 1 and not targets.arc.imag.any()
        if count <= _KEPT_ENTRIES / (4 if is_crowd else 1):
            key = ("layers", self.key, *(array.tobytes() for array in vars(targets).values()))
            return np.asarray(prepared(key, lambda: self.matrix(targets)) @ density)
        plan = cheapest_plan(self.radiators, targets, k, digits)
        if plan and plan.cost * (4 if is_crowd else 1 + density.shape[1] / 2) < count:

            def entries(rows: IntArray, nodes: IntArray) -> ComplexArray:
                return self.entries(targets[rows], nodes)

            return FastLayers(self.radiators, targets, k, plan, entries, keep=False) @ density
        if is_crowd:
            return by_clusters(self, targets, density, digits)
        return self.plain_sum(np.arange(len(self.mesh.panels)), targets, density)

    def plain_sum(self, panels: IntArray, targets: Targets, density: ComplexArray) -> ComplexArray:
        """The field of some panels alone, entry by entry."""
        own = density[self.mesh.nodes_of(panels)]
        if not (len(own) and len(targets)):
            return np.zeros((len(targets), density.shape[1]), complex)
        parts = batches(len(targets), 500_000 // len(own))
        return np.vstack(
            [*in_threads(lambda i: self.matrix(targets[i], None, panels) @ own, parts)]
        )

    def far_field(self, directions: ComplexArray, origin: complex = 0j) -> ComplexArray:
        """What a unit density at each node adds to F, shape (nodes, directions)."""
        mesh, k = self.mesh, self.wavenumber
        single = 0.25j * mesh.gauss_weights * self.flux
        double = 0.25 * k * mesh.gauss_weights * mesh.speed * self.value[:, None]
        start = k * dot(mesh.anchor[:, None] - origin, directions)
        if mesh.is_curved:
            offsets, normals = mesh.frames((mesh.start[:, None] + mesh.rise).real)
            matrix = single[..., None] + double[..., None] * dot(normals[..., None], directions)
            matrix *= cis(start[:, None] + k * dot(offsets[..., None], directions))
            return np.asarray(matrix.reshape(len(mesh), -1))
        # Equal panels differ only in the phase of their start.
        columns = mesh.heading, mesh.normal, mesh.length, mesh.power, self.value, self.flux[:, 0]
        some, kinds = distinct(*columns)
        ahead = k * dot(mesh.heading[:, None], directions)
        facing = dot(mesh.normal[some, None, None], directions)
        local = cis(real_if_possible(mesh.rise)[some, :, None] * ahead[some, None])
        local *= single[some, :, None] + double[some, :, None] * facing
        matrix = local[kinds]
        matrix *= cis(start + real_if_possible(mesh.start)[:, None] * ahead)[:, None]
        return np.asarray(matrix.reshape(len(mesh), -1))
