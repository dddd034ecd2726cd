"""Concentric circles by their series of Bessel functions, with any coatings, fills and impedance.

Each order carries the ratio of its flux to its value outwards from the centre, as in Wait (1955).
Bessel functions enter as ratios of neighbouring orders, so that none overflows.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from edgewave.case.limits import MOST_CIRCLE_TERMS, MOST_CIRCLE_WORK
from edgewave.errors import InputError
from edgewave.geometry import Outline, Places, Shape
from edgewave.geometry.crossings import circle_of
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import ComplexArray, FloatArray, batches, dot, groups, peak
from edgewave.physics import Boundary, Medium


class _Shell(NamedTuple):
    """The region outside the circle of radius `inner`, which has a boundary or is an interface."""

    inner: float
    boundary: Boundary | None
    medium: Medium | None


def applies(problem: PlanarProblem) -> bool:
    """Whether the outline is concentric circles, with the source outside them all."""
    outline = problem.outline
    if outline.shape is not Shape.CONCENTRIC_CIRCLES:
        return False
    centre, shells = _shells(outline)
    return problem.sources.far or bool(abs(problem.sources.values[0] - centre) >= shells[-1].inner)


def refine(problem: PlanarProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions, with ever more orders."""
    centre, shells = _shells(problem.outline)
    radius = shells[-1].inner
    size = max(abs(problem.wavenumbers.transverse(each.medium)) for each in shells) * radius
    # Between a source and an observer near the rim, the terms fall only as a power of its radius.
    closeness = sum(
        math.inf
        if each.far
        else np.abs(np.log(np.maximum(np.abs(each.values - centre), 1e-9) / radius)).min()
        for each in (problem.sources, problem.observers)
    )
    usual, slow = size + 4 * size ** (1 / 3) + 4, min(8 / max(closeness, 1e-9), 1000)
    counts = [math.ceil(usual + effort * (2 * size ** (1 / 3) + slow + 2)) for effort in (1, 2, 4)]
    if counts[1] > MOST_CIRCLE_TERMS or counts[1] * len(problem.observers) > MOST_CIRCLE_WORK:
        raise InputError(
            f"the circle's series would need {counts[1]:,} terms at each of "
            f"{len(problem.observers):,} points; use a smaller circle or fewer points"
        )
    return with_estimates(_attempt(problem, centre, shells, count) for count in counts)


def _shells(outline: Outline) -> tuple[complex, list[_Shell]]:
    """The centre, and the regions from the inside out. A filled core has the inner radius 0."""
    faces = [chain.faces()[0] for chain in outline.chains]
    shells = sorted(
        (_Shell(circle_of(face)[1], face.boundary, face.medium) for face in faces if face.bend < 0),
        key=lambda shell: shell.inner,
    )
    core = min(faces, key=lambda face: (round(math.log(circle_of(face)[1]), 9), -face.bend))
    if core.bend > 0:
        shells.insert(0, _Shell(0.0, None, core.medium))
    return circle_of(faces[0])[0], shells


class _Radial(NamedTuple):
    """ln J_n and ln H_n, and the logarithmic derivatives of both, shape (orders, arguments)."""

    log_j: ComplexArray
    log_h: ComplexArray
    slope_j: ComplexArray
    slope_h: ComplexArray


def _radial(x: ComplexArray, count: int) -> _Radial:
    """J and H by the stable recurrences of their ratios: downwards for J and upwards for H."""
    # A trace of loss keeps the ratios finite at a zero of J.
    x = np.asarray(x) * (1 - 1e-30j)
    up, down = np.empty((2, count + 1, len(x)), complex)
    up[0], ratio = special.hankel2e(1, x) / special.hankel2e(0, x), np.zeros(len(x), complex)
    for n in range(1, count + 1):
        up[n] = 2 * n / x - 1 / up[n - 1]
    largest = float(np.abs(x).max())
    for n in range(math.ceil(max(count, largest) + 10 * largest ** (1 / 3)) + 20, -1, -1):
        ratio = 1 / (2 * (n + 1) / x - ratio)
        if n <= count:
            down[n] = ratio
    log_h = (
        np.log(special.hankel2e(0, x)) - 1j * x + np.log(np.vstack([1 + 0 * x, up[:-1]])).cumsum(0)
    )
    # The Wronskian gives J from H and the two ratios.
    log_j, orders = np.log(2j / (np.pi * x * (up - down))) - log_h, np.arange(count + 1)[:, None]
    return _Radial(log_j, log_h, orders / x - down, orders / x - up)


def _outgoing(x: ComplexArray, count: int) -> ComplexArray:
    """ln H_n alone, whose cost does not grow with the argument, shape (orders, arguments)."""
    x = np.asarray(x, complex)
    ratios = np.empty((count + 1, len(x)), complex)
    ratios[0] = special.hankel2e(0, x)
    ratios[1] = special.hankel2e(1, x) / ratios[0]
    for n in range(1, count):
        ratios[n + 1] = 2 * n / x - 1 / ratios[n]
    return np.asarray(np.log(ratios).cumsum(axis=0) - 1j * x)


