"""Bringing a measurement onto the solver's scale, and both curves onto the one that is shown."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from edgewave.case.case import METRES, Case, speed_of
from edgewave.errors import InputError, shown
from edgewave.measurements.calibration import Gain
from edgewave.measurements.comparing.cross_sections import echo_width_db, rcs_conversion_db
from edgewave.measurements.comparing.placing import Placed
from edgewave.measurements.comparing.prediction import Prediction
from edgewave.measurements.measurement import Measurement
from edgewave.measurements.units import spell
from edgewave.numerics.arrays import BoolArray, ComplexArray, FloatArray
from edgewave.results.result import dbsm_of_pattern, decibels

_LEVEL_UNITS = {"rcs": "dBsm", "echo-width": "dB re 1 m", "echo-width-per-wavelength": "dB re λ"}


@dataclass(frozen=True, eq=False)
class Paired:
    """A measurement beside the model, before any gain."""

    case: Case
    placed: Placed
    model: Prediction

    @cached_property
    def conversion_db(self) -> Any:
        """The dB to add to 20·log10|F| for the file's own unit, such as dBsm."""
        case, data, quantity = self.case, self.placed.data, self.placed.quantity
        if quantity == "rcs" and (step := dbsm_step(case, data)) is not None:
            return step
        if quantity == "echo-width-per-wavelength":
            return echo_width_db(1.0)
        if quantity != "echo-width":
            return 0.0
        hertz = self.placed.abscissa if data.axis == "frequency" else data.frequency
        if case.unit and data.axis != "frequency":
            return echo_width_db(case.wavelength * METRES[case.unit])
        if hertz is None:
            raise InputError(
                f"{shown(data.name)} is an echo width in metres, so the case's lengths need a unit"
            )
        return echo_width_db(speed_of(case) / hertz)

    @cached_property
    def measured(self) -> ComplexArray:
        """The measured field in the solver's unit, before any gain."""
        field = self.placed.field * 10 ** (-self.conversion_db / 20)
        if self.placed.data.calibration.normalize == "empty":
            field = field * (self.model.free if self.placed.has_phase else np.abs(self.model.free))
        return np.asarray(field)

    @cached_property
    def usable(self) -> BoolArray:
        """Which points count: above the noise floor, and with a finite level in the model."""
        return np.asarray(np.isfinite(decibels(self.model.field)) & self.placed.above_floor)


class Scale(NamedTuple):
    """The factor that brings a measurement onto the solver's scale, and a note on it."""

    factor: complex
    fitted: bool
    note: str


def dbsm_step(case: Case, data: Measurement) -> float | None:
    """The dB from 20·log10|F| to dBsm, or None for a 2-D body whose height is unknown."""
    if case.scene.dimensions == 3:
        return dbsm_of_pattern(case)
    return rcs_conversion_db(data.calibration.height) if data.calibration.height else None


def gain_of(data: Measurement, case: Case | None = None) -> Gain:
    """The gain that is fitted to a measurement: the one asked for, or else by what is known."""
    settings = data.calibration
    known = data.absolute or settings.normalize is not None or settings.offset_db is not None
    known = known or data.quantity in ("echo-width", "echo-width-per-wavelength")
    has_height = settings.height is not None or (case is not None and case.scene.dimensions == 3)
    known = known or (data.quantity == "rcs" and has_height)
    return settings.gain or ("fixed" if known else "level")


def sharing_a_gain(series: Sequence[Measurement]) -> list[list[int]]:
    """The indices of the measurements that share each gain: one file's views at a frequency."""
    groups: dict[Hashable, list[int]] = {}
    for index, data in enumerate(series):
        others = tuple(item for item in data.chosen.items() if item[0] != "view")
        shares = "view" in data.chosen and not data.calibration.matches_one_point
        key = (data.name, others, data.calibration) if shares else index
        groups.setdefault(key, []).append(index)
    return list(groups.values())


def best_gain(measured: ComplexArray, model: ComplexArray) -> complex:
    """The complex g for which ‖measured - g·model‖ is least."""
    return complex(np.vdot(model, measured) / (np.vdot(model, model).real or 1.0))


def relative_misfit(measured: ComplexArray, model: ComplexArray) -> float:
    """The norm of the difference, over that of the measurement."""
    return float(np.linalg.norm(measured - model) / np.linalg.norm(measured))


