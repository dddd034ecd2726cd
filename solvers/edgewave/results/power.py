"""The power that finite bodies absorb, scatter and take from the wave."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from edgewave.case import Case, FarField, PlaneWave
from edgewave.case.limits import MOST_POINTS
from edgewave.errors import InputError
from edgewave.method.bie.currents import Fluxes, surface_fields
from edgewave.physics.surfaces import on_soft_face
from edgewave.results.current import finite_problem
from edgewave.results.solving import TOLERANCE, missed_tolerance, solve


@dataclass(frozen=True, kw_only=True)
class Powers:
    """The powers of all the bodies of a scene together.

    Under a plane wave each is a width in the case's unit: the power for a unit of height, over the
    wave's intensity. Under a line source it is a fraction of what the source gives in free space.
    Over a ground the bodies scatter the wave together with its reflection.

    Attributes:
        absorbed: What flows into the bodies.
        scattered: What the scattered field carries away from them.
        error: The estimated error of each, as a fraction of `extinguished`.
    """

    absorbed: float
    scattered: float
    error: float
    notes: tuple[str, ...] = ()

    @property
    def extinguished(self) -> float:
        """The power that the bodies take from the wave: absorbed and scattered together."""
        return self.absorbed + self.scattered


def powers(case: Case, *, tolerance: float = 1e-6) -> Powers:
    """The power that a case's finite bodies absorb, scatter and extinguish. The scan plays no part.

    Examples:
        >>> lossy = case.replace({"scene.boundary": {"admittance": 1.0}})
        >>> found = ew.powers(lossy, tolerance=1e-3)
        >>> round(found.absorbed, 2), round(found.scattered, 2)
        (3.94, 3.81)
    """
    tolerance, problem = TOLERANCE.read("tolerance", tolerance), finite_problem(case, "a power")
    outline, sources = problem.outline, problem.sources
    if not sources.far and (
        outline.regions_at(sources)[0] or outline.locate(sources.values).touching[0]
    ):
        raise InputError("a power needs a source outside the bodies; move it off them")
    fluxes, error = Fluxes(0.0, 0.0), 0.0
    if outline.chains and not on_soft_face(outline, sources)[0]:
        for cruder, fluxes in pairwise(
            each.fluxes() for each in surface_fields(problem, tolerance)
        ):
            # Bodies that scatter nothing leave rounding, which has no size of its own.
            error = float(np.abs(np.subtract(fluxes, cruder)).max()) / max(sum(fluxes), 1e-6)
            if error <= tolerance:
                break
    # In these units a line source gives 4/k.
    scale = case.wavelength if sources.far else problem.wavenumber / 4
    notes = (*missed_tolerance(error, tolerance), *problem.notes())
    return Powers(
        absorbed=scale * fluxes.absorbed,
        scattered=scale * fluxes.scattered,
        error=error,
        notes=notes,
    )


def scattering_width(case: Case, *, tolerance: float = 1e-6) -> float:
    """The power scattered in all directions over the plane wave's intensity, in the case's unit.

    Examples:
        >>> round(ew.scattering_width(case), 1)
        7.4
    """
    problem = finite_problem(case, "a total scattering width", black=True)
    if not isinstance(case.source, PlaneWave):
        raise InputError("a total scattering width needs a plane wave; use source.kind = 'plane'")
    if problem.outline.ground:
        return powers(case, tolerance=tolerance).scattered
    # |F|² has no harmonics beyond 2k·extent, so this many even samples give its exact mean.
    count = min(math.ceil(2.5 * problem.wavenumber * problem.outline.extent) + 40, MOST_POINTS)
    around = replace(case, scan=FarField(0, 360 - 360 / count, count))
    pattern = solve(around, tolerance=tolerance).field
    return float(2 / np.pi * case.wavelength * np.mean(np.abs(pattern) ** 2))
