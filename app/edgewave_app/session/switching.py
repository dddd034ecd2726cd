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
    DirectionalSource,
    FarField,
    GaussianBeam,
    Grid,
    Line,
    LineSource,
    PlaneWave,
    Points,
    PointSource2D,
    Road,
    Scan,
    SeveralSources,
    Source,
    example_case,
    speed_of,
)
from edgewave.numerics import direction, dot
from edgewave_app.session import switching_3d

_CARDIOID = [
    (angle, round(20 * np.log10(max((1 + direction(angle).real) / 2, 0.01)), 1))
    for angle in range(-165, 181, 15)
]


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
        return switching_3d.with_source(case, kind)
    scan = case.scan
    if scan.places().far:
        with suppress(InputError):
            return _lit(case, kind, scan)
        scan = _scan(case, Arc.kind)
    elif kind != PointSource2D.kind and isinstance(scan, Points):
        scan = Points([point[:2] for point in scan.points])
    return _lit(case, kind, scan)


def with_members(case: Case, more: int) -> Case:
    """With one `more` of several sources, or with -1 one fewer."""
    if not isinstance(source := case.source, SeveralSources):
        return case
    last, count = source.members[-1], len(source.members) + more
    new = last.moved(10) if last.place().far else _farther_out(last)
    amplitudes = source.amplitudes and [*source.amplitudes, 1][:count]
    changed = replace(source, members=[*source.members, new][:count], amplitudes=amplitudes)
    return replace(case, source=changed)


def _farther_out(source: Source) -> Source:
    return source.moved(0, complex(source.place().values[0]) / 4)


def with_scan(case: Case, kind: str) -> Case:
    if case.scene.dimensions == 3:
        return switching_3d.with_scan(case, kind)
    scan = _scan(case, kind)
    with suppress(InputError):
        return replace(case, scan=scan)
    if kind == FarField.kind and not case.source.place().far:
        return _lit(case, LineSource.kind, scan)
    # Backscatter needs a plane wave, and ignores its angle, which may have come to lie in the body.
    return _lit(case, PlaneWave.kind, scan)


def _lit(case: Case, kind: str, scan: Scan) -> Case:
    """With a new source of that kind, from the same side where the body allows it."""
    old, outline = case.source.place(), case.scene.outline()
    if kind not in (PlaneWave.kind, GaussianBeam.kind) and not old.far:
        return replace(case, scan=scan, source=_near_source(case, kind, complex(old.values[0])))
    distance = 1.5 * max(_radius(case), outline.extent)
    with suppress(InputError):
        side = round(float(np.angle(old.values[0], deg=True))) % 360
        return replace(case, scan=scan, source=_source(case, kind, side, distance))
    corner = outline.horizon if outline.ends else outline.corners[0]
    clear = float(np.degrees(np.angle(-corner.face0.heading) + corner.angle / 3)) % 360
    return replace(case, scan=scan, source=_source(case, kind, clear, distance))


def _source(case: Case, kind: str, angle: float, distance: float) -> Source:
    if kind == PlaneWave.kind:
        return PlaneWave(angle)
    if kind == GaussianBeam.kind:
        return GaussianBeam(angle, _tidy(1.5 * case.wavelength))
    towards = distance * direction(angle).round(4)
    return _near_source(case, kind, complex(_tidy(towards.real), _tidy(towards.imag)))


def _near_source(case: Case, kind: str, place: complex) -> Source:
    x, y = place.real, place.imag
    if kind == SeveralSources.kind:
        near = not (case.source.place().far or isinstance(case.source, SeveralSources))
        first = case.source if near else LineSource(x, y)
        return SeveralSources([first, _farther_out(first)], amplitudes=[1, 1])
    if kind == DirectionalSource.kind:
        room = float(case.scene.outline().locate(np.array([place])).distance[0])
        radius = _tidy(min(case.wavelength / 2, 0.9 * room) or case.wavelength / 2)
        return DirectionalSource(x, y, round(np.angle(-place, deg=True)) % 360, radius, _CARDIOID)
    if kind == PointSource2D.kind:
        return PointSource2D(x, y, 0.0)
    return Road(x, y) if kind == Road.kind else LineSource(x, y)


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
