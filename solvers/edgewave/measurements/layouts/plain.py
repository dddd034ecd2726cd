"""A plain table: one curve against angle, position or frequency, with or without phase."""

from dataclasses import replace

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.calibration import Calibration
from edgewave.measurements.formats.table import Table
from edgewave.measurements.layouts import impulse
from edgewave.measurements.layouts.columns import Columns, Curve, find_columns
from edgewave.measurements.layouts.cuts import choose_cut, filled_down
from edgewave.measurements.layouts.values import (
    SURELY_HERTZ,
    Polar,
    read_abscissa,
    read_polar,
    refuse_cells,
)
from edgewave.measurements.measurement import Measurement, Sweeps
from edgewave.measurements.options import Decisions, Options, Question
from edgewave.measurements.units import COMPLEX_PARTS, HERTZ
from edgewave.numerics.arrays import BoolArray, FloatArray, IntArray

# The unit vectors of these components of a far field reverse as a cut passes the pole.
_SPHERICAL = frozenset(("theta", "phi", "etheta", "ephi", "retheta", "rephi"))


def read(table: Table, options: Options) -> Measurement:
    """The curve that `options` picks from a table, or else its default one."""
    options.refuse(table.name, "view")
    if table.sample_rate:
        table = impulse.spectrum(table, options)
    else:
        options.refuse(table.name, "window")
    decisions = Decisions(table.name, list(table.guesses))
    columns = find_columns(table, options, decisions)
    abscissa, unit = read_abscissa(table, columns.abscissa, options.abscissa_unit, decisions)
    polar = read_polar(table, columns.curve, options, decisions)
    label = table.meaning(columns.curve.level)
    hertz, stated = None, label.frequency or options.frequency
    if unit == "Hz":
        options.refuse(table.name, "frequency")
        wanted = _rows_at_angle(table, columns.angle, options.angle, decisions)
        wanted = _without_zero_hertz(abscissa, wanted, decisions)
    else:
        if options.cut is None and any(table.meaning(i).role == "angle" for i in columns.spare):
            options = replace(options, cut=options.angle, angle=None)
        options.refuse(table.name, "angle")
        hertz = _frequencies(table, columns, decisions)
        wanted = np.ones(len(abscissa), bool)
        if hertz is not None:
            wanted = decisions.rows_at_frequency(hertz, options.frequency)
    cut = choose_cut(table, columns, abscissa, wanted, options, decisions)
    if cut.beyond_pole is not None:
        abscissa = np.where(cut.beyond_pole, 360 - abscissa, abscissa)
    _note_unused(table, [i for i in columns.spare if i not in cut.columns], decisions)

    def measurement(polar: Polar, decisions: Decisions) -> Measurement:
        levels, phases = polar
        if phases is not None and cut.beyond_pole is not None and _SPHERICAL & label.words:
            phases = np.where(cut.beyond_pole, phases % 360 - 180, phases)
        rows = _rows(table, abscissa, (levels, phases), wanted & cut.rows, decisions)
        sweeps = None
        if hertz is not None and phases is not None:
            own = cut.rows & (hertz != 0)
            sweeps = _sweeps(abscissa[own], hertz[own], levels[own], phases[own], len(rows))
        return Measurement(
            name=table.name,
            abscissa=abscissa[rows],
            unit=unit,
            level_db=levels[rows],
            phase_deg=None if phases is None else phases[rows],
            frequency=None if unit == "Hz" else decisions.chosen.get("frequency", stated),
            scan_kind=table.scan_kind,
            simulator=table.simulator,
            sample_rate=table.sample_rate,
            sweeps=sweeps,
        )

    data, empty = measurement(polar, decisions), None
    if room := columns.empty_room:
        aside = Decisions(table.name, chosen=dict(decisions.chosen))
        empty = measurement(read_polar(table, room, _units_for(room, options), aside), aside)
        empty = replace(empty, frequency=table.meaning(room.level).frequency or empty.frequency)
        decisions.guesses.append(f"Took {table.title(room.level)} as the empty room.")
    if label.has_foreign_scale and not options.quantity:
        decisions.guesses.append(
            f"Took only the shape of {table.title(columns.curve.level)}: a cross section has a "
            "scale in m², and an echo width in metres or wavelengths."
        )
    if label.quantity == "echo-width" and not options.quantity and not label.words & {"m", "dbm"}:
        decisions.guesses.append("Took the echo width in metres, and not in wavelengths.")
    return replace(
        data,
        quantity=options.quantity or label.quantity,
        calibration=Calibration(empty=empty, at=decisions.chosen.get("angle", options.angle)),
        guesses=tuple(decisions.guesses),
        choices=decisions.choices,
        chosen=decisions.chosen,
    )


