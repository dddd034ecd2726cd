"""The field at points that are too close to a face for the layers to keep their digits."""

import numpy as np

from edgewave.geometry import Outline
from edgewave.geometry.arcs import arc_coordinate
from edgewave.method.bie.formulation import Formulation
from edgewave.method.bie.mesh import Mesh
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, dot
from edgewave.numerics.quadrature import interpolation

# Within this fraction of a panel's size from a face, the field differs from its value and slope on
# the face by the square of it, which is less than rounding would cost the double layer.
_SKIN = 1e-6


def near_field(
    outline: Outline,
    equations: Formulation,
    density: ComplexArray,
    points: ComplexArray,
    field: ComplexArray,
) -> tuple[ComplexArray, BoolArray]:
    """The layers' `field`, with the density's value at points on a face; and which those are.

    The arrays have a column for each source. A soft face has no double layer, and needs no help.
    """
    where, mesh = outline.locate(points), equations.mesh
    found = np.zeros(len(points), bool)
    if not (close := (where.distance < 2 * _SKIN) | where.touching).any():
        return field, found
    values, fluxes = equations.cauchy_data(density)
    for face in np.unique(where.face[close]):
        panels = np.flatnonzero((mesh.face == face) & ~mesh.on_tail)
        boundary = outline.faces[face].boundary
        if not panels.size or (boundary and boundary.is_soft):
            continue
        rows = np.flatnonzero(close & (where.face == face))
        panel, along = place_on_panels(mesh, panels, points[rows])
        length, power = mesh.length[panel].real, mesh.power[panel]
        along[(where.corner[rows] >= 0) & (power > 1)] = 0
        height = np.where(where.touching[rows], 0, where.distance[rows])
        on_face = where.touching[rows] | (height < _SKIN * np.where(power > 1, along, length))
        t = (along / length) ** (1 / power)
        step = height / np.where(on_face & (height > 0), length * power * t ** (power - 1), 1)
        beside = values[panel] + step[:, None, None] * fluxes[panel]
        traces = np.einsum("in,inc->ic", interpolation(mesh.order, t), beside)
        field[rows[on_face]], found[rows] = traces[on_face], on_face
    return field, found


def place_on_panels(
    mesh: Mesh, panels: IntArray, points: ComplexArray
) -> tuple[IntArray, FloatArray]:
    """Among real panels of one face, the one under each point, and how far along it that lies."""
    length, offsets = mesh.length[panels].real, points[:, None] - mesh.anchor[panels]
    local = dot(offsets, mesh.heading[panels]) + 1j * dot(offsets, mesh.normal[panels])
    along = arc_coordinate(mesh.bend[panels], local).real - mesh.start[panels].real
    best = np.maximum(-along, along - length).argmin(axis=1)
    return panels[best], np.clip(along[np.arange(len(points)), best], 0, length[best])
