"""Where in the scene each measured point lies, and which of the points are compared."""

import math
from dataclasses import dataclass

import numpy as np

from edgewave.case.case import METRES, Case, speed_of
from edgewave.case.fields import Pair
from edgewave.case.scans import Line
from edgewave.errors import InputError, shown
from edgewave.measurements.comparing.corrections import corrected
from edgewave.measurements.comparing.matching import compared_quantity
from edgewave.measurements.measurement import Measurement, Quantity
from edgewave.measurements.units import WAVELENGTHS, spell
from edgewave.numerics.arrays import (
    BoolArray,
    ComplexArray,
    FloatArray,
    IntArray,
    block_extremes,
    even_points,
)
from edgewave.results.result import decibels

_SLACK = 1e-9  # for the rounding of angles that were in radians, and the like


@dataclass(frozen=True, eq=False, kw_only=True)
class Placed:
    """The points of a measurement that a case can stand for, in ascending order.

    Attributes:
        abscissa: In `unit`: angles within the scan's range, distances along its line, or hertz.
        places: On the scan's axis, for the solver; just one for a frequency sweep. Angles are not
            turned into range: on a half-plane, 0° and 360° are different faces.
        offset: The angle or position offset that `places` include.
        sampled: The points that stand evenly for all. The rest are peaks and nulls, for drawing.
    """

    data: Measurement
    quantity: Quantity
    abscissa: FloatArray
    unit: str
    places: FloatArray
    offset: float
    field: ComplexArray
    above_floor: BoolArray
    sampled: BoolArray
    notes: tuple[str, ...]

    @property
    def has_phase(self) -> bool:
        """Whether the field is complex."""
        return bool(np.iscomplexobj(self.field))


def place(case: Case, data: Measurement, most: int, *, extremes: bool = True) -> Placed:
    """The measurement's points on the case's scan, sampled evenly if there are over `most`.

    With `extremes`, a sample also keeps the peaks and nulls.
    """
    quantity = compared_quantity(case, data)
    field, above_floor, notes = corrected(data)
    settings, scanned = data.calibration, case.scan.abscissa()
    ends: Pair | None = float(scanned.min()), float(scanned.max())
    if data.axis == "frequency":
        places, offset = _receiver(case, data)
        along, unit, ends = data.abscissa, "Hz", None
    elif data.axis == "angle":
        offset, unit = settings.angle_offset, "deg"
        along = places = _angles(data, data.abscissa)
    else:
        along, offset = _distances(case, data, notes)
        places, unit = along, case.unit or WAVELENGTHS
    ranges = {"the case's scan": ends, "the chosen range": settings.within}
    rows = _rows_within(data, along, unit, ranges, notes)
    abscissa = _into(along[rows], ends, unit) if ends else along[rows]
    order = np.argsort(abscissa, kind="stable")
    kept, sampled = thinned(decibels(field[rows[order]]), most, extremes=extremes)
    if len(kept) < len(rows):
        notes.append(
            f"The figures come from an even sample of {int(sampled.sum()):,} of the "
            f"{len(rows):,} points"
            + (", and the curves keep the peaks and nulls." * extremes or ".")
        )
    rows = rows[order[kept]]
    return Placed(
        data=data,
        quantity=quantity,
        abscissa=abscissa[order[kept]],
        unit=unit,
        places=places if data.axis == "frequency" else places[rows],
        offset=offset,
        field=field[rows],
        above_floor=above_floor[rows],
        sampled=sampled,
        notes=tuple(notes),
    )


