"""A piece of work as files to leave with. Everything is computed afresh, so nothing is stale."""

from dataclasses import dataclass
from functools import cached_property

import edgewave as ew
from edgewave.case.case_files import format_case
from edgewave.measurements.formats.archives import File
from edgewave_app.display.compared import Compared, compare_active, compare_others, dbsm_offset
from edgewave_app.display.frame import Frame
from edgewave_app.display.plots import plots_of
from edgewave_app.display.scanning import curve_case
from edgewave_app.display.style import MEASURED
from edgewave_app.display.traces import Display
from edgewave_app.exports.curves_csv import curves_csv
from edgewave_app.exports.printing import printed
from edgewave_app.exports.report import report
from edgewave_app.exports.script import script
from edgewave_app.exports.work import EXTENSION, Work, format_work
from edgewave_app.lab.measurement_files import Loaded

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
