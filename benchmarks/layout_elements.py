"""The peer for one polygon under a line source: hp finite elements in NGSolve.

A box holds the body, the source and the points, and a perfectly matched layer closes it. The
body has a fill and lies in free space, or has an impedance and stands on an impedance ground.
`python -m benchmarks.layout_elements NAME` searches for the quickest settings that reach 1e-6.
"""

import sys
import time
from typing import Any, NamedTuple

import ngsolve
import numpy as np
from netgen import occ

import edgewave as ew
from edgewave.case.case import wave_of
from edgewave.numerics.arrays import ComplexArray
from edgewave.physics.media import UNIT_WAVENUMBER as K
from tests import cases as c


class Tuning(NamedTuple):
    order: int
    cell: float
    corner_layers: int
    corner_ratio: float
    gap: float
    absorber_depth: float
    absorber_cell: float
    stretch: float
    damping: float


def total_field(case: Any, tuning: Tuning) -> ComplexArray:
    """The field at the scan's points, for a case whose wavelength is 1."""
    ngsolve.SetNumThreads(1)
    ngsolve.ngsglobals.msg_level = 0
    (body,), ground = case.scene.bodies, case.scene.ground
    source, points = complex(case.source.x, case.source.y), case.scan.places().values
    medium = body.fill and body.fill.medium(wave_of(case))
    held = np.concatenate([points, [source], np.array(body.vertices) @ [1, 1j]])
    low = complex(held.real.min() - tuning.gap, 0 if ground else held.imag.min() - tuning.gap)
    high = complex(held.real.max(), held.imag.max()) + tuning.gap * (1 + 1j)
    mesh = _mesh(body, abs(medium.index) if medium else 0, source, low, high, bool(ground), tuning)

    space = ngsolve.H1(mesh, order=tuning.order, complex=True)
    u, v = space.TnT()
    du, dv, stretch = ngsolve.grad(u), ngsolve.grad(v), tuning.stretch - 1j * tuning.damping
    sx, sy = (
        ngsolve.IfPos((axis - start + 1e-9) * (axis - stop), stretch, 1)
        for axis, start, stop in (
            (ngsolve.x, low.real, high.real),
            (ngsolve.y, low.imag, high.imag),
        )
    )
    form = ngsolve.BilinearForm(space, symmetric=True, condense=True)
    form += (du * dv - K**2 * u * v) * ngsolve.dx("air")
    form += (
        sy / sx * du[0] * dv[0] + sx / sy * du[1] * dv[1] - K**2 * sx * sy * u * v
    ) * ngsolve.dx("absorber")
    if medium:
        form += (du * dv / medium.p - K**2 * medium.q * u * v) * ngsolve.dx("fill")
    else:
        form += 1j * K * body.boundary.admittance * u * v * ngsolve.ds("body")
        form += 1j * K * ground.admittance * sx * u * v * ngsolve.ds("ground")
    form.Assemble()
    load, field = ngsolve.LinearForm(space), ngsolve.GridFunction(space)
    load += (4j * v)(source.real, source.imag)
    inverse = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
    # The source is a vertex, so it loads no unknown inside an element.
    field.vec.data = inverse * load.Assemble().vec
    field.vec.data += form.harmonic_extension * field.vec
    return field(mesh(points.real.copy(), points.imag.copy())).ravel()


def _polygon(corners: list[complex]) -> Any:
    plane = occ.WorkPlane().MoveTo(corners[0].real, corners[0].imag)
    for corner in corners[1:]:
        plane.LineTo(corner.real, corner.imag)
    return plane.Close().Face()


def _box(low: complex, high: complex) -> Any:
    return _polygon([low, complex(high.real, low.imag), high, complex(low.real, high.imag)])


def _mesh(
    body: Any,
    index: float,
    source: complex,
    low: complex,
    high: complex,
    grounded: bool,
    tuning: Tuning,
) -> ngsolve.Mesh:
    corners, depth = [complex(*each) for each in body.vertices], tuning.absorber_depth
    inside = _polygon(corners)
    faces = [_box(low, high) - inside]
    faces[0].faces.name = "air"
    xs = [low.real - depth, low.real, high.real, high.real + depth]
    ys = [low.imag - depth, low.imag, high.imag, high.imag + depth]
    for i, j in np.ndindex(3, 3):
        if (i, j) != (1, 1) and (j or not grounded):
            faces.append(_box(complex(xs[i], ys[j]), complex(xs[i + 1], ys[j + 1])))
            faces[-1].faces.name, faces[-1].faces.maxh = "absorber", tuning.absorber_cell
    if index:
        inside.faces.name, inside.faces.maxh = "fill", tuning.cell / index
        faces.append(inside)
    shape = occ.Glue([*faces, occ.Vertex(occ.Pnt(source.real, source.imag, 0))])
    for edge in shape.edges:
        ends = [complex(each.x, each.y) for each in (edge.start, edge.end)]
        on_body = all(min(abs(end - corner) for corner in corners) < 1e-9 for end in ends)
        edge.name = (
            "body" if on_body else "ground" if max(abs(e.imag) for e in ends) < 1e-9 else "rest"
        )
    for vertex in shape.vertices:
        if min(abs(complex(vertex.p.x, vertex.p.y) - corner) for corner in corners) < 1e-9:
            vertex.hpref = 1
    mesh = ngsolve.Mesh(occ.OCCGeometry(shape, dim=2).GenerateMesh(maxh=tuning.cell, grading=0.9))
    if tuning.corner_layers:
        mesh.RefineHP(tuning.corner_layers, tuning.corner_ratio)
    return mesh


def tuned(case: ew.Case, start: Tuning, trials: int) -> Tuning:
    """The quickest settings that a seeded random walk finds to reach 1e-6."""
    truth, rng = ew.solve(case, tolerance=1e-9).field, np.random.default_rng(0)

    def cost(tuning: Tuning) -> float:
        began = time.process_time()
        error = c.misfit(total_field(case, tuning), truth)
        return (time.process_time() - began) * (1 if error <= 1e-6 else 2 + 1e6 * error)

    best, least = start, cost(start)
    for _ in range(trials):
        changes = {
            name: max(value + int(rng.choice([-1, 1])), 0)
            if isinstance(value, int)
            else round(value * rng.lognormal(0, 0.18), 2)
            for name, value in best._asdict().items()
            if rng.random() < 0.3
        }
        if changes and (found := cost(trial := best._replace(**changes))) < least:
            best, least = trial, found
            print(f"{least:.3f} s", best, flush=True)
    return best


if __name__ == "__main__":
    tuned(c.reference(sys.argv[1])[0], Tuning(9, 0.8, 2, 0.15, 0.2, 1.0, 0.5, 1.2, 1.7), 200)
