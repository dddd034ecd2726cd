"""The layer potentials L of one region, whose field is the drive less L·density."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np

from edgewave.method.bie.kernels import DOUBLE, SINGLE
from edgewave.method.bie.mesh import Mesh, Targets, real_if_possible
from edgewave.method.bie.panel_integrals import PanelIntegrals
from edgewave.numerics.arrays import ComplexArray, IntArray, batches, distinct, dot, groups
from edgewave.numerics.cache import prepared
from edgewave.numerics.phase import cis

# A matrix up to this size is kept for the next source.
_KEPT_ENTRIES = 2_000_000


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

    def field(self, targets: Targets, density: ComplexArray) -> ComplexArray:
        """L·density, shape (targets, sources), for any number of targets in bounded memory."""
        if len(targets) * len(self.mesh) <= _KEPT_ENTRIES:
            key = ("layers", self.key, *(array.tobytes() for array in vars(targets).values()))
            return np.asarray(prepared(key, lambda: self.matrix(targets)) @ density)
        parts = batches(len(targets), 500_000 // len(self.mesh))
        return np.concatenate([self.matrix(targets[rows]) @ density for rows in parts])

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
