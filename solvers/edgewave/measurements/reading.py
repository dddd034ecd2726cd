"""From files to a measurement: the one way in for the page, the command line and Python."""

import math
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, Unpack

from edgewave.case.fields import Choice, read_list
from edgewave.errors import InputError, shown
from edgewave.measurements import example
from edgewave.measurements.formats import workbook
from edgewave.measurements.formats.archives import (
    ZIP_MARKS,
    File,
    PathLike,
    check_sizes,
    read_files,
    unzip,
)
from edgewave.measurements.formats.table import Table
from edgewave.measurements.formats.tables import read_tables
from edgewave.measurements.layouts import austin, file_names, fresnel, plain, series
from edgewave.measurements.limits import MOST_MEASUREMENTS
from edgewave.measurements.measurement import Measurement
from edgewave.measurements.options import Decisions, Options, ReadingKeywords

# Layouts that are known by their numbers. Any other table is read by its labels.
_LAYOUTS = ((austin.matches, austin.read), (fresnel.matches, fresnel.read))
_SYNTHETIC = re.compile(r"synthetic(?![ _-]?aperture)", re.IGNORECASE)
# The keywords for which a file may offer several curves.
EVERY = ("view", "frequency", "angle", "data_set", "level_column")


def read_measurement(
    path: PathLike | Sequence[PathLike], **keywords: Unpack[ReadingKeywords]
) -> Measurement:
    """Read one curve from a file; or a scan from a folder, a zip or a list of frequency sweeps.

    The keywords settle what the file leaves open. What is left to the reader is either stated in
    the result's `guesses` or refused with an InputError that names the doubt.

    Keyword Args:
        data_set: A sheet, a variable or a channel, by its name or its number from 1.
        frequency: In hertz. It picks one of the file's frequencies, or supplies a missing one.
        angle: Picks the frequency sweep at this angle, or says where a single one was taken.
        view: The position of the source in an Institut Fresnel file, from 1.
        name_field: Which of the numbers in the files' names is the angle, from 1.
        quantity: "total", "scattered", "rcs", "echo-width" or "echo-width-per-wavelength".
        abscissa_column, level_column, phase_column: A label, or a number from 1. The level's may
            be a trace such as "S21", and the phase's "none".
        abscissa_unit: Such as "deg", "rad", "mm", "wavelengths" or "GHz".
        level_unit: "dB", "magnitude", "power", or "real-imaginary" for the two columns' parts.
        phase_unit: "deg" or "rad".
    """
    return _reader(path).read(**keywords)


def read_measurements(
    path: PathLike | Sequence[PathLike], every: Sequence[str], **keywords: Unpack[ReadingKeywords]
) -> list[Measurement]:
    """One measurement for each value that the file offers of each keyword in `every`.

    These may be "view", "frequency", "angle", "data_set" and "level_column".
    """
    return _reader(path).read_every(every, **keywords)


def _reader(path: PathLike | Sequence[PathLike]) -> "Reader":
    files = read_files(path)
    if isinstance(path, str | os.PathLike) and Path(path).is_dir():
        return Reader(files, Path(path).resolve().name)
    return Reader(files)


def title_of(files: Sequence[File]) -> str:
    return files[0].name + (f" and {len(files) - 1} more" if len(files) > 1 else "")


def grouped(files: Sequence[File]) -> list[list[int]]:
    """The indices of each measurement's files: sweeps with angles in their names are one."""
    indices = next(iter(file_names.families([file.name for file in files]).values()))
    first, everything = files[indices[0]], list(range(len(files)))
    numbered = len(indices) > 2 or (len(indices) == 2 and re.search("deg|°", first.name.lower()))
    return [everything] if numbered and _is_sweep(first) else [[index] for index in everything]


def _is_sweep(file: File) -> bool:
    try:
        return plain.runs_over_frequency(next(iter(read_tables(file).values())))
    except InputError:
        return file.name.lower().endswith("p")  # a damaged Touchstone file, to be named as such


