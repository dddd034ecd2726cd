"""The rows of the system's matrix, without computing again the blocks that repeat.

Along a run of equal panels, each sees a parallel run just as the one before it did, one panel on.
"""

from collections.abc import Iterator

import numpy as np

from edgewave.method.bie.layers import Layers
from edgewave.method.bie.mesh import Mesh, Targets
from edgewave.numerics.arrays import BoolArray, ComplexArray, IntArray, batches

_SHORTEST_RUN = 5


def panel_rows(
    layers: Layers, targets: Targets, panels: IntArray
) -> Iterator[tuple[IntArray, ComplexArray]]:
    """Some of `panels` at a time, and L at their nodes, with the axes (panel, node, panel, node).

    `targets` are the nodes. What a panel does at its own nodes is left for the caller.
    """
    mesh = layers.mesh

    def rows(some: IntArray, columns: IntArray | None = None) -> ComplexArray:
        nodes = mesh.nodes_of(some)
        matrix = layers.matrix(targets[nodes], nodes // mesh.order, columns)
        return matrix.reshape(len(some), mesh.order, -1, mesh.order)

    follows = _follows(mesh)
    starts = np.flatnonzero(~follows[panels] | (np.diff(panels, prepend=-2) > 1))
    lengths = np.diff(starts, append=len(panels))
    long = lengths >= _SHORTEST_RUN
    rest = panels[np.repeat(~long, lengths)]
    for batch in batches(len(rest), 1_000_000 // (len(mesh) * mesh.order)):
        yield rest[batch], rows(rest[batch])
    for start, length in zip(starts[long], lengths[long], strict=True):
        first, *others = panels[start : start + length, None]
        behind = _panels_behind(mesh, follows, first[0])
        fresh = np.flatnonzero(behind < 0)
        current = rows(first)
        yield first, current
        for batch in batches(len(others), 1_000_000 // (len(fresh) * mesh.order**2)):
            for panel, new in zip(others[batch], rows(np.ravel(others[batch]), fresh), strict=True):
                current = current.take(behind, axis=2)
                current[0][:, fresh] = new
                yield panel, current


def _follows(mesh: Mesh) -> BoolArray:
    """Whether each panel is the one before it, moved on by its own length."""
    follows = (mesh.power == 1) & ~mesh.on_tail & (mesh.bend == 0)
    follows[0] = False
    for column in (mesh.anchor, mesh.heading, mesh.face, mesh.length, mesh.power):
        follows[1:] &= column[1:] == column[:-1]
    follows[1:] &= np.abs(np.diff(mesh.start) / mesh.length[1:] - 1) < 1e-11
    return np.asarray(follows)


def _panels_behind(mesh: Mesh, follows: BoolArray, panel: int) -> IntArray:
    """For each panel, the equal one that lies one step of `panel` back, or -1."""
    steps, index = mesh.heading * mesh.length, np.arange(len(follows))
    same, opposite = (np.abs(steps / steps[panel] - sign) < 1e-15 for sign in (1, -1))
    return np.select([same & follows, opposite & np.roll(follows, -1)], [index - 1, index + 1], -1)
