"""Diffraction coefficients, with their spreading. A ray is one of these times its carrier wave.

The wavenumber k is that in the plane: a number, or under a point source one for each ray.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from edgewave.geometry import Corner
from edgewave.method.rays.links import Link
from edgewave.numerics.arrays import ComplexArray, FloatArray
from edgewave.numerics.phase import sine
from edgewave.numerics.transition import ROOT_J, transition_over_root
from edgewave.numerics.wedge_poles import OBSERVER_SLOPE, Poles, nearest_poles
from edgewave.physics.surfaces import (
    signs,
)

DoubleTransition = Callable[[Any, Any, Any, Any], tuple[ComplexArray, ComplexArray]]


def cylindrical(k: Any) -> Any:
    """The constant c of H0(kρ) → c·exp(-jkρ)/sqrt(ρ)."""
    return ROOT_J * (2 / (np.pi * k)) ** 0.5


def _edge(k: Any) -> Any:
    """The constant of every wedge coefficient."""
    return -1 / (2 * ROOT_J * (2 * np.pi * k) ** 0.5)


def poles_at(corner: Corner, phi: Any, phi0: Any) -> Poles:
    """The terms of a corner's coefficient, for an observer at phi and a source at phi0."""
    return nearest_poles(phi, phi0, corner.angle, signs(corner))


def detour(poles: Poles, curvature: Any, k: Any) -> FloatArray:
    """The root sqrt(kLa) of the transition function's argument, where `curvature` is 1/L."""
    offset = np.abs(poles.offset)
    if poles.mixed:
        # The cosecant has no zero at 2π to hide the sine's, so hold the sine at its top.
        offset = np.minimum(offset, np.pi)
    return np.asarray(np.sqrt(2 * k / curvature) * sine(offset / 2))


def keller_terms(poles: Poles, k: Any) -> ComplexArray:
    """The four terms of Keller's (1962) coefficient."""
    return np.asarray(_edge(k) / poles.n * poles.weight * poles.angular())


def merged(detours: FloatArray, *weights: ComplexArray) -> tuple[ComplexArray, ...]:
    """The detours and weights, with pairs of terms summed if they have the same detours.

    Such terms, as at a knife edge, share their transition function.
    """
    first, second = detours[::2], detours[1::2]
    if (np.abs(first - second) <= 1e-11 * first).all():
        return first, *(weight[::2] + weight[1::2] for weight in weights)
    return detours, *weights


def overlap(length: Any, p: Any, q: Any) -> tuple[FloatArray, FloatArray]:
    """The overlap w of two transition regions, and sqrt(1 - w²): Albani and others (1996), (11).

    p and q are 1/ρ at the two ends.
    """
    w = 1 / np.sqrt((1 + length * p) * (1 + length * q))
    return w, w * np.sqrt(length * (p + q + length * p * q))


def single(
    poles: Poles, curvatures: tuple[FloatArray, FloatArray], k: Any, uniform: bool = True
) -> ComplexArray:
    """The coefficient of one edge: Keller's, or if `uniform` Kouyoumjian and Pathak's (1974).

    `curvatures` are 1/ρ0 and 1/ρ. Between plane waves both are 0, and the two agree.
    """
    terms, curvature = keller_terms(poles, k), curvatures[0] + curvatures[1]
    if not curvature.any():
        return np.asarray(terms.sum(axis=0) / cylindrical(k))
    if uniform:
        x = detour(poles, curvature, k)
        terms *= x * transition_over_root(x)
    return np.asarray(terms.sum(axis=0) * np.sqrt(curvature))


def double(
    link: Link,
    along: int,
    poles: tuple[Poles, Poles],
    curvatures: tuple[FloatArray, FloatArray],
    k: Any,
    transitions: DoubleTransition,
) -> ComplexArray:
    """The coefficient of two edges: Albani and others (1996), (8), also if they share no face.

    Each edge's spectrum has a part that is even about the link and one that is odd. The even
    parts give the first-order term and the odd ones the slope term. Along a hard face only the
    first is left, and along a soft one only the second. `poles` have the link as their observer,
    and `along` is the reflection coefficient of the face that it grazes, or 0.
    """
    # Along a face the four terms are two equal pairs, and half of their field is incident.
    terms, factor = (slice(2), 2) if along else (slice(4), 1)
    detours, evens, odds = [], [], []
    for edge, curvature in zip(poles, curvatures, strict=True):
        x = detour(edge, curvature + 1 / link.length, k)
        slopes = _edge(k) / edge.n * edge.weight * OBSERVER_SLOPE * edge.angular_slope()
        x, even, odd = merged(x[terms], (keller_terms(edge, k) * x)[terms], (slopes * x * x)[terms])
        detours.append(x)
        evens.append(even)
        odds.append(odd)
    w, s = overlap(link.length, *curvatures)
    first, second = transitions(detours[0][:, None], detours[1], w, s)
    total = np.zeros(len(w), complex)
    if along >= 0:
        total += (evens[0][:, None] * evens[1] * first).sum(axis=(0, 1))
    if along <= 0:
        slope = (odds[0][:, None] * odds[1] * second).sum(axis=(0, 1))
        total += (-1) ** link.order * 1j * slope / (k * link.length)
    spreading = s / (w * link.length) if s.any() else 1 / (cylindrical(k) * link.length**0.5)
    return np.asarray(factor * spreading * total)