class Reader:
    """Parses files once, for any number of readings."""

    def __init__(self, files: Sequence[File], name: str | None = None) -> None:
        check_sizes(files)
        self.name = name or title_of(files)
        if len(files) == 1 and files[0].content.startswith(ZIP_MARKS):
            files = files if workbook.matches(files[0]) else unzip(files[0])
        self._files = files
        self._tables: dict[int, dict[str, Table]] = {}
        self._skipped: list[str] = []
        self._data_sets = self._find_data_sets()

    def _tables_of(self, index: int) -> dict[str, Table]:
        if index not in self._tables:
            self._tables[index] = read_tables(self._files[index])
        return self._tables[index]

    def _find_data_sets(self) -> dict[str, list[tuple[int, str]]]:
        """For each, its files' indices and the name of the table in them."""
        if len(self._files) == 1:
            return {name: [(0, name)] for name in self._tables_of(0)}
        scans, singles, faults = {}, {}, []
        for first, indices in file_names.families([file.name for file in self._files]).items():
            if len(indices) > 1 and _is_sweep(self._files[indices[0]]):
                for name in self._tables_of(indices[0]):
                    scans[f"{first} and the like {name}".strip()] = [(i, name) for i in indices]
                continue
            for i in indices:
                try:
                    for name in self._tables_of(i):
                        singles[f"{self._files[i].name} {name}".strip()] = [(i, name)]
                except InputError as error:
                    faults.append(error)
        if not scans and not singles:
            raise faults[0]
        if faults:
            self._skipped = [f"Skipped {len(faults)} of the files, first because {faults[0]}."]
        return scans | singles

    def _data_set(self, wanted: str | int | None, decisions: Decisions) -> list[Table]:
        members = self._data_sets[decisions.pick_data_set(list(self._data_sets), wanted)]
        for index, name in members:
            if name not in self._tables_of(index):
                raise InputError(
                    f"{shown(self._files[index].name)} is not laid out like "
                    f"{shown(self._files[members[0][0]].name)}; leave it out"
                )
        return [self._tables_of(index)[name] for index, name in members]

    def first_table(self, data_set: str | int | None) -> Table:
        """For a preview, whether or not it can be read."""
        with suppress(InputError):
            return self._data_set(data_set, Decisions(self.name))[0]
        index, name = next(iter(self._data_sets.values()))[0]
        return self._tables_of(index)[name]

    @property
    def data_sets(self) -> tuple[str, ...]:
        return tuple(self._data_sets)

    def read(self, **keywords: Any) -> Measurement:
        options, decisions = Options.of(keywords), Decisions(self.name, list(self._skipped))
        if self.data_sets == ("",):
            options.refuse(self.name, "data_set")
        tables = self._data_set(options.data_set, decisions)
        if len(tables) > 1:
            data = series.read(tables, self.name, options)
        else:
            data = _read_table(tables[0], options)
        if len(self._data_sets) == 1:
            decisions.choices, decisions.chosen = {}, {}
        head = self._files[0].content[:300].replace(b"\0", b"").decode(errors="replace")
        return replace(
            data,
            synthetic=data.synthetic or bool(_SYNTHETIC.search(f"{self.name} {data.name} {head}")),
            guesses=(*decisions.guesses, *data.guesses),
            choices={**decisions.choices, **data.choices},
            chosen={**decisions.chosen, **data.chosen},
        )

    def read_every(self, every: Sequence[str], **keywords: Any) -> list[Measurement]:
        words = [every] if isinstance(every, str) else read_list("every", every, "keywords", 0, 5)
        names = list(dict.fromkeys(Choice("", "", EVERY).read("every", word) for word in words))
        first = self.read(**keywords)
        if lacking := [name for name in names if name not in first.choices]:
            raise InputError(f"{shown(self.name)} offers no choice of {lacking[0]}")
        if (count := math.prod(len(first.choices[name]) for name in names)) > MOST_MEASUREMENTS:
            raise InputError(
                f"{shown(self.name)} would give {count:,} measurements, past the limit of "
                f"{MOST_MEASUREMENTS}; read the ones that you need one by one"
            )
        combinations = product(*(first.choices[name] for name in names))
        return [self.read(**keywords | dict(zip(names, c, strict=True))) for c in combinations]


def _read_table(table: Table, options: Options) -> Measurement:
    options.refuse(table.name, "name_field")
    for matches, read in _LAYOUTS:
        if not options.names_columns and matches(table):
            return read(table, options)
    data = plain.read(table, options)
    if len(table.lines) < 1000 and table.checksum == example.CHECKSUM:
        return replace(data, synthetic=True, case=example.NOMINAL)
    return data
