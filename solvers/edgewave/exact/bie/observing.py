"""From a density to the field at points, however close to a face they lie."""

import numpy as np

from edgewave.arrays import BoolArray, ComplexArray, FloatArray, IntArray, dot
from edgewave.exact.bie.layers import layer_field
from edgewave.exact.bie.mesh import Mesh, Targets
from edgewave.model.outline import Outline
from edgewave.special.quadrature import interpolation

# Within this fraction of a panel's size from a hard face, the field differs from its value on the
# face by the square of it, which is less than rounding would cost the double layer.
_SKIN = 1e-6


def near_field(
    outline: Outline, mesh: Mesh, density: ComplexArray, points: ComplexArray, drive: ComplexArray
) -> tuple[ComplexArray, BoolArray]:
    """drive - L·density, with a row for each point; and which points are on a hard face."""
    field = drive - layer_field(mesh, Targets.at(points), density)
    on_face, traces = _traces(outline, mesh, density, points)
    field[on_face] = traces[on_face]
    return field, on_face


def _traces(
    outline: Outline, mesh: Mesh, density: ComplexArray, points: ComplexArray
) -> tuple[BoolArray, ComplexArray]:
    """Which points lie on a hard face, and the density there."""
    where = outline.locate(points)
    found = np.zeros(len(points), bool)
    traces = np.zeros((len(points), density.shape[1]), complex)
    by_panel = density.reshape(len(mesh.panels), mesh.order, -1)
    close = (where.distance < 2 * _SKIN) | where.touching
    for face in np.unique(where.face[close]):
        panels = np.flatnonzero((mesh.face == face) & ~mesh.soft & ~mesh.on_tail)
        if not panels.size:
            continue
        rows = np.flatnonzero(close & (where.face == face))
        panel, along = place_on_panels(mesh, panels, points[rows])
        length = mesh.length[panel].real
        along[(where.corner[rows] >= 0) & (mesh.power[panel] > 1)] = 0
        scale = np.where(mesh.power[panel] > 1, along, length)
        found[rows] = where.touching[rows] | (where.distance[rows] < _SKIN * scale)
        weights = interpolation(mesh.order, (along / length) ** (1 / mesh.power[panel]))
        traces[rows] = np.einsum("in,inc->ic", weights, by_panel[panel])
    return found, traces


def place_on_panels(
    mesh: Mesh, panels: IntArray, points: ComplexArray
) -> tuple[IntArray, FloatArray]:
    """Among real panels of one face, the one under each point, and how far along it that lies."""
    length = mesh.length[panels].real
    along = (
        dot(points[:, None] - mesh.anchor[panels], mesh.heading[panels]) - mesh.start[panels].real
    )
    best = np.maximum(-along, along - length).argmin(axis=1)
    return panels[best], np.clip(along[np.arange(len(points)), best], 0, length[best])
