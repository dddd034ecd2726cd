"""Bringing a measurement's levels onto the scale of the solver's field."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from edgewave.arrays import ComplexArray, FloatArray
from edgewave.measured.limits import LARGEST_LEVEL_DB
from edgewave.measured.measurement import Measurement
from edgewave.model.errors import InputError, shown
from edgewave.model.fields import Number
from edgewave.result import decibels

Offset = float | Literal["fit"] | None

_OFFSET = Number("Offset", "In dB", (-60, 60), low=-LARGEST_LEVEL_DB, high=LARGEST_LEVEL_DB)


@dataclass(frozen=True)
class Calibration:
    """A level goes to level + offset_db - conversion_db, and a phase to phase + turn_deg."""

    offset_db: float
    conversion_db: float
    turn_deg: float
    note: str


def read_offset(offset: Offset, data: Measurement) -> float | None:
    """The offset in dB, or None for one to be fitted."""
    if offset is None:
        return 0.0 if data.calibrated else None
    if isinstance(offset, str):
        if offset != "fit":
            raise InputError(f"offset_db = {shown(offset)} is unknown; use a number or 'fit'")
        return None
    return _OFFSET.read("offset_db", offset)


def rcs_conversion_db(height: float) -> float:
    """From 20·log10|F| to dBsm, for a body `height` metres long: σ = (4/π)·h²·|F|²."""
    return 10 * math.log10(4 / math.pi * height**2)


def calibrate(
    data: Measurement,
    offset_db: float | None,
    level_db: FloatArray,
    phase_deg: FloatArray | None,
    model: ComplexArray,
) -> Calibration:
    """`model` is finite and not zero, and is at the same points as the levels and phases."""
    conversion = rcs_conversion_db(data.height) if data.height else 0.0
    if offset_db is not None:
        shift = f"the given {offset_db:+g} dB was added to the levels"
        note = f"Nothing was fitted: {shift}." if offset_db else "Nothing was fitted."
        if data.quantity == "rcs" and not data.height:
            note += " With the body's height unknown, that is the whole step from dBsm to |F|."
        return Calibration(offset_db, conversion, 0.0, note)
    # The median gives the least mean difference, and a few deep nulls cannot drag it.
    fitted = float(np.median(decibels(model) - (level_db - conversion)))
    turn, what = 0.0, f"A level offset of {fitted:+.2f} dB was"
    if phase_deg is not None:
        field = phasor(level_db - level_db.max(), phase_deg)
        turn = float(np.angle(np.vdot(field, model), deg=True))
        what = f"A level offset of {fitted:+.2f} dB and a phase offset of {turn:+.1f}° were"
    return Calibration(fitted, conversion, turn, f"{what} fitted, so only the shape is compared.")


def phasor(level_db: FloatArray, phase_deg: FloatArray) -> ComplexArray:
    return np.asarray(10 ** (level_db / 20) * np.exp(1j * np.radians(phase_deg)))
