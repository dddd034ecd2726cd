"""A measurement as the visitor gave it: its files, and what was chosen for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from edgewave import InputError, Measurement
from edgewave.measurements import (
    COLUMN_KEYWORDS,
    UNIT_KEYWORDS,
    File,
    Question,
    Reader,
    grouped,
    title_of,
)

PREVIEW_ROWS, PREVIEW_COLUMNS = 5, 12
# What was chosen for one reading of a file need not hold for another.
_OUTDATED_BY = {
    "data_set": (
        *COLUMN_KEYWORDS,
        *UNIT_KEYWORDS,
        "frequency",
        "angle",
        "view",
        "cut",
        "name_field",
        "model",
    ),
    "frequency": ("angle",),
    "angle": ("frequency",),
    "abscissa_column": ("abscissa_unit", "frequency", "angle"),
    "level_column": ("level_unit", "phase_unit"),
    "phase_column": ("phase_unit",),
    "level_unit": ("phase_unit",),
}


class Listed(Protocol):
    """A measurement that the server offers, and reads from its own disk."""

    @property
    def label(self) -> str: ...

    def files(self) -> tuple[File, ...]: ...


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

    One that is not `kept` gives way to the next that is loaded. One `aside` is not drawn.
    """

    label: str
    source: tuple[File, ...] | Listed
    keywords: Mapping[str, Any] = field(default_factory=dict)
    calibration: Mapping[str, Any] = field(default_factory=dict)
    empty: tuple[File, ...] = ()
    kept: bool = False
    aside: bool = False

    @property
    def files(self) -> tuple[File, ...]:
        return self.source if isinstance(self.source, tuple) else self.source.files()

    @property
    def uploads(self) -> tuple[File, ...]:
        """The files that it holds in memory."""
        return (*self.source, *self.empty) if isinstance(self.source, tuple) else self.empty

    def reads_as(self, other: "MeasurementFile") -> bool:
        one, two = ((each.source, _plain(each.keywords), each.empty) for each in (self, other))
        return one == two

    def with_calibration(self, **changes: Any) -> "MeasurementFile":
        return replace(self, calibration={**self.calibration, **changes})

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
            rows = zip(
                *(table.head(i, PREVIEW_ROWS) for i in columns[:PREVIEW_COLUMNS]), strict=True
            )
            preview = Preview(tuple(map(table.key, columns)), tuple(rows), reader.data_sets)
            data = self._with_empty([reader.read(**self.keywords)])[0]
            if not isinstance(self.source, tuple):  # so that messages name it as the page does
                data = replace(data, name=self.source.label)
            return Reading(data, preview)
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
        read = Reader(self.empty).read_empty_room
        return [data.with_calibration(empty=read(data, **self.keywords)) for data in series]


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

    def changed(self, **changes: Any) -> "Loaded":
        """With another label, say, which leaves the data as they are."""
        return replace(self, file=replace(self.file, **changes))

    def calibrated(self, **changes: Any) -> "Loaded":
        return Loaded.of(self.file.with_calibration(**changes), self.reading)

    def is_as(self, file: MeasurementFile) -> bool:
        """Whether it is that file, read and calibrated in the same way."""
        assert self.reading.data
        names = {*self.file.calibration, *file.calibration}
        own = {name: getattr(self.reading.data.calibration, name) for name in names}
        ours, theirs = (_plain(own | dict(each.calibration)) for each in (self.file, file))
        return self.file.reads_as(file) and ours == theirs


def _plain(table: Mapping[str, Any]) -> dict[str, Any]:
    """With tuples as lists, which is how saved work brings them back."""
    return {key: list(each) if isinstance(each, tuple) else each for key, each in table.items()}


def read_all(files: Sequence[MeasurementFile]) -> list[Reading]:
    return [file.read() for file in files]


def listed_file(entry: Listed) -> MeasurementFile:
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
