"""Choosing, uploading or downloading a measurement, and the choices that its file offers."""

from concurrent.futures import Future
from functools import partial
from typing import Any

import panel as pn

from edgewave.measured.limits import MOST_MEASUREMENT_BYTES
from edgewave.measured.measurement import Measurement
from edgewave.measured.options import spell_frequency
from edgewave_app.catalogue import Catalogue
from edgewave_app.jobs import Failure
from edgewave_app.loader import Loader, holds_both_fields, listed_file, uploaded_file
from edgewave_app.pools import Workers
from edgewave_app.scheduler import Lane, Loop
from edgewave_app.state import Problem, State
from edgewave_app.views.widgets import FileButton, Picker, look, markup, text

FETCH = "Download the Austin plate"
INVITATION = "To add a measurement, upload a CSV file of angle and level, with or without phase."
MORE = " Or download a real one: a metal plate’s radar echo."


class MeasurementPanel:
    def __init__(
        self, state: State, loader: Loader, catalogue: Catalogue, workers: Workers, loop: Loop
    ) -> None:
        self._state, self._loader, self._catalogue, self._loop = state, loader, catalogue, loop
        self._first_case = state.case
        self._file = Picker(self._pick, **look("wide", label="File"))
        self._choices = pn.Column(sizing_mode="stretch_width")
        self._pickers: dict[str, Picker] = {}
        upload = FileButton(
            lambda name, content: loader.load(uploaded_file(name, content)),
            lambda message: setattr(state, "problem", Problem(message)),
            **look(label="Upload a measurement", most_bytes=MOST_MEASUREMENT_BYTES),
        )
        self._fetch = pn.widgets.Button(
            on_click=lambda _: self._await(catalogue.fetch_plate(), asked=True), **look(label=FETCH)
        )
        self._words = markup()
        heading = markup(text("Measurement", "h2"))
        parts = heading, self._file, self._choices, self._words, upload, self._fetch
        self.panel = pn.Column(*parts, sizing_mode="stretch_width")
        state.param.watch(lambda *_: self._show(), ["measurement", "problem"])
        self._show()
        # Files that came since the last visit.
        Lane[None](loop, lambda *_: self._show()).request(workers.local, catalogue.refresh)
        if catalogue.download and not catalogue.download.done():
            self._await(catalogue.download, asked=False)

    def _show(self) -> None:
        data, has_plate = self._state.measurement, self._catalogue.plate is not None
        label = self._loader.file.label if data and self._loader.file else None
        labels = dict.fromkeys([*self._catalogue.entries, *filter(None, [label])])
        self._file.follow({"none": None, **{each: each for each in labels}}, label)
        self._file.visible = bool(labels)
        self._fetch.visible = not has_plate
        words = data.credit if data else INVITATION + ("" if has_plate else MORE)
        self._words.object = text(words, kind="quiet") if words else ""
        self._show_choices(data)

    def _show_choices(self, data: Measurement | None) -> None:
        shown = []
        for keyword, values in data.choices.items() if data else ():
            if not data or len(values) < 2 or (keyword == "quantity" and holds_both_fields(data)):
                continue
            if keyword not in self._pickers:
                label = keyword.replace("_", " ").capitalize().replace("Frequency", "Measured at")
                choose = partial(self._loader.choose, keyword)
                self._pickers[keyword] = Picker(choose, **look("labelled", label=label))
            spell: Any = spell_frequency if keyword == "frequency" else str
            self._pickers[keyword].follow({spell(v): v for v in values}, data.chosen[keyword])
            shown.append(self._pickers[keyword])
        if shown != self._choices.objects:
            self._choices.objects = list(shown)

    def _pick(self, label: str | None) -> None:
        if label is None:
            self._loader.clear()
        elif entry := self._catalogue.entries.get(label):
            self._loader.load(listed_file(entry))
        else:
            self._state.problem = Problem(f"{label} is no longer on offer")

    def _await(self, download: Future[Failure | None], *, asked: bool) -> None:
        if asked:
            self._fetch.param.update(label="Downloading…", disabled=True)
        arrive = partial(self._fetched, download, asked)
        download.add_done_callback(lambda _: self._loop.soon(arrive))

    def _fetched(self, download: Future[Failure | None], asked: bool) -> None:
        self._fetch.param.update(label=FETCH, disabled=False)
        self._show()
        state, failure, plate = self._state, download.result(), self._catalogue.plate
        untouched = state.case is self._first_case and not (state.measurement or state.pinned)
        if failure and asked:
            state.problem = Problem(failure.message)
        elif plate and (asked or untouched):
            self._loader.load(listed_file(plate))