def runs_over_frequency(table: Table) -> bool:
    """Whether a table is a frequency sweep, whatever else about it is in doubt."""
    try:
        return bool(table.sample_rate) or read(table, Options()).axis == "frequency"
    except Question:
        role = table.meaning(0).role
        return role == "frequency" or (not role and bool((table.numbers(0) >= SURELY_HERTZ).any()))


def _note_unused(table: Table, spare: list[int], decisions: Decisions) -> None:
    """Name the columns of numbers that were left, unless the format knows them."""
    unknown = [i for i in spare if table.label(i) not in table.meanings and table.has_numbers(i)]
    if unknown:
        decisions.guesses.append(f"Did not use {table.titles(unknown, 'and')}.")


def _without_zero_hertz(hertz: FloatArray, wanted: BoolArray, decisions: Decisions) -> BoolArray:
    if (wanted & (hertz == 0)).any():
        decisions.guesses.append("Left out the row at 0 Hz, which has no wavelength.")
    return np.asarray(wanted & (hertz != 0))


def _units_for(room: Curve, options: Options) -> Options:
    """The units for the empty room's columns: those given for the body's, where they apply."""
    return Options(
        level_unit=None if options.level_unit == COMPLEX_PARTS else options.level_unit,
        phase_unit=None if room.parts or room.phase is None else options.phase_unit,
    )


def _frequencies(table: Table, columns: Columns, decisions: Decisions) -> FloatArray | None:
    if (column := columns.frequency) is None:
        return None
    values, unit = filled_down(table.numbers(column)), table.meaning(column).unit("frequency")
    if unit is None and (values >= SURELY_HERTZ).any():
        decisions.guesses.append(f"Took {table.title(column)} in hertz.")
        unit = "Hz"
    if unit is None and not table.varies(column):
        decisions.guesses.append(f"Did not use {table.title(column)}, which has no unit.")
        return None
    if unit is None:
        raise InputError(
            f"{table.title(column)} of {shown(table.name)} has several frequencies but no unit; "
            "label it as in 'frequency (GHz)'"
        )
    refuse_cells(
        table, column, ~((values >= 0) & (values < 1e17)) | (not values.any()), "not a frequency"
    )
    return values * HERTZ[unit]


def _rows_at_angle(
    table: Table, column: int | None, wanted: float | None, decisions: Decisions
) -> BoolArray:
    if column is None:
        return np.ones(len(table.lines), bool)
    angles, _ = read_abscissa(table, column, None, Decisions(table.name, decisions.guesses))
    angles = filled_down(angles)
    refuse_cells(table, column, np.isnan(angles), "not an angle")
    return decisions.rows_at_angle(angles, wanted)


def _rows(
    table: Table, abscissa: FloatArray, polar: Polar, wanted: BoolArray, decisions: Decisions
) -> IntArray:
    """The indices of the wanted rows that have all their numbers, by ascending abscissa."""
    complete = np.logical_and.reduce([np.isfinite(a) for a in (abscissa, *polar) if a is not None])
    rows = np.flatnonzero(wanted & complete)
    if not rows.size:
        raise InputError(f"{shown(table.name)} has no complete row with a finite level in dB")
    if (skipped := np.flatnonzero(wanted & ~complete)).size:
        decisions.guesses.append(
            f"Skipped {len(skipped):,} of {int(wanted.sum()):,} rows for an empty cell, an error "
            f"or a level that is not finite in dB, first at line {table.lines[skipped[0]]}."
        )
    rows = rows[np.argsort(abscissa[rows], kind="stable")]
    if repeats := int((np.diff(abscissa[rows]) == 0).sum()):
        decisions.guesses.append(
            f"Kept every row, though {repeats:,} of {len(rows):,} repeat an abscissa; "
            "check that the file holds one curve."
        )
    return rows


def _sweeps(
    abscissa: FloatArray, hertz: FloatArray, levels: FloatArray, phases: FloatArray, points: int
) -> Sweeps | None:
    """The sweeps behind a scan, if every point has every frequency."""
    frequencies = np.unique(hertz)
    if len(frequencies) < 2 or len(hertz) != points * len(frequencies):
        return None
    order = np.lexsort((hertz, abscissa)).reshape(points, -1)
    if (hertz[order] != frequencies).any() or not np.isfinite([levels, phases]).all():
        return None
    return Sweeps(frequencies, (10 ** (levels / 20) * np.exp(1j * np.radians(phases)))[order])
