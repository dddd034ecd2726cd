"""The plane angular sector's series in sphero-conal harmonics: Satterwhite (1974).

The plate scatters only the part of the field that is even in z if it is soft, and odd if it is
hard. That part lives in a half-space whose floor is soft on one sector and hard on the rest. A
floor of one kind alone has a series too, and a closed form by images. Only the difference of the
two series is summed, so that the source and its image cost no terms.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from edgewave.case.limits import (
    HIGHEST_SECTOR_DEGREE,
    LARGEST_SECTOR_RADIUS,
    MOST_SECTOR_TERMS,
    MOST_SERIES_WORK,
)
from edgewave.errors import InputError
from edgewave.method.analytic import sector_modes
from edgewave.method.analytic.sector_radial import Radial
from edgewave.method.sector_problem import SectorProblem, clearances, edge_ray, meets_plate
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray, batches
from edgewave.numerics.progress import steps
from edgewave.numerics.threads import held_back

_BATCH = 2000
# Of the incident amplitude, for each degree summed.
_ROUNDING = 1e-14


def refine(problem: SectorProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions, starting with one that is likely to meet the tolerance."""
    known = _is_unaffected(problem) | _vanishes(problem)
    field = np.where(_vanishes(problem), 0, problem.incident())
    if known.all():
        return iter([Solution(field, error=0.0)])
    rest = problem.select(~known)
    windows = windows_for(rest, tolerance)

    def solutions() -> Iterator[Solution]:
        attempts = with_estimates((_attempt(rest, each) for each in windows), costs=(3, 1))
        for solution, window in zip(attempts, windows[1:], strict=True):
            whole = field.copy()
            whole[~known] = solution.field
            yield replace(solution, field=whole)
            if (solution.error or 0) < 2 * rounding(rest, window):
                return

    return solutions()


def _in_plane(problem: SectorProblem, *, on_plate: bool) -> BoolArray:
    """Whether each point, or else the source, is on the plate or in the gap. Edges are in both."""

    def holds(directions: FloatArray) -> BoolArray:
        inside = clearances(problem.angle, directions) * (1 if on_plate else -1) >= 0
        between = inside.all(axis=0) if problem.reflex != on_plate else inside.any(axis=0)
        return np.asarray(between & (directions[:, 2] == 0))

    return holds(problem.directions) | holds(problem.source_direction)


def _vanishes(problem: SectorProblem) -> BoolArray:
    """Whether each point, or the source, is on a soft plate."""
    return _in_plane(problem, on_plate=True) & (problem.reflection < 0)


def _is_unaffected(problem: SectorProblem) -> BoolArray:
    """Whether each point has the incident field alone, as in the gap beside a hard plate."""
    return _in_plane(problem, on_plate=False) & (problem.reflection > 0)


@dataclass(frozen=True)
class Window:
    """A weight for each degree: 1 up to `full`, and fading to 0 at `top`.

    Near the source's radius the terms hardly fall, and only a smooth window sums them.
    """

    full: float
    top: float

    def __call__(self, degrees: FloatArray) -> FloatArray:
        fade = self.top - self.full
        # The edge of a wide window can be cut lower without making it too steep.
        steepness = min(1.2 * math.sqrt(fade), 10.5)
        weight = special.erfc(steepness * ((degrees - self.full) / fade - 0.5)) / 2
        return np.where(degrees < self.full, 1.0, np.where(degrees < self.top, weight, 0.0))


