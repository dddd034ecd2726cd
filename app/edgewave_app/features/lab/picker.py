"""Choosing, uploading or downloading a measurement, and the choices that its file offers."""

from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any

import param

from edgewave import InputError
from edgewave.errors import shown
from edgewave.measurements import File
from edgewave_app.features.lab.catalogue import EXAMPLE, Catalogue, Entry
from edgewave_app.features.lab.loader import Loader
from edgewave_app.features.lab.reading import ReadingChoices, holds_both_fields
from edgewave_app.jobs.outcomes import Failure, succeeded
from edgewave_app.jobs.scheduler import Lane
from edgewave_app.session.frame import Frame
from edgewave_app.session.measurement_files import Loaded, Reading, listed_file
from edgewave_app.session.session import Problem, Session
from edgewave_app.session.snapshot import UPLOAD
from edgewave_app.ui.feature import Feature
from edgewave_app.ui.form import Form
from edgewave_app.ui.parameters import Mirror, action, upload
from edgewave_app.ui.widgets import Widget, words

FORMATS = "A table, a workbook, a MATLAB file, a WAV file, or an analyser's or a simulator's export"
NO_PLATE = (
    "There is no measured curve, as the server could not download the Austin plate. "
    "Try again below once it is online, or upload your own."
)
INVITATION = "To add a measurement, upload a table or a sweep as your instrument saved it."


class Picked(Mirror):
    file = param.String()


class Measurements(Feature):
    place = "measurements"

    def __init__(self, session: Session, catalogue: Catalogue) -> None:
        super().__init__(session)
        self.loader, self._catalogue = Loader(session), catalogue
        self._form, self._picked = Form(session), Picked(self._pick)
        self._wanted = Lane[Reading](session.loop, self._wanted_arrived)
        self._downloading = False
        self.loader.param.watch(self.refresh, ["doubts", "busy"])
        # Files that came since the last visit.
        Lane[None](session.loop, self.refresh).request(session.workers.local, catalogue.refresh)
        if catalogue.download and not catalogue.download.done():
            self._await(catalogue.download, asked=False)

    def __panel__(self) -> Form:
        return self._form

    @param.depends("session.bench", watch=True)
    def refresh(self, *_: object) -> None:
        super().refresh()

    @upload("Upload a measurement", FORMATS)
    def add(self, files: list[File]) -> None:
        self.loader.upload(files)

    @action("Download the Austin plate", "A real measurement: a metal plate's radar echo")
    def download(self) -> None:
        self._await(self._catalogue.fetch_plate(), asked=True)

    def draw(self, frame: Frame) -> None:
        self._form.fill(self._items())

    def _items(self) -> Iterator[Any]:
        loader, bench, active = self.loader, self.session.bench, self.session.bench.active
        labels = [*(each.file.label for each in bench.loaded), *self._listed()]
        self._picked.show(file=bench.active_label or "")
        yield words("Measurement", "heading")
        options = {"none": "", **{label: label for label in labels}}
        yield Widget(self._picked.param.file, options=options, look="wide")
        if loader.doubts or active:
            yield from ReadingChoices(loader).beside_the_file()
        else:
            yield words(self._why_none() or INVITATION, "quiet")
        if loader.busy:
            yield words("Reading…", "quiet")
        yield self.param.add
        if self._catalogue.plate is None:
            waiting = {"label": "Downloading…", "disabled": True} if self._downloading else {}
            yield Widget(self.param.download, **waiting)

    def _why_none(self) -> str:
        """One line, if the plate's measurement was to be on the first page and did not come."""
        download = self._catalogue.download
        has_failed = download and download.done() and download.result()
        return NO_PLATE if has_failed and self._catalogue.plate is None else ""

    def _listed(self) -> dict[str, Entry]:
        return {**self._catalogue.entries, EXAMPLE.label: EXAMPLE}

    def _pick(self, _: str, label: str) -> None:
        loader, loaded = self.loader, self.session.bench.find(label)
        loader.doubts = tuple(each for each in loader.doubts if each[0].kept)
        if loaded or not label:
            loader.show(loaded)
        elif entry := self._listed().get(label):
            loader.load(listed_file(entry))
        else:
            raise InputError(f"{label} is no longer on offer")

    @param.depends("session.view.field", watch=True)
    def _follow_the_plots(self) -> None:
        """A file that holds both the total and the scattered field gives the one on show."""
        active, field = self.session.bench.active, self.session.view.field
        if active and active.data.quantity != field and holds_both_fields(active.data):
            self.loader.load(active.file.choosing("quantity", field))

    @param.depends("session.wanted", watch=True)
    def _read_the_wanted(self) -> None:
        """Reads the measurement that a link or a lesson's step names."""
        session, wanted = self.session, self.session.wanted
        self._wanted.cancel()
        if wanted and (entry := self._listed().get(wanted.label)):
            self._wanted_file = replace(listed_file(entry), keywords=wanted.choices)
            self._wanted.request(session.workers.slow, self._wanted_file.read)
        elif wanted:
            advice = "; press Download the Austin plate" * wanted.label.startswith("Plate,")
            why = f"This server does not have the measurement {shown(wanted.label)}{advice}."
            if wanted == UPLOAD:
                why = "A link does not carry an uploaded measurement; upload it again to see it."
            session.loop.soon(partial(session.param.update, wanted=None, notice=why))

    def _wanted_arrived(self, outcome: Reading | Failure, latest: bool) -> None:
        session = self.session
        with session.history.amending():
            try:
                loaded = Loaded.of(self._wanted_file, succeeded(outcome))
                session.param.update(bench=session.bench.showing(loaded), wanted=None)
            except InputError as error:
                session.param.update(wanted=None, notice=f"The measurement is not shown: {error}")

    def _await(self, download: Future[Failure | None], *, asked: bool) -> None:
        self._downloading = asked
        self.refresh()
        arrive = partial(self._fetched, download, asked)
        download.add_done_callback(lambda _: self.session.loop.soon(arrive))

    def _fetched(self, download: Future[Failure | None], asked: bool) -> None:
        self._downloading = False
        self.refresh()
        failure, plate = download.result(), self._catalogue.plate
        if failure and asked:
            self.session.problem = Problem(failure.message)
        elif plate and (asked or not self.session.history.past):
            self.loader.load(listed_file(plate))
