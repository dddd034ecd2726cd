"""Many frequency sweeps, one for each angle or position, as one scan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from edgewave.errors import InputError, shown
from edgewave.measurements.formats.table import Table
from edgewave.measurements.layouts import file_names, impulse, plain
from edgewave.measurements.measurement import Measurement, Sweeps
from edgewave.measurements.options import COLUMN_KEYWORDS, UNIT_KEYWORDS, Decisions, Options
from edgewave.measurements.units import HERTZ, spell
from edgewave.numerics.arrays import FloatArray


def read(tables: Sequence[Table], name: str, options: Options) -> Measurement:
    """The scan at one frequency of a table for each angle; or the sweep at `options.angle`."""
    decisions, tables = Decisions(name), impulse.on_one_grid(tables)
    # A unit of frequency is meant for the files' rows, and any other for their names.
    row_unit = options.abscissa_unit if options.abscissa_unit in HERTZ else None
    for_names = replace(options, abscissa_unit=None) if row_unit else options
    places, unit = file_names.places([table.name for table in tables], for_names, decisions)
    if row_unit:
        decisions.chosen["abscissa_unit"] = row_unit
    order = np.argsort(places, kind="stable")
    places, tables = places[order], [tables[i] for i in order]
    if (twice := np.flatnonzero(np.diff(places) == 0)).size:
        first, second = tables[twice[0]], tables[twice[0] + 1]
        raise InputError(
            f"{shown(first.name)} and {shown(second.name)} are both at "
            f"{spell(places[twice[0]], unit)}; give one file for each"
        )
    each = replace(options, frequency=None, abscissa_unit=row_unit)
    if options.angle is not None and unit == "deg":
        options.refuse(name, "frequency")
        index = int(decisions.rows_at_angle(places, options.angle).argmax())
        return _with(plain.read(tables[index], each), decisions)
    options.refuse(name, "angle")

    sweeps = _read_alike(tables, each)
    first_sweep = sweeps[0]
    frequencies = _shared_frequencies(sweeps, decisions)
    at = np.array([sweep.values[np.searchsorted(sweep.abscissa, frequencies)] for sweep in sweeps])
    field = at[:, decisions.rows_at_frequency(frequencies, options.frequency).argmax()]
    has_phase = first_sweep.phase_deg is not None
    scan = replace(
        first_sweep,
        name=name,
        abscissa=places,
        unit=unit,
        level_db=20 * np.log10(np.abs(field)),
        phase_deg=np.angle(field, deg=True) if has_phase else None,
        frequency=decisions.chosen["frequency"],
        sweeps=Sweeps(frequencies, at) if has_phase else None,
    )
    if unit == "deg":
        decisions.choices["angle"] = tuple(places.tolist())
    return _with(scan.with_calibration(empty=None, at=None), decisions)


def _read_alike(tables: Sequence[Table], options: Options) -> list[Measurement]:
    """Each table's sweep, read with the first one's guesses, lest its dB be another's volts."""
    first = plain.read(tables[0], options)
    settled = {k: v for k, v in first.chosen.items() if k in (*COLUMN_KEYWORDS, *UNIT_KEYWORDS)}
    same_layout = replace(options, **settled)
    same_curve = replace(options, level_column=settled["level_column"])
    others = (
        plain.read(table, same_layout if table.labels == tables[0].labels else same_curve)
        for table in tables[1:]
    )
    return [first, *others]


def _shared_frequencies(sweeps: Sequence[Measurement], decisions: Decisions) -> FloatArray:
    first = sweeps[0]
    shared = np.unique(first.abscissa)
    for sweep in sweeps:
        if sweep.axis != "frequency" or (sweep.phase_deg is None) != (first.phase_deg is None):
            raise InputError(
                f"{shown(sweep.name)} is not a frequency sweep like the other files; leave it out"
            )
        shared = np.intersect1d(shared, sweep.abscissa)
        if not shared.size:
            raise InputError(
                f"{shown(sweep.name)} shares no frequency with the files before it, such as "
                f"{shown(first.name)}; leave it out"
            )
    if odd := next((s for s in sweeps if len(s.abscissa) != len(first.abscissa)), None):
        decisions.guesses.append(
            f"Kept the {len(shared):,} frequencies that all files have: {shown(odd.name)} has "
            f"{len(odd.abscissa):,} and {shown(first.name)} has {len(first.abscissa):,}."
        )
    return shared


def _with(data: Measurement, decisions: Decisions) -> Measurement:
    return replace(
        data,
        guesses=(*decisions.guesses, *data.guesses),
        choices={**data.choices, **decisions.choices},
        chosen={**data.chosen, **decisions.chosen},
    )
