"""Single and double diffraction as contour integrals: Albani and others (1996), eqs. (3) to (6).

These are the integrals of which the UTD coefficients are the asymptotic forms. The contour is
t = 2·asinh(sinh(y)·exp(-jπ/5)), for real y and α = jt, and the rule is the midpoint rule in y. A
pole near the contour is one more node, weighted by what that rule misses of it, so the rule keeps
its accuracy on shadow boundaries and at grazing incidence.
"""

import math

import numpy as np

from edgewave.case.limits import MOST_SPECTRAL_NODES
from edgewave.errors import InputError
from edgewave.method.rays.links import Link
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.hankel import scaled_h0
from edgewave.numerics.wedge_poles import OBSERVER_SLOPE, Poles

_TILT = complex(np.exp(-0.2j * np.pi))
# What is left out, of the range and between the nodes, is exp(-this).
_DECAY = 14.0


def single(poles: Poles, curvatures: tuple[FloatArray, FloatArray], k: float) -> ComplexArray:
    """The coefficient of one edge by its contour integral, in the form of `coefficients.single`."""
    values = np.zeros(poles.offset.shape[1], complex)
    for i, (p, q) in enumerate(zip(*curvatures, strict=True)):
        if 0 < p + q < np.inf:
            t, weights = _rule(poles, i, 1, 1 / (p + q), 1 / (p + q), k)
            excess = 4 * np.sinh(t / 2) ** 2 / (p + q)
            values[i] = _relative_wave(excess, p * q / (p + q), k) @ weights
    return values


def double(
    link: Link,
    along: int,
    poles: tuple[Poles, Poles],
    curvatures: tuple[FloatArray, FloatArray],
    k: float,
) -> ComplexArray:
    """The coefficient of two edges by their double integral, as `coefficients.double` has it."""
    length = link.length
    values = np.zeros(len(curvatures[0]), complex)
    for i, (p, q) in enumerate(zip(*curvatures, strict=True)):
        if not 0 < (total := p + q + length * p * q) < np.inf:
            continue
        t1, weights1 = _rule(poles[0], i, 1, (1 + length * q) / total, 1 / (p + 1 / length), k)
        hand = -((-1) ** link.order)
        t2, weights2 = _rule(poles[1], i, hand, (1 + length * p) / total, 1 / (q + 1 / length), k)
        half1, half2 = t1[:, None] / 2, t2 / 2
        across = np.sinh(half1) * np.cosh(half2) + np.cosh(half1) * np.sinh(half2)
        excess = length * (q * np.sinh(half1) ** 2 + p * np.sinh(half2) ** 2) + across**2
        values[i] = weights1 @ _relative_wave(4 * excess / total, p * q / total, k) @ weights2
    return values / 2 if along else values


def _relative_wave(excess: ComplexArray, curvature: float, k: float) -> ComplexArray:
    """H0(kR)/H0(kR0), given (R² - R0²)/R0 and 1/R0."""
    stretch = np.sqrt(1 + excess * curvature)
    exponent = -1j * k * excess / (1 + stretch)
    alive = exponent.real > -_DECAY - 4
    wave = np.zeros(excess.shape, complex)
    wave[alive] = np.exp(exponent[alive])
    if curvature:
        wave[alive] *= scaled_h0(k / curvature * stretch[alive]) / scaled_h0(k / curvature)
    return wave


def _rule(
    poles: Poles, i: int, hand: int, stiff: float, slack: float, k: float
) -> tuple[ComplexArray, ComplexArray]:
    """Nodes t, and weights that hold the spectrum of point i.

    The wave falls off with the distance parameter `stiff` if the other edge's angle is held, and
    with `slack` if it follows. The first sets the step and the second the range.
    """
    step = min(0.15, math.pi / math.sqrt(2.2 * k * stiff * _DECAY))
    # Between near ends the wave falls off as exp(-kL·sinh y), not as a Gaussian.
    reach = _DECAY / (1.9 * k * slack)
    count = math.ceil(math.asinh(math.sqrt(reach) + 1.5 * reach) / step)
    if 2 * count > MOST_SPECTRAL_NODES:
        raise InputError(
            "the spectral integral needs too many nodes with source and observer this far from so "
            "thin a top; use 'utd', which is its limit there, or 'exact'"
        )
    y = (np.arange(-count, count) + 0.5) * step
    z = np.sinh(y) * _TILT
    t, dt = 2 * np.arcsinh(z), 2 * step * _TILT * np.cosh(y) / np.sqrt(1 + z * z)
    weight, offset, turn = poles.weight[:, i], poles.offset[:, i], hand * OBSERVER_SLOPE[:, 0]
    x = (offset[:, None] + 1j * turn[:, None] * t) / (2 * poles.n)
    spectrum = weight @ ((1 if poles.mixed else np.cos(x)) / np.sin(x))

    at = 1j * turn * offset
    y_pole = np.arcsinh(np.sinh(at / 2) / _TILT)
    near = (np.abs(offset) < np.pi) & (2 * np.pi * np.abs(y_pole.imag) < _DECAY * step)
    missed = np.pi * (1j * np.sign(y_pole.imag) - np.tan(np.pi * y_pole / step))
    residues = 2 * poles.n * weight / (1j * turn)
    weights = np.concatenate([spectrum * dt, (residues * missed)[near]])
    return np.concatenate([t, at[near]]), -weights / (4 * np.pi * poles.n)
