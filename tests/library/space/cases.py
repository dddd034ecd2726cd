"""Short ways to write 3-D cases."""

import numpy as np

import edgewave as ew
from edgewave.case import transverse_vectors, unit_vectors
from tests.cases import case

BOUNDARIES = ("soft", "hard", "metal")
K = 2 * np.pi


def plate(width, height, boundary):
    return dict(kind="plate", width=width, height=height, boundary=boundary)


def polygon(vertices, boundary, kind="polygon-plate"):
    return dict(kind=kind, vertices=[list(each) for each in vertices], boundary=boundary)


def aperture(width, height, boundary):
    corners = np.array([[1, -1], [1, 1], [-1, 1], [-1, -1]]) * [width / 2, height / 2]
    return polygon(corners, boundary, "aperture")


def sector(angle, boundary="metal"):
    return dict(kind="sector", angle=angle, boundary=boundary)


def wave(theta, phi, polarization=None):
    return dict(kind="plane", theta=theta, phi=phi, polarization=polarization)


def near_source(boundary, place, axis=(50.0, 70.0)):
    """A dipole for metal, and otherwise a point source."""
    where = dict(zip("xyz", map(float, place), strict=True))
    if boundary == "metal":
        return dict(kind="dipole", **where, theta=axis[0], phi=axis[1])
    return dict(kind="point", **where)


def points(places):
    return dict(kind="points", points=np.asarray(places, float).tolist())


def directions(pairs, kind="far-field"):
    return dict(kind=kind, directions=np.asarray(pairs, float).tolist())


def cut(phi, start, stop, count, kind="far-field"):
    return dict(kind=kind, phi=phi, start=start, stop=stop, count=count)


def random_angles(count, seed=0):
    """Pairs [θ, φ], evenly spread over the sphere."""
    rng = np.random.default_rng(seed)
    return np.c_[np.degrees(np.arccos(rng.uniform(-1, 1, count))), rng.uniform(0, 360, count)]


def sphere(radius, count, seed=0):
    return radius * unit_vectors(*random_angles(count, seed).T)


def electric(theta, phi, polarization):
    """The E of a plane wave."""
    along_theta, along_phi = transverse_vectors(theta, phi)[0]
    turn = np.radians(polarization)
    return np.cos(turn) * along_theta + np.sin(turn) * along_phi


def solved(scene, source, scan, method="exact", tolerance=1e-4, wavelength=1.0):
    return ew.solve(case(scene, source, scan, wavelength), method, tolerance=tolerance)
