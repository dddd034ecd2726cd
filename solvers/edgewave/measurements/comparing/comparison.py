"""A measurement against theory: aligned curves and misfit figures."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple, Unpack, overload

import numpy as np

from edgewave.case.case import Case, check_is_case
from edgewave.case.fields import read_list
from edgewave.errors import InputError, shown
from edgewave.measurements import limits
from edgewave.measurements.calibration import CalibrationKeywords
from edgewave.measurements.comparing.matching import differences, variations
from edgewave.measurements.comparing.placing import place
from edgewave.measurements.comparing.prediction import predict
from edgewave.measurements.comparing.remarks import broadside_notes, convention_hint, general_notes
from edgewave.measurements.comparing.scaling import (
    Paired,
    Scale,
    relative_misfit,
    scale_of,
    sharing_a_gain,
    shown_scale,
)
from edgewave.measurements.measurement import Measurement, Quantity
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray
from edgewave.results.result import decibels

# The arrays of a comparison that have a value at each point.
CURVES = ("measured_db", "model_db", "residual_db", "measured_field", "model_field")
_AXIS_NAMES = {"deg": "angle_deg", "Hz": "frequency_hz"}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Comparison:
    """A measurement and a model at the measured points, and how far apart they are.

    Every array has the shape (points,).

    Attributes:
        data: The measurement, with the calibration that was used.
        case: As solved: among several measurements, at this one's frequency and view.
        quantity: What was compared.
        abscissa: Ascending, in `unit`: the scene's angles, distances along the line, or hertz.
        measured_field, model_field: On the solver's scale. Without phase, the first is real.
        measured_db, model_db: In `level_unit`, such as "dB", "dBsm" or "dB re peak".
        residual_db: `measured_db - model_db`. NaN under the noise floor, and where the model is
            zero, infinite or undefined.
        counted: The points that the figures come from.
        offset_db, offset_deg: What was added to the measured levels and phases.
        gain_fitted: Whether those came from the model, so that only the shape is compared.
        mean_db, rms_db, largest_db: Of the residual's absolute value.
        complex_misfit: ‖measured - model‖ / ‖measured‖, or None without phase.
        notes: Plain sentences: what was fitted or left out, and where case and data disagree.
    """

    case: Case
    data: Measurement
    method: str
    quantity: Quantity
    abscissa: FloatArray
    unit: str
    measured_field: ComplexArray
    model_field: ComplexArray
    measured_db: FloatArray
    model_db: FloatArray
    level_unit: str
    residual_db: FloatArray
    counted: BoolArray
    offset_db: float
    offset_deg: float
    gain_fitted: bool
    mean_db: float
    rms_db: float
    largest_db: float
    complex_misfit: float | None
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        points = f"{len(self.abscissa):,} points of {shown(self.data.name)}"
        return f"<Comparison of {points} with {self.method}: {Misfit.of([self]).words()}>"

    def plot(self) -> Any:
        """Both curves, above their residual, as a HoloViews layout.

        Examples:
            >>> data = ew.read_measurement(ew.synthetic_example())
            >>> curves, residual = ew.compare(data.case, data, subtract=True).plot()
        """
        return import_module("edgewave.plotting.comparisons").comparisons_figure([self])

    def to_xarray(self) -> Any:
        """The curves and `counted` as a Dataset, with the figures and the case as attributes.

        Examples:
            >>> data = ew.read_measurement(ew.synthetic_example())
            >>> ew.compare(data.case, data, subtract=True).to_xarray().residual_db.dims
            ('angle_deg',)
        """
        import xarray

        axis = _AXIS_NAMES.get(self.unit, "distance")
        variables = {name: (axis, getattr(self, name)) for name in (*CURVES, "counted")}
        about = {
            **Misfit.of([self])._asdict(),
            "level_unit": self.level_unit,
            "method": self.method,
            "case": json.dumps(self.case.to_dict()),
            "origin": self.data.origin,
            "credit": self.data.credit,
            "notes": " ".join(self.notes),
        }
        known = {name: value for name, value in about.items() if value is not None}
        return xarray.Dataset(variables, {axis: (axis, self.abscissa, {"units": self.unit})}, known)


class Misfit(NamedTuple):
    """The figures of a `Comparison`, over all the points of several."""

    mean_db: float
    rms_db: float
    largest_db: float
    complex_misfit: float | None

    def words(self) -> str:
        """The figures as a phrase."""
        mean, rms, largest, share = self
        levels = f"mean {mean:.2f} dB, RMS {rms:.2f} dB, largest {largest:.2f} dB"
        return levels if share is None else f"{levels}, complex misfit {100 * share:.1f} %"

    @classmethod
    def of(cls, comparisons: Sequence[Comparison]) -> "Misfit":
        """The figures over all the counted points of some comparisons."""
        gaps = np.abs(np.concatenate([each.residual_db[each.counted] for each in comparisons]))
        powers = [
            (each.complex_misfit**2, np.sum(np.abs(each.measured_field[each.counted]) ** 2))
            for each in comparisons
            if each.complex_misfit is not None
        ]
        squares, weights = np.reshape(powers, (-1, 2)).T
        return cls(
            float(gaps.mean()),
            float(np.sqrt(np.mean(gaps**2))),
            max(each.largest_db for each in comparisons),
            float(np.sqrt(np.average(squares, weights=weights))) if powers else None,
        )


@overload
def compare(
    case: Case,
    data: Measurement,
    *,
    method: str = ...,
    tolerance: float = ...,
    **calibration: Unpack[CalibrationKeywords],
) -> Comparison: ...
@overload
def compare(
    case: Case,
    data: Sequence[Measurement],
    *,
    method: str = ...,
    tolerance: float = ...,
    **calibration: Unpack[CalibrationKeywords],
) -> list[Comparison]: ...
def compare(
    case: Case,
    data: Measurement | Sequence[Measurement],
    *,
    method: str = "exact",
    tolerance: float = 1e-6,
    **calibration: Unpack[CalibrationKeywords],
) -> Comparison | list[Comparison]:
    """Solve a case at a measurement's own points, and say how far apart the two are.

    Further keywords change the measurement's `calibration`. A list of measurements gives a list;
    where they differ in frequency or view, each is solved at its own.

    Examples:
        >>> data = ew.read_measurement(ew.synthetic_example())
        >>> wider = data.case.replace({"scene.width": 96.0})
        >>> ew.compare(wider, data, subtract=True, angle_offset=1.5).complex_misfit < 0.1
        True
    """
    check_is_case(case)
    series = read_series(data, calibration)
    cases = [variation.of(case) for variation in variations(case, series)]
    comparisons = compare_each(cases, series, method, tolerance)
    return comparisons[0] if isinstance(data, Measurement) else comparisons


def read_series(data: object, calibration: Any) -> list[Measurement]:
    """A user's measurement, or list of them, as a list with the calibration's keywords applied."""
    if isinstance(data, list | tuple):
        read_list("data", data, "measurements", 1, limits.MOST_MEASUREMENTS)
    series: list[Any] = list(data) if isinstance(data, list | tuple) else [data]
    for each in series:
        if not isinstance(each, Measurement):
            raise InputError(f"{shown(each)} is not a Measurement; get one from read_measurement")
    series = [each.with_calibration(**calibration) for each in series]
    if calibration.get("empty") and not all(each.calibration.uses_empty for each in series):
        raise InputError("empty is given but not used; add subtract=True or normalize='empty'")
    return series


def compare_each(
    cases: Sequence[Case], series: Sequence[Measurement], method: str, tolerance: float
) -> list[Comparison]:
    """Each measurement against its own case. The views of one file share a gain."""
    pairs = []
    for case, data in zip(cases, series, strict=True):
        swept = data.axis == "frequency"
        most = limits.MOST_COMPARED_FREQUENCIES if swept else limits.MOST_COMPARED_PLACES
        placed = place(case, data, most)
        pairs.append(Paired(case, placed, predict(case, placed, method, tolerance)))
        _check_has_points(pairs[-1], method)
    scales: dict[int, Scale] = {}
    for group in sharing_a_gain(series):
        scales |= dict.fromkeys(group, scale_of([pairs[i] for i in group]))
    return [_comparison(paired, scales[i], method) for i, paired in enumerate(pairs)]


def _check_has_points(paired: Paired, method: str) -> None:
    placed = paired.placed
    name, floor = shown(placed.data.name), placed.data.calibration.floor_db
    if not (placed.above_floor & placed.sampled).any():
        if floor is None:
            raise InputError(f"nothing is left of {name} once the empty room is subtracted")
        raise InputError(f"floor_db = {floor:g} lies above every level of {name}; lower it")
    if not (paired.usable & placed.sampled).any():
        raise InputError(
            f"the {method} field is zero or undefined at every point of {name}, as it is inside "
            "a body; check the scene and the scan"
        )


def _comparison(paired: Paired, scale: Scale, method: str) -> Comparison:
    case, placed, model = paired.case, paired.placed, paired.model.field
    measured = paired.measured * (scale.factor if placed.has_phase else abs(scale.factor))
    shift, level_unit = shown_scale(paired, scale)
    counted = paired.usable & placed.sampled
    with np.errstate(invalid="ignore"):
        residual = np.where(paired.usable, decibels(measured) - decibels(model), np.nan)
        measured_db, model_db = decibels(measured) + shift, decibels(model) + shift
    gaps = np.abs(residual[counted])
    notes = [
        *differences(case, placed.data),
        scale.note,
        *placed.notes,
        *general_notes(paired, method),
    ]
    complex_misfit = None
    if placed.has_phase:
        # A model of exactly zero has no level, but is a complex number like any other.
        defined = np.isfinite(model) & placed.above_floor & placed.sampled
        complex_misfit = relative_misfit(measured[defined], model[defined])
        notes[:0] = convention_hint(placed.data, measured[defined], model[defined])
    if placed.quantity == "rcs" and placed.unit == "deg":
        notes.extend(broadside_notes(case, placed.data, placed.abscissa[counted], gaps))
    return Comparison(
        case=case,
        data=placed.data,
        method=method,
        quantity=placed.quantity,
        abscissa=placed.abscissa,
        unit=placed.unit,
        measured_field=measured,
        model_field=model,
        measured_db=measured_db,
        model_db=model_db,
        level_unit=level_unit,
        residual_db=residual,
        counted=counted,
        offset_db=float(decibels(np.array(scale.factor))),
        offset_deg=float(np.angle(scale.factor, deg=True)),
        gain_fitted=scale.fitted,
        mean_db=float(gaps.mean()),
        rms_db=float(np.sqrt(np.mean(gaps**2))),
        largest_db=float(np.nanmax(np.abs(residual))),
        complex_misfit=complex_misfit,
        notes=(*notes, *paired.model.notes),
    )
