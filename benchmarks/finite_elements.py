"""The peer for a hard rectangle under a plane wave: hp finite elements in NGSolve.

A perfectly matched layer hugs the body, and Green's formula carries the surface field to the
points. That is several times quicker than a box that holds the points. Lengths are in wavelengths.
"""

import math
from itertools import pairwise, product
from typing import NamedTuple

import ngsolve
import numpy as np
from netgen import meshing
from scipy import special

from edgewave.numerics.arrays import ComplexArray, FloatArray, dot
from edgewave.numerics.quadrature import gauss
from edgewave.physics.media import UNIT_WAVENUMBER as K


class Tuning(NamedTuple):
    order: int
    cell: float
    corner_layers: int
    corner_ratio: float
    gap: float
    absorber_depth: float
    absorber_layers: int
    stretch: complex
    green_nodes: int


def total_field(size: complex, angle: float, points: ComplexArray, tuning: Tuning) -> ComplexArray:
    """`size` is width + j·thickness, and the wave comes from `angle` degrees."""
    ngsolve.SetNumThreads(1)
    half, way = size / 2, np.exp(1j * math.radians(angle))
    mesh = _Grid(half, tuning).mesh()
    space = ngsolve.H1(mesh, order=tuning.order, complex=True)
    u, v = space.TnT()
    du, dv = ngsolve.grad(u), ngsolve.grad(v)
    sx, sy = (
        ngsolve.IfPos(axis * axis - (side + tuning.gap) ** 2, tuning.stretch, 1)
        for axis, side in ((ngsolve.x, half.real), (ngsolve.y, half.imag))
    )
    form = ngsolve.BilinearForm(space, symmetric=True, condense=True, keep_internal=False)
    form += (du * dv - K**2 * u * v) * ngsolve.dx("air")
    stretched = sy / sx * du[0] * dv[0] + sx / sy * du[1] * dv[1] - K**2 * sx * sy * u * v
    form += stretched * ngsolve.dx("absorber")
    form.Assemble()

    wave = ngsolve.exp(1j * K * (way.real * ngsolve.x + way.imag * ngsolve.y))
    normal = ngsolve.specialcf.normal(2)
    slope = 1j * K * (way.real * normal[0] + way.imag * normal[1]) * wave
    load = ngsolve.LinearForm(slope * v * ngsolve.ds("body", bonus_intorder=4)).Assemble()
    scattered = ngsolve.GridFunction(space)
    inverse = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
    scattered.vec.data = inverse * load.vec

    nodes, normals = _surface_rule(half, tuning.green_nodes)
    outside = nodes + 1e-13 * normals / np.abs(normals)
    surface = (scattered + wave)(mesh(outside.real.copy(), outside.imag.copy())).ravel()
    offsets = points[:, None] - nodes
    r = np.abs(offsets)
    kernel = (special.j1(K * r) - 1j * special.y1(K * r)) * (dot(offsets, normals) / r)
    return np.exp(1j * K * dot(points, way)) - 0.25j * K * (kernel @ surface)


def _corners(half: complex) -> list[complex]:
    return [-half, half.conjugate(), half, -half.conjugate()]


def _surface_rule(half: complex, count: int) -> tuple[ComplexArray, ComplexArray]:
    """Nodes that crowd at the corners, and the outward normals times their weights."""
    t, weights = gauss(count)
    nodes, normals = [], []
    for start, stop in pairwise([*_corners(half), -half]):
        length = abs(stop - start)
        heading, end = (stop - start) / length, min(length / 2, 0.5)
        breaks = _even(end, length - end, 1.0)
        widths, crowded = np.diff(breaks)[:, None], 3 * end * t**2 * weights
        along = [end * t**3, (breaks[:-1, None] + widths * t).ravel(), length - end * t**3]
        nodes.append(start + heading * np.concatenate(along))
        normals.append(-1j * heading * np.hstack([crowded, (widths * weights).ravel(), crowded]))
    return np.concatenate(nodes), np.concatenate(normals)


def _even(low: float, high: float, longest: float) -> FloatArray:
    return np.linspace(low, high, math.ceil((high - low) / longest - 1e-9) + 1)


class _Grid:
    """Rectangular cells. Those at a corner of the body are peeled into L-shaped layers."""

    def __init__(self, half: complex, tuning: Tuning) -> None:
        self.half, self.tuning = half, tuning
        self.netgen = meshing.Mesh(dim=2)
        self.air, self.absorber = (self.netgen.AddRegion(name, 2) for name in ("air", "absorber"))
        self.body = self.netgen.AddRegion("body", 1)
        self.known: dict[tuple[float, float], meshing.PointId] = {}

    def mesh(self) -> ngsolve.Mesh:
        columns, rows = (pairwise(self._lines(side)) for side in (self.half.real, self.half.imag))
        for (left, right), (low, high) in product(columns, rows):
            cell = [left + 1j * low, right + 1j * low, right + 1j * high, left + 1j * high]
            middle = sum(cell) / 4
            if not self._within(middle, 0):
                region = self.air if self._within(middle, self.tuning.gap) else self.absorber
                self._add(self._peeled(cell), region)
        return ngsolve.Mesh(self.netgen)

    def _lines(self, side: float) -> list[float]:
        tuning, layers = self.tuning, self.tuning.absorber_layers
        small = min(self.half.real, self.half.imag, tuning.cell, tuning.gap)
        inner, box = max(side - 1.5 * small, 0), side + tuning.gap
        outer = box if tuning.gap < 2 * small else side + 1.5 * small
        doubling = (2.0 ** np.arange(layers + 1) - 1) / (2**layers - 1)
        air = [_even(-inner, inner, tuning.cell), side, _even(outer, box, tuning.cell)]
        lines = np.hstack([*air, box + tuning.absorber_depth * doubling])
        return np.unique(np.round([lines, -lines], 12)).tolist()

    def _within(self, point: complex, margin: float) -> bool:
        margin += 1e-11
        half = self.half
        return abs(point.real) < half.real + margin and abs(point.imag) < half.imag + margin

    def _peeled(self, cell: list[complex]) -> list[complex]:
        for index, tip in enumerate(cell):
            if abs(complex(abs(tip.real), abs(tip.imag)) - self.half) < 1e-9:
                cell = cell[index:] + cell[:index]
                for _ in range(self.tuning.corner_layers):
                    core = [tip + self.tuning.corner_ratio * (point - tip) for point in cell]
                    for i in (1, 2):
                        self._add([core[i], cell[i], cell[i + 1], core[i + 1]], self.air)
                    cell = core
                break
        return cell

    def _add(self, cell: list[complex], region: int) -> None:
        ids = [self._id(point) for point in cell]
        self.netgen.Add(meshing.Element2D(region, ids))
        on_body = [self._within(point, 0) for point in cell]
        for i in range(4):
            if on_body[i] and on_body[i - 1]:
                self.netgen.Add(meshing.Element1D([ids[i], ids[i - 1]], index=self.body))

    def _id(self, point: complex) -> meshing.PointId:
        key = round(point.real, 11), round(point.imag, 11)
        if key not in self.known:
            self.known[key] = self.netgen.Add(meshing.MeshPoint(meshing.Pnt(*key, 0)))
        return self.known[key]
