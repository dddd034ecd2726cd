"""From a density to the field at points, however close to a face they lie."""

import numpy as np

from edgewave.geometry.outline import Outline
from edgewave.method.bie.layers import layer_field
from edgewave.method.bie.mesh import Mesh, Targets
from edgewave.method.bie.multipoles import multipoles_about
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, dot
from edgewave.numerics.quadrature import interpolation

# Within this fraction of a panel's size from a hard face, the field differs from its value on the
# face by the square of it, which is less than rounding would cost the double layer.
_SKIN = 1e-6
# So far down, the small panels of a screen's walls count with its top.
_TOP_DEPTH = 0.4
# For fewer, multipoles cost more than they save.
_FEW_POINTS = 100


def near_field(
    outline: Outline, mesh: Mesh, density: ComplexArray, points: ComplexArray, drive: ComplexArray
) -> tuple[ComplexArray, BoolArray]:
    """drive - L·density, with a row for each point; and which points are on a hard face."""
    field = drive - _layers_at(outline, mesh, density, points)
    on_face, traces = _traces(outline, mesh, density, points)
    field[on_face] = traces[on_face]
    return field, on_face


def _layers_at(
    outline: Outline, mesh: Mesh, density: ComplexArray, points: ComplexArray
) -> ComplexArray:
    """L·density. Most panels of a screen are at its top, which from afar is a few multipoles."""
    targets = Targets.at(points)
    if outline.ends is None or len(points) < _FEW_POINTS or density.shape[1] > 1:
        return layer_field(mesh, targets, density)
    ends = mesh.anchor + mesh.heading * np.stack([mesh.start, mesh.start + mesh.length]).real
    on_wall = np.isin(mesh.face, (0, len(outline.faces) - 1))
    at_top = ~on_wall | (np.abs(ends - mesh.anchor).max(axis=0) < _TOP_DEPTH) & ~mesh.on_tail
    if not (multipoles := multipoles_about(ends[:, at_top].ravel(), points)):
        return layer_field(mesh, targets, density)
    (top, on_top), (rest, on_rest) = (
        (mesh.part(panels), density[mesh.nodes_of(panels)])
        for panels in (np.flatnonzero(at_top), np.flatnonzero(~at_top))
    )
    return np.asarray(layer_field(rest, targets, on_rest) - multipoles.scattered(top, on_top.T).T)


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
