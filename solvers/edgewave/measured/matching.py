"""Whether a case can stand for a measurement, and the case that observes where it did."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from edgewave.arrays import FloatArray, direction
from edgewave.measured.measurement import Measurement, Quantity
from edgewave.measured.options import SAME_FREQUENCY, spell_frequency
from edgewave.model.case import Case, scaled_case
from edgewave.model.errors import InputError, listed, shown
from edgewave.model.limits import MOST_POINTS
from edgewave.model.scans import Arc, Backscatter, FarField, Points, Scan
from edgewave.model.sources import PlaneWave

_SLACK = 1e-9  # degrees, for the rounding of angles that were in radians


def compared_quantity(case: Case, data: Measurement) -> Quantity:
    """What the levels are taken to be. Refuses a case that cannot give it."""
    if case.scene.dimensions == 3:
        raise InputError("a measurement can be compared with 2-D scenes only, not with the sector")
    far = isinstance(case.scan, FarField)
    kinds = ["arc", "far-field", "backscatter"]
    if data.scan_kind:
        kinds = [data.scan_kind]
    elif data.quantity == "rcs":
        kinds = ["far-field", "backscatter"]
    elif data.quantity == "total":
        kinds = ["arc"]  # F is the scattered field alone
    if case.scan.kind not in kinds:
        holds = {"rcs": "a radar cross section", None: "a curve"}.get(
            data.quantity, f"the {data.quantity} field"
        )
        raise InputError(
            f"scan.kind = {case.scan.kind!r} does not fit {shown(data.name)}, which holds {holds} "
            f"against angle; use {listed(map(repr, kinds))}"
        )
    if data.quantity == "rcs" and not isinstance(case.source, PlaneWave):
        raise InputError(
            f"source.kind = {case.source.kind!r} does not fit the radar cross section in "
            f"{shown(data.name)}; use 'plane'"
        )
    return data.quantity or ("scattered" if far else "total")


def turned_into(angles: FloatArray, low: float, high: float) -> FloatArray:
    """Each angle, by whole turns if need be, within low to high; NaN where that cannot be."""
    inside = (angles >= low - _SLACK) & (angles <= high + _SLACK)
    turned = np.where(inside, angles, angles - 360 * np.floor((angles - low + _SLACK) / 360))
    return np.where(turned <= high + _SLACK, turned, np.nan)


def observing_at(case: Case, angles: FloatArray) -> Case:
    if len(angles) > MOST_POINTS:
        raise InputError(
            f"the measurement has {len(angles):,} angles, past the limit of {MOST_POINTS:,}; "
            "compare a part of it at a time, with within"
        )
    scan: Scan
    if isinstance(case.scan, Arc):
        points = case.scan.radius * direction(angles)
        scan = Points(tuple(zip(points.real.tolist(), points.imag.tolist(), strict=True)))
    else:
        kind = Backscatter if isinstance(case.scan, Backscatter) else FarField
        scan = kind(angles=tuple(angles.tolist()))
    return replace(case, scan=scan)


def differences(case: Case, data: Measurement) -> Iterator[str]:
    """Sentences on where the case departs from what is known of the measurement."""
    if data.frequency and case.frequency:
        if abs(case.frequency - data.frequency) > SAME_FREQUENCY * data.frequency:
            yield (
                f"The case is at {spell_frequency(case.frequency)}, "
                f"but the measurement is at {spell_frequency(data.frequency)}."
            )
            # The lengths may still be right, and are judged at the right wavelength.
            case = replace(case, wavelength=case.wavelength * case.frequency / data.frequency)
    elif data.frequency and data.case is None:
        yield (
            "The case has no unit, so its wavelength was not checked against the measurement's "
            f"{spell_frequency(data.frequency)}."
        )
    if data.case is not None:
        ours, theirs = _set_up(case), _set_up(data.case)
        if unlike := [key for key in theirs if not _alike(ours.get(key), theirs[key])]:
            yield f"The case differs from the measurement's set-up in {listed(unlike, 'and')}."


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
