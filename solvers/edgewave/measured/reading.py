"""From a file to a measurement: the one way in for the page, the command line and Python."""

import os
from pathlib import Path
from typing import Any

from edgewave.measured import austin, fresnel, plain
from edgewave.measured.delimited import read_table
from edgewave.measured.limits import MOST_MEASUREMENT_BYTES
from edgewave.measured.measurement import Measurement, Quantity
from edgewave.measured.options import Options
from edgewave.model.errors import InputError, shown
from edgewave.model.files import read_bytes

# Layouts that are known by their numbers. Any other table is read by its labels.
_LAYOUTS = ((austin.matches, austin.read), (fresnel.matches, fresnel.read))


def read_measurement(
    path: str | os.PathLike[str],
    *,
    frequency: float | None = None,
    view: int | None = None,
    quantity: Quantity | None = None,
    angle_column: str | int | None = None,
    level_column: str | int | None = None,
    phase_column: str | int | None = None,
    angle_unit: str | None = None,
    level_unit: str | None = None,
    phase_unit: str | None = None,
) -> Measurement:
    """Read one curve from a table of angle and level, or from an Austin or Institut Fresnel file.

    The keywords settle what the file leaves open. What is left to the reader is either stated in
    the result's `guesses` or refused with an InputError that names the doubt.

    Args:
        frequency: In hertz. It picks one of the file's frequencies, or supplies a missing one.
        view: The position of the source in an Institut Fresnel file, from 1.
        quantity: "total", "scattered" or "rcs".
        angle_column, level_column, phase_column: A label in the header, or a number from 1.
        angle_unit, phase_unit: "deg" or "rad".
        level_unit: "dB", or the linear "magnitude" or "power".
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path = {shown(path)} is not the name of a file")
    return parse_measurement(
        read_bytes(path, MOST_MEASUREMENT_BYTES),
        Path(path).name,
        frequency=frequency,
        view=view,
        quantity=quantity,
        angle_column=angle_column,
        level_column=level_column,
        phase_column=phase_column,
        angle_unit=angle_unit,
        level_unit=level_unit,
        phase_unit=phase_unit,
    )


def parse_measurement(content: bytes, name: str, **keywords: Any) -> Measurement:
    """`read_measurement`, with the same keywords, for a file's content."""
    options = Options(**keywords)
    if len(content) > MOST_MEASUREMENT_BYTES:
        raise InputError(
            f"{shown(name)} is larger than the limit of {MOST_MEASUREMENT_BYTES / 1e6:g} MB"
        )
    table = read_table(content, name)
    for matches, read in _LAYOUTS:
        if not options.names_columns and matches(table):
            return read(table, options)
    return plain.read(table, options)
