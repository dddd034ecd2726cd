"""Where a hybrid spectrum hands over from the exact solution to the rays."""

import math
from dataclasses import dataclass

import numpy as np

from edgewave.case import FREQUENCY, Case
from edgewave.case.materials import in_hertz
from edgewave.errors import InputError
from edgewave.geometry import Shape
from edgewave.physics.surfaces import is_ideal
from edgewave.results.metrics import compared_points, largest_difference
from edgewave.results.result import Result
from edgewave.results.solving import methods

HYBRID = "hybrid"
# In wavelengths: the faces that `exact` takes over a band in some seconds; and the same where
# each solve is an integral of many, as along z.
_AFFORDABLE, _AFFORDABLE_ALONG_Z = 60, 15


@dataclass(frozen=True)
class Crossover:
    """The frequency in hertz up to which a spectrum is exact, and how the rays differ there.

    Attributes:
        difference: The largest, as a fraction of the exact curve's peak.
        difference_db: The largest difference of the levels.
    """

    frequency: float
    difference: float
    difference_db: float

    @classmethod
    def between(cls, exact: Result, rays: Result) -> "Crossover":
        """The crossover at the frequency of two results."""
        where = compared_points(exact.field)
        gaps = np.abs(rays.level_db[where] - exact.level_db[where])
        difference = largest_difference(rays.field, exact.field)
        return cls(exact.case.frequency or 0.0, difference, float(gaps.max(initial=0)))

    def __str__(self) -> str:
        return (
            f"The rays take over from exact at {in_hertz(self.frequency)}, where the two differ "
            f"by {self.difference:.2%} of the peak and {self.difference_db:.2f} dB."
        )


def highest_exact(case: Case, given: float | None) -> float:
    """The `given` frequency, or else the highest at which the case's size makes `exact` cheap."""
    if "utd" not in methods(case):
        raise InputError(f"method = {HYBRID!r} needs 'utd', which does not apply; use 'exact'")
    if given is not None:
        return FREQUENCY.read("crossover", given)
    reach = float(np.linalg.norm(np.atleast_2d(case.scan.places().values.T), axis=0).max())
    size = 12 * (case.scene.extent or reach) if case.scene.dimensions == 3 else 0.0
    if case.scene.dimensions == 2:
        outline = case.scene.outline()
        if outline.shape is Shape.WEDGE and is_ideal(outline):
            return math.inf
        size = sum(each.high for each in outline.faces if each.high - each.low < math.inf)
        # Walls without end are meshed as far as the scan goes.
        size += 2 * reach * bool(outline.ends and not outline.ground)
    affordable = _AFFORDABLE_ALONG_Z if case.source.varies_along_z else _AFFORDABLE
    highest = affordable * case.wavelength * (case.frequency or 1) / (size or 1e-300)
    return float(f"{highest:.2g}")
