"""Diffraction coefficients. A ray's field is its coefficient times `carrier` and its spreading."""

from collections.abc import Callable
from typing import Any

import numpy as np

from edgewave.arrays import ComplexArray, FloatArray
from edgewave.model.outline import Corner
from edgewave.model.problem import K
from edgewave.rays.links import Link
from edgewave.special.transition import ROOT_J, scaled_erfc
from edgewave.special.wedge_poles import OBSERVER_SLOPE, Poles, nearest_poles

DoubleTransition = Callable[[Any, Any, Any, Any], tuple[ComplexArray, ComplexArray]]

# What is left of the spreading 1/sqrt(ρ) when F is wanted under a plane wave.
_FAR_SPREADING = (np.pi * K / 2) ** 0.5 / ROOT_J


def poles_at(corner: Corner, phi: Any, phi0: Any) -> Poles:
    return nearest_poles(phi, phi0, corner.angle, corner.reflections)


def _detour(poles: Poles, length: Any) -> FloatArray:
    """The square root of the transition function's argument, kLa, for the distance parameter L."""
    offset = np.abs(poles.offset)
    if poles.mixed:
        # The cosecant has no zero at 2π to hide the sine's, so hold the sine at its top.
        offset = np.minimum(offset, np.pi)
    return np.asarray(np.sqrt(2 * K * length) * np.sin(offset / 2))


def single(poles: Poles, curvature: FloatArray, uniform: bool) -> ComplexArray:
    """Keller's (1962) coefficient, or Kouyoumjian and Pathak's (1974), with the spreading.

    `curvature` is 1/ρ + 1/ρ0. Where it is 0 the two agree.
    """
    terms = poles.weight * poles.angular()
    spreading = np.sqrt(curvature) if curvature.any() else _FAR_SPREADING
    if uniform and curvature.any():
        x = _detour(poles, 1 / curvature)
        terms = terms * (ROOT_J * np.pi**0.5 * x * scaled_erfc(x))
    return np.asarray(-spreading * terms.sum(axis=0) / (2 * poles.n * ROOT_J * (2 * np.pi * K) ** 0.5))


def double(
    link: Link,
    poles: tuple[Poles, Poles],
    curvatures: tuple[FloatArray, FloatArray],
    transitions: DoubleTransition,
) -> ComplexArray:
    """Albani and others' (1996) coefficient with its spreading, for edges that need share no face.

    Each edge's spectrum has a part that is even about the link and one that is odd. The even
    parts give the first-order term and the odd ones the slope term. Along a hard face only the
    first is left, and along a soft one only the second. `poles` have the link as their observer.
    """
    length, (p, q) = link.length, curvatures
    # Along a face the four terms are two equal pairs, and half of their field is incident.
    terms, factor = (slice(2), 2) if link.along else (slice(4), 1)
    detours, evens, odds = [], [], []
    for edge, curvature in zip(poles, curvatures, strict=True):
        x = _detour(edge, length / (1 + length * curvature))
        detours.append(x[terms])
        evens.append((edge.weight * edge.angular() * x)[terms] / edge.n)
        odds.append((edge.weight * OBSERVER_SLOPE * edge.angular_slope() * x * x)[terms] / edge.n)
    w = 1 / np.sqrt((1 + length * p) * (1 + length * q))
    s = w * np.sqrt(length * (p + q + length * p * q))
    first, second = transitions(detours[0][:, None], detours[1][None], w, s)
    total = np.zeros(len(p), complex)
    if link.along >= 0:
        total += (evens[0][:, None] * evens[1] * first).sum(axis=(0, 1)) / (8j * np.pi * K)
    if link.along <= 0:
        slope = (odds[0][:, None] * odds[1] * second).sum(axis=(0, 1))
        total += (-1) ** link.order * slope / (8 * np.pi * K * K * length)
    spreading = s / (w * length) if s.any() else _FAR_SPREADING / length**0.5
    return np.asarray(factor * spreading * total)
