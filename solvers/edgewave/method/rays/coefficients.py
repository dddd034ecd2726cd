"""Diffraction coefficients, with their spreading. A ray is one of these times its carrier wave."""

from collections.abc import Callable
from typing import Any

import numpy as np

from edgewave.geometry.outline import Corner
from edgewave.method.problem import K
from edgewave.method.rays.links import Link
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.phase import sine
from edgewave.numerics.transition import ROOT_J, transition_over_root
from edgewave.numerics.wedge_poles import OBSERVER_SLOPE, Poles, nearest_poles

DoubleTransition = Callable[[Any, Any, Any, Any], tuple[ComplexArray, ComplexArray]]

# H0(kρ) → CYLINDRICAL·exp(-jkρ)/sqrt(ρ).
CYLINDRICAL = ROOT_J * (2 / (np.pi * K)) ** 0.5
# The constant of every wedge coefficient.
EDGE = -1 / (2 * ROOT_J * (2 * np.pi * K) ** 0.5)


def poles_at(corner: Corner, phi: Any, phi0: Any) -> Poles:
    return nearest_poles(phi, phi0, corner.angle, corner.reflections)


def detour(poles: Poles, curvature: Any) -> FloatArray:
    """sqrt(kLa), the root of the transition function's argument, where `curvature` is 1/L."""
    offset = np.abs(poles.offset)
    if poles.mixed:
        # The cosecant has no zero at 2π to hide the sine's, so hold the sine at its top.
        offset = np.minimum(offset, np.pi)
    return np.asarray(np.sqrt(2 * K / curvature) * sine(offset / 2))


def keller_terms(poles: Poles) -> ComplexArray:
    """The four terms of Keller's (1962) coefficient."""
    return np.asarray(EDGE / poles.n * poles.weight * poles.angular())


def merged(detours: FloatArray, *weights: ComplexArray) -> tuple[ComplexArray, ...]:
    """Two terms with the same detour, as at a knife edge, share their transition function."""
    first, second = detours[::2], detours[1::2]
    if (np.abs(first - second) <= 1e-11 * first).all():
        return first, *(weight[::2] + weight[1::2] for weight in weights)
    return detours, *weights


def overlap(length: Any, p: Any, q: Any) -> tuple[FloatArray, FloatArray]:
    """Albani and others' (1996) w, eq. (11), and sqrt(1 - w²). p and q are 1/ρ at the two ends."""
    w = 1 / np.sqrt((1 + length * p) * (1 + length * q))
    return w, w * np.sqrt(length * (p + q + length * p * q))


def single(
    poles: Poles, curvatures: tuple[FloatArray, FloatArray], uniform: bool = True
) -> ComplexArray:
    """Keller's coefficient, or if `uniform` Kouyoumjian and Pathak's (1974).

    `curvatures` are 1/ρ0 and 1/ρ. Between plane waves both are 0, and the two agree.
    """
    terms, curvature = keller_terms(poles), curvatures[0] + curvatures[1]
    if not curvature.any():
        return np.asarray(terms.sum(axis=0) / CYLINDRICAL)
    if uniform:
        x = detour(poles, curvature)
        terms *= x * transition_over_root(x)
    return np.asarray(terms.sum(axis=0) * np.sqrt(curvature))


def double(
    link: Link,
    poles: tuple[Poles, Poles],
    curvatures: tuple[FloatArray, FloatArray],
    transitions: DoubleTransition,
) -> ComplexArray:
    """Albani and others' (1996) eq. (8), extended to edges that share no face.

    Each edge's spectrum has a part that is even about the link and one that is odd. The even
    parts give the first-order term and the odd ones the slope term. Along a hard face only the
    first is left, and along a soft one only the second. `poles` have the link as their observer.
    """
    # Along a face the four terms are two equal pairs, and half of their field is incident.
    terms, factor = (slice(2), 2) if link.along else (slice(4), 1)
    detours, evens, odds = [], [], []
    for edge, curvature in zip(poles, curvatures, strict=True):
        x = detour(edge, curvature + 1 / link.length)
        slopes = EDGE / edge.n * edge.weight * OBSERVER_SLOPE * edge.angular_slope()
        x, even, odd = merged(x[terms], (keller_terms(edge) * x)[terms], (slopes * x * x)[terms])
        detours.append(x)
        evens.append(even)
        odds.append(odd)
    w, s = overlap(link.length, *curvatures)
    first, second = transitions(detours[0][:, None], detours[1], w, s)
    total = np.zeros(len(w), complex)
    if link.along >= 0:
        total += (evens[0][:, None] * evens[1] * first).sum(axis=(0, 1))
    if link.along <= 0:
        slope = (odds[0][:, None] * odds[1] * second).sum(axis=(0, 1))
        total += (-1) ** link.order * 1j * slope / (K * link.length)
    spreading = s / (w * link.length) if s.any() else 1 / (CYLINDRICAL * link.length**0.5)
    return np.asarray(factor * spreading * total)
