"""Whether a case can stand for a measurement, and how it must change for each of several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from edgewave.case.case import Case, scaled_case
from edgewave.case.scans import Arc, Backscatter, FarField
from edgewave.case.sources import LineSource, PlaneWave, Source
from edgewave.errors import InputError, listed, shown
from edgewave.measurements.measurement import Measurement, Quantity
from edgewave.measurements.units import SAME_FREQUENCY, same_frequency, spell_frequency
from edgewave.numerics.arrays import direction

FAR_QUANTITIES = ("rcs", "echo-width", "echo-width-per-wavelength")
# In degrees. A source this near to a view's is that view's, perhaps after a fit.
_SAME_VIEW = 5.0
_SCANS = {
    "angle": ["arc", "far-field", "backscatter"],
    "position": ["line"],
    "frequency": ["arc", "far-field", "backscatter", "line", "points"],
}


def compared_quantity(case: Case, data: Measurement) -> Quantity:
    """What the calibrated levels are taken to be. Refuses a case that cannot give it."""
    if case.scene.dimensions == 3:
        raise InputError("a measurement can be compared with 2-D scenes only, not with the sector")
    settings, quantity = data.calibration, data.quantity
    if settings.subtract and quantity not in FAR_QUANTITIES:
        quantity = "scattered"
    elif settings.normalize == "empty":
        quantity = quantity or "total"
    kinds = [data.scan_kind] if data.scan_kind else _SCANS[data.axis]
    holds = "a curve" if quantity is None else f"the {quantity} field"
    far = ["far-field", "backscatter"]
    if quantity in FAR_QUANTITIES:
        holds = "a radar cross section" if quantity == "rcs" else "an echo width"
        kinds = [kind for kind in kinds if kind in far]
    # Far away, a plane wave leaves only the scattered field F.
    if isinstance(case.source, PlaneWave) and (
        quantity == "total" or settings.normalize == "empty"
    ):
        kinds = [kind for kind in kinds if kind not in far]
    if case.scan.kind not in kinds:
        way_out = f"use {listed(map(repr, kinds))}" if kinds else "check its quantity and normalize"
        raise InputError(
            f"scan.kind = {case.scan.kind!r} does not fit {shown(data.name)}, which holds {holds} "
            f"against {data.axis}; {way_out}"
        )
    if quantity in FAR_QUANTITIES and not isinstance(case.source, PlaneWave):
        raise InputError(
            f"source.kind = {case.source.kind!r} does not fit {shown(data.name)}, which holds "
            f"{holds}; use 'plane'"
        )
    return quantity or ("scattered" if isinstance(case.scan, FarField) else "total")


def at_frequency(case: Case, hertz: float) -> Case:
    if case.frequency is None:
        raise InputError("measurements at several frequencies need a case with a unit, such as mm")
    return replace(case, wavelength=case.wavelength * case.frequency / hertz)


def turned_source(source: Source, degrees: float, shift: complex = 0j) -> Source:
    """Shifted, and then turned about the origin."""
    if isinstance(source, PlaneWave):
        return PlaneWave(source.angle + degrees)
    place = (complex(source.place().values[0]) + shift) * direction(degrees)
    return LineSource(place.real, place.imag)


@dataclass(frozen=True)
class Variation:
    """How one of several measurements departs from their common case."""

    frequency: float | None = None
    source_turn: float = 0.0
    boundary: str | None = None

    def of(self, case: Case) -> Case:
        if self.frequency:
            case = at_frequency(case, self.frequency)
        if self.source_turn:
            case = replace(case, source=turned_source(case.source, self.source_turn))
        if self.boundary:
            scene: Any = case.scene
            case = replace(case, scene=replace(scene, boundary=self.boundary))
        return case


def variations(case: Case, series: Sequence[Measurement]) -> list[Variation]:
    """Where the measurements differ among themselves, each has its own; elsewhere the case's."""
    hertz = [data.frequency for data in series if data.frequency]
    by_frequency = bool(hertz) and not same_frequency(min(hertz), max(hertz))
    views = {data.source_angle for data in series if data.source_angle is not None}
    by_view = len(views) > 1 and case.scene.dimensions == 2
    anchor = _view_of(case, views) if by_view else 0.0
    boundaries = [
        data.case.scene.values().get("boundary") if data.case else None for data in series
    ]
    by_boundary = len(set(boundaries) - {None}) > 1 and "boundary" in case.scene.values()
    return [
        Variation(
            data.frequency if by_frequency else None,
            data.source_angle - anchor if by_view and data.source_angle is not None else 0.0,
            boundary if by_boundary else None,
        )
        for data, boundary in zip(series, boundaries, strict=True)
    ]


def _view_of(case: Case, views: set[float]) -> float:
    """The one that the case's source stands for, or else the source's own angle."""
    bearing = float(np.angle(case.source.place().values[0], deg=True))
    gaps = {view: abs((view - bearing + 180) % 360 - 180) for view in views}
    nearest = min(gaps, key=gaps.__getitem__)
    return nearest if gaps[nearest] < _SAME_VIEW else bearing


def differences(case: Case, data: Measurement) -> Iterator[str]:
    """Sentences on where the case departs from what is known of the measurement."""
    if data.frequency and case.frequency:
        if not same_frequency(case.frequency, data.frequency):
            yield (
                f"The case is at {spell_frequency(case.frequency)}, "
                f"but the measurement is at {spell_frequency(data.frequency)}."
            )
            # The lengths may still be right, and are judged at the right wavelength.
            case = at_frequency(case, data.frequency)
    elif data.frequency and data.case is None:
        yield (
            "The case has no unit, so its wavelength was not checked against the measurement's "
            f"{spell_frequency(data.frequency)}."
        )
    if data.case is not None:
        ours, theirs = _set_up(case), _set_up(data.case)
        if unlike := [key for key in theirs if not _alike(ours.get(key), theirs[key])]:
            yield f"The case differs from the nominal set-up in {listed(unlike, 'and')}."
    elif (view := data.source_angle) is not None and (own := _view_of(case, {view})) != view:
        yield f"The case's source is at {own % 360:.4g}°, but the measurement's is at {view:g}°."


def _set_up(case: Case) -> dict[str, Any]:
    """What decides the field at a given angle, with lengths in wavelengths."""
    case = scaled_case(case, 1 / case.wavelength)
    parts = [case.scene] if isinstance(case.scan, Backscatter) else [case.scene, case.source]
    values = {f"{p.section}.{key}": value for p in parts for key, value in p.to_dict().items()}
    return values | ({"scan.radius": case.scan.radius} if isinstance(case.scan, Arc) else {})


def _alike(ours: Any, theirs: Any) -> bool:
    a, b = np.asarray(ours), np.asarray(theirs)
    if a.shape == b.shape and a.dtype.kind == b.dtype.kind == "f":
        return bool(np.allclose(a, b, rtol=2 * SAME_FREQUENCY, atol=1e-6))
    return bool(ours == theirs)
