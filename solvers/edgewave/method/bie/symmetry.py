"""Mirror symmetry, which splits the equations into two or four independent, smaller sets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from edgewave.method.bie.mesh import Mesh
from edgewave.numerics.arrays import (
    EPSILON,
    BoolArray,
    ComplexArray,
    FloatArray,
    IntArray,
    batches,
    dot,
)
from edgewave.numerics.cache import prepared

_SIGNS: FloatArray = linalg.hadamard(4, float)


@dataclass(frozen=True, eq=False)
class Symmetry:
    """`images` has a column for each leading node: the node itself, and then its mirror images.

    A density is a sum of classes that are even or odd in each mirror, and each class is known
    from its values at the leading nodes.
    """

    images: IntArray

    @property
    def nbytes(self) -> int:
        return int(3 * self.images.nbytes)

    @property
    def leading(self) -> IntArray:
        return np.asarray(self.images[0])

    @property
    def signs(self) -> FloatArray:
        """Of each class at each image."""
        return _SIGNS[: len(self.images), : len(self.images)]

    @cached_property
    def repeats(self) -> FloatArray:
        """For each class, how often it counts a node: more than once, or never, on a mirror."""
        return np.asarray(self.signs @ (self.images == self.leading))

    def split(self, values: ComplexArray) -> ComplexArray:
        """From a row for each node, to such rows at the leading nodes for each class."""
        return self._mixed(values[self.images]) / len(self.images)

    def join(self, classes: ComplexArray) -> ComplexArray:
        values = np.empty((self.images.max() + 1, classes.shape[2]), complex)
        values[self.images] = self._mixed(classes)
        return values

    def fold(self, rows: ComplexArray) -> ComplexArray:
        """From a matrix with a column for each node, to a matrix for each class."""
        folded = (self.signs @ rows.take(self.images, axis=1).view(float)).view(complex)
        if self.repeats.max() > 1:
            folded *= 1 / self.repeats[0]
        return np.asarray(folded.swapaxes(0, 1))

    def _mixed(self, values: ComplexArray) -> ComplexArray:
        flat = np.ascontiguousarray(values, complex).reshape(len(values), -1).view(float)
        return np.asarray((self.signs @ flat).view(complex).reshape(values.shape))


def symmetry_of(mesh: Mesh) -> Symmetry:
    """In those mirrors that are parallel to the axes."""

    def find() -> Symmetry:
        images = np.arange(len(mesh))[None]
        node = np.arange(mesh.order)
        # The next level of refinement often has the same panels.
        for partner, reverses in prepared(("mirrors", mesh.panels), lambda: _mirrors(mesh)):
            nodes = mesh.order * partner[:, None] + np.where(reverses[:, None], node[::-1], node)
            images = np.vstack([images, nodes.ravel()[images]])
        return Symmetry(images[:, images.min(axis=0) == images[0]])

    return prepared(("symmetry", mesh), find)


def _mirrors(mesh: Mesh) -> IntArray:
    found = [_mirrored_panels(mesh, axis) for axis in (1, 1j)]
    return np.array([each for each in found if each], int).reshape(-1, 2, len(mesh.panels))


def _mirrored_panels(mesh: Mesh, axis: complex) -> tuple[IntArray, BoolArray] | None:
    """Each panel's image with the coordinate along `axis` reversed, and whether it runs backwards.

    None unless every image is a panel.
    """

    def flipped(vectors: ComplexArray) -> ComplexArray:
        return np.asarray(vectors - 2 * dot(vectors, axis) * axis)

    arc = mesh.start + mesh.length / 2
    middles = mesh.anchor + mesh.heading * arc.real
    along = dot(middles, axis)
    images = flipped(middles) + (along.min() + along.max()) * axis
    parts = batches(len(images), 100)
    partner = np.concatenate([np.abs(images[rows, None] - middles).argmin(1) for rows in parts])
    rounding = 16 * EPSILON * np.abs(middles).max()
    reverses = dot(flipped(mesh.heading), mesh.heading[partner]) < 0
    alike = (
        (np.abs(images - middles[partner]) <= rounding)
        & (np.abs(mesh.length - mesh.length[partner]) <= rounding)
        & (np.abs(arc.imag - arc.imag[partner]) <= rounding)
        & (np.abs(flipped(mesh.normal) - mesh.normal[partner]) < 1e-13)
        & (np.abs(mesh.power - mesh.power[partner]) < 1e-13)
        & (mesh.soft == mesh.soft[partner])
        & ~(reverses & ((mesh.power > 1) | mesh.on_tail))
        # A panel that is not much longer than the rounding cannot be told from its neighbours.
        & (np.abs(mesh.length) > 1e4 * rounding)
    )
    return (partner, reverses) if alike.all() else None