def windows_for(problem: SectorProblem, tolerance: float, cost: int = 1) -> list[Window]:
    """The window of each attempt, or an InputError if even the first two cost too much.

    Each term is `cost` times as dear as one of the scalar series.
    """
    radius = min(float(problem.radii.max()), problem.source_radius)
    if radius > LARGEST_SECTOR_RADIUS * (1 + 1e-9):
        subject = "the scan reaches" if problem.source_far else "the scan and the source both reach"
        raise InputError(
            f"{subject} {radius:.4g} wavelengths from the tip, and the sector's exact series holds "
            f"to {LARGEST_SECTOR_RADIUS:g}; use the method 'utd', which improves with distance"
        )
    x, digits = problem.wavenumber * radius, -math.log10(tolerance)
    # Past its turning point a Bessel function falls as Airy's does.
    turned = x + 1.8 * digits ** (2 / 3) * x ** (1 / 3)
    full = turned + digits / 2
    windows = [Window(full, full + 1), Window(full + 4, full + 8)]
    if problem.source_far and x > digits:
        # With no Hankel function to hold them up, the terms then fall by half or more each.
        windows[:1] = Window(turned - 0.5, turned), Window(turned + 3, turned + 3.5)
    while windows[-1].top < HIGHEST_SECTOR_DEGREE:
        top = min(full + 1.5 * (windows[-1].top - full) + 8, HIGHEST_SECTOR_DEGREE)
        windows.append(
            Window(full + 4, top if top < HIGHEST_SECTOR_DEGREE - 15 else HIGHEST_SECTOR_DEGREE)
        )
    rings = len(Radial(problem).radii)
    affordable = [
        window
        for window in windows
        if cost * len(problem.points) * window.top**2 / 2 <= MOST_SECTOR_TERMS
        and cost * rings * sector_modes.nodes_below(window.top) <= MOST_SERIES_WORK
    ]
    if len(affordable) < 2:
        raise InputError(
            f"the sector's exact series would take too long for {len(problem.points):,} points out "
            f"to {radius:.4g} wavelengths; use fewer points, or the method 'utd'"
        )
    return affordable


@held_back()
def _attempt(problem: SectorProblem, window: Window) -> Solution:
    bands = sector_modes.bands_below(problem, window.top)
    at_source = (sector_modes.harmonics_at(problem, b, problem.source_direction)[0] for b in bands)
    weights = [row * window(b.harmonics.degrees) for b, row in zip(bands, at_source, strict=True)]
    field = np.empty(len(problem.points), complex)
    # In order of radius, so that a batch shares as many Bessel functions as it can.
    order = np.argsort(problem.radii) if len(field) > _BATCH else np.arange(len(field))
    for rows in steps(batches(len(order), _BATCH), "summing the series"):
        field[order[rows]] = _sum(problem.select(order[rows]), window, bands, weights)
    return Solution(field, error=rounding(problem, window) + unresolved(problem, window))


def rounding(problem: SectorProblem, window: Window) -> float:
    """The error that more terms cannot lessen."""
    basis = max(band.harmonics.accuracy for band in sector_modes.bands_below(problem, window.top))
    return (basis + _ROUNDING * window.top) * Radial(problem).amplitude


def _sum(
    problem: SectorProblem,
    window: Window,
    bands: list[sector_modes.Band],
    weights: list[FloatArray],
) -> ComplexArray:
    radial = Radial(problem)
    mixed = np.zeros(len(problem.points), complex)
    for band, weight in zip(bands, weights, strict=True):
        harmonics = sector_modes.harmonics_at(problem, band, problem.directions)
        angular = harmonics @ (weight[:, None] * band.interpolation)
        mixed += (radial(band.nodes) * angular).sum(axis=1)
    # The floor to subtract is the one that the image's ray meets: the plate, or the gap.
    lit = meets_plate(*problem.bearings(), problem.reflex)
    floor = np.where(lit, problem.reflection, -problem.reflection)
    degrees = np.arange(math.ceil(window.top))
    direct, image = (
        _legendre(problem.directions @ (problem.source_direction[0] * [1, 1, z]), len(degrees))
        for z in (1, -1)
    )
    angular = (direct + floor[:, None] * image) * window(degrees) * (2 * degrees + 1) / (4 * np.pi)
    uniform = (radial(degrees) * angular).sum(axis=1)
    scattered = (mixed - uniform) / 2 + lit * problem.reflection * problem.image()
    return np.asarray(problem.incident() + problem.parity * scattered)


def _legendre(cosines: FloatArray, count: int) -> FloatArray:
    return np.polynomial.legendre.legvander(cosines, count - 1)


def unresolved(problem: SectorProblem, window: Window) -> float:
    """The error that two attempts would share, where a point and the source are near one edge.

    The edge's wave has come a distance R, and takes degrees up to about r/R to appear at all.
    """
    if problem.source_far:
        return 0.0
    source, observers = problem.bearings()
    inside_cone, half_chord = edge_ray(source, observers)
    r, r0 = problem.radii, problem.source_radius
    mean = np.sqrt(r * r0)
    path = np.hypot(r - r0, 2 * mean * np.where(inside_cone > 0, half_chord, 1))
    missing = np.exp(-2 * window.top * np.arcsinh(path / (2 * mean)))
    return float((missing / (4 * np.pi * path * problem.wavelength)).max())
