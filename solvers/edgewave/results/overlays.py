"""What a map of a 2-D case shows besides its field, in the case's own lengths."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from edgewave.case.case import Case, wave_of
from edgewave.case.scans import Points
from edgewave.case.scene import outline_at
from edgewave.geometry.places import Places
from edgewave.method.planar_problem import PlanarProblem
from edgewave.method.rays import best, pictures
from edgewave.numerics.arrays import ComplexArray
from edgewave.results.solving import solve


@dataclass(frozen=True, eq=False)
class Ray:
    """One part of a ray method's field at a point, with all the paths that it sums."""

    name: str
    field: complex
    paths: list[ComplexArray]


def optical_boundaries(case: Case, reach: float) -> list[pictures.OpticalBoundary]:
    """The shadow and reflection boundaries, each followed for a length of `reach` at most."""
    size = case.wavelength
    return [
        pictures.OpticalBoundary(line.start * size, line.end * size, line.reflected)
        for line in best.boundaries(_as_rays_see(case, 0j), reach / size)
    ]


def at_point(case: Case, point: complex) -> Case:
    """The case with a scan of one point."""
    return replace(case, scan=Points(((point.real, point.imag),)))


def rays_to(case: Case, point: complex, method: str, reach: float) -> list[Ray]:
    """The rays that reach a point, strongest first. A plane wave's come from `reach` away."""
    parts = solve(at_point(case, point), method).parts
    fields = {name: complex(part[0]) for name, part in parts.items() if abs(part[0]) > 1e-12}
    size, found = case.wavelength, defaultdict(list)
    for name, path in best.paths(_as_rays_see(case, point), reach / size) if fields else ():
        found[name].append(np.array(path) * size)
    each = [Ray(name, field, found[name]) for name, field in fields.items()]
    return sorted(each, key=lambda ray: -abs(ray.field))


def _as_rays_see(case: Case, point: complex) -> PlanarProblem:
    ends = case.source.place(), Places(np.array([point]), far=False)
    source, observer = (each.in_units_of(case.wavelength) for each in ends)
    return PlanarProblem(outline_at(case.scene, wave_of(case), True), source, observer)