def thinned(levels: FloatArray, most: int, *, extremes: bool = True) -> tuple[IntArray, BoolArray]:
    """At most `most` indices, and which of them are the evenly spaced ones."""
    if len(levels) <= most:
        return np.arange(len(levels)), np.ones(len(levels), bool)
    even = even_points(len(levels), most // 2 if extremes else most)
    if not extremes:
        return even, np.ones(len(even), bool)
    size = math.ceil(len(levels) / (most // 4))
    kept = np.union1d(even, block_extremes(levels, size))
    return kept, np.isin(kept, even)


def _angles(data: Measurement, angles: FloatArray) -> FloatArray:
    settings = data.calibration
    return (-angles if settings.clockwise else angles) + settings.angle_offset


def _receiver(case: Case, data: Measurement) -> tuple[FloatArray, float]:
    if case.unit is None:
        raise InputError(
            f"{shown(data.name)} is a frequency sweep, so the case's lengths need a unit, "
            "such as mm"
        )
    at, scanned = data.calibration.at, case.scan.abscissa()
    if at is None and len(scanned) > 1:
        what = {"angle": "angle", "distance": "distance along the line", "index": "index"}
        raise InputError(
            f"{shown(data.name)} is a frequency sweep, and does not say where the receiver stood; "
            f"give its {what[case.scan.axis]} as 'at' ('Receiver at' in the Lab tab)"
        )
    places = scanned if at is None else np.array([at])
    if case.scan.axis == "angle":
        return _angles(data, places), data.calibration.angle_offset
    if case.scan.axis == "distance":
        offset = data.calibration.position_offset or 0.0
        return places + offset, offset
    if places[0] not in scanned:
        raise InputError(f"at = {places[0]:g} is not a point's index; use 0 to {len(scanned) - 1}")
    return places, 0.0


def _distances(case: Case, data: Measurement, notes: list[str]) -> tuple[FloatArray, float]:
    """The points' distances along the scan's line in the case's unit, and the offset in them."""
    assert isinstance(case.scan, Line)
    positions = data.abscissa * length_factor(case, data)
    if (offset := data.calibration.position_offset) is not None:
        return positions + offset, offset
    start, stop = complex(*case.scan.start), complex(*case.scan.stop)
    letter = "x" if start.imag == stop.imag else "y" if start.real == stop.real else None
    first, last = (start.real, stop.real) if letter == "x" else (start.imag, stop.imag)

    def points_on_line(distances: FloatArray) -> int:
        return int(np.isfinite(_into(distances, (0, abs(stop - start)), "m")).sum())

    reading, offset = "the distance from the line's start", 0.0
    if letter and points_on_line(positions - min(first, last)) > points_on_line(positions):
        if last < first:
            raise InputError(
                f"the positions of {shown(data.name)} look like {letter}, which falls along the "
                "scan's line; swap scan.start and scan.stop, or give a position offset"
            )
        reading, offset = letter, -first
    notes.append(f"The file's position was taken as {reading}; a position offset changes that.")
    return positions + offset, offset


def length_factor(case: Case, data: Measurement) -> float:
    """The factor that turns the measurement's positions into the case's unit."""
    if data.unit == WAVELENGTHS:
        return case.wavelength
    if case.unit:
        return 1 / METRES[case.unit]
    if data.frequency:
        return case.wavelength * data.frequency / speed_of(case)
    raise InputError(
        f"{shown(data.name)} has positions in a real unit, so the case's lengths need one too, "
        "such as mm"
    )


def _into(values: FloatArray, ends: Pair, unit: str) -> FloatArray:
    """Values within a range, angles by whole turns if need be. Those that lie outside are NaN."""
    low, high = ends
    slack = _SLACK * max(abs(low), abs(high), unit == "deg")
    inside = (values >= low - slack) & (values <= high + slack)
    if unit != "deg":
        return np.where(inside, values, np.nan)
    turned = np.where(inside, values, values - 360 * np.floor((values - low + slack) / 360))
    return np.where(turned <= high + slack, turned, np.nan)


def _rows_within(
    data: Measurement,
    along: FloatArray,
    unit: str,
    ranges: dict[str, Pair | None],
    notes: list[str],
) -> IntArray:
    kept = np.ones(len(along), bool)
    for title, ends in ranges.items():
        if ends is None:
            continue
        outside = kept & np.isnan(_into(along, ends, unit))
        kept &= ~outside
        where = f"{title}, {spell(ends[0], unit)} to {spell(ends[1], unit)}"
        if not kept.any():
            raise InputError(
                f"{shown(data.name)} covers {spell(along.min(), unit)} to "
                f"{spell(along.max(), unit)} and has no point to compare in {where}; widen it"
            )
        if outside.any():
            notes.append(f"Left out {share(outside)}, outside {where}.")
    return np.flatnonzero(kept)


def share(which: BoolArray) -> str:
    """A phrase such as "3 of 49 points", for the true ones."""
    return f"{int(which.sum()):,} of {len(which):,} points"
