"""A piece of work as files to leave with. Everything is computed afresh, so nothing is stale."""

from dataclasses import dataclass
from functools import cached_property

from edgewave import InputError
from edgewave.case import MOST_CASE_BYTES, Case, format_case, parse_case
from edgewave.errors import shown
from edgewave.measurements import ZIP_MARKS, File
from edgewave_app.features.export.curves_csv import curves_csv
from edgewave_app.features.export.plots import Plot, plot_in_time, plots_of, polar_plot
from edgewave_app.features.export.printing import printed
from edgewave_app.features.export.report import report
from edgewave_app.features.export.script import script
from edgewave_app.features.export.work import EXTENSION, Work, format_work, parse_work
from edgewave_app.jobs.outcomes import attempt
from edgewave_app.session.bench import Bench
from edgewave_app.session.frame import Frame, blank_frame
from edgewave_app.session.measurement_files import Loaded
from edgewave_app.session.scanning import curve_case
from edgewave_app.session.view import View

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
    """Work with its measurements read and its curves solved, each when first needed."""

    work: Work

    @cached_property
    def bench(self) -> Bench:
        work = self.work
        loaded = tuple(Loaded.of(file, file.read()) for file in work.files)
        return Bench(
            loaded, None if work.active is None else work.files[work.active].label, work.fit
        )

    @cached_property
    def frame(self) -> Frame:
        case, view, pinned = (getattr(self.work.snapshot, n) for n in ("case", "view", "pinned"))
        blank = blank_frame(
            curve_case(case), pinned and curve_case(pinned), View(**View.read(view)), self.bench
        )
        return blank.filled({key: attempt(each.job()) for key, each in blank.requests().items()})

    def plot(self, name: str | None = None) -> Plot:
        """The "polar" plot, or by default the one that the page's open tab shows."""
        if name == "polar":
            return polar_plot(self.frame)
        view, active = self.work.snapshot.view, self.bench.active
        lab = view.get("lab", {}) if view.get("tab") == "Lab" else {}
        in_time = lab.get("in_time") and lab.get("step") == "calibrate"
        return (active and in_time and plot_in_time(active.data)) or plots_of(self.frame)[0]

    def exported(self, extension: str, plot: str | None = None) -> bytes:
        case = self.work.snapshot.case
        match extension:
            case ".toml":
                text = format_case(case, extension)
            case ".csv":
                text = curves_csv(self.frame)
            case ".html":
                text = report(case, self.frame, self.bench)
            case ".py":
                text = script(self.frame, self.bench)
            case ".svg" | ".png" | ".pdf":
                return printed(self.plot(plot), extension[1:])
            case _:
                return format_work(self.work)
        return text.encode(errors="replace")


def export(work: Work, extension: str, plot: str | None = None) -> File:
    return File((plot or NAMES[extension]) + extension, Opened(work).exported(extension, plot))


def open_file(file: File) -> Case | Opened:
    """A case, or saved work with all its files read, so that it opens whole or not at all."""
    if file.content.startswith(ZIP_MARKS):
        opened = Opened(parse_work(file.content, file.name))
        _ = opened.bench
        return opened
    if len(file.content) > MOST_CASE_BYTES:
        raise InputError(
            f"{shown(file.name)} is larger than a case's limit of {MOST_CASE_BYTES / 1e6:g} MB"
        )
    return parse_case(file.content, file.name)
