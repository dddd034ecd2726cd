"""The part of a calibration that needs no case: time convention, gate and empty room."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.calibration import Calibration
from edgewave.measurements.comparing import gating
from edgewave.measurements.measurement import Measurement, Sweeps
from edgewave.measurements.units import same_frequency, spell, spell_frequency
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray
from edgewave.results.result import decibels

# In radians between neighbours. Past this, a line between two points no longer follows the field.
_STEEPEST_PHASE = 1.0


class Corrected(NamedTuple):
    """A measurement's values after its corrections: complex, or without phase magnitudes."""

    field: ComplexArray
    above_floor: BoolArray
    notes: list[str]


def corrected(data: Measurement) -> Corrected:
    """The measurement's values, conjugated, gated and freed of the empty room as it asks."""
    settings = data.calibration
    field, notes = _values(data, settings), list(_notes(data))
    empty = _empty_room(data, notes) if settings.uses_empty else np.ones(1)
    if settings.subtract:
        if not (np.iscomplexobj(field) and np.iscomplexobj(empty)):
            raise InputError(
                f"subtracting the empty room needs the phase of both it and {shown(data.name)}; "
                "normalize to it instead"
            )
        field = field - empty
    floor = -np.inf if settings.floor_db is None else settings.floor_db
    above_floor = decibels(field) > floor
    if settings.normalize == "empty":
        if np.iscomplexobj(field) and not np.iscomplexobj(empty):
            notes.append("The empty room has no phase, so only levels are compared.")
        both = np.iscomplexobj(field) and np.iscomplexobj(empty)
        field = field / empty if both else np.abs(field / empty)
    return Corrected(np.abs(field) if settings.ignore_phase else field, above_floor, notes)


def sweeps_of(data: Measurement) -> Sweeps | None:
    """The frequency sweeps that a time gate would work on, or None if there are none."""
    if data.axis == "frequency" and data.phase_deg is not None:
        return Sweeps(data.abscissa, data.values[None])
    return data.sweeps


def _values(data: Measurement, settings: Calibration) -> ComplexArray:
    if settings.gate is None:
        return data.values.conj() if settings.conjugate else data.values
    if (sweeps := sweeps_of(data)) is None:
        raise InputError(
            f"a time gate needs frequency sweeps with phase, unlike {shown(data.name)}"
        )
    frequencies, field = sweeps
    field = field.conj() if settings.conjugate else field
    if data.sample_rate:
        field = gating.windowed(frequencies, field, settings.gate, data.sample_rate)
    else:
        field = gating.gated(frequencies, field, settings.gate)
    if data.axis == "frequency":
        return np.asarray(field[0])
    return field[:, np.abs(frequencies - (data.frequency or 0)).argmin()]


def _notes(data: Measurement) -> Iterator[str]:
    settings = data.calibration
    if settings.conjugate:
        yield "The file's time was taken as exp(-iωt), so its phases were reversed."
    if settings.gate and data.sample_rate:
        start, stop = settings.gate
        yield (
            f"Gated from {1e3 * start:.4g} to {1e3 * stop:.4g} ms, which resolves nothing below "
            f"{spell_frequency(1 / (stop - start))}."
        )
    elif settings.gate:
        start, stop = (time * 1e9 for time in settings.gate)
        yield (
            f"Gated from {start:.4g} to {stop:.4g} ns. The outer {100 * gating.EDGE:g} % of the "
            "sweep at each end is the least certain."
        )
    if settings.subtract:
        yield "The empty room was subtracted."
    if settings.normalize == "empty":
        yield "Normalized to the empty room."
    if settings.empty and not settings.uses_empty:
        yield "The empty room was not used: subtract it, or normalize to it."


def _empty_room(data: Measurement, notes: list[str]) -> ComplexArray:
    """The empty room's values at the measurement's own points."""
    if (empty := data.calibration.empty) is None:
        raise InputError(
            f"{shown(data.name)} has no empty room to calibrate with; give it as empty"
        )
    values, wanted = _values(empty, data.calibration), data.abscissa
    if empty.axis == "frequency" and data.axis != "frequency" and data.frequency:
        wanted = np.array([data.frequency])
        notes.append("The empty room is one sweep, and was taken as the same at every point.")
    elif empty.unit != data.unit:
        raise InputError(
            f"the empty room {shown(empty.name)} runs over {empty.axis} in {empty.unit}, "
            f"but {shown(data.name)} over {data.axis} in {data.unit}"
        )
    elif empty.frequency and data.frequency and not same_frequency(empty.frequency, data.frequency):
        raise InputError(
            f"the empty room is at {spell_frequency(empty.frequency)}, but "
            f"{shown(data.name)} is at {spell_frequency(data.frequency)}; read both at one"
        )
    if np.array_equal(empty.abscissa, wanted):
        return values
    return _interpolated(empty, values, wanted, notes)


def _interpolated(
    empty: Measurement, values: ComplexArray, wanted: FloatArray, notes: list[str]
) -> ComplexArray:
    known, first = np.unique(empty.abscissa, return_index=True)
    values, slack = values[first], 1e-9 * np.abs(known).max()
    if empty.axis == "angle":
        outside = (wanted < known[0] - slack) | (wanted > known[-1] + slack)
        wanted = np.where(outside, (wanted - known[0] + slack) % 360 + known[0] - slack, wanted)
    if wanted.min() < known[0] - slack or wanted.max() > known[-1] + slack:
        raise InputError(
            f"the empty room {shown(empty.name)} covers only {spell(known[0], empty.unit)} to "
            f"{spell(known[-1], empty.unit)}, which is less than the measurement"
        )
    index = np.interp(wanted, known, np.arange(len(known)))
    between = np.abs(index - index.round()) > 1e-3
    if not between.any():
        return np.asarray(values[index.round().astype(int)])
    phases = np.unwrap(np.angle(values))
    if (np.abs(np.diff(phases))[index[between].astype(int)] > _STEEPEST_PHASE).any():
        raise InputError(
            f"the empty room {shown(empty.name)} was taken at other points, too far apart to "
            "follow its phase; measure it at the same points"
        )
    notes.append("The empty room was taken at other points, and was interpolated.")
    magnitude = np.asarray(np.interp(wanted, known, np.abs(values)))
    if not np.iscomplexobj(values):
        return magnitude
    return np.asarray(magnitude * np.exp(1j * np.interp(wanted, known, phases)))
