"""The methods of the one 3-D scene, the plane angular sector."""

import math
from collections.abc import Iterator

import numpy as np

from edgewave.case.case import Case
from edgewave.geometry.outline import TOUCHING
from edgewave.method.analytic import sector_series
from edgewave.method.plan import Plan
from edgewave.method.problem import Answer
from edgewave.method.rays import sector as sector_rays
from edgewave.method.sector_problem import SectorProblem
from edgewave.scenes.sector import Sector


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
