"""The ways in and out: open, save and export."""

from functools import partial
from typing import Any

import param

from edgewave.case import Case
from edgewave.measurements import File
from edgewave_app.features.export.export import Opened, export, open_file
from edgewave_app.features.export.work import EXTENSION, MOST_WORK_BYTES, Work
from edgewave_app.features.layout.editor import LayoutEditor
from edgewave_app.jobs.outcomes import Failure, succeeded
from edgewave_app.jobs.scheduler import Lane
from edgewave_app.session.frame import Frame
from edgewave_app.session.session import Problem
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.form import Form
from edgewave_app.ui.parameters import Mirror, action, upload
from edgewave_app.ui.widgets import Widget, group

# For each entry of the menu, the file's extension and the plot, if it is not the one on show.
EXPORTS = {
    "Curves as CSV": (".csv", None),
    "Figure as SVG": (".svg", None),
    "Figure as PNG": (".png", None),
    "Polar plot as SVG": (".svg", "polar"),
    "Polar plot as PNG": (".png", "polar"),
    "Case as TOML": (".toml", None),
    "Report as HTML": (".html", None),
    "Copy as Python": (".py", None),
}
SAVE = "Save"


class Exporting(Mirror):
    export = param.Selector[Any](objects=list(EXPORTS))


class FileBar(Feature):
    place = "files"

    def __panel__(self) -> Form:
        self._form = Form(self.session, classes=["dark", "bar"], sizing_mode=None, margin=0)
        self._opener: Lane[Case | Opened] = Lane(self.session.loop, self._opened)
        self._exporting = Exporting(lambda _, label: self._export(label, *EXPORTS[label]))
        self._under_way: dict[str, Lane[File]] = {}
        return self._form

    @upload("Open", "A case, saved work, or a DXF or SVG drawing", MOST_WORK_BYTES, most_files=1)
    def open(self, files: list[File]) -> None:
        if files[0].name.lower().endswith((".dxf", ".svg")):
            self.session.branch(LayoutEditor).open_file(files[0])
        else:
            self._opener.request(self.session.workers.slow, partial(open_file, files[0]))

    @action(SAVE, "The case, the settings, the measurements and the fit, as one file")
    def save(self) -> None:
        self._export(SAVE, EXTENSION, None)

    def draw(self, frame: Frame) -> None:
        has_polar = frame.case.scan.axis == "angle"
        labels = {label: label for label, (_, plot) in EXPORTS.items() if has_polar or not plot}
        exports = Widget(self._exporting.param.export, options=labels, value=None, look="items")
        menu = group(
            exports, look="menu", label="Export", busy=bool(self._under_way.keys() - {SAVE})
        )
        self._form.fill(
            [self.param.open, Widget(self.param.save, disabled=SAVE in self._under_way), menu]
        )

    def _opened(self, outcome: Case | Opened | Failure, latest: bool) -> None:
        session = self.session
        with session.acting():
            opened = succeeded(outcome)
            if isinstance(opened, Opened):
                opened.bench.with_uploads_of(session.bench).check_room()
                session.open(opened.work.snapshot, opened.bench)
                return
            bench = session.bench
            set_up = bench.active.data.case if bench.active else None
            if set_up and set_up.scene.kind != opened.scene.kind:
                bench, session.view.field = bench.showing(None), "total"
            session.start_from(opened, bench=bench.converted(session.case, opened))

    def _export(self, label: str, extension: str, plot: str | None) -> None:
        session = self.session
        if label not in self._under_way:
            self._under_way[label] = Lane(session.loop, partial(self._exported, label), title=label)
        job = partial(export, Work.of(session.snapshot(), session.bench), extension, plot)
        self._under_way[label].request(session.workers.slow, job)
        self.refresh()

    def _exported(self, label: str, outcome: File | Failure, latest: bool) -> None:
        if not latest:
            return
        del self._under_way[label]
        self.refresh()
        if isinstance(outcome, Failure):
            self.session.problem = Problem(outcome.message, outcome="Nothing was written")
        elif outcome.name.endswith(".py"):
            self._form.show_text(outcome)
        else:
            self._form.download(outcome)
