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
    """The nodes of a mesh, sorted into sets that mirrors map onto each other.

    `images` has a column for each leading node: the node itself, and then its mirror images.

    A density is a sum of classes that are even or odd in each mirror, and each class is known
    from its values at the leading nodes.
    """

    images: IntArray

    @property
    def nbytes(self) -> int:
        """The memory that it takes in the cache."""
        return int(3 * self.images.nbytes)

    @property
    def leading(self) -> IntArray:
        """The first node of each set."""
        return np.asarray(self.images[0])

    @property
    def signs(self) -> FloatArray:
        """The sign of each class at each image, shape (classes, images)."""
        return _SIGNS[: len(self.images), : len(self.images)]

    @cached_property
    def repeats(self) -> FloatArray:
        """How often each class counts each leading node: on a mirror, more than once or never."""
        return np.asarray(self.signs @ (self.images == self.leading))

    def split(self, values: ComplexArray) -> ComplexArray:
        """The classes of a field, shape (classes, leading nodes, sources), from all its nodes."""
        return self._mixed(values[self.images]) / len(self.images)

    def join(self, classes: ComplexArray) -> ComplexArray:
        """The field at all nodes, from its classes: the inverse of `split`."""
        values = np.empty((self.images.max() + 1, classes.shape[2]), complex)
        values[self.images] = self._mixed(classes)
        return values

    def fold(self, rows: ComplexArray) -> ComplexArray:
        """The matrix of each class, from rows that have a column for every node."""
        folded = (self.signs @ rows.take(self.images, axis=1).view(float)).view(complex)
        if self.repeats.max() > 1:
            folded *= 1 / self.repeats[0]
        return np.asarray(folded.swapaxes(0, 1))

    def _mixed(self, values: ComplexArray) -> ComplexArray:
        flat = np.ascontiguousarray(values, complex).reshape(len(values), -1).view(float)
        return np.asarray((self.signs @ flat).view(complex).reshape(values.shape))


def symmetry_of(mesh: Mesh, labels: IntArray, mirrors: tuple[complex, ...]) -> Symmetry:
    """The symmetry of a mesh in those of its outline's mirrors that its panels keep.

    The small panels under a source break a mirror. `labels` tell the panels' physics apart.
    """

    def find() -> IntArray:
        found = [_mirrored_panels(mesh, labels, axis) for axis in mirrors]
        return np.array([each for each in found if each], int).reshape(-1, 2, len(mesh.panels))

    images, node = np.arange(len(mesh))[None], np.arange(mesh.order)
    # The next level of refinement often has the same panels.
    for partner, reverses in prepared(("mirrors", mesh.panels, labels.tobytes(), mirrors), find):
        nodes = mesh.order * partner[:, None] + np.where(reverses[:, None], node[::-1], node)
        images = np.vstack([images, nodes.ravel()[images]])
    return Symmetry(images[:, images.min(axis=0) == images[0]])


def _mirrored_panels(
    mesh: Mesh, labels: IntArray, axis: complex
) -> tuple[IntArray, BoolArray] | None:
    """Each panel's image with the coordinate along `axis` reversed, and whether it runs backwards.

    None unless every image is a panel.
    """

    def flipped(vectors: ComplexArray) -> ComplexArray:
        return np.asarray(vectors - 2 * dot(vectors, axis) * axis)

    arc = mesh.start + mesh.length / 2
    offsets, normals = (each[:, 0] for each in mesh.frames(arc.real[:, None]))
    middles, headings = mesh.anchor + offsets, mesh.heading * normals / mesh.normal
    along = dot(middles, axis)
    images = flipped(middles) + (along.min() + along.max()) * axis
    # Two panels that lie back to back are told apart by a small step towards their fields.
    step = 1e-3 * np.abs(mesh.length) * normals
    wanted, found, parts = images + flipped(step), middles + step, batches(len(images), 100)
    partner = np.concatenate([np.abs(wanted[rows, None] - found).argmin(1) for rows in parts])
    rounding = 16 * EPSILON * np.abs(middles).max()
    reverses = dot(flipped(headings), headings[partner]) < 0
    alike = (
        (np.abs(images - middles[partner]) <= rounding)
        & (np.abs(mesh.length - mesh.length[partner]) <= rounding)
        & (np.abs(arc.imag - arc.imag[partner]) <= rounding)
        & (np.abs(flipped(normals) - normals[partner]) < 1e-13)
        & (np.abs(mesh.power - mesh.power[partner]) < 1e-13)
        & (np.abs((mesh.bend - mesh.bend[partner]) * mesh.length) < 1e-13)
        & (labels == labels[partner])
        & ~(reverses & ((mesh.power > 1) | mesh.on_tail))
        # A panel that is not much longer than the rounding cannot be told from its neighbours.
        & (np.abs(mesh.length) > 1e4 * rounding)
    )
    return (partner, reverses) if alike.all() else None
