"""A whole piece of work, and its file: a zip of work.json and the measurements' own files."""

import io
import json
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from typing import Any, TypeVar, get_args

from edgewave import Case, InputError
from edgewave.case.component import check_keys
from edgewave.case.fields import Choice, read_list, read_number
from edgewave.case.limits import MOST_CASE_BYTES
from edgewave.errors import shown
from edgewave.measurements.calibration import CalibrationKeywords
from edgewave.measurements.comparing.comparison import Misfit
from edgewave.measurements.formats.archives import (
    ZIP_MARKS,
    File,
    damage_refused,
    open_zip,
    read_member,
)
from edgewave.measurements.limits import MOST_MEASUREMENT_BYTES, MOST_MEMBERS
from edgewave.measurements.options import Options
from edgewave_app.display.region import Region
from edgewave_app.display.style import FIRST_TICKED
from edgewave_app.display.traces import Quantity
from edgewave_app.lab.fits import FitRecord, Fitted
from edgewave_app.lab.measurement_files import MOST_LOADED, MeasurementFile

FORMAT = 1
EXTENSION = ".edgewave"
MOST_WORK_BYTES = MOST_MEASUREMENT_BYTES + MOST_CASE_BYTES
_INDEX = "work.json"
_MOST_PINNED = 20
_SETTINGS = [name for name in CalibrationKeywords.__annotations__ if name != "empty"]

T = TypeVar("T")


@dataclass(frozen=True, eq=False, kw_only=True)
class Work:
    """`active` is an index into `files`. `pinned` has the case and the method of each curve."""

    case: Case
    files: Sequence[MeasurementFile] = ()
    active: int | None = None
    ticked: frozenset[str] = FIRST_TICKED
    quantity: Quantity = "level"
    scattered: bool = False
    pinned: Sequence[tuple[Case, str]] = ()
    region: Region = field(default_factory=Region)
    fit: FitRecord | None = None


def is_work(content: bytes) -> bool:
    return content.startswith(ZIP_MARKS)


def format_work(work: Work) -> bytes:
    members: dict[bytes, str] = {}

    def stored(files: Sequence[File]) -> list[dict[str, str]]:
        # Numbered, as a user's names may be anything; and copies are stored once.
        return [
            {"name": name, "member": members.setdefault(content, f"files/{len(members)}")}
            for name, content in files
        ]

    fit = work.fit and vars(work.fit) | {"case": work.fit.case.to_dict()}
    index = {
        "format": FORMAT,
        "made_by": f"edgewave {version('edgewave')}",
        "case": work.case.to_dict(),
        "measurements": [
            {
                "label": file.label,
                "files": stored(file.files),
                "empty": stored(file.empty),
                "keywords": dict(file.keywords),
                "calibration": dict(file.calibration),
            }
            for file in work.files
        ],
        "active": work.active,
        "ticked": sorted(work.ticked),
        "quantity": work.quantity,
        "scattered": work.scattered,
        "pinned": [{"case": case.to_dict(), "method": method} for case, method in work.pinned],
        "region": asdict(work.region),
        "fit": fit,
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr(_INDEX, json.dumps(index, indent=1))
        for member_content, member in members.items():
            archive.writestr(member, member_content)
    if content.tell() > MOST_WORK_BYTES:
        raise InputError("this work is too large to be opened again; remove a measurement")
    parse_work(content.getvalue(), "this work")  # never hand out what would not open again
    return content.getvalue()


def parse_work(content: bytes, name: str) -> Work:
    archive = open_zip(File(name, content), 2 * MOST_LOADED * MOST_MEMBERS + 1)
    if _INDEX not in archive.namelist():
        raise InputError(
            f"{shown(name)} is neither a case nor saved work; for a measurement, use "
            "'Upload a measurement'"
        )
    if archive.getinfo(_INDEX).file_size > MOST_CASE_BYTES:
        raise InputError(f"{_INDEX} in {shown(name)} is larger than {MOST_CASE_BYTES / 1e6:g} MB")
    with damage_refused(name, "saved work"):
        index = json.loads(read_member(archive, _INDEX, name))
        if index["format"] != FORMAT:
            raise InputError(
                f"{shown(name)} has format {shown(index['format'])}, and this edgewave reads "
                f"format {FORMAT}; a later release may read it"
            )
        contents = {
            member: read_member(archive, member, name) for member in set(archive.namelist())
        }
        return _work(index, contents)


def _work(index: Mapping[str, Any], contents: Mapping[str, bytes]) -> Work:
    entries: Any = read_list("measurements", index["measurements"], "entries", 0, MOST_LOADED)
    files = [_file(entry, contents) for entry in entries]
    if len({file.label for file in files}) < len(files):
        raise InputError("two measurements of the saved work have one label")
    if (active := index["active"]) is not None and _typed(active, int) not in range(len(files)):
        raise InputError(f"active = {shown(active)} is not one of the saved measurements")
    pins: Any = read_list("pinned", index["pinned"], "curves", 0, _MOST_PINNED)
    region = index["region"]
    return Work(
        case=Case.from_dict(index["case"]),
        files=files,
        active=active,
        ticked=frozenset(_typed(key, str) for key in _typed(index["ticked"], list)),
        quantity=Choice("", "", get_args(Quantity)).read("quantity", index["quantity"]),
        scattered=_typed(index["scattered"], bool),
        pinned=[(Case.from_dict(pin["case"]), _typed(pin["method"], str)) for pin in pins],
        region=Region(
            Choice("", "", ("shadow", "scan", "range")).read("region.kind", region["kind"]),
            read_number("region.low", region["low"]),
            read_number("region.high", region["high"]),
        ),
        fit=None if index["fit"] is None else _fit(index["fit"]),
    )


def _typed(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{shown(value)} is not a {kind.__name__}")
    if isinstance(value, str):
        value.encode()  # JSON can hold half a character, which no page can
    return value


def _settings(table: object) -> dict[str, Any]:
    settings = _typed(table, dict)
    check_keys("the calibration", settings, _SETTINGS, [])
    return settings


def _file(entry: Mapping[str, Any], contents: Mapping[str, bytes]) -> MeasurementFile:
    files, empty = (
        tuple(File(_typed(each["name"], str), contents[each["member"]]) for each in entry[key])
        for key in ("files", "empty")
    )
    keywords = Options.of(_typed(entry["keywords"], dict)).given()
    label = _typed(entry["label"], str)
    return MeasurementFile(
        label, files, keywords, _settings(entry["calibration"]), empty, kept=True
    )


def _fit(table: Mapping[str, Any]) -> FitRecord:
    def number(value: object) -> float:
        return read_number("a number of the fit", value)

    def misfit(figures: Sequence[object]) -> Misfit:
        mean, rms, largest, share = figures
        return Misfit(
            number(mean), number(rms), number(largest), None if share is None else number(share)
        )

    return FitRecord(
        case=Case.from_dict(table["case"]),
        method=_typed(table["method"], str),
        curves=_typed(table["curves"], int),
        fitted=tuple(
            Fitted(
                _typed(name, str),
                number(start),
                number(value),
                None if error is None else abs(number(error)),
                _typed(unit, str),
            )
            for name, start, value, error, unit in table["fitted"]
        ),
        before=misfit(table["before"]),
        after=misfit(table["after"]),
        warnings=tuple(_typed(warning, str) for warning in table["warnings"]),
        calibrations={label: _settings(each) for label, each in table["calibrations"].items()},
    )
