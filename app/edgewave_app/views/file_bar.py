"""The ways in and out: open, save and export."""

from functools import partial

from edgewave import Case
from edgewave.measurements.formats.archives import File
from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Lane, Loop
from edgewave_app.exports.export import Opened, export
from edgewave_app.exports.opening import open_file
from edgewave_app.exports.work import EXTENSION, MOST_WORK_BYTES, Work
from edgewave_app.lab.shelf import Bench, Contents
from edgewave_app.state import Problem, State
from edgewave_app.views.form import Form
from edgewave_app.views.rows import button, group, upload

EXPORTS = {
    "Curves as CSV": ".csv",
    "Figure as SVG": ".svg",
    "Figure as PNG": ".png",
    "Case as TOML": ".toml",
    "Report as HTML": ".html",
    "Copy as Python": ".py",
}


class FileBar:
    def __init__(self, state: State, bench: Bench, workers: Workers, loop: Loop) -> None:
        self._state, self._bench = state, bench
        self._workers, self._loop = workers, loop
        self._opener: Lane[Case | Opened] = Lane(loop, self._opened)
        self._exporters: dict[str, Lane[File]] = {}
        self._under_way: set[str] = set()
        self.panel = Form(state, "dark", "bar", sizing_mode=None, margin=0)
        self._show()

    def _show(self) -> None:
        exports = [
            button(label, partial(self._export, extension), disabled=extension in self._under_way)
            for label, extension in EXPORTS.items()
        ]
        saving = EXTENSION in self._under_way
        self.panel.fill(
            [
                upload(
                    "Open", self._open, MOST_WORK_BYTES, most_files=1, help="A case, or saved work"
                ),
                button(
                    "Save",
                    partial(self._export, EXTENSION),
                    disabled=saving,
                    help="The case, the measurements, their calibration and the fit, as one file",
                ),
                group(
                    *exports, look="menu", label="Export", busy=bool(self._under_way - {EXTENSION})
                ),
            ]
        )

    def _refuse(self, message: str) -> None:
        self._state.problem = Problem(message)

    def _open(self, files: list[File]) -> None:
        self._opener.request(self._workers.slow, partial(open_file, files[0]))

    def _opened(self, outcome: Case | Opened | Failure, latest: bool) -> None:
        state, data = self._state, self._state.measurement
        if isinstance(outcome, Failure):
            self._refuse(outcome.message)
        elif isinstance(outcome, Opened):
            work = outcome.work
            shown = ("ticked", "quantity", "scattered", "region")
            self._bench.put_back(
                Contents(work.case, outcome.loaded, work.active, work.fit),
                pinned=outcome.pinned,
                **{name: getattr(work, name) for name in shown},
            )
        elif data and data.case and data.case.scene.kind != outcome.scene.kind:
            state.open(outcome, measurement=None, scattered=False)
        else:
            state.open(outcome)

    def _export(self, extension: str) -> None:
        state, (case, loaded, active, fit) = self._state, self._bench.contents()
        work = Work(
            case=case,
            files=[each.file for each in loaded],
            active=active,
            ticked=state.ticked,
            quantity=state.quantity,
            scattered=state.scattered,
            pinned=[(result.case, result.method) for result in state.pinned],
            region=state.region,
            fit=fit,
        )
        if extension not in self._exporters:
            self._exporters[extension] = Lane(self._loop, partial(self._exported, extension))
        self._exporters[extension].request(self._workers.slow, partial(export, work, extension))
        self._under_way.add(extension)
        self._show()

    def _exported(self, extension: str, outcome: File | Failure, latest: bool) -> None:
        if not latest:
            return
        self._under_way.discard(extension)
        self._show()
        if isinstance(outcome, Failure):
            self._refuse(outcome.message)
        elif extension == ".py":
            self.panel.show_text(outcome)
        else:
            self.panel.download(outcome)
