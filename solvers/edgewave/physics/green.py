"""Green's functions: the field of the sources in free space, and over the bare ground."""

import numpy as np

from edgewave.geometry import Face, Places
from edgewave.numerics.arrays import ComplexArray, FloatArray, batches, dot
from edgewave.numerics.hankel import h0
from edgewave.numerics.phase import cis
from edgewave.numerics.saddle import SaddleRule


def free_field(sources: Places, observers: Places, wavenumber: complex) -> ComplexArray:
    """The field of a plane wave or a line source in free space, at each observer.

    A far observer gets a line source's pattern F, and nothing of a plane wave.
    """
    if sources.far and observers.far:
        return np.zeros(len(observers), complex)
    if sources.far or observers.far:
        return cis(wavenumber * dot(sources.values, observers.values))
    return h0(wavenumber * np.abs(sources.values - observers.values))


def spherical_wave(distances: FloatArray, wavenumber: complex) -> ComplexArray:
    """The field exp(-jkR)/(4πR) of a point source."""
    return np.asarray(cis(-wavenumber * distances) / (4 * np.pi * distances))


def reflected_field(
    ground: Face, sources: Places, observers: Places, wavenumber: complex, stiffening: complex = 1
) -> ComplexArray:
    """What an endless plane through the origin adds to `free_field`, surface wave included.

    `stiffening` multiplies the plane's admittance. It is k over `wavenumber`, which is not 1 if
    the field varies along z.
    """
    images = sources.mirrored(ground)
    image = free_field(images, observers, wavenumber)
    if ground.boundary.is_mirror:
        return np.asarray(np.mean([each.sign for each in ground.boundary.mean_of()]) * image)
    if sources.far or observers.far:
        sine = dot((sources if sources.far else observers).values, ground.normal)
        return np.asarray(ground.boundary.reflection(sine / stiffening) * image)
    a, b = ground.boundary.condition()
    offsets = observers.values - images.values
    along, up = dot(offsets, ground.heading), dot(offsets, ground.normal)
    return np.asarray(image + impedance_term(stiffening * a / b, wavenumber, along, up)[0])


def brewster_angle(admittance: complex) -> complex:
    """The complex grazing angle at which a face reflects nothing. Its sine is the admittance."""
    # At β = 1 two poles of the reflection coefficient merge, and their residues must stay finite.
    return complex(np.arcsin(complex(admittance if abs(admittance - 1) > 1e-11 else 1 - 1e-11)))


def impedance_term(
    admittance: complex, wavenumber: complex, along: FloatArray, up: FloatArray
) -> ComplexArray:
    """What an impedance plane adds to a line source's hard image, with its gradient.

    It is Sommerfeld's integral of R - 1 = -2β/(sin α + β) over plane waves, on the path of
    steepest descent, as in Chandler-Wilde and Hothersall (1995). The surface wave is a pole.

    Args:
        along: The offsets of the points from the image, along the plane.
        up: Their offsets from the image, at right angles to it.

    Returns:
        The term and its derivatives by `along` and `up`, shape (3, points).
    """
    terms, angle = np.empty((3, len(along)), complex), brewster_angle(admittance)
    cosine = complex(np.cos(angle))
    # Each with its cos α, and +1 if it is on the left of the contour of real wavenumbers.
    poles = (-angle, cosine, 1), (-np.pi + angle, -cosine, 1), (np.pi + angle, -cosine, -1)
    for rows in batches(len(along), 4000):
        ahead, grazing = np.where(along[rows] < 0, -1, 1), np.arctan2(up[rows], np.abs(along[rows]))
        rule = SaddleRule(wavenumber * np.hypot(along[rows], up[rows]))
        cos, sin = np.cos(grazing)[rule.point], np.sin(grazing)[rule.point]
        # The nodes come in pairs ±w, at the angles α = grazing ± w.
        sums = np.zeros((2, len(rule.point)), complex)
        for hand in (1, -1):
            spectrum = -2 * admittance / (sin * rule.cos + hand * cos * rule.sin + admittance)
            sums[0] += spectrum
            sums[1] += spectrum * (cos * rule.cos - hand * sin * rule.sin)
        value, slope = rule.integrate(sums)
        for pole, cos_at, side in poles:
            missed, left = rule.missed(pole - grazing)
            # The surface wave is the residue of a pole that the path has crossed.
            crossed = 2j * np.pi * side * rule.wave(pole - grazing, left != (side > 0))
            wave = -2 * admittance / cos_at * (missed + crossed)
            value, slope = value + wave, slope + cos_at * wave
        terms[0, rows], terms[1, rows] = value / np.pi, -1j * wavenumber * ahead * slope / np.pi
    # The plane's own condition gives the derivative at right angles to it.
    image = h0(wavenumber * np.hypot(along, up))
    terms[2] = 1j * wavenumber * admittance * (terms[0] + 2 * image)
    return terms
