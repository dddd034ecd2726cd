"""Reading files as measurements, for the page, the command line and Python alike."""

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
from edgewave.measurements.formats import touchstone, workbook
from edgewave.measurements.formats.archives import (
    ZIP_MARKS,
    File,
    PathLike,
    check_sizes,
    names_empty_room,
    read_files,
    unzip,
)
from edgewave.measurements.formats.simulators import simulator_named
from edgewave.measurements.formats.table import Table
from edgewave.measurements.formats.tables import read_tables
from edgewave.measurements.layouts import austin, file_names, fresnel, plain, series
from edgewave.measurements.limits import MOST_MEASUREMENTS
from edgewave.measurements.measurement import Measurement
from edgewave.measurements.options import Decisions, Options, ReadingKeywords
from edgewave.measurements.units import HERTZ

# The data sets of some files: for each, the indices of its files and the table's name in them.
DataSets = dict[str, list[tuple[int, str]]]

# Layouts that are known by their numbers. Any other table is read by its labels.
_LAYOUTS = ((austin.matches, austin.read), (fresnel.matches, fresnel.read))
_SYNTHETIC = re.compile(r"synthetic(?![ _-]?aperture)", re.IGNORECASE)
# The keywords for which a file may offer several curves.
EVERY = ("view", "frequency", "angle", "cut", "data_set", "level_column")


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
        cut: Picks one of several curves in a table by the value of another column, such as the φ
            of a cut through a θ-φ grid.
        window: For an impulse response, the first and the last time to keep, in seconds.
        name_field: Which of the numbers in the files' names is the angle, from 1.
        model: What stands for the Austin metal plate in its `case`: the 2-D "strip", which is
            the default, or the 3-D "plate".
        quantity: "total", "scattered", "rcs", "echo-width" or "echo-width-per-wavelength".
        abscissa_column, level_column, phase_column: A label, or a number from 1. The level's may
            be a trace such as "S21", and the phase's "none".
        abscissa_unit: Such as "deg", "rad", "mm", "wavelengths" or "GHz".
        level_unit: "dB", "magnitude", "power", or "real-imaginary" for the two columns' parts.
        phase_unit: "deg" or "rad".

    Examples:
        >>> data = ew.read_measurement(ew.synthetic_example())
        >>> data.unit, data.origin
        ('deg', 'synthetic')
    """
    return _reader(path).read(**keywords)


def read_measurements(
    path: PathLike | Sequence[PathLike], every: Sequence[str], **keywords: Unpack[ReadingKeywords]
) -> list[Measurement]:
    """One measurement for each value that the file offers of each keyword in `every`.

    These may be "view", "frequency", "angle", "cut", "data_set" and "level_column". Other
    keywords are those of `read_measurement`.

    Examples:
        >>> len(ew.read_measurements(ew.synthetic_example(), ["level_column"]))
        1
    """
    return _reader(path).read_every(every, **keywords)


def _reader(path: PathLike | Sequence[PathLike]) -> "Reader":
    files = read_files(path)
    if isinstance(path, str | os.PathLike) and Path(path).is_dir():
        return Reader(files, Path(path).resolve().name)
    return Reader(files)


def title_of(files: Sequence[File]) -> str:
    """A name for some files together."""
    return files[0].name + (f" and {len(files) - 1} more" if len(files) > 1 else "")


def grouped(files: Sequence[File], *, are_sweeps: bool = False) -> list[list[int]]:
    """The indices of each measurement's files. Sweeps with angles in their names form one.

    `are_sweeps` says that the files run over frequency, even if they do not show it.
    """
    indices = next(iter(file_names.families([file.name for file in files]).values()))
    first, everything = files[indices[0]], list(range(len(files)))
    numbered = len(indices) > 2 or (len(indices) == 2 and re.search("deg|°", first.name.lower()))
    is_scan = numbered and (are_sweeps or _is_sweep(first))
    return [everything] if is_scan else [[index] for index in everything]


def _is_sweep(file: File) -> bool:
    try:
        return plain.runs_over_frequency(next(iter(read_tables(file).values())))
    except InputError:
        return touchstone.has_extension(file.name)  # a damaged sweep, to be named as such


class Reader:
    """Some files, parsed once for any number of readings."""

    def __init__(self, files: Sequence[File], name: str | None = None) -> None:
        check_sizes(files)
        self.name = name or title_of(files)
        if len(files) == 1 and files[0].content.startswith(ZIP_MARKS):
            files = files if workbook.matches(files[0]) else unzip(files[0])
        self._files = files
        self._tables: dict[int, dict[str, Table]] = {}
        self._skipped: list[str] = []
        self._data_sets = self._find_data_sets(are_sweeps=False)

    def _tables_of(self, index: int) -> dict[str, Table]:
        if index not in self._tables:
            self._tables[index] = read_tables(self._files[index])
        return self._tables[index]

    def _find_data_sets(self, *, are_sweeps: bool) -> DataSets:
        """The scans first, then single files, and any empty room last."""
        if len(self._files) == 1:
            return _empty_rooms_last({name: [(0, name)] for name in self._tables_of(0)})
        scans, singles, faults = {}, {}, []
        for first, indices in file_names.families([file.name for file in self._files]).items():
            if len(indices) > 1 and (are_sweeps or _is_sweep(self._files[indices[0]])):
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
        return _empty_rooms_last(scans | singles)

    def _data_sets_for(self, options: Options) -> DataSets:
        """The data sets. Files with no header form a scan if the keywords call them sweeps."""
        if options.abscissa_unit in HERTZ:
            return self._find_data_sets(are_sweeps=True)
        return self._data_sets

    def _tables_in(self, members: list[tuple[int, str]]) -> list[Table]:
        for index, name in members:
            if name not in self._tables_of(index):
                raise InputError(
                    f"{shown(self._files[index].name)} is not laid out like "
                    f"{shown(self._files[members[0][0]].name)}; leave it out"
                )
        return [self._tables_of(index)[name] for index, name in members]

    def first_table(self, data_set: str | int | None) -> Table:
        """The first table of a data set, for a preview, whether or not it can be read."""
        chosen = self.data_sets[0]
        with suppress(InputError):
            chosen = Decisions(self.name).pick_data_set(self.data_sets, data_set)
        index, name = self._data_sets[chosen][0]
        return self._tables_of(index)[name]

    @property
    def data_sets(self) -> tuple[str, ...]:
        """The names that the keyword `data_set` can take."""
        return tuple(self._data_sets)

    def read(self, **keywords: Any) -> Measurement:
        """One measurement, by the keywords of `read_measurement`.

        If another data set is named as an empty room, that becomes its calibration's `empty`.
        """
        data = self._read(Options.of(keywords))
        own = data.chosen.get("data_set", "")
        if (
            data.calibration.empty
            or names_empty_room(own)
            or not (room := self._room_for(data, keywords))
        ):
            return data
        try:
            empty = self.read_empty_room(data, **keywords)
        except InputError as error:
            return replace(data, guesses=(*data.guesses, f"Did not use {shown(room)}: {error}."))
        took = f"Took {shown(room)} as the empty room."
        return replace(data.with_calibration(empty=empty), guesses=(*data.guesses, took))

    def read_empty_room(self, data: Measurement, **keywords: Any) -> Measurement:
        """These files as the empty room of `data`, which was read with `keywords`.

        They are read with the same choices, as far as they offer them. A data set that is named
        as an empty room comes first, so one zip can hold both.
        """
        alike = {key: data.chosen[key] for key in data.choices if key in data.chosen} | keywords
        room = {"data_set": name} if (name := self._room_for(data, keywords)) else {}
        for unshared in ((), ("data_set",), ("frequency", "name_field"), ("data_set", "frequency")):
            with suppress(InputError):
                shared = {key: value for key, value in alike.items() if key not in unshared}
                return self._read(Options.of(shared | room))
        try:
            shared = {key: value for key, value in alike.items() if key in ("frequency", "view")}
            return self._read(Options.of(shared | room))
        except InputError as error:
            raise InputError(f"in the empty room, {error}") from error

    def _room_for(self, data: Measurement, keywords: Any) -> str | None:
        """The data set that is named as an empty room, and is most like that of `data`."""
        own = set(re.findall(r"[^\W_]+", data.chosen.get("data_set", "").lower()))
        rooms = filter(names_empty_room, self._data_sets_for(Options.of(keywords)))
        likeness = {room: len(own & set(re.findall(r"[^\W_]+", room.lower()))) for room in rooms}
        best = [room for room in likeness if likeness[room] == max(likeness.values())]
        return best[0] if len(best) == 1 else None

    def _read(self, options: Options) -> Measurement:
        decisions, data_sets = (
            Decisions(self.name, list(self._skipped)),
            self._data_sets_for(options),
        )
        if tuple(data_sets) == ("",):
            options.refuse(self.name, "data_set")
        members = data_sets[decisions.pick_data_set(list(data_sets), options.data_set)]
        if len(tables := self._tables_in(members)) > 1:
            data = series.read(tables, self.name, options)
        else:
            data = _read_table(tables[0], options)
        if "model" not in data.chosen:
            options.refuse(self.name, "model")
        if len(data_sets) == 1:
            decisions.choices, decisions.chosen = {}, {}
        head = self._files[members[0][0]].content[:300].replace(b"\0", b"").decode(errors="replace")
        titles = f"{self.name} {data.name} {head}"
        simulator = data.simulator or (None if data.credit else simulator_named(titles))
        if simulator:
            decisions.guesses.append(f"These data are simulated, by {simulator}, and not measured.")
        return replace(
            data,
            synthetic=data.synthetic or bool(_SYNTHETIC.search(titles)),
            simulator=simulator,
            guesses=(*decisions.guesses, *data.guesses),
            choices={**decisions.choices, **data.choices},
            chosen={**decisions.chosen, **data.chosen},
        )

    def read_every(self, every: Sequence[str], **keywords: Any) -> list[Measurement]:
        """One measurement for each combination of the choices that `every` names."""
        words = [every] if isinstance(every, str) else read_list("every", every, "keywords", 0, 6)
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


def _empty_rooms_last(data_sets: DataSets) -> DataSets:
    return dict(sorted(data_sets.items(), key=lambda each: names_empty_room(each[0])))


def _read_table(table: Table, options: Options) -> Measurement:
    options.refuse(table.name, "name_field")
    for matches, read in _LAYOUTS:
        if not options.names_columns and matches(table):
            return read(table, options)
    data = plain.read(table, options)
    if len(table.lines) < 1000 and table.checksum == example.CHECKSUM:
        return replace(data, synthetic=True, case=example.NOMINAL)
    return data
