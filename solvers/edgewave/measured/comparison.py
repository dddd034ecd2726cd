"""A measurement against theory: aligned curves and misfit figures."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from edgewave.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from edgewave.measured.calibration import Offset, calibrate, phasor, read_offset
from edgewave.measured.matching import compared_quantity, differences, observing_at, turned_into
from edgewave.measured.measurement import Measurement, Quantity
from edgewave.model.case import Case, check_is_case
from edgewave.model.errors import InputError, shown
from edgewave.model.fields import read_list, read_number
from edgewave.model.scans import Backscatter
from edgewave.model.scenes.strip import Strip
from edgewave.result import decibels
from edgewave.solve import solve


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """Curves at the measured angles, on the scale of the solver's own field.

    Attributes:
        quantity: What was compared: "total" is a result's `field`, "scattered" its `scattered`,
            and "rcs" its far field F.
        abscissa: Angles of the scene, ascending, within the range of the case's scan.
        measured_field: Complex; or real, the magnitude alone, for a measurement without phase.
        residual_db: `measured_db - model_db`. NaN where the model is zero, infinite or undefined;
            the figures in dB leave those points out.
        offset_db: What was added to the measured levels, whether given or fitted.
        rcs_offset_db: For a radar cross section, what to add to both curves to get dBsm.
        mean_db, rms_db, largest_db: Of the residual's absolute value.
        complex_misfit: ‖measured - model‖ / ‖measured‖, or None without phase.
        notes: Plain sentences: what was fitted or left out, and where case and data disagree.
    """

    method: str
    quantity: Quantity
    abscissa: FloatArray
    measured_field: ComplexArray
    measured_db: FloatArray
    model_db: FloatArray
    residual_db: FloatArray
    offset_db: float
    rcs_offset_db: float | None
    mean_db: float
    rms_db: float
    largest_db: float
    complex_misfit: float | None
    notes: tuple[str, ...]


def compare(
    case: Case,
    data: Measurement,
    *,
    method: str = "exact",
    tolerance: float = 1e-6,
    offset_db: Offset = None,
    within: tuple[float, float] | None = None,
) -> Comparison:
    """Solve a case at a measurement's own angles, and say how far apart the two are.

    Args:
        offset_db: A number to add to the measured levels, or "fit" to fit it, and with it the
            phase's reference. The default is 0 for calibrated data and "fit" for any other.
        within: The lowest and highest angle of the scene to compare. Points outside the range of
            the case's scan are always left out.
    """
    check_is_case(case)
    if not isinstance(data, Measurement):
        raise InputError(f"{shown(data)} is not a Measurement; get one from read_measurement")
    offset = read_offset(offset_db, data)
    quantity = compared_quantity(case, data)
    rows, abscissa, range_notes = _overlap(case, data, within)

    # At the angles as measured: on a half-plane, 0° and 360° are different faces.
    angles, repeat = np.unique(data.scan_angles[rows], return_inverse=True)
    result = solve(observing_at(case, angles), method, tolerance=tolerance)
    model = (result.scattered if quantity == "scattered" else result.field)[repeat]
    model_db = decibels(model)
    usable = np.isfinite(model_db)
    if not usable.any():
        raise InputError(
            f"the {method} field is zero or undefined at every angle of {shown(data.name)}, as it "
            "is inside a body; check the scene and the scan"
        )

    level = data.level_db[rows]
    phase = None if data.phase_deg is None else data.phase_deg[rows]
    usable_phase = None if phase is None else phase[usable]
    calibration = calibrate(data, offset, level[usable], usable_phase, model[usable])
    measured_db = level + calibration.offset_db - calibration.conversion_db
    measured, complex_misfit = 10 ** (measured_db / 20), None
    if phase is not None:
        measured = phasor(measured_db, phase + calibration.turn_deg)
        complex_misfit = _complex_misfit(measured, model)
    residual = np.where(usable, measured_db - model_db, np.nan)
    gaps = np.abs(residual[usable])

    notes = [*differences(case, data), calibration.note, *range_notes]
    if data.quantity is None:
        notes.append(f"The file does not say what it holds; it was taken as the {quantity} field.")
    rcs_offset = None
    if quantity == "rcs":
        # Without a height, the offset is all that links the two scales.
        rcs_offset = calibration.conversion_db if data.height else -calibration.offset_db
        notes.extend(_broadside_notes(case, abscissa[usable], gaps))
    return Comparison(
        method=method,
        quantity=quantity,
        abscissa=abscissa,
        measured_field=measured,
        measured_db=measured_db,
        model_db=model_db,
        residual_db=residual,
        offset_db=calibration.offset_db,
        rcs_offset_db=rcs_offset,
        mean_db=float(gaps.mean()),
        rms_db=float(np.sqrt(np.mean(gaps**2))),
        largest_db=float(gaps.max()),
        complex_misfit=complex_misfit,
        notes=(*notes, *_left_out_notes(model_db, method), *result.notes),
    )


def _overlap(
    case: Case, data: Measurement, within: tuple[float, float] | None
) -> tuple[IntArray, FloatArray, list[str]]:
    """The rows to compare, their angles in the scan's range, and notes on the other rows."""
    scanned = case.scan.abscissa()
    ranges = {"the case's scan": (float(scanned.min()), float(scanned.max()))}
    if within is not None:
        ends = read_list("within", within, "angles, the lowest and the highest", 2, 2)
        low, high = (read_number("within", end) for end in ends)
        if low > high:
            raise InputError(
                f"within = {shown(within)} runs backwards; give the lowest angle first"
            )
        ranges["the chosen range"] = low, high
    kept, notes = np.ones(len(data.scan_angles), bool), []
    for title, (low, high) in ranges.items():
        outside = kept & np.isnan(turned_into(data.scan_angles, low, high))
        kept &= ~outside
        where = f"{title}, {low:g}° to {high:g}°"
        if not kept.any():
            raise InputError(
                f"{shown(data.name)} covers {data.scan_angles.min():g}° to "
                f"{data.scan_angles.max():g}° and has no point to compare in {where}; widen it"
            )
        if outside.any():
            notes.append(f"Left out {_share(outside)}, outside {where}.")
    angles = turned_into(data.scan_angles[kept], *ranges["the case's scan"])
    order = np.argsort(angles, kind="stable")
    return np.flatnonzero(kept)[order], angles[order], notes


