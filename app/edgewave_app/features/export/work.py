"""A whole piece of work, and its file: a zip of work.json and the measurements' own files."""

import io
import json
import math
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any, Self, TypeVar

import numpy as np

from edgewave import InputError
from edgewave.case import MOST_CASE_BYTES, Case, check_keys, read_list, read_number
from edgewave.errors import shown
from edgewave.measurements import (
    MOST_MEASUREMENT_BYTES,
    MOST_MEMBERS,
    CalibrationKeywords,
    Estimate,
    File,
    Misfit,
    Options,
    damage_refused,
    open_zip,
    read_member,
)
from edgewave_app.session.bench import MOST_DRAWN_FILES, MOST_FILES, Bench
from edgewave_app.session.fits import FitRecord, Setup
from edgewave_app.session.measurement_files import MeasurementFile
from edgewave_app.session.settings import check_plain
from edgewave_app.session.snapshot import Snapshot
from edgewave_app.session.view import View

FORMAT = 2
EXTENSION = ".edgewave"
MOST_WORK_BYTES = MOST_MEASUREMENT_BYTES + MOST_CASE_BYTES
_INDEX = "work.json"
_CALIBRATION_KEYS = [name for name in CalibrationKeywords.__annotations__ if name != "empty"]

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Work:
    """A snapshot, with the files that no link can carry. `active` is an index into `files`."""

    snapshot: Snapshot
    files: Sequence[MeasurementFile] = ()
    active: int | None = None
    fit: FitRecord | None = None

    @classmethod
    def of(cls, snapshot: Snapshot, bench: Bench) -> Self:
        active = bench.loaded.index(bench.active) if bench.active else None
        files = [each.file for each in bench.loaded]
        return cls(replace(snapshot, measurement=None), files, active, bench.fit)


