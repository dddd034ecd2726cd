"""Choosing, uploading or downloading a measurement, and the choices that its file offers."""

from collections.abc import Iterator
from concurrent.futures import Future
from functools import partial

from edgewave_app.computing.jobs import Failure
from edgewave_app.computing.pools import Workers
from edgewave_app.computing.scheduler import Lane, Loop
from edgewave_app.lab.catalogue import EXAMPLE, Catalogue
from edgewave_app.lab.loader import Loader
from edgewave_app.lab.measurement_files import listed_file
from edgewave_app.state import Problem, State
from edgewave_app.views.form import Form
from edgewave_app.views.reading_rows import choice_rows, doubt_rows
from edgewave_app.views.rows import Row, button, select, upload, words

FORMATS = "A table, a workbook, a MATLAB file, or an analyser's sweeps: one, many or a zip"
INVITATION = "To add a measurement, upload a table or a sweep as your instrument saved it."


class MeasurementPanel:
    def __init__(
        self, state: State, loader: Loader, catalogue: Catalogue, workers: Workers, loop: Loop
    ) -> None:
        self._state, self._loader, self._catalogue, self._loop = state, loader, catalogue, loop
        self._first_case, self._downloading = state.case, False
        self.panel = Form(state)
        loader.watchers.append(self._show)
        self._show()
        # Files that came since the last visit.
        Lane[None](loop, lambda *_: self._show()).request(workers.local, catalogue.refresh)
        if catalogue.download and not catalogue.download.done():
            self._await(catalogue.download, asked=False)

    def _show(self) -> None:
        self.panel.fill(self._rows())

    def _rows(self) -> Iterator[Row]:
        loader, active = self._loader, self._loader.active
        yield words("Measurement", "heading")
        labels = [*loader.loaded, *self._catalogue.entries, EXAMPLE.label]
        options = {"none": None, **{label: label for label in labels}}
        yield select("File", options, active and active.file.label, self._pick, wide=True)
        if loader.doubts:
            yield from doubt_rows(loader)
        elif active:
            yield from choice_rows(loader, active.data)
            if active.data.synthetic:
                yield words("Synthetic: computed, not measured.", "quiet")
            if active.data.credit:
                yield words(active.data.credit, "quiet")
        else:
            yield words(INVITATION, "quiet")
        if loader.busy:
            yield words("Reading…", "quiet")
        yield upload("Upload a measurement", loader.upload, help=FORMATS)
        if self._catalogue.plate is None:
            yield button(
                "Downloading…" if self._downloading else "Download the Austin plate",
                lambda: self._await(self._catalogue.fetch_plate(), asked=True),
                disabled=self._downloading,
                help="A real measurement: a metal plate's radar echo",
            )

    def _pick(self, label: str | None) -> None:
        self._loader.doubts.clear()
        if label is None:
            self._loader.clear()
        elif label in self._loader.loaded:
            self._loader.activate(label)
        elif entry := {EXAMPLE.label: EXAMPLE, **self._catalogue.entries}.get(label):
            self._loader.load(listed_file(entry))
        else:
            self._state.problem = Problem(f"{label} is no longer on offer")

    def _await(self, download: Future[Failure | None], *, asked: bool) -> None:
        self._downloading = asked
        self._show()
        arrive = partial(self._fetched, download, asked)
        download.add_done_callback(lambda _: self._loop.soon(arrive))

    def _fetched(self, download: Future[Failure | None], asked: bool) -> None:
        self._downloading = False
        self._show()
        state, failure, plate = self._state, download.result(), self._catalogue.plate
        untouched = state.case is self._first_case and not (state.measurement or state.pinned)
        if failure and asked:
            state.problem = Problem(failure.message)
        elif plate and (asked or untouched):
            self._loader.load(listed_file(plate))