def _share(which: BoolArray) -> str:
    return f"{int(which.sum()):,} of {len(which):,} points"


def _complex_misfit(measured: ComplexArray, model: ComplexArray) -> float:
    finite = np.isfinite(model)
    return float(np.linalg.norm((measured - model)[finite]) / np.linalg.norm(measured[finite]))


def _left_out_notes(model_db: FloatArray, method: str) -> Iterator[str]:
    for which, reason in (
        (np.isnan(model_db), "inside the body or at the source"),
        (np.isneginf(model_db), f"where the {method} field is zero"),
        (np.isposinf(model_db), f"where the {method} field diverges"),
    ):
        if which.any():
            yield f"The figures in dB leave out {_share(which)}, {reason}."


def _broadside_notes(case: Case, angles: FloatArray, gaps: FloatArray) -> Iterator[str]:
    """A 2-D model stands for a plate of finite height only near broadside."""
    near = np.abs(angles % 180 - 90) <= 45
    if isinstance(case.scene, Strip) and isinstance(case.scan, Backscatter) and near.any():
        note = f"Up to 45° from broadside, the mean difference is {gaps[near].mean():.2f} dB."
        if not near.all():
            note += (
                f" Beyond, it is {gaps[~near].mean():.2f} dB: "
                "a 2-D model lacks a plate's top and bottom edges."
            )
        yield note
