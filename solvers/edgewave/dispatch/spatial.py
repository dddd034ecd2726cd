"""The methods of the one 3-D scene, the plane angular sector."""

import math
from collections.abc import Iterator

import numpy as np

from edgewave.dispatch.plan import Plan
from edgewave.exact import sector_series
from edgewave.model.case import Case
from edgewave.model.outline import TOUCHING
from edgewave.model.problem import Answer
from edgewave.model.scenes.sector import Sector
from edgewave.model.sector_problem import SectorProblem
from edgewave.rays import sector as sector_rays


def methods(case: Case) -> tuple[str, ...]:
    return ("exact", *sector_rays.METHODS)


def plan(case: Case, method: str, tolerance: float) -> Plan:
    whole = problem_of(case)
    apart = np.abs(whole.points - whole.source).max(axis=1)
    defined = whole.source_far | (apart > TOUCHING * np.abs(whole.source).max())
    problem = whole.select(defined)

    def answers() -> Iterator[Answer]:
        if method == "exact":
            yield from sector_series.refine(problem, tolerance)
        else:
            yield sector_rays.trace(problem, method)

    return Plan(defined, problem.incident(), answers())


def problem_of(case: Case) -> SectorProblem:
    scene, wavelength = case.scene, case.wavelength
    assert isinstance(scene, Sector)
    source, points = case.source.place(), case.scan.places().values
    angle = math.radians(scene.angle)
    return SectorProblem(angle, scene.boundary, source.values[0], source.far, points, wavelength)
