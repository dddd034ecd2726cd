"""A new kind of source or scan for a 3-D scene, as like the old one as it can be."""

import numpy as np

from edgewave.case import (
    Case,
    ConicalCut,
    GreatCircle,
    PlaneCut,
    PlaneWave3D,
    Points3D,
    PointSource,
    Scan,
    Source,
    unit_vectors,
)


def source(case: Case, kind: str) -> Source:
    x, y, z = case.source.place().values[0]
    theta, phi = np.degrees([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)]).round().tolist()
    if kind == PlaneWave3D.kind:
        return PlaneWave3D(theta, phi % 360)
    # Well off the scan's radius, at which the series converges slowly.
    return PointSource(*(2.5 * _radius(case) * unit_vectors(theta, phi)[0].round(2)).tolist())


def scan(case: Case, kind: str) -> Scan:
    radius = _radius(case)
    if kind == GreatCircle.kind:
        return GreatCircle(radius, azimuth=45, tilt=90, start=0, stop=360, count=361)
    if kind == ConicalCut.kind:
        return ConicalCut(radius, theta=60, start=0, stop=360, count=361)
    if kind == PlaneCut.kind:
        return PlaneCut((-radius, radius), (-radius, radius), 100, 100, 45, tilt=90, offset=0)
    points = radius * unit_vectors(np.arange(15, 180, 15), 45).round(2)
    return Points3D(tuple(map(tuple, points.tolist())))


def _radius(case: Case) -> float:
    farthest = np.linalg.norm(case.scan.places().values, axis=1).max()
    return float(f"{farthest:.2g}") or case.wavelength
