"""The sector's diffraction cones, and where a scan crosses them."""

import numpy as np

from edgewave.case.case import Case
from edgewave.method import SectorProblem
from edgewave.method.sector_problem import Cone, diffraction_cones
from edgewave.physics import HARD
from edgewave.scenes.sector import Sector


def cones_of(case: Case) -> tuple[Cone, ...]:
    """The diffraction cones of a sector, or none for any other scene."""
    if not isinstance(case.scene, Sector):
        return ()
    return diffraction_cones(SectorProblem.with_boundary(case, HARD))


def cone_crossings(case: Case) -> list[tuple[Cone, float]]:
    """Each cone with a place on the scan's axis, interpolated between two points."""
    if not (found := cones_of(case)) or case.scan.axis == "index":
        return []
    abscissa, points = case.scan.abscissa(), case.scan.places().values
    crossings = []
    for cone in found:
        depth = cone.signed_angle(points)
        # A scan that runs along a cone crosses it only by rounding.
        for i in np.flatnonzero(np.diff(depth > 1e-12)):
            share = depth[i] / (depth[i] - depth[i + 1])
            crossings.append((cone, float(abscissa[i] + share * (abscissa[i + 1] - abscissa[i]))))
    return crossings
