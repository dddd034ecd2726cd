"""Changes of kind: a new scene, source, scan or unit, with sensible values for its fields."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from edgewave import InputError
from edgewave.case import (
    METRES,
    SCANS,
    Arc,
    Case,
    FarField,
    Grid,
    Line,
    LineSource,
    PlaneWave,
    Points,
    PointSource2D,
    Scan,
    Source,
    example_case,
    speed_of,
)
from edgewave.numerics import direction, dot
from edgewave_app.session import switching_3d


def converted_to(case: Case, unit: str | None, factor: float | None = None) -> Case:
    """The same physics in another unit, by the case's own `unit_factor`. None is wavelengths."""
    factor = factor or unit_factor(case, unit)
    parts = {name: getattr(case, name).scaled(factor) for name in ("scene", "source", "scan")}
    wave = {"unit": unit, "wave_speed": case.wave_speed if unit else None}
    return case.replace({"wavelength": case.wavelength * factor, **wave, **parts})


def unit_factor(case: Case, unit: str | None) -> float:
    """What lengths are multiplied by. Numbers that had no unit just gain one."""
    if case.unit is None:
        return 1.0
    return METRES[case.unit] / METRES[unit] if unit else 1 / case.wavelength


def length_factor(old: Case, new: Case) -> float:
    """What a length beside the old case is multiplied by, to be in the new one's unit."""
    if old.unit == new.unit:
        return 1.0
    return unit_factor(old, new.unit) if old.unit and new.unit else new.wavelength / old.wavelength


def same_wave(one: Case, other: Case) -> bool:
    first, second = ((case.wavelength, case.unit, speed_of(case)) for case in (one, other))
    return first == second


def example_size(case: Case, ruler: float) -> float:
    """The wavelength to which another scene's example is drawn: in λ₀, as a rule the first one."""
    return ruler if case.unit is None and 0.1 <= case.wavelength / ruler <= 5 else case.wavelength


def with_scene(case: Case, kind: str, size: float, *, keep_setup: bool) -> Case:
    """The scene's example under the case's wave, and if it can with the old source and scan."""
    example = example_case(kind)
    if example.unit is None:
        parts = {name: getattr(example, name).scaled(size) for name in ("scene", "source", "scan")}
    elif case.unit:  # a real thing keeps its real size
        parts = {
            name: getattr(converted_to(example, case.unit), name)
            for name in ("scene", "source", "scan")
        }
    else:
        return example
    wave = {"wave": case.wave or (example.wave if example.is_light == case.is_light else None)}
    for changes in [{"scene": parts["scene"]}] * keep_setup + [parts]:
        with suppress(InputError):
            return case.replace(changes | wave)
    return example  # whose materials do not suit the case's wave


def with_source(case: Case, kind: str) -> Case:
    if case.scene.dimensions == 3:
        return replace(case, source=switching_3d.source(case, kind))
    scan = case.scan
    if kind == PointSource2D.kind and scan.places().far:
        scan = _scan(case, Arc.kind)
    elif kind != PointSource2D.kind and isinstance(scan, Points):
        scan = Points([point[:2] for point in scan.points])
    return _lit(case, kind, scan)


def with_scan(case: Case, kind: str) -> Case:
    if case.scene.dimensions == 3:
        return replace(case, scan=switching_3d.scan(case, kind))
    scan = _scan(case, kind)
    with suppress(InputError):
        return replace(case, scan=scan)
    if kind == FarField.kind and isinstance(case.source, PointSource2D):
        return _lit(case, LineSource.kind, scan)
    # Backscatter needs a plane wave, and ignores its angle, which may have come to lie in the body.
    return _lit(case, PlaneWave.kind, scan)


def _lit(case: Case, kind: str, scan: Scan) -> Case:
    """With a new source of that kind, from the same side where the body allows it."""
    if kind != PlaneWave.kind and isinstance(old := case.source, LineSource | PointSource2D):
        return replace(case, scan=scan, source=_near_source(kind, old.x, old.y))
    outline = case.scene.outline()
    distance = 1.5 * max(_radius(case), outline.extent)
    with suppress(InputError):
        side = round(float(np.angle(case.source.place().values[0], deg=True))) % 360
        return replace(case, scan=scan, source=_source(kind, side, distance))
    corner = outline.horizon if outline.ends else outline.corners[0]
    clear = float(np.degrees(np.angle(-corner.face0.heading) + corner.angle / 3)) % 360
    return replace(case, scan=scan, source=_source(kind, clear, distance))


def _source(kind: str, angle: float, distance: float) -> Source:
    if kind == PlaneWave.kind:
        return PlaneWave(angle)
    towards = direction(angle).round(4)
    return _near_source(kind, _tidy(distance * towards.real), _tidy(distance * towards.imag))


def _near_source(kind: str, x: float, y: float) -> Source:
    return LineSource(x, y) if kind == LineSource.kind else PointSource2D(x, y, 0.0)


def _tidy(value: float) -> float:
    return float(f"{value:.2g}")


def _radius(case: Case) -> float:
    """A distance from the origin that clears the body."""
    if isinstance(case.scan, Arc):
        return case.scan.radius
    return _tidy(max(3 * case.wavelength, 1.5 * case.scene.outline().extent))


def _line(case: Case, radius: float) -> Line:
    """Of the open sides of a square round the body, the one farthest from the source."""
    outline, source = case.scene.outline(), case.source.place().values[0]
    corners = (-radius, -radius), (radius, -radius), (-radius, radius), (radius, radius)
    sides = [Line(corners[a], corners[b], 721) for a, b in ((0, 2), (1, 3), (0, 1), (2, 3))]

    def faults(side: Line) -> tuple[bool, float]:
        places = side.places()
        return bool(outline.hides(places).mean() > 0.6), float(dot(places.values.mean(), source))

    return min(sides, key=faults)


def _scan(case: Case, kind: str) -> Scan:
    radius = _radius(case)
    example = example_case(case.scene.kind).scan
    angles = (case.scan if case.scan.axis == "angle" else example).abscissa()
    start, stop = float(angles.min()), float(angles.max())
    if kind == Arc.kind:
        return Arc(radius, start, stop, 721)
    if kind == Line.kind:
        return _line(case, radius)
    if kind == Grid.kind:
        return Grid((-radius, radius), (-radius, radius), 200, 200)
    if kind == Points.kind:
        places = direction(np.linspace(start, stop, 13)[:-1] + (stop - start) / 24).round(2)
        return Points(tuple((radius * place.real, radius * place.imag) for place in places))
    return SCANS[kind](**{"start": start, "stop": stop, "count": 721})