def format_work(work: Work) -> bytes:
    members: dict[bytes, str] = {}

    def stored(files: Sequence[File]) -> list[dict[str, str]]:
        # Numbered, as a user's names may be anything; and copies are stored once.
        return [
            {"name": name, "member": members.setdefault(content, f"files/{len(members)}")}
            for name, content in files
        ]

    def entry(file: MeasurementFile) -> dict[str, Any]:
        choices = {"keywords": dict(file.keywords), "calibration": dict(file.calibration)}
        files = {"files": stored(file.files), "empty": stored(file.empty)}
        return {"label": file.label, **files, **choices, "aside": file.aside}

    def setup(each: Setup | None) -> dict[str, Any] | None:
        if each is None:
            return None
        return {"case": each.case.to_dict(), "measurements": list(map(entry, each.files))}

    fit = work.fit and vars(work.fit) | {
        "start": setup(work.fit.start),
        "fitted": setup(work.fit.fitted),
        "estimates": [[_finite(cell) for cell in each] for each in work.fit.estimates],
    }
    index = {
        "format": FORMAT,
        "made_by": f"edgewave {version('edgewave')}",
        **work.snapshot.to_dict(),
        "measurements": list(map(entry, work.files)),
        "active": work.active,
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
    archive = open_zip(File(name, content), 2 * MOST_DRAWN_FILES * MOST_MEMBERS + 1)
    if _INDEX not in archive.namelist():
        raise InputError(
            f"{shown(name)} is neither a case nor saved work; for a measurement, use "
            "'Upload a measurement'"
        )
    if archive.getinfo(_INDEX).file_size > MOST_CASE_BYTES:
        raise InputError(f"{_INDEX} in {shown(name)} is larger than {MOST_CASE_BYTES / 1e6:g} MB")
    with damage_refused(name, "saved work"):
        index = json.loads(read_member(archive, _INDEX, name))
        if index["format"] not in range(1, FORMAT + 1):
            raise InputError(
                f"{shown(name)} has format {shown(index['format'])}, and this edgewave reads up to "
                f"format {FORMAT}; a later release may read it"
            )
        contents = {each: read_member(archive, each, name) for each in set(archive.namelist())}
        return _work(_from_format_1(index) if index["format"] == 1 else index, contents)


def _from_format_1(index: Mapping[str, Any]) -> dict[str, Any]:
    """Saved work of format 1, brought to the present format.

    That format kept four of the page's settings, and a fit without its start or intervals.
    """
    region, fit = index["region"], index["fit"]
    view = {
        "curves": index["ticked"],
        "quantity": index["quantity"],
        "field": "scattered" if index["scattered"] else "total",
        "mean_over": [region["low"], region["high"]]
        if region["kind"] == "range"
        else region["kind"],
    }
    if fit:
        files = [
            each | {"calibration": each["calibration"] | fit["calibrations"][each["label"]]}
            for each in index["measurements"]
            if each["label"] in fit["calibrations"]
        ]
        estimates = [
            [
                name,
                start,
                value,
                error,
                unit,
                *([None] * 2 if error is None else value + 1.96 * np.array([-error, error])),
            ]
            for name, start, value, error, unit in fit["fitted"]
        ]
        summary = (
            f"Fitted to {fit['curves']} curve(s) by the {fit['method']} method, with a free gain. "
            "These errors assume independent noise; run the fit again for safer ones."
        )
        fitted = {"case": fit["case"], "measurements": files}
        fit = fit | {"start": None, "fitted": fitted, "estimates": estimates, "summary": summary}
    pinned = {"pinned": index["pinned"][0]["case"]} if index["pinned"] else {}
    return (
        {key: each for key, each in index.items() if key != "pinned"}
        | pinned
        | {"view": view, "fit": fit}
    )


def _work(index: Mapping[str, Any], contents: Mapping[str, bytes]) -> Work:
    files = _files(index, contents)
    if len({file.label for file in files}) < len(files):
        raise InputError("two measurements of the saved work have one label")
    if (active := index["active"]) is not None and _typed(active, int) not in range(len(files)):
        raise InputError(f"active = {shown(active)} is not one of the saved measurements")
    snapshot = Snapshot.from_dict(index)
    View.read(snapshot.view)
    return Work(
        snapshot, files, active, None if index["fit"] is None else _fit(index["fit"], contents)
    )


def _typed(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{shown(value)} is not a {kind.__name__}")
    check_plain("the saved work", value)
    return value


def _finite(cell: object) -> object:
    """A value in a form that JSON can hold.

    JSON has no infinity, which an open interval's end is.
    """
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


def _files(table: Mapping[str, Any], contents: Mapping[str, bytes]) -> tuple[MeasurementFile, ...]:
    def file(entry: Any) -> MeasurementFile:
        files, empty = (
            tuple(File(_typed(each["name"], str), contents[each["member"]]) for each in entry[key])
            for key in ("files", "empty")
        )
        keywords = Options.of(_typed(entry["keywords"], dict)).given()
        check_keys("the calibration", _typed(entry["calibration"], dict), _CALIBRATION_KEYS, [])
        label, aside = _typed(entry["label"], str), _typed(entry.get("aside", False), bool)
        return MeasurementFile(label, files, keywords, entry["calibration"], empty, True, aside)

    return tuple(
        map(file, read_list("measurements", table["measurements"], "entries", 0, MOST_FILES))
    )


def _fit(table: Mapping[str, Any], contents: Mapping[str, bytes]) -> FitRecord:
    def number(value: object, missing: Any = ...) -> Any:
        return (
            missing
            if value is None and missing is not ...
            else read_number("a number of the fit", value)
        )

    def setup(each: Mapping[str, Any]) -> Setup:
        return Setup(Case.from_dict(each["case"]), _files(each, contents))

    def misfit(figures: Sequence[object]) -> Misfit:
        mean, rms, largest, share = figures
        return Misfit(number(mean), number(rms), number(largest), number(share, None))

    return FitRecord(
        start=table["start"] and setup(table["start"]),
        fitted=setup(table["fitted"]),
        estimates=tuple(
            Estimate(
                _typed(name, str),
                number(start),
                number(value),
                abs(number(error, math.inf)),
                _typed(unit, str),
                number(low, -math.inf),
                number(high, math.inf),
            )
            for name, start, value, error, unit, low, high in table["estimates"]
        ),
        before=misfit(table["before"]),
        after=misfit(table["after"]),
        warnings=tuple(_typed(warning, str) for warning in table["warnings"]),
        summary=_typed(table["summary"], str),
        every=tuple(_typed(key, str) for key in table.get("every", ())),
        choices=_typed(table.get("choices", {}), dict),
    )
