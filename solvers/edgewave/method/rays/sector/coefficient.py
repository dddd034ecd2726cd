"""The tip's diffraction coefficient for a plane wave and a distant observer."""

import math

import numpy as np
from numpy.typing import ArrayLike

from edgewave.case.fields import read_number
from edgewave.errors import InputError, shown
from edgewave.method.sector_problem import Bearings
from edgewave.numerics.arrays import ComplexArray, FloatArray


def sector_tip_coefficient(
    angle: float,
    source_theta: ArrayLike,
    source_phi: ArrayLike,
    theta: ArrayLike,
    phi: ArrayLike,
) -> ComplexArray:
    """The tip's coefficient D = D21 + D12 of a hard sector: Capolino and others (1994), (1), (2).

    A unit plane wave arrives from (`source_theta`, `source_phi`), and the tip's ray towards
    (`theta`, `phi`) is D·exp(-jkr)/(4πjkr). All angles are in degrees, and the directions
    broadcast. The sector covers the azimuths from 0 to `angle`, which is at most 180.

    D is not uniform: it is infinite on the cones of first and second order. It is the mean of two
    approximations, each of which takes the edges in one order. So it has the right strength at the
    cones of first order, but only half of it at those of second order.

    Examples:
        >>> ew.sector_tip_coefficient(90, 45, 20, theta=[60, 120], phi=35).shape
        (2,)
    """
    if not 0 < read_number("angle", angle) <= 180:
        raise InputError(f"angle = {shown(angle)} must be above 0 and at most 180 degrees")
    angles = _radians(source_theta, source_phi, theta, phi)
    opening = math.radians(angle)
    towards = _unit(angles[0], angles[1]), _unit(angles[2], angles[3])
    source, observer = (Bearings.of(opening, np.c_[v[:, :2], np.abs(v[:, 2])]) for v in towards)
    # The paper's β' is measured to the direction of travel.
    beta0, beta = np.pi - source.polar, observer.polar
    total = np.zeros(len(towards[0]), complex)
    with np.errstate(divide="ignore", invalid="ignore"):
        for n, m in ((0, 1), (1, 0)):
            turns = source.cos_turn[n] * observer.cos_turn[m]
            beyond = beta[m] - beta0[n]
            ratio = _root(np.sin((opening - beyond) / 2)) / _root(np.sin((opening + beyond) / 2))
            total += turns * np.sqrt(np.sin(beta0[n]) * np.sin(beta[m])) * ratio
        poles = (np.cos(beta0) - np.cos(beta)).prod(axis=0)
        values = np.where(np.isfinite(total / poles), 2 * math.sin(opening) * total / poles, np.inf)
    across = (towards[0][:, 2] < 0) != (towards[1][:, 2] < 0)
    return np.where(across, -values, values).reshape(angles[0].shape)


def _radians(*degrees: ArrayLike) -> FloatArray:
    names = "source_theta, source_phi, theta and phi"
    try:
        angles = np.array(np.broadcast_arrays(*degrees), float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{names} must be numbers, or arrays that broadcast together") from error
    if not np.isfinite(angles).all():
        raise InputError(f"{names} must be finite numbers of degrees")
    return np.asarray(np.radians(angles))


def _unit(theta: FloatArray, phi: FloatArray) -> FloatArray:
    parts = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    return np.stack(parts, axis=-1).reshape(-1, 3)


def _root(values: FloatArray) -> ComplexArray:
    """The square root, on the branch that a slightly lossy medium selects."""
    return np.sqrt(np.abs(values)) * np.where(values < 0, -1j, 1)