def scale_of(group: Sequence[Paired]) -> Scale:
    """The scale of some measurements that share a gain."""
    first, gain = group[0].placed, gain_of(group[0].placed.data, group[0].case)
    settings = first.data.calibration
    counted = [each.usable & each.placed.sampled for each in group]
    measured = np.concatenate([p.measured[c] for p, c in zip(group, counted, strict=True)])
    model = np.concatenate([p.model.field[c] for p, c in zip(group, counted, strict=True)])
    if gain == "fixed" and not settings.matches_one_point:
        offset = settings.offset_db or 0.0
        shift = f": the given {offset:+g} dB was added to the levels" if offset else ""
        note = f"Nothing was fitted{shift}."
        if first.quantity == "rcs" and dbsm_step(group[0].case, first.data) is None:
            note += " With the body's height unknown, that is the whole step from dBsm to |F|."
        return Scale(10 ** (offset / 20), False, note)
    if gain == "complex" and not first.has_phase:
        raise InputError(f"a complex gain needs phase, which {shown(first.data.name)} lacks")
    best = best_gain(measured, model) or 1.0
    turn = -float(np.angle(best)) if first.has_phase else 0.0
    # The median gives the least mean difference, and a few deep nulls cannot drag it.
    level = float(np.median(decibels(model) - decibels(measured)))
    if gain == "complex":
        level = -float(decibels(np.array(best)))
    elif settings.matches_one_point:
        own, theirs = _reference(group[0])
        level = float(decibels(group[0].model.field[theirs]) - decibels(group[0].measured[own]))
        if own == theirs and first.has_phase and settings.normalize != "peak":
            turn = float(np.angle(group[0].model.field[own] / group[0].measured[own]))
    return Scale(complex(10 ** (level / 20) * np.exp(1j * turn)), True, _note(group, level, turn))


def _note(group: Sequence[Paired], level: float, turn: float) -> str:
    placed = group[0].placed
    settings, degrees = placed.data.calibration, np.degrees(turn)
    if settings.normalize == "peak":
        phase = f", and a phase offset of {degrees:+.1f}° was fitted" if placed.has_phase else ""
        return f"Each curve was normalized to its own peak{phase}, so only the shape is compared."
    if settings.matches_one_point:
        where = spell(placed.abscissa[_reference(group[0])[0]], placed.unit)
        return f"Both curves were normalized to their values at {where}."
    what = f"A level offset of {level:+.2f} dB was"
    if settings.gain == "complex":
        what = f"A complex gain of {level:+.2f} dB and {degrees:+.1f}° was"
    elif placed.has_phase:
        what = f"A level offset of {level:+.2f} dB and a phase offset of {degrees:+.1f}° were"
    shared = f" to {len(group)} views at once" if len(group) > 1 else ""
    return f"{what} fitted{shared}, so only the shape is compared."


def _reference(paired: Paired) -> tuple[int, int]:
    """The indices at which the measurement and the model are to agree."""
    placed, usable = paired.placed, np.flatnonzero(paired.usable)
    wanted = placed.data.calibration.normalize
    if not isinstance(wanted, float):
        own, theirs = (
            np.abs(each[usable]).argmax() for each in (paired.measured, paired.model.field)
        )
        return int(usable[own]), int(usable[theirs])
    gaps = placed.abscissa - wanted
    gaps = np.abs((gaps + 180) % 360 - 180 if placed.unit == "deg" else gaps)
    nearest, step = int(gaps.argmin()), np.ptp(placed.abscissa) / max(len(gaps) - 1, 1)
    if gaps[nearest] > step or not paired.usable[nearest]:
        raise InputError(
            f"normalize = {wanted:g} is not at a point of {shown(placed.data.name)} that has a "
            f"level to compare; they run from {spell(placed.abscissa[usable[0]], placed.unit)} "
            f"to {spell(placed.abscissa[usable[-1]], placed.unit)}"
        )
    return nearest, nearest


def shown_scale(paired: Paired, scale: Scale) -> tuple[FloatArray | float, str]:
    """The dB to add to the solver's levels to show them, and the unit that they then have."""
    settings, quantity = paired.placed.data.calibration, paired.placed.quantity
    if settings.normalize == "empty":
        return -decibels(paired.model.free), "dB re empty room"
    if settings.matches_one_point:
        index = _reference(paired)[1]
        where = spell(paired.placed.abscissa[index], paired.placed.unit)
        title = "peak" if settings.normalize == "peak" else where
        return -float(decibels(paired.model.field[index])), f"dB re {title}"
    if quantity == "rcs" and dbsm_step(paired.case, paired.placed.data) is None:
        # The offset is then all that links the two scales.
        return -float(decibels(np.array(scale.factor))), "dBsm"
    return paired.conversion_db, _LEVEL_UNITS.get(quantity, "dB")
