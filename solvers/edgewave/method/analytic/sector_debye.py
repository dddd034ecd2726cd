"""The metal sector's series, by Debye's potentials: Satterwhite (1974).

The soft sector's harmonics give the waves with no radial H, and the hard sector's those with no
radial E. As in the scalar series, only the half of each family that the plate touches is summed,
less the series of a floor of one kind, which has a closed form by images.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial import legendre

from edgewave.method.analytic import sector_modes
from edgewave.method.analytic.sector_radial import Radial
from edgewave.method.analytic.sector_series import Window, rounding, unresolved, windows_for
from edgewave.method.ends import MIRROR
from edgewave.method.metal_sector_problem import MetalSectorProblem
from edgewave.method.sector_problem import SectorProblem, meets_plate
from edgewave.method.solution import Solution, with_estimates
from edgewave.numerics.arrays import ComplexArray, FloatArray, batches
from edgewave.numerics.threads import held_back

_BATCH = 1000
# The coordinates are singular opposite each edge, where the field is not.
_LIFT = 1e-12


def refine(problem: MetalSectorProblem, tolerance: float) -> Iterator[Solution]:
    """Ever better solutions, starting with one that is likely to meet the tolerance."""
    problem.check_source()
    windows = windows_for(problem.hard, tolerance / 10, cost=6)

    def solutions() -> Iterator[Solution]:
        attempts = with_estimates(_attempt(problem, window) for window in windows)
        for solution, window in zip(attempts, windows[1:], strict=True):
            yield solution
            if (solution.error or 0) < 2 * _rounding(problem, window):
                return

    return solutions()


def _rounding(problem: MetalSectorProblem, window: Window) -> float:
    """The error that more terms cannot lessen. A slope loses a digit or two."""
    return window.top * max(rounding(each, window) for each in (problem.soft, problem.hard))


@held_back()
def _attempt(problem: MetalSectorProblem, window: Window) -> Solution:
    radii = problem.hard.radii
    field = np.empty((len(radii), 3), complex)
    order = np.argsort(radii) if len(field) > _BATCH else np.arange(len(field))
    for rows in batches(len(order), _BATCH):
        field[order[rows]] = _sum(problem.select(order[rows]), window)
    return Solution(field, error=_rounding(problem, window) + unresolved(problem.hard, window))


def _sum(problem: MetalSectorProblem, window: Window) -> ComplexArray:
    hard, vector = problem.hard, problem.folded_vector
    radial, bearings = Radial(hard), hard.bearings()
    outward, towards = _lifted(hard.directions), _lifted(hard.source_direction)
    mixed = _electric(problem.soft, radial, window, outward, towards, vector)
    mixed += _magnetic(hard, radial, window, outward, towards, vector)
    # The floor to subtract is the one that the image's ray meets: the plate, or the gap.
    lit = meets_plate(*bearings, hard.reflex)[:, None]
    degrees = np.arange(1, math.ceil(window.top))
    factors = radial.with_slopes(degrees) * window(degrees)
    direct, image = (
        _free_series(factors, outward, towards[0] * flip, vector * flip) for flip in (1, MIRROR)
    )
    scattered = (mixed - direct + np.where(lit, image, -image)) / 2 + lit * problem.image()
    return problem.incident() + problem.unfolded(scattered)


def _lifted(directions: FloatArray) -> FloatArray:
    return np.maximum(directions, [-np.inf, -np.inf, _LIFT])


def _electric(
    soft: SectorProblem,
    radial: Radial,
    window: Window,
    outward: FloatArray,
    towards: FloatArray,
    vector: FloatArray,
) -> ComplexArray:
    """The sum of the waves N = ν(ν + 1)·(z/x)·Y·r̂ + ((xz)'/x)·∇Y."""
    across = sector_modes.gradients_at(soft, towards)[:, 0] @ vector
    sums = np.zeros((3, len(outward)), complex)
    for band in sector_modes.bands_below(soft, window.top):
        degrees = band.harmonics.degrees
        eigenvalues, source = (
            degrees * (degrees + 1),
            sector_modes.slopes_at(soft, band, towards)[:, 0],
        )
        shares = [towards[0] @ vector * source[0], across @ source[1:] / eigenvalues]
        here, factors = sector_modes.slopes_at(soft, band, outward), radial.with_slopes(band.nodes)
        for share, (plain, sloped) in zip(
            shares, factors[1:].reshape(2, 2, len(outward), -1), strict=True
        ):
            weights = (share * window(degrees))[:, None] * band.interpolation
            sums[0] += (plain * (here[0] @ (eigenvalues[:, None] * weights))).sum(axis=-1)
            sums[1:] += (sloped * (here[1:] @ weights)).sum(axis=-1)
    axes = np.concatenate([outward[None], sector_modes.gradients_at(soft, outward)])
    return np.asarray((sums[..., None] * axes).sum(axis=0))


def _magnetic(
    hard: SectorProblem,
    radial: Radial,
    window: Window,
    outward: FloatArray,
    towards: FloatArray,
    vector: FloatArray,
) -> ComplexArray:
    """The sum of the waves M = z·r̂ × ∇Y."""
    across = np.cross(towards, sector_modes.gradients_at(hard, towards)[:, 0]) @ vector
    sums = np.zeros((2, len(outward)), complex)
    for band in sector_modes.bands_below(hard, window.top):
        degrees = band.harmonics.degrees
        share = across @ sector_modes.slopes_at(hard, band, towards)[1:, 0]
        weights = (share * window(degrees) / (degrees * (degrees + 1)))[
            :, None
        ] * band.interpolation
        here = sector_modes.slopes_at(hard, band, outward)[1:]
        sums += (radial(band.nodes) * (here @ weights)).sum(axis=-1)
    axes = np.cross(outward, sector_modes.gradients_at(hard, outward))
    return np.asarray((sums[..., None] * axes).sum(axis=0))


def _free_series(
    factors: ComplexArray, outward: FloatArray, towards: FloatArray, vector: FloatArray
) -> ComplexArray:
    """The waves M and N summed in free space, where the harmonics of degree n give P_n(r̂·û)."""
    count = factors.shape[-1]
    n, cosine = np.arange(1, count + 1), outward @ towards
    basis = np.eye(count + 1)[:, 1:] * ((2 * n + 1) / (4 * np.pi))
    values = legendre.legvander(cosine, count)
    plain, once, twice = (
        values[:, : len(derived)] @ derived
        for derived in (legendre.legder(basis, m) for m in range(3))
    )
    eigenvalues = n * (n + 1)
    scalar, both_radial, across_here, across_there, both_across = factors

    def summed(terms: ComplexArray) -> ComplexArray:
        return np.asarray(terms.sum(axis=1, keepdims=True))

    def transverse(v: FloatArray) -> FloatArray:
        return np.asarray(v - (outward @ v)[:, None] * outward)

    along, aside = towards @ vector, vector - (towards @ vector) * towards
    turned = np.cross(vector, towards)
    field = along * summed(both_radial * plain * eigenvalues) * outward
    field += along * summed(across_here * once) * transverse(towards)
    field += summed(across_there * once) * (outward @ aside)[:, None] * outward
    for factor, axis, is_turned in ((both_across, aside, False), (scalar, turned, True)):
        wave = summed(factor * once / eigenvalues) * transverse(axis)
        wave += (
            summed(factor * twice / eigenvalues) * (outward @ axis)[:, None] * transverse(towards)
        )
        field += np.cross(outward, wave) if is_turned else wave
    return np.asarray(field)
