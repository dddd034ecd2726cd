"""Green's identity for each region, collocated at the nodes of the faces that look into it.

Every panel carries one unknown density and one equation:

| Face | Unknown |
| --- | --- |
| Soft | (∂u/∂n)·(ds/dt), which the power of a corner panel makes smooth in t |
| Hard, or with an impedance | u |
| An interface, which is two faces | u on the one, and (∂u/∂n)·(ds/dt)/p on the other |

The identity's normal derivative is added to it, after Burton and Miller (1971). That removes the
resonances of the other regions, and tells the two faces of a sheet apart.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np

from edgewave.geometry import Face, Places
from edgewave.method.bie.kernels import free_waves
from edgewave.method.bie.layers import Layers
from edgewave.method.bie.mesh import Mesh, Targets
from edgewave.method.bie.repeats import panel_rows
from edgewave.method.bie.self_integrals import self_integrals
from edgewave.method.planar_problem import Wavenumbers
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, groups
from edgewave.numerics.cache import prepared
from edgewave.physics import Boundary, Medium

# What a face is: its boundary, or None for an interface; and its medium, or None.
Side = tuple[Boundary | None, Medium | None]


def sides_of(faces: Sequence[Face]) -> tuple[Side, ...]:
    """What the formulation needs to know of each face."""
    return tuple((face.boundary, face.medium) for face in faces)


def formulate(
    mesh: Mesh,
    sides: tuple[Side, ...],
    wavenumbers: Wavenumbers,
    mirrors: tuple[complex, ...] = (),
    has_interior: bool = True,
) -> "Formulation":
    """The equations on a mesh, which are kept for the next solve."""
    key = mesh, sides, wavenumbers, mirrors, has_interior
    return prepared(("formulation", *key), lambda: Formulation(*key))


class Formulation:
    """The equations field + L·density = drive, as a linear solver sees them.

    Args:
        sides: What each face is, by the index that its panels hold.
        mirrors: The axes in whose reversal the faces are symmetric.
        has_interior: False for a lone sheet, which needs no normal derivative.

    Attributes:
        media: The medium of each region, led by None for the surroundings.
        region: For each panel, the index of the region that it looks into.
        layers: The layer potentials of each region.
    """

    def __init__(
        self,
        mesh: Mesh,
        sides: tuple[Side, ...],
        wavenumbers: Wavenumbers,
        mirrors: tuple[complex, ...],
        has_interior: bool,
    ) -> None:
        self.mesh, self.mirrors, self._has_interior = mesh, mirrors, has_interior
        self.key: Hashable = mesh, sides, wavenumbers, mirrors, has_interior
        self.media = list(dict.fromkeys([None, *(medium for _, medium in sides)]))
        self.region = np.array([self.media.index(medium) for _, medium in sides])[mesh.face]
        labels = {side: index for index, side in enumerate(sides)}
        self._labels = np.array([labels[side] for side in sides])[mesh.face]
        conditions = [boundary.condition() if boundary else (0, 0) for boundary, _ in sides]
        self._conditions = np.array(conditions, complex)[mesh.face].T
        self._is_interface = ~self._conditions.any(axis=0)
        self.layers = [self._layers(index, wavenumbers) for index in range(len(self.media))]

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return 1000 + (100 + 40 * len(self.layers)) * len(self.mesh)

    def _layers(self, region: int, wavenumbers: Wavenumbers) -> Layers:
        mesh, medium, (a, b) = self.mesh, self.media[region], self._conditions
        p, faces_it = medium.p if medium else 1, self.region == region
        has_value = faces_it & (b != 0)
        # An admittance is relative to the surroundings, whatever medium the face looks into.
        rate = 1j * wavenumbers.full * p * a / np.where(has_value, b, 1) * has_value
        value, flux = has_value.astype(complex), (faces_it & (b == 0) & (a != 0)).astype(complex)
        if self._is_interface.any():
            behind = np.where(self._is_interface, self.region[mesh.twin], -1)
            # Seen from behind, a panel's normal is reversed.
            sign = self._is_interface * (faces_it.astype(int) - (behind == region))
            value += sign * (self.region < behind)
            flux += sign * p * (self.region > behind)
        flux = flux[:, None] + rate[:, None] * mesh.speed
        return Layers(mesh, wavenumbers.transverse(medium), value, flux, (self.key, region))

    @cached_property
    def labels(self) -> IntArray:
        """A number for each panel, which only panels with the same physics share."""
        twin = self.mesh.twin
        return np.asarray(
            self._labels + (self._labels.max() + 1) * (twin >= 0) * (self._labels[twin] + 1)
        )

    @cached_property
    def _is_sheet(self) -> BoolArray:
        twin = self.mesh.twin
        return np.asarray((twin >= 0) & (self.region[twin] == self.region))

    @cached_property
    def _slope_weights(self) -> FloatArray:
        """The share of the normal derivative at each node, shape (panels, order).

        Corner panels do without it, unless they are a sheet's. Tails cannot: between two of them
        a mode near its cutoff would carry the error of their ends up to the real walls.
        """
        longest = np.array([1 / abs(layers.wavenumber) for layers in self.layers])[self.region]
        needed = ((self.mesh.power == 1) & self._has_interior) | self._is_sheet
        return np.asarray(needed[:, None] * np.minimum(longest[:, None], np.abs(self.mesh.speed)))

    @cached_property
    def targets(self) -> Targets:
        """The nodes, as the equations take a field there."""
        return self.mesh.nodes(self._slope_weights)

    def drive(self, sources: Places, region: int = 0) -> ComplexArray:
        """The right-hand sides for sources in one region, shape (nodes, sources)."""
        if len(self.layers) == 1:
            return self.free_waves(self.targets, sources)
        drive, rows = np.zeros((len(self.mesh), len(sources)), complex), self.nodes_in(region)
        drive[rows] = self.free_waves(self.targets[rows], sources, region)
        return drive

    def free_waves(self, targets: Targets, sources: Places, region: int = 0) -> ComplexArray:
        """The sources' field if one region's medium filled all space, shape (targets, sources)."""
        waves = free_waves(targets, sources, self.layers[region].wavenumber)
        medium = self.media[region]
        return medium.p * waves if medium else waves

    def nodes_in(self, region: int) -> IntArray:
        """The indices of the nodes that look into a region."""
        return self.mesh.nodes_of(np.flatnonzero(self.region == region))

    def density_of(self, values: ComplexArray, slopes: ComplexArray) -> ComplexArray:
        """The density of a field that meets the conditions, from u and ∂u/∂n at the nodes."""
        has_value = self.mesh.per_node(self._conditions[1] != 0)[:, None]
        return np.where(has_value, values, slopes * self.mesh.speed.reshape(-1, 1))

    def cauchy_data(self, density: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """u and (∂u/∂n)·(ds/dt) on each panel's own side, shape (panels, order, sources)."""
        mesh, each = self.mesh, np.arange(len(self.mesh.panels))
        by_panel = density.reshape(len(each), mesh.order, -1)
        value = np.array([layers.value for layers in self.layers])
        flux = np.array([layers.flux for layers in self.layers])
        values = value[self.region, each, None, None] * by_panel
        fluxes = flux[self.region, each, :, None] * by_panel
        if (shared := np.flatnonzero(self._is_interface)).size:
            region, twin = self.region[shared], mesh.twin[shared]
            values[shared] -= value[region, twin, None, None] * by_panel[twin]
            fluxes[shared] += flux[region, twin, :, None] * by_panel[twin]
        return values, fluxes

    def rows(self, panels: IntArray) -> Iterator[tuple[IntArray, ComplexArray]]:
        """Some of `panels` at a time, and their equations, with axes (panel, node, panel, node)."""
        twin = self.mesh.twin
        for region, layers in enumerate(self.layers):
            if not (wanted := panels[self.region[panels] == region]).size:
                continue
            own, opposite = self._own_blocks(layers, wanted)
            for some, entries in panel_rows(layers, self.targets, wanted):
                place, paired = np.searchsorted(wanted, some), np.flatnonzero(twin[some] >= 0)
                entries[np.arange(len(some)), :, some] = own[place]
                entries[paired, :, twin[some[paired]]] = opposite[place[paired]]
                yield some, entries

    def block(self, panels: IntArray) -> ComplexArray:
        """The equations of some panels among themselves, in rising order and with their twins."""
        mesh, count = self.mesh, len(panels)
        matrix = np.empty((count, mesh.order, count, mesh.order), complex)
        for rows in groups(self.region[panels]):
            some, layers = panels[rows], self.layers[self.region[panels[rows[0]]]]
            nodes, paired = mesh.nodes_of(some), mesh.twin[some] >= 0
            entries = layers.matrix(self.targets[nodes], nodes // mesh.order, panels)
            matrix[rows] = entries.reshape(len(rows), *matrix.shape[1:])
            matrix[rows, :, rows], opposite = self._own_blocks(layers, some)
            matrix[rows[paired], :, np.searchsorted(panels, mesh.twin[some[paired]])] = opposite[
                paired
            ]
        return matrix.reshape(count * mesh.order, -1)

    def _own_blocks(self, layers: Layers, panels: IntArray) -> tuple[ComplexArray, ComplexArray]:
        """What each panel, and its twin, does at the panel's nodes, the layers' jumps included."""
        mesh, weights = self.mesh, self._slope_weights
        single, double = self_integrals(mesh, panels, layers.wavenumber, weights)
        half = np.eye(mesh.order) / 2
        slope_jump = half * (-1j * weights[panels] / mesh.speed[panels])[..., None]

        def blocks(columns: IntArray, facing: int, jump: IntArray | int) -> ComplexArray:
            value, flux = layers.value[columns, None, None], layers.flux[columns, None]
            return np.asarray(
                facing * value * (double + jump * half) + flux * (single + jump * slope_jump)
            )

        own, twins = blocks(panels, 1, 1), mesh.twin[panels]
        if (twins < 0).all():
            return own, own
        # The back of a sheet bounds the same region, so the nodes are behind its layers.
        return own, blocks(twins, -1, np.where(self._is_sheet[panels], -1, 1)[:, None, None])


def with_slopes(
    mesh: Mesh, waves: Callable[[Targets], ComplexArray]
) -> tuple[ComplexArray, ComplexArray]:
    """The values and the normal derivatives of some waves at a mesh's nodes."""
    values = waves(mesh.nodes())
    return values, 1j * (waves(mesh.nodes(1.0)) - values)
