"""Problems and independent solutions that the sector's tests share."""

import json
from pathlib import Path

import numpy as np
from scipy import integrate, special

from edgewave.case import as_boundary
from edgewave.method.analytic import sector_series
from edgewave.method.sector_problem import SectorProblem
from edgewave.physics.media import UNIT_WAVENUMBER as K

REFERENCES = ("quarter-plane-hard", "acute-hard", "reflex-soft", "point-source")


def unit(theta, phi):
    """From degrees. Directions along an axis or in the plate's plane are exact."""
    theta, phi = np.broadcast_arrays(theta, phi)
    sine = special.sindg(theta)
    return np.stack(
        [sine * special.cosdg(phi), sine * special.sindg(phi), special.cosdg(theta)], -1
    )


def scattered_directions(count, seed=0):
    vectors = np.random.default_rng(seed).normal(size=(count, 3))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def sector(degrees, boundary, towards, points, distance=None):
    """Under a plane wave, or a point source at `distance` from the tip."""
    source = np.asarray(towards, float) * (1 if distance is None else distance)
    return SectorProblem(
        np.radians(degrees),
        as_boundary(boundary),
        source,
        distance is None,
        np.array(points, float),
    )


def reference(name):
    """The problem, the field and its accuracy."""
    data = json.loads((Path(__file__).parents[2] / "reference" / f"sector-{name}.json").read_text())
    scene, source, scan = (data["case"][key] for key in ("scene", "source", "scan"))
    if source["kind"] == "plane":
        towards, distance = unit(source["theta"], source["phi"]), None
    else:
        towards, distance = [source[axis] for axis in "xyz"], 1
    problem = sector(scene["angle"], scene["boundary"], towards, scan["points"], distance)
    return problem, np.array(data["re"]) + 1j * np.array(data["im"]), data["accuracy"]


def series(problem, tolerance=1e-6):
    for answer in sector_series.refine(problem, tolerance):
        if answer.error <= tolerance * np.abs(answer.field).max():
            break
    return answer


def misfit(field, truth):
    return np.abs(field - truth).max() / np.abs(truth).max()


def half_plane(problem):
    """Sommerfeld's or Macdonald's field of the plate y > 0."""
    (x, y, z), (x0, y0, z0) = problem.points.T, problem.source
    rho, rho0 = np.hypot(y, z), np.hypot(y0, z0)
    phi, phi0 = np.arctan2(z, y) % (2 * np.pi), np.arctan2(z0, y0) % (2 * np.pi)
    field = 0
    for sign, angle in ((1, phi - phi0), (problem.reflection, phi + phi0)):
        lit = 2 * np.sqrt(rho * rho0) * np.cos(angle / 2)
        if problem.source_far:
            wave = np.exp(1j * K * (x * x0 + rho * rho0 * np.cos(angle)))
            field += sign * wave * special.erfc(-np.sqrt(0.5j * K) * lit) / 2
            continue
        direct = np.sqrt(
            (x - x0) ** 2 + (rho - rho0) ** 2 + 4 * rho * rho0 * np.sin(angle / 2) ** 2
        )
        tail = _macdonald_tail(K * direct, K * np.hypot(direct, lit))
        field += sign * np.where(
            lit > 0, np.exp(-1j * K * direct) / (4 * np.pi * direct) - tail, tail
        )
    return field


def _macdonald_tail(direct, by_edge):
    def integrand(t):
        z = by_edge - 1j * t * t
        return special.hankel2(1, z) * t / (np.sqrt(z - direct) * np.sqrt(z + direct))

    return -K / (4 * np.pi) * integrate.quad_vec(integrand, 0, 7, epsabs=1e-13, epsrel=1e-13)[0]
