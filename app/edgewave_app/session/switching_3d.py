"""A new kind of source, scan or boundary for a 3-D scene, as like the old one as it can be."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from edgewave.case import (
    Case,
    ConicalCut,
    Dipole,
    FarField3D,
    FarSphere,
    GreatCircle,
    PlaneCut,
    PlaneWave3D,
    Points3D,
    PointSource,
    Scan,
    Source,
    as_boundary,
    unit_vectors,
)


def offered_sources(case: Case) -> Mapping[str, type[Source]]:
    """Those that fit the scene's boundary: on metal a dipole, and otherwise a point source."""
    unfit = PointSource if case.scene.is_vector else Dipole
    return {kind: each for kind, each in case.scene.sources().items() if each is not unfit}


def with_source(case: Case, kind: str) -> Case:
    scan = _scan(case, FarField3D.kind) if case.scan.monostatic else case.scan
    return replace(case, source=_source(case, kind), scan=scan)


def with_scan(case: Case, kind: str) -> Case:
    scan = _scan(case, kind)
    needs_a_wave = scan.monostatic and not case.source.place().far
    source = _source(case, PlaneWave3D.kind) if needs_a_wave else case.source
    return replace(case, source=source, scan=scan)


def boundary_changes(case: Case, name: str) -> dict[str, Any]:
    """What `Case.replace` needs for another boundary, whose wave may be of the other sort."""
    changes: dict[str, Any] = {"scene.boundary": name}
    is_vector, source = as_boundary(name).is_vector, case.source
    if is_vector == case.scene.is_vector:
        return changes
    if isinstance(source, PointSource):
        place = source.x, source.y, source.z
        return changes | {"source": Dipole(*place, 90, 90) if is_vector else PointSource(*place)}
    return changes | {"source.polarization": 0.0 if is_vector else None}


def _bearing(case: Case) -> tuple[float, float]:
    x, y, z = case.source.place().values[0]
    theta, phi = np.degrees([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)]).round().tolist()
    return theta, phi % 360


def _source(case: Case, kind: str) -> Source:
    theta, phi = _bearing(case)
    if kind == PlaneWave3D.kind:
        return PlaneWave3D(theta, phi)
    # Well off the scan's radius, at which the sector's series converges slowly.
    x, y, z = (2.5 * _radius(case) * unit_vectors(theta, phi)[0].round(2)).tolist()
    return Dipole(x, y, z, 90, (phi + 90) % 360) if kind == Dipole.kind else PointSource(x, y, z)


def _scan(case: Case, kind: str) -> Scan:
    radius, old = _radius(case), case.scan
    new: Any = case.scene.scans()[kind]
    if issubclass(new, FarSphere):
        return new(rows=61, columns=121)  # type: ignore[no-any-return]
    if issubclass(new, FarField3D):
        phi = old.phi if isinstance(old, FarField3D) and old.phi is not None else _bearing(case)[1]
        return new(phi, *((0, 90) if new.monostatic else (-180, 180)), 361)  # type: ignore[no-any-return]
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
    if case.scan.far:
        farthest = case.scene.extent + case.wavelength
    return float(f"{farthest:.2g}") or case.wavelength
