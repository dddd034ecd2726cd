"""A piece of work as files to leave with. Everything is computed afresh, so nothing is stale."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import edgewave as ew
from edgewave.arrays import ComplexArray, FloatArray
from edgewave.measured.formats.archives import File
from edgewave.model.case_files import format_case
from edgewave_app.compared import Compared, compare_active, compare_others, dbsm_offset
from edgewave_app.frame import Frame
from edgewave_app.loader import Loaded
from edgewave_app.plots import plots_of
from edgewave_app.printing import printed
from edgewave_app.report import report
from edgewave_app.script import script
from edgewave_app.settings import length_unit
from edgewave_app.style import MEASURED
from edgewave_app.switching import curve_case
from edgewave_app.traces import Display
from edgewave_app.work import EXTENSION, Work, format_work

# By extension, what each kind of export is called.
NAMES = {
    ".csv": "curves",
    ".svg": "figure",
    ".png": "figure",
    ".pdf": "figure",
    ".toml": "case",
    ".html": "report",
    ".py": "figure",
    EXTENSION: "work",
}


@dataclass(frozen=True, eq=False)
class Opened:
    """Work with its measurements read and its pinned curves solved, each when first needed."""

    work: Work

    @cached_property
    def loaded(self) -> list[Loaded]:
        return [Loaded.of(file, file.read()) for file in self.work.files]

    @cached_property
    def pinned(self) -> tuple[ew.Result, ...]:
        return tuple(ew.solve(curve_case(case), method) for case, method in self.work.pinned)

    @cached_property
    def by_key(self) -> dict[str, Loaded]:
        """Those on show, by the keys of their traces."""
        if self.work.active is None or MEASURED not in self.work.ticked:
            return {}
        others = list(self.loaded)
        active = others.pop(self.work.active)
        return {MEASURED: active} | {f"{MEASURED} {i}": each for i, each in enumerate(others, 2)}

    @cached_property
    def frame(self) -> Frame:
        work, case = self.work, curve_case(self.work.case)
        results: dict[str, ew.Result] = {}
        failures: dict[str, str] = {}
        for method in filter(work.ticked.__contains__, ew.methods(case)):
            try:
                results[method] = ew.solve(case, method)
            except ew.InputError as error:
                failures[method] = str(error)
        data, compared, others = None, None, tuple[Compared, ...]()
        if self.by_key:
            active, *rest = self.by_key.values()
            data, labelled = active.data, [(each.file.label, each.data) for each in rest]
            others = compare_others(case, (data, labelled), "exact" in results)
            try:
                compared = compare_active(case, data, "exact" in results)
            except ew.InputError as error:
                failures[MEASURED] = str(error)
        return Frame(
            case=case,
            display=Display(work.quantity, work.scattered, dbsm_offset(case, data)),
            methods=ew.methods(case),
            ticked=work.ticked,
            results=results,
            measurement=data,
            compared=compared,
            others=others,
            pending=frozenset(),
            failures=failures,
            pinned=self.pinned,
            region=work.region,
        )

    def exported(self, extension: str) -> bytes:
        match extension:
            case ".toml":
                text = format_case(self.work.case, extension)
            case ".csv":
                text = curves_csv(self.frame)
            case ".html":
                text = report(self.work.case, self.frame, self.by_key, self.work.fit)
            case ".py":
                text = script(self.frame, self.by_key)
            case ".svg" | ".png" | ".pdf":
                return printed(plots_of(self.frame)[0], extension[1:])
            case _:
                return format_work(self.work)
        return text.encode(errors="replace")


def export(work: Work, extension: str) -> File:
    return File(NAMES[extension] + extension, Opened(work).exported(extension))


def curves_csv(frame: Frame) -> str:
    """One row for each point of each curve, since measured points have angles of their own.

    The field is the one on show. A curve that is still being computed is left out.
    """
    level = Display("level", frame.display.scattered, frame.display.dbsm_offset)
    unit = length_unit(frame.case) if frame.case.unit else "units"
    axis = {"angle": "angle_deg", "distance": f"distance_{unit}", "index": "point"}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    header = ["curve", "field", axis[frame.case.scan.axis], f"level_{level.unit.lower()}"]
    writer.writerow(
        [*header, "phase_deg", "re", "im", "frequency_hz", "residual_db", "file", "credit"]
    )
    for trace in frame.traces:
        if trace.state != "stale" and not trace.style.markers:
            subject, hertz = level.subject(trace.case).lower(), trace.case.frequency
            rows = _rows(level, trace.x, trace.field, hertz)
            writer.writerows([trace.key, subject, *row, "", "", ""] for row in rows)
    for key, compared in frame.comparisons.items():
        if not frame.is_pending(key):
            writer.writerows(_compared_rows(level, key, compared))
    return text.getvalue()


def _compared_rows(level: Display, key: str, compared: Compared) -> Iterator[list[Any]]:
    if (comparison := compared.comparison) is None:
        return
    scattered = comparison.quantity != "total"
    subject = Display("level", scattered, level.dbsm_offset).subject(comparison.case).lower()
    x, hertz = comparison.abscissa, comparison.case.frequency
    place, frequency = (None, x) if comparison.unit == "Hz" else (x, hertz)
    key = key.replace(MEASURED, "synthetic") if compared.synthetic else key
    source = spreadsheet_text(compared.label), compared.credit
    residuals = comparison.residual_db.tolist()
    rows = _rows(level, place, comparison.measured_field, frequency)
    for row, residual in zip(rows, residuals, strict=True):
        yield [key, subject, *row, residual, *source]
    if compared.apart:  # the case's own curves are then not its model
        for row in _rows(level, place, comparison.model_field, frequency):
            yield [f"{comparison.method} for {key}", subject, *row, "", "", ""]


def _rows(
    level: Display, x: FloatArray | None, field: ComplexArray, hertz: Any
) -> Iterator[Sequence[Any]]:
    complex_parts = [Display("phase").values(field), field.real, field.imag]
    columns = [
        x,
        level.values(field),
        *(complex_parts if np.iscomplexobj(field) else [None] * 3),
        hertz,
    ]
    lists = (c.tolist() if isinstance(c, np.ndarray) else [c] * len(field) for c in columns)
    return zip(*lists, strict=True)


def spreadsheet_text(text: str) -> str:
    """Nothing that a spreadsheet would run, even one that splits the cells at semicolons."""
    text = "".join(c if c.isprintable() and c != ";" else " " for c in text).strip()
    return f"'{text}" if text[:1] in ("=", "+", "-", "@", '"', "＝", "＋", "－", "＠") else text
