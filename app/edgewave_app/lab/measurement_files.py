"""A measurement as the visitor gave it: its files, and what was chosen for them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from edgewave import InputError, Measurement
from edgewave.measurements.formats.archives import File
from edgewave.measurements.options import COLUMN_KEYWORDS, UNIT_KEYWORDS, Question
from edgewave.measurements.reading import Reader, grouped, title_of
from edgewave_app.lab.catalogue import Entry

MOST_LOADED = 8
PREVIEW_ROWS = 5
# What was chosen for one reading of a file need not hold for another.
_OUTDATED_BY = {
    "data_set": (*COLUMN_KEYWORDS, *UNIT_KEYWORDS, "frequency", "angle", "view", "name_field"),
    "frequency": ("angle",),
    "angle": ("frequency",),
    "abscissa_column": ("abscissa_unit", "frequency", "angle"),
    "level_column": ("level_unit", "phase_unit"),
    "phase_column": ("phase_unit",),
    "level_unit": ("phase_unit",),
}


@dataclass(frozen=True)
class Preview:
    """The first rows of the table, with the keys by which its columns can be chosen."""

    keys: tuple[str | int, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    data_sets: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Reading:
    """Either `data`, or a `refusal` that a value of `keyword` among `offered` might settle."""

    data: Measurement | None
    preview: Preview
    refusal: str = ""
    keyword: str = ""
    offered: tuple[Any, ...] = ()


@dataclass(frozen=True, eq=False)
class MeasurementFile:
    """`keywords` are the reader's, and `calibration` has the changes to the file's own.

    One that is not `kept` gives way to the next that is loaded.
    """

    label: str
    source: tuple[File, ...] | Entry
    keywords: Mapping[str, Any] = field(default_factory=dict)
    calibration: Mapping[str, Any] = field(default_factory=dict)
    empty: tuple[File, ...] = ()
    kept: bool = False

    @property
    def files(self) -> tuple[File, ...]:
        return self.source.files() if isinstance(self.source, Entry) else self.source

    @property
    def size(self) -> int:
        """The bytes that it holds in memory."""
        own = () if isinstance(self.source, Entry) else self.source
        return sum(len(file.content) for file in (*own, *self.empty))

    def choosing(self, keyword: str, value: object) -> "MeasurementFile":
        outdated = (keyword, *_OUTDATED_BY.get(keyword, ()))
        kept = {key: old for key, old in self.keywords.items() if key not in outdated}
        return replace(self, keywords=kept if value is None else kept | {keyword: value})

    def read(self) -> Reading:
        """Without `calibration`, which can change with no need to read again."""
        preview = Preview()
        try:
            reader = Reader(self.files)
            table = reader.first_table(self.keywords.get("data_set"))
            columns = range(len(table.columns))
            rows = zip(*(table.head(i, PREVIEW_ROWS) for i in columns), strict=True)
            preview = Preview(tuple(map(table.key, columns)), tuple(rows), reader.data_sets)
            return Reading(self._with_empty([reader.read(**self.keywords)])[0], preview)
        except Question as question:
            return Reading(None, preview, str(question), question.keyword, question.offered)
        except InputError as error:
            return Reading(None, preview, str(error))

    def calibrated(self, data: Measurement) -> Measurement:
        return data.with_calibration(**self.calibration)

    def series(self, every: Sequence[str] = ()) -> list[Measurement]:
        """Calibrated; one for each view, say, if `every` names that."""
        found = Reader(self.files).read_every(every, **self.keywords)
        return [self.calibrated(data) for data in self._with_empty(found)]

    def _with_empty(self, series: list[Measurement]) -> list[Measurement]:
        if not self.empty:
            return series
        reader = Reader(self.empty)
        return [data.with_calibration(empty=self._read_alike(reader, data)) for data in series]

    def _read_alike(self, reader: Reader, data: Measurement) -> Measurement:
        """The empty room with the measurement's own choices, as far as its file has them too."""
        picked = {key: data.chosen[key] for key in data.choices if key in data.chosen}
        alike = picked | dict(self.keywords)
        for unshared in ((), ("data_set",), ("frequency", "name_field"), ("data_set", "frequency")):
            with suppress(InputError):
                return reader.read(**{k: v for k, v in alike.items() if k not in unshared})
        try:
            return reader.read(**{k: v for k, v in alike.items() if k in ("frequency", "view")})
        except InputError as error:
            raise InputError(f"in the empty room, {error}") from error


@dataclass(frozen=True, eq=False)
class Loaded:
    """`data` is the reading's, with the file's calibration."""

    file: MeasurementFile
    reading: Reading
    data: Measurement

    @classmethod
    def of(cls, file: MeasurementFile, reading: Reading) -> "Loaded":
        if reading.data is None:
            raise InputError(reading.refusal)
        return cls(file, reading, file.calibrated(reading.data))


def listed_file(entry: Entry) -> MeasurementFile:
    return MeasurementFile(entry.label, entry)


def uploaded_file(files: Sequence[File]) -> MeasurementFile:
    return MeasurementFile(f"{title_of(files)} (uploaded)", tuple(files), kept=True)


def read_uploads(files: Sequence[File], most: int) -> list[tuple[list[int], Reading]]:
    """Each measurement among files that were chosen together, with the indices of its files."""
    groups = grouped(files)
    if len(groups) > most:
        raise InputError(
            f"these {len(files)} files are not sweeps with an angle in each name, and are more "
            f"than the {most} measurements that the page holds; choose fewer"
        )
    return [(group, uploaded_file([files[i] for i in group]).read()) for group in groups]