def _attempt(problem: PlanarProblem, centre: complex, shells: list[_Shell], count: int) -> Solution:
    series = _Series(problem, shells, count)
    field = np.empty(len(problem.observers), complex)
    for rows in batches(len(field), 1_000_000 // count):
        field[rows] = series.field(problem.select(rows), centre)
    return Solution(field, 4 * (problem.phase_rounding + 1e-16 * count) * max(peak(field), 1e-3))


class _Series:
    """In each shell an order is J + t·H, where t is `mixes` · J/H at its inner radius."""

    def __init__(self, problem: PlanarProblem, shells: list[_Shell], count: int) -> None:
        self.shells, self.count = shells, count
        self.k = [complex(problem.wavenumbers.transverse(each.medium)) for each in shells]
        self.inner: list[_Radial] = []
        self.mixes: list[ComplexArray] = []
        # The value of an order and its flux (∂u/∂r)/p, but for a common factor.
        value = flux = np.ones((count + 1, 1), complex)
        for index, shell in enumerate(shells):
            if shell.boundary:
                a, b = shell.boundary.condition()
                value, flux = b + 0 * value, 1j * problem.wavenumbers.full * a + 0 * flux
            rate = self.k[index] / (shell.medium.p if shell.medium else 1)
            at = _radial(np.array([self.k[index] * (shell.inner or shells[1].inner)]), count)
            mix = (flux - value * rate * at.slope_j) / (value * rate * at.slope_h - flux)
            self.inner.append(at)
            self.mixes.append(mix * (shell.inner > 0))
            if index + 1 < len(shells):
                at, share = self._in_shell(index, np.array([shells[index + 1].inner]))
                value, flux = 1 + share, rate * (at.slope_j + share * at.slope_h)

    def _in_shell(self, index: int, radii: FloatArray) -> tuple[_Radial, ComplexArray]:
        """The functions at some radii of a shell, and there the ratio t·H/J."""
        at, inner = _radial(self.k[index] * np.maximum(radii, 1e-30), self.count), self.inner[index]
        growth = inner.log_j - inner.log_h + at.log_h - at.log_j
        growth = growth if self.shells[index].inner else 0 * growth
        return at, self.mixes[index] * np.exp(growth)

    def _wave(self, places: Places, centre: complex) -> tuple[ComplexArray, FloatArray]:
        """ln of each order's outgoing wave at places outside the circles, and their angles."""
        offsets, k = places.seen_from(centre), self.k[-1]
        if not places.far:
            return _outgoing(k * np.abs(offsets), self.count), np.angle(offsets)
        orders = np.arange(self.count + 1)[:, None] % 4
        return 0.5j * np.pi * orders + 1j * k * dot(offsets, centre), np.angle(offsets)

    def field(self, some: PlanarProblem, centre: complex) -> ComplexArray:
        """The total field at near observers, or F at far ones."""
        observers, (lit, arrival) = some.observers, self._wave(some.sources, centre)
        radii = (
            np.full(len(observers), np.inf) if observers.far else np.abs(observers.values - centre)
        )
        within = (
            np.searchsorted([each.inner * (1 - 1e-12) for each in self.shells], radii, "right") - 1
        )
        terms = np.zeros((self.count + 1, len(observers)), complex)
        for rows in groups(np.maximum(within, 0)):
            index = max(int(within[rows[0]]), 0)
            # Each order's regular wave at the rim, which the source drives.
            drive = self.inner[-1].log_j + (lit if len(some.sources) == 1 else lit[:, rows])
            if index < len(self.shells) - 1:
                terms[:, rows] = self._inside(index, radii[rows]) * np.exp(drive)
            else:
                outgoing = self._wave(observers[rows], centre)[0] - self.inner[-1].log_h
                terms[:, rows] = self.mixes[-1] * np.exp(drive + outgoing)
        orders = np.arange(self.count + 1)[:, None]
        angles = np.angle(observers.seen_from(centre)) - arrival
        total = (terms * np.where(orders, 2, 1) * np.cos(orders * angles)).sum(axis=0)
        return np.asarray(total + np.where(within == len(self.shells) - 1, some.incident(), 0))

    def _inside(self, index: int, radii: FloatArray) -> ComplexArray:
        """Each order at some radii of an inner shell, for a unit regular wave at the rim."""
        factor = 1 + self.mixes[-1]
        for outer in range(len(self.shells) - 2, index - 1, -1):
            if self.shells[outer + 1].boundary:
                return np.zeros((self.count + 1, len(radii)), complex)  # a solid shuts it off
            wanted = radii if outer == index else [self.shells[outer].inner]
            at, share = self._in_shell(outer, np.append(wanted, self.shells[outer + 1].inner))
            relative = np.exp(at.log_j[:, :-1] - at.log_j[:, -1:])
            factor = factor * relative * (1 + share[:, :-1]) / (1 + share[:, -1:])
        return np.asarray(factor)
